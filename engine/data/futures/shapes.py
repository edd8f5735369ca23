"""The three shapes of a curve's table, each made into one row a price."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.data.futures.contracts import (
    are_positions,
    delivery,
    delivery_months,
    is_short_code,
    position,
)
from engine.data.layout.date_cells import date_cells
from engine.data.layout.date_columns import find_dates
from engine.data.layout.date_order import ORDERS
from engine.data.layout.dating import dating
from engine.data.layout.table import Column, Table
from engine.data.overrides import Ambiguity, Overrides
from engine.data.reading.columns import is_label
from engine.data.reading.groups import find_groups, only_group
from engine.data.reading.observations import cell_notes, column_numbers
from engine.data.text.headers import words
from engine.errors import InputError
from engine.phrases import count, listing

_DAYS_LEFT = {"dte", "ttm", "dtm"}
_UNREAD, _POSITION = -1, -2  # in place of a recurrence
_MOST_CONTRACTS = 5000


@dataclass(frozen=True)
class Quoted:
    """One entry a price. A contract is known by at least one of `months`, `expiries`, `places`."""

    dates: np.ndarray
    prices: np.ndarray
    notes: tuple[str, ...]
    months: np.ndarray | None = None
    expiries: np.ndarray | None = None
    places: np.ndarray | None = None
    is_long: bool = False


def wide_curve(
    table: Table, columns: list[Column], rows: np.ndarray, overrides: Overrides
) -> Quoted | None:
    """A column for each contract, or for each position."""
    placed = [column for column in columns if column.aliases and position(column.name)]
    named = {one: found for one in columns if one.aliases and (found := delivery(one.name))}
    by_position = len(placed) > 1 and are_positions([column.name for column in placed])
    used = placed if by_position else list(named)
    if len(used) < max(2, len(columns) / 2):
        return None
    rows = only_group(find_groups(table, rows, used)).rows
    values = [column_numbers(table, column, overrides.decimal) for column in used]
    notes = tuple(dict.fromkeys(note for one in values for note in cell_notes(table, one, rows)))
    if others := [column.name for column in columns if column not in used]:
        notes += (f"Left {listing(others)} out of the curve, as no contract is named.",)
    dates = np.concatenate([column.times[rows] for column in used])
    prices = np.concatenate([one.numbers[rows] for one in values])
    is_quoted = ~np.isnan(prices) & ~np.isnat(dates)
    quoted = Quoted(dates[is_quoted], prices[is_quoted], notes)
    which = np.repeat(np.arange(len(used)), len(rows))[is_quoted]
    if by_position:
        return replace(quoted, places=np.array([position(one.name) for one in used])[which])
    months, recurrence = np.array(list(named.values()))[which].T
    return replace(quoted, months=delivery_months(months, recurrence, quoted.dates))


def long_curve(
    table: Table, columns: list[Column], rows: np.ndarray, overrides: Overrides
) -> Quoted | None:
    """A row for each date and contract."""
    expiry = next((one for one in table.columns if _is_expiry(one)), None)
    others = [one for one in table.columns if is_label(one) and one is not expiry]
    others.sort(key=lambda one: one.role not in ("contract", "symbol"))
    contract, found = _contract_column(
        table, [one for one in others if one.role != "updated"], rows
    )
    expiries = None if expiry is None else _expiries(table, expiry, overrides)
    if expiry is not None and expiries is None and contract is None:
        contract, found = _contract_column(table, [expiry], rows)  # 'Dec 24' under Expiry
    if expiries is None and contract is None:
        return None
    columns = [one for one in columns if one not in (expiry, contract)]
    if len(columns) != 1:
        names = [column.name for column in columns or table.numbers]
        raise Ambiguity(f"Choose the curve's prices from {listing(names, 12)}.", "columns", names)

    not_keys = [one for one in (*columns, expiry, contract) if one]
    not_keys += [
        one
        for one in others
        if one.role not in ("subject", "unit", "kind", "symbol")
        or _contract_column(table, [one], rows)[0]
    ]
    rows = only_group(find_groups(table, rows, not_keys)).rows
    values = column_numbers(table, columns[0], overrides.decimal)
    notes = cell_notes(table, values, rows)
    rows = rows[~np.isnan(values.numbers[rows])]

    is_known = np.ones(len(table.times), bool) if expiries is None else ~np.isnat(expiries)
    if contract is not None:
        is_known &= found[:, 1] != _UNREAD
    if not is_known[rows].all():
        lost = rows[~is_known[rows]]
        notes += (
            f"Left out {count(len(lost), 'price')} whose contract or expiry cannot be read, "
            f"starting in row {table.grid.lines[lost].min():,}.",
        )
        rows = rows[is_known[rows]]
    # Such codes could as well number products, so each stays a series beside the curve.
    named = [] if contract is None else table.grid.texts.of(contract.codes[rows[:1]])
    is_long = expiries is not None or not any(map(is_short_code, named))
    quoted = Quoted(table.times[rows], values.numbers[rows], notes, is_long=is_long)
    if expiries is not None:
        quoted = replace(quoted, expiries=expiries[rows])
    if contract is None:
        return quoted
    number, recurrence = found[rows].T
    if (recurrence == _POSITION).all():
        return quoted if expiries is not None else replace(quoted, places=number)
    return replace(quoted, months=delivery_months(number, recurrence, quoted.dates))


def _contract_column(
    table: Table, columns: list[Column], rows: np.ndarray
) -> tuple[Column | None, np.ndarray]:
    """The first to name contracts, with each row's month and recurrence, or its position."""
    by_position: tuple[Column | None, np.ndarray] = None, np.empty((0, 2), int)
    for column in columns:
        is_declared = column.role in ("contract", "symbol", "expiry")
        firsts = table.grid.texts.of(column.codes[rows[:20]])
        if not is_declared and not any(map(delivery, firsts)):
            continue
        codes, labels = table.labels(column)
        used = pd.unique(codes[rows])
        if len(labels) > _MOST_CONTRACTS or (len(used) < 2 and not is_declared):
            continue
        if column.kind == "dates" and not is_declared and len(used) > len(rows) / 2:
            continue
        if are_positions([labels[i] for i in used]):
            if is_declared and by_position[0] is None:
                by_position = (
                    column,
                    np.array([(position(one) or 0, _POSITION) for one in labels])[codes],
                )
            continue
        found = np.array([delivery(label) or (0, _UNREAD) for label in labels])[codes]
        if np.mean(found[rows, 1] != _UNREAD) > 0.8:
            return column, found
    return by_position


