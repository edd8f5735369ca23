"""Files for the disk, and text for a console, without losing anything on the way."""

import codecs
import io
import os
import shutil
import sys
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from engine.errors import InputError

_PLAIN = {"−": "-", "–": "-", "—": "-", "“": '"', "”": '"', "’": "'", "…": "...", "κ": "kappa"}
_PLAIN |= {"●": "o", "◆": "*", "▲": "^", "▼": "v", "±": "+/-", "×": "x"}


def replace_files(contents: Mapping[Path, bytes]) -> None:
    """Each is written beside its target, and no target is touched until all are whole."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                path.write_bytes(content)
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = target.with_name(f".draft-{os.getpid()}-{len(drafts)}")
            with drafts[path].open("wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(draft.fileno())
            if target.exists():
                shutil.copymode(target, drafts[path])
        for path, whole in drafts.items():
            whole.replace(path.resolve())
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror}. Any earlier file of that name is unchanged. "
            "Check the path, its permissions and the free space."
        ) from None
    finally:
        for whole in drafts.values():
            whole.unlink(missing_ok=True)


def spell_plainly() -> None:
    """A console that is not UTF-8 gets the nearest plain spelling, so a minus stays a minus."""
    codecs.register_error("plain", _plain)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="plain")


def _plain(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _PLAIN.get(character) or unaccented or "?", error.start + 1
