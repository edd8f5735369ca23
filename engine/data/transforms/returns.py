"""From prices as given to the positive prices and log returns that the models take."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    Frequency,
    steps_in_days,
)
from engine.data.calendar.trading_days import Calendar, calendar_of
from engine.data.repairs.artefacts import PEGGED, interpolation
from engine.data.repairs.checks import (
    dated_values,
    not_positive_note,
    refuse_motionless,
    refuse_non_prices,
)
from engine.data.repairs.faults import cautions_of, iso, notes_of
from engine.data.repairs.gaps import Spans, spans_of
from engine.data.repairs.prices import Repaired, repaired_prices
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import count

__all__ = ["Returns", "dated_values", "log_returns", "positive_prices"]


@dataclass(frozen=True)
class Returns:
    """`series` holds one period's log return for each date of `prices` but the first.

    A change that does not count is left out with its later price, and one across a short gap is
    scaled, so take returns from `series`, never from `prices`. `last_price` and `last_date` are the
    last as given, and may come after `prices` end. `coarser` is the frequency to reduce to where
    the prices change theirs. `values` are those of `series`, and `dates` those of `prices`.
    """

    values: np.ndarray
    dates: np.ndarray
    frequency: Frequency
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    calendar: Calendar
    last_price: float
    last_date: pd.Timestamp
    coarser: Frequency | None
    faults: tuple[Note, ...]
    _repaired: Repaired
    _rows: slice | np.ndarray

    # A watchlist reads only the arrays, and two Series would cost more than the returns do.
    @cached_property
    def prices(self) -> pd.Series:
        return self._repaired.prices.iloc[self._rows]

    @property
    def index(self) -> pd.DatetimeIndex:
        """The index of `prices`, without making that Series."""
        return self._repaired.index[self._rows]

    @cached_property
    def series(self) -> pd.Series:
        return pd.Series(self.values, self.prices.index[1:], name=self.prices.name)


def positive_prices(prices: pd.Series) -> tuple[pd.Series, tuple[str, ...]]:
    """The prices that have a log, with a note on those that do not. Nothing is repaired."""
    prices = dated_values(prices)
    dates, values = prices.index.values, prices.to_numpy()
    refuse_non_prices(dates, values)
    refuse_motionless(dates[values > 0], values[values > 0])
    if values.min() > 0:
        return prices, ()
    return prices[values > 0], (not_positive_note(dates[values <= 0]),)


def log_returns(prices: pd.Series, repair: bool = True, without_rolls: bool = False) -> Returns:
    """Log differences of the repaired prices. Without `repair`, faults are only told."""
    return returns_of(repaired_prices(prices, repair, without_rolls))


def returns_of(repaired: Repaired) -> Returns:
    dates, values, frequency = repaired.dates, repaired.values, repaired.frequency
    refuse_motionless(dates, values)
    if pegged := [fault for fault in repaired.faults if fault.kind == PEGGED]:
        raise InputError(f"{pegged[0]} Pick another series, or dates on which it moved freely.")
    spans = spans_of(dates, frequency, repaired.repair)
    _refuse_mostly_gaps(dates, spans, frequency)
    # The log of the ratio is exactly zero for an unchanged price, in any unit.
    returns = np.log(values[1:] / values[:-1]) / np.sqrt(spans.periods)
    is_counted = spans.is_counted & ~repaired.rolls[1:]
    rows: slice | np.ndarray = slice(None)
    if np.count_nonzero(is_counted) < len(is_counted):
        counted = np.flatnonzero(is_counted)
        rows, returns = np.append(counted[:1], counted + 1), returns[counted]
        refuse_motionless(dates[rows], values[rows])
    faults = (*repaired.faults, *spans.faults, *interpolation(values, frequency))
    return Returns(
        returns,
        dates[rows],
        frequency,
        notes_of(faults),
        cautions_of(faults),
        calendar_of(dates[np.concatenate(([True], spans.is_counted))], frequency),
        repaired.last_price,
        pd.Timestamp(repaired.last_date),
        spans.coarser,
        faults,
        repaired,
        rows,
    )


def _refuse_mostly_gaps(dates: np.ndarray, spans: Spans, frequency: Frequency) -> None:
    """A period inside a change that counts is not missing."""
    years = steps_in_days(dates[[0, -1]]).item() / DAYS_PER_YEAR
    expected = round(years * PERIODS_PER_YEAR[frequency])
    if spans.periods[spans.is_counted].sum() + 1 < expected / 2 and spans.coarser is None:
        raise InputError(
            f"The series is mostly gaps: only {len(dates):,} of about "
            f"{count(expected, PERIOD_NAME[frequency])} from {iso(dates[0])} to {iso(dates[-1])} "
            "have a price. Choose a date range that is filled, or reduce the prices to a longer "
            "period on the Data page."
        )