def _is_days_left(column: Column) -> bool:
    named = set(words(column.name))
    return column.kind == "numbers" and bool(
        named & _DAYS_LEFT or (column.role == "expiry" and "days" in named)
    )


def _is_expiry(column: Column) -> bool:
    return _is_days_left(column) or (column.kind == "dates" and column.role in ("expiry", None))


def _expiries(table: Table, column: Column, overrides: Overrides) -> np.ndarray | None:
    if _is_days_left(column):
        left = column_numbers(table, column, overrides.decimal).numbers
        if np.nanmax(np.abs(left)) > 20_000 or (left[~np.isnan(left)] % 1).any():
            raise InputError(f"{column.name} must count whole days. Give expiry dates instead.")
        return table.times.astype("datetime64[D]") + left.astype("timedelta64[D]")
    grid = replace(table.grid, codes=column.codes[:, None], places=np.array([1]))
    sources = find_dates(grid, "Column A")
    if not sources or sources[0].unit != "day":
        return None
    cells = date_cells(grid, sources[0])
    is_data = np.ones(len(table.times), bool)
    order = overrides.date_order or table.date_order
    if order is not None and (cells.readings[cells.units != "", ORDERS.index(order), 1] == 0).any():
        order = None
    times = dating(cells, is_data, grid.lines, replace(overrides, date_order=order)).times
    # A two-digit year was put in the past, but a contract expires after it is quoted.
    is_century_early = times < table.times - np.timedelta64(50 * 365, "D")
    later = (pd.DatetimeIndex(times[is_century_early]) + pd.DateOffset(years=100)).to_numpy()
    times[is_century_early] = later
    return times.astype("datetime64[D]")
