"""Every series in a file, with its bars or its curve, and one line on how it was read."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data import limits
from engine.data.calendar.frequency import PERIOD_NAME, Frequency, frequency_name
from engine.data.futures.assembly import NEAREST, assembled, nearest_prices
from engine.data.futures.shapes import Quoted, long_curve, wide_curve
from engine.data.overrides import Ambiguity, Overrides
from engine.data.reading.bar_columns import Quotes
from engine.data.reading.climate import as_climate
from engine.data.reading.former_names import ByName, Earlier
from engine.data.reading.groups import Group
from engine.data.reading.labels import (
    Description,
    by_own_labels,
    by_period_codes,
    descriptions,
    name_parts,
)
from engine.data.reading.lineages import Identities, identities
from engine.data.reading.observations import Values, column_numbers, is_intraday
from engine.data.reading.selection import Selection, grouped
from engine.data.reading.series import (
    Timed,
    as_series,
    checked,
    daily_bars,
    daily_prices,
    usual_frequency,
)
from engine.data.reading.successors import successor_cautions
from engine.data.reading.table_series import column_series, series_name
from engine.data.repairs.currency import find_new_currencies, mark_new_currencies
from engine.data.repairs.faults import notes_of
from engine.data.results import Bars, Curve, PriceFile, Prices
from engine.data.text.headers import stem
from engine.data.text.money import money_and_measure
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count, listing

_ROLL_NOTE = "This is the nearest contract's price, so each roll shows as a jump."


def whole_file(chosen: Selection, overrides: Overrides) -> PriceFile:
    curve, is_long = _curve_if_any(chosen, overrides)
    if curve is not None and is_long:
        nearest = {NEAREST: checked(nearest_prices(curve.frame), (*curve.notes, _ROLL_NOTE))}
        summary = _summary(chosen, nearest, {overrides.decimal or _mark(chosen)}, None, curve)
        return PriceFile(nearest, {}, summary, curve.notes, curve=curve)

    chosen, groups = grouped(chosen)
    if (len(groups) > 1 or chosen.filters) and not overrides.columns:
        chosen = _with_main_column(chosen)
    if len(groups) * len(chosen.columns) > limits.MOST_SERIES:
        raise InputError(
            f"The table holds {len(groups):,} series in each of {len(chosen.columns)} columns, "
            f"over the limit of {limits.MOST_SERIES:,}. Filter it, or choose a column."
        )
    series: ByName[Prices] = ByName()
    spellings = name_parts(chosen.table, groups) if len(chosen.columns) == 1 else []
    daily: dict[str, tuple[Timed, Frequency, Description]] = {}
    errors: dict[str, InputError] = {}
    marks, timed = set(), None
    described, known = (
        descriptions(chosen.table, groups, chosen.columns),
        identities(chosen.table, groups),
    )
    for column in chosen.columns:
        try:
            values = column_numbers(chosen.table, column, overrides.decimal)
        except InputError as error:
            errors[column.name] = error
            continue
        marks.add(values.mark)
        units = [about.unit for about in described[column]]
        read, failed = column_series(chosen, values, groups, known, units, overrides, daily)
        errors |= failed
        for i, timed in read.items():
            try:
                each = daily_prices(timed, chosen.notes, overrides)
            except InputError as error:
                errors[timed.name] = error
                continue
            daily[each.name] = each, usual_frequency(chosen.table, groups[i]), described[column][i]
            if each.parts:
                series.former |= {part.name: each.name for part in each.parts}
                series.earlier[each.name] = _earlier(each, described[column])
            if spellings:
                series.parts[each.name] = spellings[i]
    if chosen.table.whole_years is not None:
        series.former |= by_period_codes(chosen.table, daily)
    if len(groups) > 1:
        series.former |= by_own_labels({name: each[2] for name, each in daily.items()})
    if len(groups) == 1 and curve is None:
        _caution_renamed_columns(daily)
    # Thousands of series take a quarter less time when pandas' work is not mixed with the rest.
    made = as_series([each for each, _, _ in daily.values()])
    for prices, (each, usual, about) in zip(made, daily.values(), strict=True):
        series[each.name] = checked(prices, each.notes, usual, about)
    if curve is None:
        _mark_new_currencies(daily, series)
    series.update(as_climate(series))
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
        notes_of(chosen.notes),
        bars,
        curve,
        timed.as_series() if timed and len(series) == 1 and is_intraday(timed.times) else None,
        tuple(questions.values()),
    )


def _earlier(whole: Timed, described: list[Description]) -> tuple[Earlier, ...]:
    return tuple(
        Earlier(name, about.labels, about.commodity, about.market, about.unit, factor)
        for name, place, factor in whole.parts
        for about in [described[place]]
    )


def _caution_renamed_columns(daily: dict[str, tuple[Timed, Frequency, Description]]) -> None:
    """In a wide table, each header is a series' only label."""
    names = np.array(list(daily), object)[:, None]
    known = Identities(names, np.full_like(names, ""), names[:, :0], 0, None, [])
    every = list(daily.values())
    timed = {i: each for i, (each, _, _) in enumerate(every)}
    for i, caution in successor_cautions(timed, known, [each[2].unit for each in every]).items():
        daily[timed[i].name] = timed[i].noting(caution), *every[i][1:]


