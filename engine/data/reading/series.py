"""One series of prices, or of bars, from the rows of a table."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency, infer_frequency
from engine.data.calendar.trading_days import calendar_of, periods_between
from engine.data.layout.table import Table
from engine.data.overrides import YEARLY_RATES, Overrides
from engine.data.reading.future import FUTURE, future_cautions
from engine.data.reading.groups import Group
from engine.data.reading.labels import Description
from engine.data.reading.observations import Values, observed
from engine.data.repairs.faults import cautions_of, notes_of
from engine.data.repairs.quality import finding_notes, findings, without_findings
from engine.data.results import Bars, Prices
from engine.data.text.typed_dates import first_day, last_day
from engine.errors import InputError
from engine.notes import as_note
from engine.phrases import count, day, days

_BASE_PRICE = 100.0
_ONE_PERIOD = {
    "daily": pd.offsets.BDay(),
    "weekly": pd.DateOffset(weeks=1),
    "monthly": pd.DateOffset(months=1),
    "quarterly": pd.DateOffset(months=3),
    "annual": pd.DateOffset(years=1),
}
_BAR_OF_A_DAY = {"open": "first", "high": "max", "low": "min", "close": "last"}


class Part(NamedTuple):
    """A series that was joined to a later one: its group's place, and its prices' factor."""

    name: str
    place: int
    factor: float


class Timed(NamedTuple):
    """Prices at the times in the file, which may be several a day. `notes` hold cautions too."""

    times: np.ndarray
    prices: np.ndarray
    name: str
    notes: tuple[str, ...]
    parts: tuple[Part, ...] = ()

    def noting(self, *notes: str) -> "Timed":
        return self._replace(notes=self.notes + notes) if notes else self

    def as_series(self) -> pd.Series:
        return as_series([self])[0]


def as_series(many: list[Timed]) -> list[pd.Series]:
    """A file's series mostly share their dates, and an index is slow to make."""
    keys = [each.times.tobytes() for each in many]
    unlike = dict(zip(keys, many, strict=True))
    made = {k: pd.DatetimeIndex(each.times, name="date", copy=False) for k, each in unlike.items()}
    return [
        pd.Series(each.prices, made[key].view(), name=each.name, copy=False)
        for key, each in zip(keys, many, strict=True)
    ]


def timed_prices(
    table: Table, values: Values, rows: np.ndarray, name: str, overrides: Overrides
) -> Timed:
    times, numbers, notes = observed(table, [values], rows, overrides.conflicts)
    timed = Timed(times, numbers[:, 0], name, notes)
    if overrides.values == "prices":
        return timed
    if overrides.values == YEARLY_RATES:
        index, note = _from_yearly_rates(timed.as_series())
        return Timed(times, index, name, (*notes, note))
    has_signs = table.grid.texts.numbers.is_percent[values.column.codes[rows]].any()
    prices, note = _from_returns(timed.as_series(), overrides.values, bool(has_signs))
    return Timed(prices.index.to_numpy(), prices.to_numpy(copy=True), name, (*notes, note))


def usual_frequency(table: Table, group: Group) -> Frequency:
    """What a series is taken for where it is too short to tell."""
    if group.is_of_whole_years:
        return "annual"
    return table.frequency


def daily_prices(timed: Timed, notes: tuple[str, ...], overrides: Overrides) -> Timed:
    """The last of each day that is not excluded. `notes` are those on the whole file."""
    dates, notes = timed.times.astype("datetime64[D]"), notes + timed.notes
    prices, is_last = timed.prices, dates[1:] != dates[:-1]
    if np.count_nonzero(is_last) < len(is_last):
        is_last = np.append(is_last, True)
        dates, prices = dates[is_last], prices[is_last]
        notes += (
            f"Reduced {count(len(is_last), 'intraday row')} to {count(len(dates), 'day')}, "
            "keeping the last price of each.",
        )
    dates = dates.astype("datetime64[us]")
    if overrides.exclude:
        names = timed.name, *(part.name for part in timed.parts)
        is_excluded, exclusion_notes = excluded(pd.DatetimeIndex(dates), names, overrides)
        dates, prices, notes = dates[~is_excluded], prices[~is_excluded], notes + exclusion_notes
    return Timed(dates, prices, timed.name, notes, timed.parts)


def checked(
    series: pd.Series,
    notes: tuple[str, ...],
    usual: Frequency | None = None,
    about: Description | None = None,
) -> Prices:
    dates = series.index.values
    frequency = infer_frequency(dates, usual)
    found = findings(dates, series.values, frequency)
    described = about._asdict() if about else {}
    cautions: tuple[str, ...] = future_cautions(dates, frequency)
    if notes:
        notes, cautions = notes_of(notes), cautions_of(notes) + cautions
    notes += finding_notes(found)
    return Prices(series, frequency, notes, found, cautions=cautions, **described)


