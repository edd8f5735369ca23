"""Text for a console that cannot show every character."""

import codecs
import io
import sys
import unicodedata

_PLAIN = {"−": "-", "–": "-", "—": "-", "“": '"', "”": '"', "’": "'", "…": "...", "κ": "kappa"}
_PLAIN |= {"●": "o", "◆": "*", "▲": "^", "▼": "v", "±": "+/-", "×": "x"}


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
