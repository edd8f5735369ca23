"""From prices as given to the positive prices and log returns that the models take."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.frequency import (
    LONG_GAP_DAYS,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    Frequency,
    infer_frequency,
    steps_in_days,
)
from engine.errors import InputError
from engine.phrases import count, day, days, listing

_DAYS_PER_YEAR = 365.25


@dataclass(frozen=True)
class Returns:
    """`series` holds each log return on the date of its later price in `prices`."""

    series: pd.Series
    prices: pd.Series
    frequency: Frequency
    notes: tuple[str, ...]


def dated_values(values: pd.Series, what: str = "prices") -> pd.Series:
    """Finite floats on ascending, unique dates without a time zone."""
    if not isinstance(values, pd.Series):
        raise InputError(f"The {what} must be one pandas Series. Pick a single column.")
    if isinstance(values.index, pd.PeriodIndex):
        values = values.to_timestamp()
    if not isinstance(values.index, pd.DatetimeIndex):
        raise InputError(f"The {what} have no dates. Give them a DatetimeIndex.")
    try:
        values = values.astype(float).tz_localize(None)
    except (TypeError, ValueError):
        raise InputError(f"The {what} hold text. Read the file with read_prices.") from None
    values = values[np.isfinite(values) & values.index.notna()].sort_index(kind="stable")
    if values.index.has_duplicates:
        repeated = values.index[values.index.duplicated()].unique()
        raise InputError(f"There are several {what} for {days(repeated)}. Keep one for each date.")
    return values


def positive_prices(prices: pd.Series) -> tuple[pd.Series, tuple[str, ...]]:
    """The prices that have a log, with a note on those that do not."""
    prices = dated_values(prices)
    left_out = prices.index[prices <= 0]
    if len(left_out) > len(prices) / 3:
        raise InputError(
            f"{len(left_out):,} of the {len(prices):,} values are zero or negative, starting on "
            f"{day(left_out[0])}, so they do not look like prices. If they are returns, declare "
            "that on the Data page; otherwise pick another column."
        )
    kept = prices[prices > 0]
    if len(kept) < 3:
        raise InputError(
            f"The series holds only {count(len(kept), 'price')}. "
            "Widen the date range, or upload a longer history."
        )
    if np.ptp(kept) <= 1e-12 * kept.max():
        raise InputError(
            f"The price is constant at {kept.iloc[0]:g} from {day(kept.index[0])} to "
            f"{day(kept.index[-1])}, so there is no movement to measure. "
            "Pick another series or a wider date range."
        )
    if left_out.empty:
        return kept, ()
    return kept, (
        f"Left out {count(len(left_out), 'price')} at or below zero, for which there is no "
        f"log ({days(left_out)}).",
    )


def log_returns(prices: pd.Series) -> Returns:
    """Log differences of consecutive usable prices, taken across any price left out."""
    prices, notes = positive_prices(prices)
    frequency = infer_frequency(prices.index)
    _refuse_mostly_gaps(prices.index, frequency)
    # The log of the ratio is exactly zero for an unchanged price, in any unit.
    returns = np.log(prices / prices.shift()).iloc[1:]
    return Returns(returns, prices, frequency, notes + _gap_notes(prices.index, frequency))


def _refuse_mostly_gaps(dates: pd.DatetimeIndex, frequency: Frequency) -> None:
    years = (dates[-1] - dates[0]).days / _DAYS_PER_YEAR
    expected = round(years * PERIODS_PER_YEAR[frequency])
    if len(dates) < expected / 2:
        raise InputError(
            f"The series is mostly gaps: only {len(dates):,} of about "
            f"{count(expected, PERIOD_NAME[frequency])} from {day(dates[0])} to {day(dates[-1])} "
            "have a price. Choose a date range that is filled, or reduce the prices to a longer "
            "period on the Data page."
        )


def _gap_notes(dates: pd.DatetimeIndex, frequency: Frequency) -> tuple[str, ...]:
    starts = np.flatnonzero(steps_in_days(dates) > LONG_GAP_DAYS[frequency])
    if not starts.size:
        return ()
    spans = listing([f"{day(dates[i])} to {day(dates[i + 1])}" for i in starts], most=3)
    return (
        f"{count(starts.size, 'return spans', 'returns span')} a long gap, and may be larger "
        f"than one {PERIOD_NAME[frequency]}'s move ({spans}).",
    )
