"""Separated text: finding the separator, and undoing what a spreadsheet did to it."""

import re
from dataclasses import replace

import numpy as np

from engine.data import limits
from engine.data.cells.grid import EMPTY, Grid
from engine.data.cells.spaced import tabbed
from engine.data.cells.splitting import split
from engine.data.text.dates import parse_date

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_WIDE_GAPS = "  "
# Spaces also stand inside names, dates and numbers, so they must do clearly better to win.
_HANDICAP = {_WIDE_GAPS: 0.8, " ": 0.76}
_GOOD_ENOUGH = 0.6
_SAMPLE_BYTES = 8_000
_QUOTED_ROW = re.compile(rb'"(?:[^"]|"")*+"[,;]*')
_SPLIT_AGAIN = "Whole rows stood in one cell, as a spreadsheet leaves them, and were split again."


def delimited_grid(text: bytes, separator: str | None = None) -> Grid:
    declared = re.match(rb'"?sep=([\t -~])"?[,;\t]*\n', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() - 1 :]
    if _is_quoted_whole(text):
        rows = re.sub(rb'(?m)^"(.*)"[,;]*$', lambda row: row[1].replace(b'""', b'"'), text)
        return delimited_grid(rows, separator).noting(_SPLIT_AGAIN)
    if separator:
        candidates = [_WIDE_GAPS, " "] if separator == "space" else [SEPARATORS[separator]]
    else:
        candidates = ["\t", ";", ",", "|", _WIDE_GAPS, " "]
        if declared and declared[1].decode() not in candidates:
            candidates = [declared[1].decode()]
    sample = _sample(text)
    present = [mark for mark in candidates if mark.encode() in sample] or candidates[:1]
    digits = len(re.sub(rb"\D+", b"", sample))
    merits: dict[str, float] = {}
    for mark in present:
        if mark not in _HANDICAP or max(merits.values(), default=0) <= _GOOD_ENOUGH * digits:
            merits[mark] = _merit(_cut(sample, mark), mark)
    best = max(merits, key=merits.__getitem__)
    if best == "," and sample.count(b";\n") > sample.count(b"\n") / 2:
        text = re.sub(rb"(?<!;);+(?=\n)", b"", text)  # empty columns, from a save in another locale
    grid = _cut(text, best)
    if not text.endswith(b"\n"):
        grid = _without_cut_off_row(grid)
    return grid


def _is_quoted_whole(text: bytes) -> bool:
    """Each row is one quoted cell, with the quotes of its own cells doubled."""
    if b'""' not in text[:_SAMPLE_BYTES]:
        return False
    lines = [line for line in _sample(text).split(b"\n") if b'"' in line]
    is_whole = [
        _QUOTED_ROW.fullmatch(line) and re.search(rb'[,;\t]""|""[,;\t]', line) for line in lines
    ]
    return sum(map(bool, is_whole)) > 0.8 * len(lines)


def unpacked(grid: Grid) -> Grid:
    """A spreadsheet that expects another separator leaves whole rows in its first column.

    It may also have cut them at their decimal commas. Both are undone here.
    """
    if not grid.codes.size:
        return grid
    sample = grid.rows(np.unique(np.linspace(0, len(grid.codes) - 1, 60).astype(int)))
    used = np.flatnonzero((sample.codes != EMPTY).any(axis=0))
    if not used.size:
        return grid
    firsts = [text for text in grid.texts.of(sample.codes[:, used[0]]) if text]
    marks = "[,;\t|]| .*\\d" if used.size == 1 else "[,;\t|]"
    if sum(bool(re.search(marks, text)) for text in firsts) <= len(firsts) / 2:
        return grid
    if sum(parse_date(text) is not None for text in firsts) > len(firsts) / 2:
        return grid
    if _score(delimited_grid(_rejoined(sample, used[0]))) <= 1.5 * _score(sample):
        return grid
    return delimited_grid(_rejoined(grid, used[0])).noting(*grid.notes, _SPLIT_AGAIN)


def _rejoined(grid: Grid, first: int) -> bytes:
    strings = np.array(grid.texts.strings.to_pylist(), object)
    glue = grid.separator if grid.separator in (";", ",") else ","
    rows = (str(glue).join(row).rstrip(glue) + "\n" for row in strings[grid.codes[:, first:]])
    return "".join(rows).encode()


def _cut(text: bytes, mark: str) -> Grid:
    if mark.startswith(" "):
        limits.check_shape(text.count(b"\n"), 1)
        return replace(split(tabbed(text, mark == _WIDE_GAPS), "\t"), separator=" ")
    return split(text, mark)


def _sample(text: bytes) -> bytes:
    """Whole lines from the start and the middle."""
    if len(text) <= 2 * _SAMPLE_BYTES:
        return text
    middle = text.find(b"\n", len(text) // 2) + 1
    parts = (text[start : start + _SAMPLE_BYTES] for start in (0, middle))
    lines = b"\n".join(part.rpartition(b"\n")[0] or part for part in parts)
    return lines.decode(errors="ignore").encode()


def _merit(grid: Grid, mark: str) -> float:
    if mark not in _HANDICAP:
        return _score(grid)
    widths = (grid.codes != EMPTY).sum(axis=1)
    is_wordy = ~grid.texts.numbers.is_number[grid.codes].any(axis=1)
    header_fits = widths[~is_wordy].max(initial=0) in widths[is_wordy]
    return _score(grid) * _HANDICAP[mark] * (1.1 if header_fits else 1)


def _score(grid: Grid) -> int:
    """The digits that end up in a number or a date of their own, in rows of several cells."""
    codes = grid.codes[(grid.codes != EMPTY).sum(axis=1) > 1]
    distinct, counts = np.unique(codes, return_counts=True)
    is_number = grid.texts.numbers.is_number[distinct]
    return sum(
        times * sum(map(str.isdigit, text))
        for text, times, number in zip(grid.texts.of(distinct), counts, is_number, strict=True)
        if number or parse_date(text)
    )


def _without_cut_off_row(grid: Grid) -> Grid:
    """A download that broke off leaves a short last row, whose last number may lack digits."""
    widths = grid.widths
    if widths is None or len(widths) < 4 or not 1 < widths[-1] < widths[-20:-1].min():
        return grid
    if not grid.texts.numbers.is_number[grid.codes[-1]].any():
        return grid
    note = f"The file ends in the middle of row {grid.lines[-1]:,}, which was left out."
    return grid.rows(slice(-1)).noting(note)
