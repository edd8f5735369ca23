"""Naming the columns, from whichever rows stand above the data."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.data.cells.grid import Grid, column_name
from engine.data.text.dates import parse_date
from engine.data.text.headers import CALENDAR_ROLES, fold, role, word_set, words
from engine.data.text.vocabulary import NAME_WORDS

_MOST_HEADER_ROWS = 30
_SAMPLE_ROWS = 50_000
_NAME_WORDS = word_set(NAME_WORDS)
_CODE = re.compile(r"[A-Z0-9_.]{4,}")
_UNIT = re.compile(r"^[(\[].*[)\]]$|^#|^(\S{0,4}[$€£¥]|[A-Z]{3}|[¢c]|cents)\s?(/|per )|^%$")


@dataclass(frozen=True)
class Header:
    """`row` is the grid's row with the names. `aliases` are all the cells above each column."""

    row: int | None
    names: list[str]
    aliases: list[tuple[str, ...]]


def read_header(grid: Grid, start: int, date_columns: tuple[int, ...], row: int | None) -> Header:
    """The data begin at `start`. `row` is given where the user has chosen it."""
    width = grid.codes.shape[1]
    is_used = np.count_nonzero(grid.codes[start :: 1 + len(grid.codes) // _SAMPLE_ROWS], axis=0)
    columns = [i for i in range(width) if is_used[i] and i not in date_columns]
    above = {i: grid.row(i) for i in range(max(0, start - _MOST_HEADER_ROWS), start)}
    above = {i: [" ".join(text.split()) for text in cells] for i, cells in above.items()}
    if row is None:
        row = _row_of_names(grid, above, columns, date_columns)
    if row is None:
        return Header(None, [column_name(place) for place in grid.places], [()] * width)
    above.setdefault(row, grid.row(row))

    first = row
    while first - 1 in above and grid.lines[first] - grid.lines[first - 1] == 1:
        first -= 1
    others = sorted((i for i in above if i >= first and i != row), key=lambda i: abs(i - row - 0.1))
    names = list(above[row])
    for column in (i for i, name in enumerate(above[row]) if not name):
        cells = [above[i][column] for i in others if _is_name(above[i][column])]
        if column in date_columns:  # titles stand over the dates too
            cells = [cell for cell in cells if len(cell) < 20 and role(cell) in CALENDAR_ROLES]
        names[column] = next(iter(cells), "")
    for i in others:
        names = _told_apart(names, above[i], columns, is_above=i < row)
    repeats = Counter(names)
    names = [
        name if name and repeats[name] == 1 else _lettered(name, place)
        for name, place in zip(names, grid.places, strict=True)
    ]
    spread = {i: _spread(above[i]) if i < row else above[i] for i in (row, *others)}
    aliases = [tuple(cells[i] for cells in spread.values() if cells[i]) for i in range(width)]
    return Header(row, names, aliases)


def _row_of_names(
    grid: Grid, above: dict[int, list[str]], columns: list[int], date_columns: tuple[int, ...]
) -> int | None:
    kinds = grid.texts.numbers
    best, best_score, start = None, 0.0, max(above, default=0) + 1
    for row, cells in above.items():
        codes = grid.codes[row, columns]
        names = [cells[i] for i in columns if not kinds.is_missing[grid.codes[row, i]]]
        corner = " ".join(cells[i] for i in date_columns).strip()
        is_over_dates = len(corner) < 40 and role(corner) in CALENDAR_ROLES
        is_numeric = kinds.is_number[codes].sum() > kinds.is_text[codes].sum()
        if not names or (is_numeric and corner and not is_over_dates):
            continue
        is_narrow = grid.widths is not None and grid.widths[row] < grid.places[-1]
        is_set_apart = grid.lines[start] - grid.lines[row] > start - row
        is_key = next(filter(None, cells)).endswith(":")  # "Source:", then its value
        is_title = is_narrow or is_key or not any(cells[1:]) or parse_date(corner) is not None
        if is_title and is_set_apart and not is_over_dates:
            continue
        rows_between = start - 1 - row
        blank_lines_between = grid.lines[start - 1] - grid.lines[row] - rows_between
        score = (
            3 * len(names) / len(columns)
            + len(set(names)) / len(columns)
            + 0.5 * np.mean([role(name) is not None for name in names])
            - 2 * np.mean([bool(_UNIT.search(name)) for name in names])
            - 0.4 * np.mean([bool(_CODE.fullmatch(name)) for name in names])
            + 1.0 * is_over_dates
            + 0.6 * bool(words(corner) and set(words(corner)) <= _NAME_WORDS)
            - 0.6 * (role(corner) in ("unit", "code", "flag", "updated"))
            - 0.6 * is_numeric
            - 0.7 * bool(blank_lines_between)
            # Names usually top a block of headers, but over one column that block may be a title.
            + 0.001 * (rows_between if len(columns) > 1 else -rows_between)
        )
        if score > best_score:
            best, best_score = row, score
    return best


def _spread(cells: list[str]) -> list[str]:
    """A group's name stands over its first column only."""
    spread = list(cells)
    for i in range(1, len(cells)):
        spread[i] = cells[i] or spread[i - 1]
    return spread


def _is_name(text: str) -> bool:
    return any(map(str.isalnum, text))


def _told_apart(
    names: list[str], cells: list[str], columns: list[int], is_above: bool
) -> list[str]:
    """Where names repeat, adds another header row: a group above them, or a unit below."""
    repeats = Counter(fold(names[i]) for i in columns)
    if max(repeats.values(), default=1) == 1:
        return names
    longer = list(names)
    for i, group in enumerate(_spread(cells) if is_above else cells):
        if i in columns and _is_name(group) and group != names[i]:
            if is_above:
                longer[i] = ", ".join(filter(None, [group, names[i]]))
            elif repeats[fold(names[i])] > 1:
                longer[i] = ", ".join(filter(None, [names[i], group]))
    return longer if len({fold(longer[i]) for i in columns}) > len(repeats) else names


def _lettered(name: str, place: int) -> str:
    return f"{name} ({column_name(place)})" if name else column_name(place)
