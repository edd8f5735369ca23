"""How often a series is observed, and reducing it to a coarser step."""

from typing import Literal

import numpy as np
import pandas as pd

from engine.errors import InputError, require_choice

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "annual"]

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
PERIOD_CODE = {"daily": "D", "weekly": "W-SUN", "monthly": "M", "quarterly": "Q", "annual": "Y"}


def steps_in_days(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.diff(dates.to_numpy()) / np.timedelta64(1, "D")


def infer_frequency(dates: pd.DatetimeIndex) -> Frequency:
    """From ascending dates. The lower quartile of the steps is not moved by gaps."""
    if len(dates) < 2:
        return "daily"
    step = np.quantile(steps_in_days(dates), 0.25, method="lower")
    return next((name for name, longest in _LONGEST_STEP_DAYS.items() if step <= longest), "annual")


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
