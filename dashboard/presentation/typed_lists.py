"""Lists of names as they are typed. Double quotes keep a name whole, whatever it holds."""

import re

_QUOTED = r'(?<![^\s;=:])"(?:[^"]|"")*"(?![^\s;=:])'


def split(text: str, separator: str) -> list[str]:
    """At each match of the pattern `separator` outside quotes. The pieces keep their quotes."""
    pieces, start = [], 0
    for found in re.finditer(f"{_QUOTED}|(?P<separator>{separator})", text):
        if found["separator"]:
            pieces.append(text[start : found.start()])
            start = found.end()
    return [*pieces, text[start:]]


def unquoted(piece: str) -> str:
    piece = piece.strip()
    return piece[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, piece) else piece


def quoted(name: str, marks: str = ";") -> str:
    """As it must be typed where any of the `marks` would part it."""
    is_plain = not any(mark in name for mark in marks) and '"' not in name
    return name if is_plain else '"' + name.replace('"', '""') + '"'


def names(text: str) -> list[str]:
    return [unquoted(piece) for piece in split(text, ";") if piece.strip()]
