"""Rows of separated text with more or fewer fields than their header.

Left alone, they put numbers under the wrong names, or cut 67,05 into 67 and 5.
"""

import re
from dataclasses import replace

import numpy as np

from engine.data.cells.grid import EMPTY, Grid
from engine.data.layout.date_columns import DateSource
from engine.data.text.headers import CALENDAR_ROLES, role
from engine.errors import InputError
from engine.phrases import count, listing

_ONE_NUMBER = re.compile(r"\D{0,4}\d{1,3}([, .]\d{3})*([,.]\d+)?|-?\d+,\d+")


def aligned(grid: Grid, header: int, is_data: np.ndarray, dates: DateSource) -> Grid:
    if grid.widths is None:
        return grid
    named = int(np.searchsorted(grid.places, grid.widths[header], side="right"))
    kinds = grid.texts.numbers
    is_long = is_data & ~kinds.is_missing[grid.codes[:, named:]].all(axis=1)
    cells = grid.row(header)
    if not is_long.any():
        return _with_spaced_names(grid, header, is_data, dates) if grid.separator == " " else grid

    surplus = grid.codes.shape[1] - named
    is_regular = len(np.unique(grid.widths[is_data])) == 1
    has_date_name = role(cells[dates.columns[0]]) in CALENDAR_ROLES
    if grid.separator == " " and surplus == len(dates.columns) - 1 and dates.columns[0] == 0:
        return _with_header(grid, header, [cells[0], *[""] * surplus, *cells[1:named]])
    if grid.separator in (",", " ") and named == 2 and dates.columns == (0,):
        rejoined = _with_numbers_rejoined(grid, is_long)
        if rejoined is not None and (has_date_name or not is_regular):
            return rejoined
    # R leaves out the corner above its row names, which are the dates or stand before them.
    date_names = [i for i, cell in enumerate(cells) if role(cell) in CALENDAR_ROLES]
    if surplus == 1 and is_regular and (date_names or [-1])[0] + 1 == dates.columns[0]:
        return _with_header(grid, header, ["", *cells[:named]])
    is_shifted = is_long & kinds.is_number[grid.codes[:, named:]].any(axis=1)
    if not is_shifted.any():
        return grid
    lines = [f"{line:,}" for line in grid.lines[is_shifted][:1000]]
    if is_shifted.sum() > 0.02 * is_data.sum():
        raise InputError(
            f"Row {lines[0]} has more fields than the {named} that row {grid.lines[header]:,} "
            "names, so its numbers cannot be matched to their columns. If numbers or names "
            "contain the separator, save the file with quotes or another separator. Otherwise "
            "name every column, or set the header row to 0."
        )
    codes = np.where(is_shifted[:, None], EMPTY, grid.codes)
    codes[:, dates.columns] = grid.codes[:, dates.columns]
    return replace(grid, codes=codes).noting(
        f"Left out {count(int(is_shifted.sum()), 'row')} with more fields than the header "
        f"(row {listing(lines)})."
    )


def _with_spaced_names(grid: Grid, header: int, is_data: np.ndarray, dates: DateSource) -> Grid:
    """Names of several words, in text that is separated by single spaces."""
    width = int(np.flatnonzero(grid.codes[is_data].any(axis=0))[-1]) + 1
    cells = [cell for cell in grid.row(header) if cell]
    if len(cells) <= width:
        return grid
    if cells[0] == "#":
        return _with_spaced_names(_with_header(grid, header, cells[1:]), header, is_data, dates)
    if dates.columns == tuple(range(width - 1)):
        return _with_header(grid, header, [*cells[: width - 1], " ".join(cells[width - 1 :])])
    return _with_header(grid, header, []).noting(
        f"Row {grid.lines[header]:,} has more words than there are columns, so it was not used "
        "to name them."
    )


def _with_header(grid: Grid, header: int, names: list[str]) -> Grid:
    texts, added = grid.texts.extended(names)
    codes = grid.codes.copy()
    codes[header] = EMPTY
    codes[header, : len(added)] = added
    return replace(grid, texts=texts, codes=codes)


def _with_numbers_rejoined(grid: Grid, is_long: np.ndarray) -> Grid | None:
    """With one column of numbers, the extra fields can only be the rest of each number."""
    strings = np.array(grid.texts.strings.to_pylist(), object)
    numbers = [
        str(grid.separator).join(filter(None, row)) for row in strings[grid.codes[is_long, 1:]]
    ]
    if not all(map(_ONE_NUMBER.fullmatch, numbers)):
        return None
    texts, added = grid.texts.extended(numbers)
    codes = grid.codes.copy()
    codes[is_long, 1], codes[is_long, 2:] = added, EMPTY
    return replace(grid, texts=texts, codes=codes).noting(
        f"Joined the pieces of {count(len(numbers), 'number')} that the separator had cut, "
        f"such as {numbers[0]} in row {grid.lines[is_long][0]:,}."
    )
