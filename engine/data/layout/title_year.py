"""Dates without a year, such as "2 Jan", under a title that gives it."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from engine.data.cells.grid import Grid
from engine.data.layout.date_columns import DateSource
from engine.data.text.dates import NO_READING, parse_date
from engine.data.text.headers import CALENDAR_ROLES, role

_TOP_ROWS, _FIRST_COLUMNS, _MOST_DATES = 12, 6, 400
_YEARS = re.compile(r"(?<![\d=])((?:19|20)\d\d)(?: ?[-–/] ?(\d{4}|\d\d))?(?!\d| ?=)")
_NUMERIC = re.compile(r"\d\d?([/.-])\d\d?\.?")
_NEARLY_ALL = 0.8


def with_title_year(grid: Grid, best: DateSource | None) -> Grid | None:
    """None unless the titles name one year, and a column of dates lacks it. `best` may be those."""
    if (found := _title_year(grid)) is None:
        return None
    row, year, is_span = found
    for column in range(min(grid.codes.shape[1], _FIRST_COLUMNS)):
        if best is not None and best.columns != (column,):
            continue
        codes, distinct = pd.factorize(grid.codes[row + 1 :, column])
        if len(distinct) > _MOST_DATES:
            continue
        cells = grid.texts.of(distinct)
        if dated := _dated(cells, year, is_span):
            texts, added = grid.texts.extended(list(dated.values()))
            distinct[list(dated)] = added
            whole = grid.codes.copy()
            whole[row + 1 :, column] = distinct[codes]
            note = f"The dates have no year, so it was taken from the title ({year})."
            return replace(grid, texts=texts, codes=whole).noting(note)
    return None


def _title_year(grid: Grid) -> tuple[int, int, bool] | None:
    """The last title's row, the first year, and whether the next year is named as well."""
    years: set[int] = set()
    last = 0
    for row in range(min(_TOP_ROWS, len(grid.codes))):
        if grid.texts.numbers.is_number[grid.codes[row]].any():
            break
        cells = [cell for cell in grid.row(row) if cell]
        title = " ".join(cells)
        if len(cells) <= 2 and role(title) not in ("updated", "flag") and "©" not in title:
            for first, second in _YEARS.findall(title):
                is_next = second and int(second) % 100 == (int(first) + 1) % 100
                years |= {int(first), int(first) + 1} if is_next else {int(first)}
                years |= {int(second)} if len(second) == 4 else set()
                last = row
    if not years or max(years) - min(years) > 1:
        return None
    return last, min(years), len(years) > 1


def _dated(cells: list[str], year: int, is_span: bool) -> dict[int, str]:
    """By their place among the distinct `cells`, the dates in full."""
    is_headed = any(len(cell) < 20 and role(cell) in CALENDAR_ROLES for cell in cells[:_TOP_ROWS])
    dates = {
        i: date
        for i, cell in enumerate(cells)
        if cell and not re.search(r"\d{3}", cell) and (is_headed or not _NUMERIC.fullmatch(cell))
        if (date := parse_date(_with_year(cell, 2020))) and date.unit != "year"
    }
    if len(dates) < max(3, _NEARLY_ALL * (len(cells) - 3)):
        return {}
    is_of_days = all(date.unit == "day" for date in dates.values())
    for order in range(3):
        days = [date.readings[order] for date in dates.values()]
        if NO_READING in days:
            continue
        # "Jan-20, Feb-20" are months with their year, while days mostly stay in their month.
        stays = np.mean([one[1] == other[1] for one, other in pairwise(days)])
        is_named = not _NUMERIC.fullmatch(cells[next(iter(dates))])
        if is_of_days and stays < 0.4 and (is_named or not is_headed):
            return {}
        rises = np.array([one < other for one, other in pairwise(days)])
        is_rising = rises.mean() > 0.5
        turns = np.append(0, np.cumsum(rises != is_rising))
        if turns[-1] == is_span:
            years = year + (turns if is_rising else turns[-1] - turns)
            return {i: _with_year(cells[i], each) for i, each in zip(dates, years, strict=True)}
    return {}


def _with_year(cell: str, year: int) -> str:
    numeric = _NUMERIC.fullmatch(cell)
    return f"{cell.rstrip('.')}{numeric[1]}{year}" if numeric else f"{cell} {year}"
