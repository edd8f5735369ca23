"""Writing files without losing what was there."""

import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path

from engine.errors import InputError


def drafts_of(path: Path) -> list[Path]:
    """What killed writes have left, of this file and of those whose names begin as its does."""
    return list(path.parent.glob(f".{path.stem}*.draft-*"))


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
            drafts[path] = target.with_name(f".{target.stem[:40]}.draft-{uuid.uuid4().hex}")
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
