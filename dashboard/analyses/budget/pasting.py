"""A plan as it is copied from a spreadsheet: a row an item, and one quantity or one a month."""

import csv
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dashboard.analyses.budget.purchases import series_named
from dashboard.series.sources import Dataset
from engine.data.text.dates import parse_date, parse_period
from engine.data.text.numbers import parse_numbers
from engine.errors import InputError

_TOTALS = ("total", "totals", "sum")


def pasted_plan(
    text: str, datasets: Mapping[str, Dataset], first: pd.Timestamp
) -> tuple[dict[str, Any], list[str]]:
    """The plan, and the months that it names. Columns without a header start at `first`."""
    lines = [line for line in text.splitlines() if line.strip()]
    mark = next((each for each in "\t;" if each in text), ",")
    rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=mark)]
    width = max(map(len, rows), default=0) - 1
    if width < 1:
        raise InputError("Paste a row for each item: its name, and then its quantities.")
    rows = [row + [""] * (width + 1 - len(row)) for row in rows]
    months = _headed_months(rows[0][1:], first)
    if any(months) or np.isnan(_numbers([rows[0][1:]], is_strict=False)).all():
        header, rows = rows[0], rows[1:]
        kept = [i for i, cell in enumerate(header[1:], 1) if months[i - 1] or (width == 1 and cell)]
        if not kept:
            raise InputError("No column is headed by a month. Head them as 2026-07 or Jul 2026.")
        rows, months = [[row[0], *(row[i] for i in kept)] for row in rows], [*filter(None, months)]
    else:
        months = list(pd.date_range(first, periods=width, freq="MS").strftime("%Y-%m"))[
            : width * (width > 1)
        ]
    rows = [row for row in rows if row[0] and row[0].casefold() not in _TOTALS]
    if not rows:
        raise InputError("Paste a row for each item: its name, and then its quantities.")
    plan: dict[str, Any] = {}
    for row, amounts in zip(rows, np.nan_to_num(_numbers([row[1:] for row in rows])), strict=True):
        if (name := series_named(row[0], datasets) or row[0]) in plan:
            raise InputError(f"{name} has two rows. Add them up first.")
        plan[name] = (
            dict(zip(months, amounts.tolist(), strict=True)) if months else float(amounts[0])
        )
    return plan, months


def _headed_months(cells: list[str], first: pd.Timestamp) -> list[str]:
    """Empty for a cell that is no month. One without a year is the next after the one before."""
    months, earliest = [], first
    for cell in cells:
        month = _month_in(cell, earliest)
        months.append(f"{month:%Y-%m}" if month else "")
        earliest = month + pd.DateOffset(months=1) if month else earliest
    if len(named := [*filter(None, months)]) > len({*named}):
        raise InputError("Two columns are of one month. Head them as 2026-07 or Jul 2026.")
    return months


def _month_in(cell: str, earliest: pd.Timestamp) -> pd.Timestamp | None:
    if not cell or _is_number(cell):
        return None
    found, has_year = parse_period(cell), False
    if found is None or any(map(str.isdigit, cell)):
        found, has_year = parse_date(cell), True
    if found is None or found.unit not in ("month", "day"):
        return None
    # Of a date's readings, a month's first day is the likeliest.
    readings = [each for each in found.readings if each and 1 <= each[1] <= 12 and each[2] <= 31]
    year, month, _ = min(readings, key=lambda reading: reading[2])
    if not has_year:
        year = earliest.year + (month < earliest.month)
    return pd.Timestamp(year + 2000 * (year < 100), month, 1)


def _is_number(cell: str) -> bool:
    return bool(np.isfinite(_numbers([[cell]], is_strict=False)).all())


def _numbers(rows: list[list[str]], is_strict: bool = True) -> np.ndarray:
    """NaN for an empty cell. "1,200" is 1200, unless other cells have decimal commas."""
    cells = [cell for row in rows for cell in row]
    found = parse_numbers(pa.array(cells, pa.string()), np.full(len(cells), np.nan))
    values = found.comma if found.only_under.sum() < 0 else found.point
    for cell, value, is_missing in zip(cells, values, found.is_missing, strict=True):
        if is_strict and not is_missing and not value >= 0:
            raise InputError(f"“{cell}” is no quantity. Give a number that is not below zero.")
    return values.reshape(len(rows), -1)