def _mark_new_currencies(
    daily: dict[str, tuple[Timed, Frequency, Description]], series: dict[str, Prices]
) -> None:
    pools = defaultdict(list)
    for each, _, about in daily.values():
        if about.kind != "index":  # an index that starts again has a repair of its own
            pools[about.country, money_and_measure(about.unit)[0]].append(each)
    for pool in pools.values():
        if steps := find_new_currencies([(each.times, each.prices) for each in pool]):
            for each in pool:
                mark_new_currencies(series[each.name].series, steps)


def _with_main_column(chosen: Selection) -> Selection:
    """A long table may give each price again in dollars. Columns for products are all kept."""
    plain = [one for one in chosen.columns if one.role == "price" and not stem(one.name, "price")]
    if not plain or len(chosen.columns) == 1:
        return chosen
    others = listing([one.name for one in chosen.columns if one is not plain[0]])
    remedy = f"To read {others} as well, choose the columns."
    note = Note(f"The column “{plain[0].name}” was read.", "chosen column", remedy)
    return replace(chosen, columns=plain[:1], notes=(*chosen.notes, note))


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


def _empty_columns(chosen: Selection, overrides: Overrides) -> dict[str, str]:
    is_wide = len(chosen.columns) > 1 and not overrides.columns and not chosen.quotes
    return {
        column.name: f"There are no prices under {column.name}."
        for column in chosen.table.columns
        if is_wide and column.kind == "empty" and column.role in (None, "price")
    }


def _distinct_days(indexes: list[np.ndarray]) -> int:
    """Series of one file mostly share their dates, and those are counted once."""
    unlike = {dates.tobytes(): dates for dates in indexes}
    return len(pd.unique(np.concatenate(list(unlike.values()))))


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
    alike = [one for one in series.values() if one.frequency == frequency]
    dates = _distinct_days([one.series.index.values for one in alike])
    parts = [f"Sheet {chosen.sheet}"] if chosen.sheet else []
    is_halves = frequency_name(alike[0].series.index.values, frequency) != frequency
    parts.append(
        count(dates, "half-year" if is_halves and len(alike) == 1 else PERIOD_NAME[frequency])
    )
    if curve is not None:
        parts.append(f"a curve of {count(curve.frame['contract'].nunique(), 'contract')}")
    elif bars is not None:
        parts.append(f"bars with the price in {chosen.columns[0].name}")
    else:
        parts.append(count(len(series), "series", "series"))
    parts += [f"dates {chosen.table.date_order}"] if chosen.table.date_order else []
    parts.append("decimal " + " and ".join(sorted(filter(None, marks)) or ["point"]))
    return ", ".join(parts)
