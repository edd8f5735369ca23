"""Prices as given, made fit for a model. The given ones are never altered."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.collector import without_collections
from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    Frequency,
    infer_frequency,
    steps_in_days,
)
from engine.data.calendar.trading_days import period_numbers
from engine.data.repairs.artefacts import back_adjustment, peg
from engine.data.repairs.checks import (
    dated_values,
    extremes,
    is_dated,
    not_positive_note,
    refuse_absurd_range,
    refuse_non_prices,
    too_few_prices,
)
from engine.data.repairs.choices import chosen_repairs
from engine.data.repairs.currency import in_latest_currency
from engine.data.repairs.faults import cautions_of, iso, notes_of
from engine.data.repairs.moves import median
from engine.data.repairs.roll_jumps import find_rolls
from engine.data.repairs.staleness import frozen_end, is_unchanged
from engine.data.repairs.steps import unit_changes
from engine.errors import InputError
from engine.notes import Caution, Note
from engine.phrases import count, listing
from engine.progress import Progress, report

_SERIES_A_REPORT = 1000
_MOST_STRAYS = 3
_MANY_EXTRA_ROWS = 10


@dataclass(frozen=True)
class Repaired:
    """The `values` are above zero, one a period, in the latest unit, and end where the feed does.

    `last_price` and `last_date` are the last as given, which may be later, or not above zero.
    `rolls` marks each price that follows a roll which was taken out, and `frozen` holds the dates
    and prices of a frozen end that was cut off. `repair` is False where faults were only told.
    """

    dates: np.ndarray
    values: np.ndarray
    frequency: Frequency
    last_price: float
    last_date: np.datetime64
    faults: tuple[Note, ...]
    rolls: np.ndarray
    frozen: tuple[np.ndarray, np.ndarray] | None
    repair: bool
    _labelled_as: pd.Series

    @property
    def index(self) -> pd.DatetimeIndex:
        given = self._labelled_as.index
        return pd.DatetimeIndex(self.dates, name=given.name) if self.faults else given

    @property
    def prices(self) -> pd.Series:
        """Made on request, since a Series costs more than a short one's repairs."""
        prices = pd.Series(self.values, self.index, name=self._labelled_as.name)
        prices.attrs = {} if self.faults else self._labelled_as.attrs
        return prices

    @property
    def notes(self) -> tuple[str, ...]:
        return notes_of(self.faults) if self.faults else ()

    @property
    def cautions(self) -> tuple[str, ...]:
        return cautions_of(self.faults) if self.faults else ()

    def unfrozen(self) -> "Repaired":
        """With its last prices even if they look frozen, where a standstill does not mislead."""
        if self.frozen is None:
            return self
        text = (
            f"The price has not moved since {iso(self.dates[-1])}. If the feed is frozen, it is "
            "out of date."
        )
        others = (fault for fault in self.faults if fault.kind != "frozen end")
        return replace(
            self,
            dates=np.append(self.dates, self.frozen[0]),
            values=np.append(self.values, self.frozen[1]),
            faults=(*others, Caution(text, "frozen end")),
            frozen=None,
        )


@dataclass(frozen=True)
class Repairs:
    """Many series by name, each either `repaired` or with the reason in `problems`."""

    repaired: dict[str, Repaired]
    problems: dict[str, str]


@without_collections()
def repairs_of(series: Mapping[str, pd.Series], progress: Progress | None = None) -> Repairs:
    repairs = Repairs({}, {})
    for done, (name, prices) in enumerate(series.items(), start=1):
        if done % _SERIES_A_REPORT == 0:
            report(progress, done / len(series), f"Looked over {done:,} of {len(series):,} series")
        try:
            repairs.repaired[name] = repaired_prices(prices)
        except InputError as error:
            repairs.problems[name] = str(error)
    return repairs


def repaired_prices(
    prices: pd.Series, repair: bool = True, without_rolls: bool = False
) -> Repaired:
    """Gaps and short or constant series pass. Without `repair`, faults are only told."""
    repair, without_rolls = chosen_repairs(prices, repair, without_rolls)
    given = prices if is_dated(prices) else dated_values(prices)
    dates, values = given.index.values, given.values.copy()
    if not len(values):
        raise too_few_prices(0)
    span, faults = without_strays(dates) if repair else (slice(None), [])
    dates, values = dates[span], values[span]
    last_price, last_date = float(values[-1]), dates[-1]
    adjusted = back_adjustment(dates, values)
    faults += adjusted
    if extremes(values)[0] <= 0:
        if adjusted and np.count_nonzero(values <= 0) > len(values) / 3:
            raise InputError(adjusted[0])
        refuse_non_prices(dates, values)
        faults += _not_positive(dates, values)
        dates, values = dates[values > 0], values[values > 0]
    values, found = in_latest_currency(prices, dates, values, repair)
    positive, faults = (dates, values), faults + found

    refuse_absurd_range(values)
    frequency = infer_frequency(dates)
    if repair and frequency != "daily":
        is_kept, found = _one_a_period(dates, frequency)
        dates, values, faults = dates[is_kept], values[is_kept], faults + found
    factors, found = unit_changes(dates, values, frequency, repair)
    values, faults = values if factors is None else values * factors, faults + found
    size, found = frozen_end(dates, is_unchanged(values), frequency, repair, "The price")
    frozen, faults = None, faults + found
    if size < len(dates):
        dates, values, is_later = dates[:size], values[:size], positive[0] > dates[size - 1]
        frozen = positive[0][is_later], positive[1][is_later]
    values, rolls, found = _rolls(dates, values, frequency, without_rolls)
    told = (*faults, *found, *peg(dates, values, frequency))
    return Repaired(
        dates, values, frequency, last_price, last_date, told, rolls, frozen, repair, given
    )


