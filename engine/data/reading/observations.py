"""From a column's cells to one value for each time: missing cells, repeats and conflicts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.layout.table import Column, Table
from engine.data.overrides import CHOICES, Ambiguity
from engine.errors import InputError
from engine.notes import Caution
from engine.phrases import count, day, days, listing

_MISSING_CODES = [-9.99, -9.999, -99, -99.9, -99.99, -99.999, -999, -999.9, -999.99, -9999, -99999]
_MOST_UNREADABLE = 0.2
_KEPT = {
    "first": "Kept the first in the file",
    "last": "Kept the last in the file",
    "mean": "Took their mean",
    "drop": "Left those dates out",
}


@dataclass(frozen=True)
class Values:
    """A whole column as numbers, read once for all the series in it."""

    column: Column
    numbers: np.ndarray
    mark: str | None
    is_unreadable: np.ndarray
    is_coded_missing: np.ndarray
    notes: tuple[str, ...]


def column_numbers(table: Table, column: Column, decimal: str | None) -> Values:
    numbers, mark, notes = table.values(column, decimal)
    is_unreadable = np.isnan(numbers)
    is_unreadable[is_unreadable] = ~table.grid.texts.numbers.is_missing[column.codes[is_unreadable]]
    is_coded = np.zeros(len(numbers), bool)
    lowest = np.fmin.reduce(numbers)
    if lowest in _MISSING_CODES and not (numbers[numbers > lowest] < lowest / 2).any():
        is_coded = numbers == lowest
        numbers = np.where(is_coded, np.nan, numbers)
    is_forecast = table.grid.texts.numbers.is_forecast[column.codes] & ~np.isnan(numbers)
    if is_forecast.any():
        numbers = np.where(is_forecast, np.nan, numbers)
        cells = count(
            int(is_forecast.sum()), "value flagged as a forecast", "values flagged as forecasts"
        )
        notes += (f"Left out {cells} (f) in the column {column.name}.",)
    return Values(column, numbers, mark, is_unreadable, is_coded, notes)


def cell_notes(table: Table, values: Values, rows: np.ndarray) -> tuple[str, ...]:
    """On the cells among `rows` that gave no number."""
    notes = values.notes
    coded, unreadable = rows[values.is_coded_missing[rows]], rows[values.is_unreadable[rows]]
    if coded.size:
        code = table.grid.texts.of(values.column.codes[coded[:1]])[0]
        notes += (f"Took {code} to mean missing, in {count(coded.size, 'cell')}.",)
    if not unreadable.size:
        return notes
    texts = table.grid.texts.of(values.column.codes[unreadable[:1000]])
    cells = [
        f"“{text[:30]}” {_place(table, values.column, row)}"
        for text, row in zip(texts[:4], unreadable, strict=False)
    ]
    with_digits = np.mean([any(map(str.isdigit, text)) for text in texts]) * unreadable.size
    if with_digits > max(2, _MOST_UNREADABLE * len(rows)):
        raise InputError(
            f"{count(unreadable.size, 'cell')} under {values.column.name} cannot be read as "
            f"numbers, starting with {cells[0]}. Check the decimal mark. If a spreadsheet has "
            "turned prices into dates, use the file as it was downloaded."
        )
    shown = listing(cells[:3]) + (", among others" if len(cells) > 3 else "")
    left_out = count(unreadable.size, "cell that is not a number", "cells that are not numbers")
    return (*notes, f"Left out {left_out} under {values.column.name} ({shown}).")


def _place(table: Table, column: Column, row: int) -> str:
    line, time = table.grid.lines[row], column.times[row]
    return f"in row {line:,}" if line or np.isnat(time) else f"for {day(pd.Timestamp(time))}"


def one_for_each(
    keys: np.ndarray, times: np.ndarray, values: np.ndarray, conflicts: str | None
) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """The rows to keep, their values, and notes. `keys` ascend; `values` has a column a field."""
    is_repeat = keys[1:] == keys[:-1]
    if not np.count_nonzero(is_repeat):
        return np.arange(len(keys)), values, ()
    is_first = np.append(True, ~is_repeat)
    starts, run = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    differs = ~np.isclose(values, values[starts][run], rtol=1e-12, atol=0, equal_nan=True)
    is_conflict = np.add.reduceat(differs.any(axis=1), starts) > 0
    repeated = ~is_first & ~is_conflict[run]
    notes: tuple[str, ...] = ()
    if repeated.any():
        when = days(pd.DatetimeIndex(np.unique(times[repeated])), 3)
        notes = (f"Counted {count(int(repeated.sum()), 'repeated row')} once ({when}).",)
    if not is_conflict.any():
        return starts, values[starts], notes

    clashes = pd.DatetimeIndex(np.unique(times[starts[is_conflict]]))
    if conflicts is None:
        row, field = np.argwhere(differs)[0]
        raise Ambiguity(
            f"There are different prices for the same date ({days(clashes, 3)}): "
            f"{values[starts[run[row]], field]:,.10g} and {values[row, field]:,.10g} on "
            f"{day(clashes[0])}. Choose the first, the last or their mean, or drop those dates.",
            "conflicts",
            CHOICES["conflicts"],
        )
    notes += (
        f"{count(len(clashes), 'date')} had different prices ({days(clashes, 3)}). "
        f"{_KEPT[conflicts]}.",
    )
    if conflicts == "mean":
        return starts, pd.DataFrame(values).groupby(run).mean().to_numpy(), notes
    last = np.append(starts[1:], len(keys)) - 1
    kept = {"first": starts, "last": last, "drop": starts[~is_conflict]}[conflicts]
    return kept, values[kept], notes


def observed(
    table: Table, fields: list[Values], rows: np.ndarray, conflicts: str | None
) -> tuple[np.ndarray, np.ndarray, tuple[str, ...]]:
    """The times at which the first of `fields` has a value, with all of their values, and notes."""
    times = fields[0].column.times
    notes = tuple(note for values in fields for note in cell_notes(table, values, rows))
    numbers, stamps = fields[0].numbers[rows], times[rows]
    has_value = ~(np.isnan(numbers) | np.isnat(stamps))
    filled = np.count_nonzero(has_value)
    if not filled:
        raise InputError(
            f"There are no prices under {fields[0].column.name}. Choose another series."
        )
    if times is not table.times:
        rows = rows[has_value]
        rows = rows[np.lexsort((rows, times[rows]))]
        numbers, stamps = fields[0].numbers[rows], times[rows]
    elif filled < len(rows):
        notes += _blank_notes(stamps, has_value, fields[0].is_unreadable[rows])
        if not has_value[-1]:
            notes += _unread_end(table, fields[0], rows[len(rows) - has_value[::-1].argmax() :])
        rows, numbers, stamps = rows[has_value], numbers[has_value], stamps[has_value]
    values = np.array([numbers, *(one.numbers[rows] for one in fields[1:])]).T
    if not np.count_nonzero(stamps[1:] == stamps[:-1]):
        return stamps, values, notes
    if conflicts is None and is_intraday(stamps):
        conflicts = "last"  # trades within the same second
    kept, values, repeat_notes = one_for_each(stamps, stamps, values, conflicts)
    if not kept.size:
        raise InputError("Every date has different prices, so none is left. Filter the table.")
    return stamps[kept], values, notes + repeat_notes


def _unread_end(table: Table, values: Values, later: np.ndarray) -> tuple[Caution, ...]:
    """`later` are the rows after the last price. A remark such as "closed" hides no price."""
    texts = table.grid.texts.of(values.column.codes[later[values.is_unreadable[later]]])
    lost = [text for text in texts if any(map(str.isdigit, text))]
    if not lost:
        return ()
    text = (
        f"The newest prices are missing: left out {count(len(lost), 'cell')} at the end that "
        f"cannot be read, such as “{lost[0][:30]}”."
    )
    return (Caution(text, "lost rows", "Write them as plain numbers."),)


def _blank_notes(times: np.ndarray, has_value: np.ndarray, is_noted: np.ndarray) -> tuple[str, ...]:
    """A series may start later or end earlier than its table, which needs no note."""
    is_inside = (
        np.logical_or.accumulate(has_value) & np.logical_or.accumulate(has_value[::-1])[::-1]
    )
    blank = times[is_inside & ~has_value & ~is_noted]
    if not blank.size:
        return ()
    when = listing(blank[:3].astype("datetime64[D]").astype(str).tolist())
    return (f"Skipped {count(blank.size, 'date')} without a price, starting with {when}.",)


def is_intraday(times: np.ndarray) -> bool:
    """Whether these ascending times are, on average, well over one a day."""
    dates = times.astype("datetime64[D]")
    moments = np.count_nonzero(times[1:] != times[:-1]) + 1
    return bool(moments > 1.5 * (np.count_nonzero(dates[1:] != dates[:-1]) + 1))
