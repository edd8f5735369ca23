"""How often a series is observed, and reducing it to a coarser step."""

from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from engine.errors import InputError, require_choice

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "annual"]

DAYS_PER_YEAR = 365.25
PERIODS_PER_YEAR: dict[Frequency, int] = {
    "daily": 252,
    "weekly": 52,
    "monthly": 12,
    "quarterly": 4,
    "annual": 1,
}
PERIOD_NAME: dict[Frequency, str] = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "quarterly": "quarter",
    "annual": "year",
}
# A step longer than this many days is a gap, and not a weekend, a holiday or one missed period.
LONG_GAP_DAYS: dict[Frequency, int] = {
    "daily": 10,
    "weekly": 24,
    "monthly": 75,
    "quarterly": 200,
    "annual": 750,
}
_LONGEST_STEP_DAYS: dict[Frequency, int] = {
    "daily": 4,
    "weekly": 20,
    "monthly": 70,
    "quarterly": 250,
}
_DAY = np.timedelta64(86_400 * 10**6, "us")  # the reader's unit, which spares a conversion
_HALF_YEAR_DAYS = 150, 215
_FEW_DATES = 64
_STEPS_TO_TELL: dict[Frequency, int] = {"quarterly": 12, "annual": 4}
PERIOD_CODE = {"daily": "D", "weekly": "W-SUN", "monthly": "M", "quarterly": "Q", "annual": "Y"}


def steps_in_days(dates: pd.DatetimeIndex | np.ndarray) -> np.ndarray:
    stamps = dates if isinstance(dates, np.ndarray) else dates.values
    return (stamps[1:] - stamps[:-1]) / _DAY


def infer_frequency(
    dates: pd.DatetimeIndex | np.ndarray, usual: Frequency | None = None
) -> Frequency:
    """From ascending dates. The lower quartile of the steps is not moved by gaps.

    `usual` is the frequency of the file, which decides for a series too short to show its own.
    """
    if len(dates) < 2:
        return usual or "daily"
    stamps = dates if isinstance(dates, np.ndarray) else dates.values
    if len(stamps) <= _FEW_DATES:
        return _frequency_of_few(stamps.tobytes(), stamps.dtype, usual)
    return _frequency(stamps, usual)


@lru_cache(maxsize=2048)
def _frequency_of_few(stamps: bytes, kind: np.dtype, usual: Frequency | None) -> Frequency:
    """A file's thousands of short series mostly share their dates."""
    return _frequency(np.frombuffer(stamps, kind), usual)


def _frequency(dates: np.ndarray, usual: Frequency | None) -> Frequency:
    steps = steps_in_days(dates)
    steps.sort()
    step = steps.item((len(steps) - 1) // 4)
    fitting = [name for name, most in _LONGEST_STEP_DAYS.items() if step <= most]
    found: Frequency = fitting[0] if fitting else "annual"
    if found == "quarterly" and step >= _HALF_YEAR_DAYS[0]:
        return "monthly"
    if found not in _STEPS_TO_TELL or found == usual:
        return found
    is_finer = usual and PERIODS_PER_YEAR[usual] > PERIODS_PER_YEAR[found]
    if is_finer and len(steps) < _STEPS_TO_TELL[found]:
        return "quarterly" if usual == "quarterly" else "monthly"
    # Quarters and years keep a rhythm, which a market that skips months does not.
    if found == "annual" and _keeps_to(steps, DAYS_PER_YEAR, 50):
        return "annual"
    return "quarterly" if _keeps_to(steps, DAYS_PER_YEAR / 4, 20) else "monthly"


def frequency_name(dates: np.ndarray, frequency: Frequency) -> str:
    """Two prices a year are modelled as months with gaps, but are not called so."""
    if frequency != "monthly" or len(dates) < 4:
        return frequency
    steps = steps_in_days(dates)
    is_half = (steps >= _HALF_YEAR_DAYS[0]) & (steps <= _HALF_YEAR_DAYS[1])
    return "half-yearly" if np.count_nonzero(is_half) >= 0.75 * len(steps) else frequency


def _keeps_to(steps: np.ndarray, period: float, slack: float) -> bool:
    # Such long steps are few, and NumPy is slow on a few.
    kept = [step for step in steps.tolist() if abs(step - period * round(step / period)) <= slack]
    return len(kept) >= 0.75 * len(steps)


def reduce_frequency(
    prices: pd.Series, frequency: Frequency, how: Literal["last", "mean"] = "last"
) -> pd.Series:
    """One price a period. Weeks keep their last date; longer periods are dated the 1st."""
    require_choice("frequency", frequency, PERIODS_PER_YEAR)
    require_choice("way to reduce prices", how, ("last", "mean"))
    prices = prices.dropna()
    current = infer_frequency(prices.index)
    if PERIODS_PER_YEAR[frequency] > PERIODS_PER_YEAR[current]:
        raise InputError(
            f"These prices are {current}, so they cannot be made {frequency}. "
            f"Keep them {current}, or upload {frequency} prices."
        )
    if frequency == "daily":
        return prices
    periods = prices.index.to_period(PERIOD_CODE[frequency])
    reduced = prices.groupby(periods).agg(how)
    if frequency == "weekly":
        dates = prices.index[~periods.duplicated(keep="last")]
    else:
        dates = reduced.index.to_timestamp()
    return reduced.set_axis(dates)
