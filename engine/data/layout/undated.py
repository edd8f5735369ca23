"""Tables without dates: saying so, or dating them from a first day that the user gives."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from engine.data.cells.grid import EMPTY, Grid, column_name
from engine.data.overrides import Overrides
from engine.data.text.headers import CALENDAR_ROLES, fold, role
from engine.data.text.typed_dates import first_day
from engine.errors import InputError
from engine.phrases import listing

_MOST_BUSINESS_DAYS = 40_000


def refuse_undated(grid: Grid, overrides: Overrides) -> NoReturn:
    top = [grid.row(row) for row in range(min(len(grid.codes), 40))]
    named = overrides.date_column
    for row, cells in enumerate(top[:-1]):
        for i, cell in enumerate(cells):
            is_named = fold(named or "") in (fold(cell), fold(column_name(grid.places[i])))
            if is_named if named else (len(cell) < 20 and role(cell) in CALENDAR_ROLES):
                raise InputError(
                    f"The column {named or cell} holds no dates that can be read: row "
                    f"{grid.lines[row + 1]:,} has “{top[row + 1][i][:40]}”. Write them as "
                    "2024-01-31, or choose another date column."
                )
    if named:
        names = [cell for cell in max(top, key=lambda cells: sum(map(bool, cells))) if cell]
        raise InputError(f"There is no column {named}. The file has {listing(names, 12)}.")
    if not grid.texts.numbers.is_number[grid.codes].any():
        what = "has a header and no rows" if len(top) == 1 else "holds no dates and no numbers"
        raise InputError(f"The file {what}. Give a table with a column of dates and one of prices.")
    raise InputError(
        "The table has no dates. Add a column of dates such as 2024-01-31. If its rows are "
        "consecutive trading days, you can set the date of the first row instead."
    )


def with_business_days(grid: Grid, dated_from: str) -> Grid:
    """With a column that dates the rows with numbers, oldest first."""
    is_data = grid.texts.numbers.is_number[grid.codes].any(axis=1)
    if is_data.sum() > _MOST_BUSINESS_DAYS:
        raise InputError("The table has too many rows to be trading days. Add a column of dates.")
    try:
        first = np.datetime64(first_day(dated_from, strict=not dated_from[:4].isdigit()), "D")
    except InputError:
        raise InputError(
            f"The date of the first row must be like 2024-01-31, not {dated_from!r}."
        ) from None
    days = np.busday_offset(first, np.arange(is_data.sum()), "forward")
    texts, added = grid.texts.extended(days.astype(str).tolist())
    dates = np.full(len(is_data), EMPTY, np.int32)
    dates[is_data] = added
    codes, places = (
        np.column_stack([grid.codes, dates]),
        np.append(grid.places, grid.places[-1] + 1),
    )
    return replace(grid, texts=texts, codes=codes, places=places, widths=None).noting(
        f"The file has no dates. Its rows were taken as weekdays from {dated_from}, so the "
        "dates shown are only approximate."
    )