def between(prices: Prices, start: str | None, end: str | None) -> Prices:
    """A span of the series, with the findings and their notes for that span alone."""
    if prices.kind == "climate":
        return replace(prices, series=prices.series[start:end])
    about = Description(*(getattr(prices, name) for name in Description._fields))
    series = prices.series[start:end]
    # The reader's cautions are about the newest prices, which an earlier end leaves behind.
    has_end = len(series) and series.index[-1] == prices.series.index[-1]
    cautions = [one for one in prices.cautions if has_end and as_note(one).kind != FUTURE]
    return checked(series, (*without_findings(prices.notes), *cautions), prices.frequency, about)


def daily_bars(
    table: Table, fields: list[Values], rows: np.ndarray, name: str, overrides: Overrides
) -> Bars:
    """`fields` are the close, open, high and low, in that order."""
    stamps, numbers, notes = observed(table, fields, rows, overrides.conflicts)
    times = pd.DatetimeIndex(stamps, name="date")
    frame = pd.DataFrame(numbers, times, ["close", "open", "high", "low"])[list(_BAR_OF_A_DAY)]
    frame.index = times.normalize()
    if frame.index.has_duplicates:
        frame = frame.groupby(level="date").agg(_BAR_OF_A_DAY)
        notes += (f"Reduced {count(len(times), 'intraday bar')} to {count(len(frame), 'day')}.",)
    is_excluded, exclusion_notes = excluded(frame.index, (name,), overrides)
    frame = frame[~is_excluded]
    incomplete = frame.index[frame.isna().any(axis=1)]
    if len(incomplete):
        lacking = count(len(incomplete), "bar lacks", "bars lack")
        notes += (f"{lacking} an open, a high or a low ({days(incomplete, 3)}).",)
    return Bars(frame, notes + exclusion_notes)


def excluded(
    dates: pd.DatetimeIndex, names: tuple[str, ...], overrides: Overrides
) -> tuple[np.ndarray, tuple[str, ...]]:
    is_excluded = np.zeros(len(dates), bool)
    for entry in overrides.exclude:
        named, is_of_one, span = entry.rpartition(": ")
        first, is_span, last = span.partition("..")
        try:
            start, end = first_day(first), last_day(last if is_span else first)
        except InputError:
            raise InputError(
                f"Cannot exclude {entry!r}. Give a date or a span, such as 2020-04-20 or "
                "1960-01-01..1966-12-01, with 'name: ' in front for one series only."
            ) from None
        if not is_of_one or named in names:
            is_excluded |= (dates >= start) & (dates <= end)
    if is_excluded.all():
        raise InputError(f"Every price of {names[0]} is excluded. Remove an exclusion.")
    if not is_excluded.any():
        return is_excluded, ()
    left_out = dates[is_excluded].unique()
    return is_excluded, (
        f"Excluded {count(len(left_out), 'date')}, as asked ({days(left_out, 3)}).",
    )


def _from_yearly_rates(rates: pd.Series) -> tuple[np.ndarray, str]:
    """Each rate, in percent a year, holds for the time since the one before it."""
    if rates.min() <= -100:
        raise InputError(
            f"The value {rates.min():g} on {day(rates.idxmin())} cannot be a rate of inflation in "
            "percent. Declare the values as prices."
        )
    dates, frequency = rates.index.to_numpy(), infer_frequency(rates.index)
    years = periods_between(dates, frequency) / calendar_of(dates, frequency).per_year
    logs = np.append(0.0, np.cumsum(np.log1p(rates.to_numpy()[1:] / 100) * years))
    if np.abs(logs).max() > 200:
        raise InputError("These rates add up to an impossible rise. Declare them as prices.")
    return _BASE_PRICE * np.exp(logs), (
        "The values were taken as inflation in percent a year, and made into an index that is "
        f"{_BASE_PRICE:g} on {day(rates.index[0])}. It is smoother than the published index, and "
        "up to half a year behind it."
    )


def _from_returns(returns: pd.Series, kind: str, has_percent_signs: bool) -> tuple[pd.Series, str]:
    """An index that starts one period earlier, so that the models see every return."""
    decimals = returns / 100 if "percent" in kind or has_percent_signs else returns
    is_simple = "simple" in kind
    is_impossible = (decimals <= -1) if is_simple else (decimals.abs() > 5)
    if is_impossible.any() or decimals.abs().median() > 0.25:
        date = decimals.abs().idxmax() if not is_impossible.any() else is_impossible.idxmax()
        raise InputError(
            f"The value {returns[date]:g} on {day(date)} would be a move of {decimals[date]:.0%}, "
            f"so these do not look like {kind}. Declare them as "
            f"{'prices' if 'percent' in kind else 'percent returns, or as prices'}."
        )
    logs = np.append(0.0, np.cumsum(np.log1p(decimals) if is_simple else decimals))
    if np.abs(logs).max() > 200:
        raise InputError(f"These {kind} add up to an impossible move. Declare them as prices.")
    start = returns.index[0] - _ONE_PERIOD[infer_frequency(returns.index)]
    prices = pd.Series(
        _BASE_PRICE * np.exp(logs), returns.index.insert(0, start), name=returns.name
    )
    return prices, (
        f"The values were taken as {'simple' if is_simple else 'log'} returns, and made into an "
        f"index that is {_BASE_PRICE:g} on {day(start)}."
    )