def without_strays(dates: np.ndarray) -> tuple[slice, list[Note]]:
    """A few rows far before the rest, or far after them. A market may resume after some years."""
    if len(dates) < 2 * _MOST_STRAYS:
        return slice(None), []
    years = steps_in_days(dates) / DAYS_PER_YEAR
    if extremes(years)[1] <= 1:
        return slice(None), []
    far = max(10.0, 20 * median(years))
    few = min(max(_MOST_STRAYS, len(dates) // 50), len(dates) // 3)
    start, end = 0, len(dates)
    for i in np.flatnonzero(years > max(1, far / 4 - 1.5)).tolist():
        is_most_of_the_span = len(dates) > 30 and years[i] > max(2, years[i + 1 :].sum())
        if i < few and (years[i] > far or is_most_of_the_span):
            start = i + 1
        elif len(years) - i <= few and (
            years[i] > 2.5 * far or dates[i + 1] > np.datetime64("now")
        ):
            end = min(end, i + 1)
    strays = [iso(date) for date in (*dates[:start], *dates[end:])]
    text = f"Left out {count(len(strays), 'price')} dated far from the rest ({listing(strays)})."
    if end < len(dates):
        return slice(start, end), [Caution(text, "stray date", "If they are new, correct them.")]
    return slice(start, end), [Note(text, "stray date")] if strays else []


def _not_positive(dates: np.ndarray, values: np.ndarray) -> list[Note]:
    note = not_positive_note(dates[values <= 0])
    if values[-1] > 0:
        return [Note(note, "not positive")]
    last = np.flatnonzero(values > 0)[-1]
    caution = (
        f"The last price is {values[-1]:,.6g}, on {iso(dates[-1])}, and a price at or below zero "
        f"has no return. The figures stop at {values[last]:,.6g} on {iso(dates[last])}, and "
        "leave out the fall since. Do not take them for today's risk."
    )
    return [Note(note, "not positive"), Caution(caution, "ends below zero")]


def _one_a_period(dates: np.ndarray, frequency: Frequency) -> tuple[np.ndarray | slice, list[Note]]:
    periods = period_numbers(dates, frequency)
    apart = periods[1:] - periods[:-1]
    if np.count_nonzero(apart) == len(apart):
        return slice(None), []
    # 1 March and 31 March are two months' prices where February has none.
    is_a_period = steps_in_days(dates) > 0.8 * DAYS_PER_YEAR / PERIODS_PER_YEAR[frequency]
    beside_a_hole = np.append(False, apart[:-1] > 1) | np.append(apart[1:] > 1, False)
    is_extra = np.append((apart == 0) & ~(is_a_period & beside_a_hole), False)
    if not is_extra.any():
        return slice(None), []
    extra, period = [iso(date) for date in dates[is_extra]], PERIOD_NAME[frequency]
    text = (
        f"Kept one price a {period}, the last, and left out "
        f"{count(len(extra), 'earlier row')} ({listing(extra, 3)})."
    )
    if len(extra) >= max(_MANY_EXTRA_ROWS, 2 * len(np.unique(periods[is_extra]))):
        text = f"Most prices are {frequency}, but some come more often. {text}"
        return ~is_extra, [Caution(text, "frequency change")]
    return ~is_extra, [Note(text, "extra rows")]


def _rolls(
    dates: np.ndarray, values: np.ndarray, frequency: Frequency, take_out: bool
) -> tuple[np.ndarray, np.ndarray, list[Note]]:
    is_roll = np.zeros(len(values), bool)
    can_roll = frequency in ("daily", "weekly")
    moves = np.log(values[1:] / values[:-1]) if can_roll else values[:0]
    rolls = find_rolls(dates, moves)
    if rolls is None:
        text = "No rolls were taken out, since no jumps keep to a calendar."
        return values, is_roll, [Note(text, "rolls")] if take_out else []
    size = np.expm1(np.median(np.abs(moves[rolls.rows])))
    pattern = f"The price jumps by about {size:.0%} {rolls.pattern}"
    if not take_out:
        text = (
            f"{pattern}, as a futures price does when it rolls to the next contract. The jumps "
            "count as risk."
        )
        remedy = "If they are rolls, choose to take the rolls out."
        return values, is_roll, [Caution(text, "rolls", remedy)]
    is_roll[rolls.rows + 1] = True
    later = np.append(np.cumsum(np.where(is_roll[1:], moves, 0)[::-1])[::-1], 0)
    text = (
        f"{pattern}. Took out {count(len(rolls.rows), 'roll')}, and scaled the prices before "
        "each to join those after it."
    )
    return values * np.exp(later), is_roll, [Note(text, "rolls")]
