"""Dates whose year, period and day stand in separate cells."""

import re

import numpy as np
import pandas as pd

from engine.data.cells.grid import EMPTY, Grid
from engine.data.layout.date_columns import DateSource
from engine.data.layout.table import filled_down
from engine.data.text.dates import parse_date
from engine.data.text.headers import is_whole_year

_YEAR = re.compile(r"(?<!\d)(1[7-9]|2[01])\d\d(?!\d)")
_PERIOD_LETTER = {"month": "M", "quarter": "Q", "week": "W", "": ""}
_FIRST_PERIOD = {"month": "M1", "quarter": "Q1"}
_NOT_A_YEAR = -1
_MOST_PERIODS = 1000


def joined_parts(grid: Grid, source: DateSource) -> tuple[list[str], np.ndarray, tuple[str, ...]]:
    """The distinct dates written out, each row's place among them, and notes."""
    years = years_of(grid, source.column, is_alone=source.period != source.column)
    codes, distinct = pd.factorize(grid.codes[:, source.period])
    periods = [_YEAR.sub("", text).strip() for text in grid.texts.of(distinct)]
    if source.day is None:
        letter = _PERIOD_LETTER[source.period_unit]
        periods = [letter + period if period.isdecimal() else period for period in periods]
    dates = [parse_date(f"2020 {period}") for period in periods]
    months = np.array([one.readings[0][1] if one and one.unit == "month" else 0 for one in dates])
    years, notes = _past_december(_filled(years, months[codes]), months[codes])

    if source.day is None and source.period != source.column and source.unit in _FIRST_PERIOD:
        periods = [_FIRST_PERIOD[source.unit] if is_whole_year(one) else one for one in periods]

    days = np.zeros_like(codes) if source.day is None else grid.codes[:, source.day]
    rows, combinations = pd.MultiIndex.from_arrays([years, codes, days]).factorize()
    day_texts = grid.texts.of(combinations.get_level_values(2).to_numpy())
    joined = [
        f"{year} {periods[code]} {day}".strip()
        if year > 0 and periods[code] and (day or source.day is None)
        else ""
        for (year, code, _), day in zip(combinations, day_texts, strict=True)
    ]
    return joined, rows, notes


def whole_years(grid: Grid, source: DateSource) -> np.ndarray | None:
    """The codes of the cells that stand for a whole year among months or quarters, if any do."""
    if source.period in (None, source.column) or source.day or source.unit not in _FIRST_PERIOD:
        return None
    return whole_year_codes(grid, grid.codes[:, source.period])


def whole_year_codes(grid: Grid, codes: np.ndarray) -> np.ndarray | None:
    distinct = pd.unique(codes)[:_MOST_PERIODS]
    whole = distinct[[is_whole_year(text) for text in grid.texts.of(distinct)]]
    return np.where(np.isin(codes, whole), codes, EMPTY) if whole.size else None


def years_of(grid: Grid, column: int, is_alone: bool = True) -> np.ndarray:
    """The first year that each cell names, and 0 where it is left to a neighbour."""
    codes, distinct = pd.factorize(grid.codes[:, column])
    found = map(_YEAR.search, grid.texts.of(distinct))
    years = np.array([int(year[0]) if year else 0 for year in found])
    years[(years == 0) & (distinct != EMPTY) & is_alone] = _NOT_A_YEAR
    return years[codes]


def _filled(years: np.ndarray, months: np.ndarray) -> np.ndarray:
    """A year written once holds for the rows below it, or above where only that keeps order."""

    def turns(filled: np.ndarray) -> int:
        steps = np.diff((12 * filled + months)[(months > 0) & (filled > 0)])
        return int(min((steps > 0).sum(), (steps < 0).sum()))

    down, up = filled_down(years), filled_down(years[::-1])[::-1]
    return up if turns(up) == 0 < turns(down) else down


def _past_december(years: np.ndarray, months: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    """In a crop year from September to August, January belongs to the next calendar year."""
    rows = (years > 0) & (months > 0)
    year, month = years[rows], months[rows]
    is_new_year, follows = np.diff(year) != 0, np.diff(month) % 12 == 1
    is_january = follows & (month[1:] == 1)
    starts = month[1:][is_new_year & follows]
    if (is_january & ~is_new_year).sum() <= (is_january & is_new_year).sum():
        return years, ()
    if not starts.size and pd.Index(12 * year + month).is_unique:
        starts = month[:1]
    if not starts.size:
        return years, ()
    first = int(np.bincount(starts).argmax())
    if first == 1:
        return years, ()
    name = pd.Timestamp(2000, first, 1).month_name()
    return years + (rows & (months < first)), (
        f"The years run from {name}, so {year[0]} was taken to begin in {name} {year[0]} and to "
        f"end in {year[0] + 1}.",
    )
