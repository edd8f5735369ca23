"""Every series in a file, with its bars or its curve, and one line on how it was read."""

from collections import Counter
from contextlib import suppress

import numpy as np
import pandas as pd

from engine.data import limits
from engine.data.bar_columns import Quotes
from engine.data.frequency import PERIOD_NAME
from engine.data.futures.assembly import NEAREST, assembled, nearest_contract
from engine.data.futures.shapes import Quoted, long_curve, wide_curve
from engine.data.groups import Group, find_groups
from engine.data.layout.table import Column
from engine.data.observations import Values, column_numbers, is_intraday
from engine.data.overrides import Ambiguity, Overrides
from engine.data.results import Bars, Curve, PriceFile, Prices
from engine.data.selection import Selection
from engine.data.series import checked, daily_bars, daily_prices, timed_prices
from engine.errors import InputError
from engine.phrases import count

_ROLL_NOTE = "This is the nearest contract's price, so each roll shows as a jump."


def whole_file(chosen: Selection, overrides: Overrides) -> PriceFile:
    curve, is_long = _curve_if_any(chosen, overrides)
    if curve is not None and is_long:
        nearest = {NEAREST: checked(nearest_contract(curve), (*curve.notes, _ROLL_NOTE))}
        summary = _summary(chosen, nearest, {overrides.decimal or _mark(chosen)}, None, curve)
        return PriceFile(nearest, {}, summary, curve.notes, curve=curve)

    groups = find_groups(chosen.table, chosen.rows, chosen.columns)
    if len(groups) * len(chosen.columns) > 2 * limits.MOST_SERIES:
        raise InputError(
            f"The table holds {len(groups):,} series in each of {len(chosen.columns)} columns, "
            f"over the limit of {limits.MOST_SERIES:,}. Filter it, or choose a column."
        )
    series: dict[str, Prices] = {}
    errors: dict[str, InputError] = {}
    marks, timed = set(), pd.Series()
    for column in chosen.columns:
        try:
            values = column_numbers(chosen.table, column, overrides.decimal)
        except InputError as error:
            errors[column.name] = error
            continue
        marks.add(values.mark)
        for group in groups:
            name = _unused(series_name(chosen, column, group), series)
            try:
                timed, notes = timed_prices(chosen.table, values, group.rows, name, overrides)
                series[name] = daily_prices(timed, chosen.notes + notes, overrides)
            except InputError as error:
                errors[name] = error
    questions = {
        one.override: one for one in reversed(errors.values()) if isinstance(one, Ambiguity)
    }
    if not series:
        raise next(iter((questions or errors).values()))

    bars = None
    if len(series) == len(groups) == len(chosen.quotes) == 1 and chosen.quotes[0].is_bars:
        with suppress(InputError):
            bars = bars_of(chosen, chosen.quotes[0], groups[0], overrides)
    failures = {name: str(error) for name, error in errors.items()} | _empty_columns(
        chosen, overrides
    )
    return PriceFile(
        series,
        failures,
        _summary(chosen, series, marks, bars, curve),
        chosen.notes,
        bars,
        curve,
        timed if len(series) == 1 and is_intraday(timed.index.to_numpy()) else None,
        tuple(questions.values()),
    )


def series_name(chosen: Selection, column: Column, group: Group) -> str:
    labels = ", ".join(filter(None, group.labels.values()))
    if not labels:
        return column.name
    return labels if len(chosen.columns) == 1 else f"{labels} ({column.name})"


def bars_of(chosen: Selection, quotes: Quotes, group: Group, overrides: Overrides) -> Bars:
    fields: list[Values] = [
        column_numbers(chosen.table, column, overrides.decimal)
        for column in (quotes.close, quotes.open, quotes.high, quotes.low)
        if column is not None
    ]
    name = series_name(chosen, quotes.close, group)
    bars = daily_bars(chosen.table, fields, group.rows, name, overrides)
    return Bars(bars.frame, chosen.notes + bars.notes)


def quoted_curve(chosen: Selection, overrides: Overrides) -> Quoted | None:
    given = (chosen.table, chosen.columns, chosen.rows, overrides)
    return wide_curve(*given) or long_curve(*given)


def curve_of(chosen: Selection, quoted: Quoted, overrides: Overrides) -> Curve:
    curve = assembled(quoted, overrides)
    return Curve(curve.frame, chosen.notes + curve.notes, curve.assumed_expiries)


def _curve_if_any(chosen: Selection, overrides: Overrides) -> tuple[Curve | None, bool]:
    """A table that only looks a little like a curve is still read as its separate series."""
    try:
        quoted = quoted_curve(chosen, overrides) if overrides.values == "prices" else None
        if quoted is not None and len(quoted.dates) >= 2 * len(pd.unique(quoted.dates)) > 0:
            return curve_of(chosen, quoted, overrides), quoted.is_long
    except InputError as error:
        if isinstance(error, Ambiguity) and error.override in ("conflicts", "date_order"):
            raise
    return None, False


def _unused(name: str, taken: dict[str, Prices]) -> str:
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 3))
    return name if name not in taken else next(one for one in numbered if one not in taken)


def _empty_columns(chosen: Selection, overrides: Overrides) -> dict[str, str]:
    is_wide = not overrides.columns and not chosen.quotes
    return {
        column.name: f"There are no prices under {column.name}."
        for column in chosen.table.columns
        if is_wide and column.kind == "empty" and column.role in (None, "price")
    }


def _mark(chosen: Selection) -> str | None:
    marks = chosen.table.marks
    return ("point", "comma")[marks.argmax()] if marks.any() else None


def _summary(
    chosen: Selection,
    series: dict[str, Prices],
    marks: set[str | None],
    bars: Bars | None,
    curve: Curve | None,
) -> str:
    frequency = Counter(one.frequency for one in series.values()).most_common(1)[0][0]
    dates = len(pd.unique(np.concatenate([one.series.index for one in series.values()])))
    parts = [f"Sheet {chosen.sheet}"] if chosen.sheet else []
    parts.append(count(dates, PERIOD_NAME[frequency]))
    if curve is not None:
        parts.append(f"a curve of {count(curve.frame['contract'].nunique(), 'contract')}")
    elif bars is not None:
        parts.append(f"bars with the price in {chosen.columns[0].name}")
    else:
        parts.append(count(len(series), "series", "series"))
    parts += [f"dates {chosen.table.date_order}"] if chosen.table.date_order else []
    parts.append("decimal " + " and ".join(sorted(filter(None, marks)) or ["point"]))
    return ", ".join(parts)
