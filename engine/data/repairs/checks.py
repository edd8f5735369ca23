"""Checking a plain Series before anything is computed from it."""

import math

import numpy as np
import pandas as pd

from engine.data.repairs.faults import iso
from engine.errors import InputError
from engine.phrases import count, days

_MOST_POWERS_OF_TEN = 100


def dated_values(values: pd.Series, what: str = "prices") -> pd.Series:
    """Finite floats on ascending, unique dates without a time zone."""
    if not isinstance(values, pd.Series):
        raise InputError(f"The {what} must be one pandas Series. Pick a single column.")
    if isinstance(values.index, pd.PeriodIndex):
        values = values.to_timestamp()
    if not isinstance(values.index, pd.DatetimeIndex):
        raise InputError(f"The {what} have no dates. Give them a DatetimeIndex.")
    if is_dated(values):
        return values.copy(deep=False)
    try:
        values = values.astype(float).tz_localize(None)
    except (TypeError, ValueError):
        raise InputError(f"The {what} hold text. Read the file with read_prices.") from None
    values = values[np.isfinite(values) & values.index.notna()].sort_index(kind="stable")
    if values.index.has_duplicates:
        repeated = values.index[values.index.duplicated()].unique()
        raise InputError(f"There are several {what} for {days(repeated)}. Keep one for each date.")
    return values


def is_dated(values: object) -> bool:
    """As `dated_values` and the reader give them, which spares a pass through pandas."""
    if not isinstance(values, pd.Series) or not isinstance(index := values.index, pd.DatetimeIndex):
        return False
    if index.tz is not None or values.dtype != np.float64:
        return False
    dates = index.values
    return (
        np.count_nonzero(dates[1:] > dates[:-1]) == len(dates) - 1
        and np.count_nonzero(np.isfinite(values.values)) == len(dates)
        and not np.isnat(dates[0])
    )


def extremes(values: np.ndarray) -> tuple[float, float]:
    """The least and the greatest. On a short series, `min` and `max` take four times as long."""
    return values.item(values.argmin()), values.item(values.argmax())


def refuse_non_prices(dates: np.ndarray, values: np.ndarray) -> None:
    left_out = dates[values <= 0]
    if len(left_out) > len(values) / 3:
        raise InputError(
            f"{len(left_out):,} of the {len(values):,} values are zero or negative, starting on "
            f"{iso(left_out[0])}, so they do not look like prices. If they are returns, declare "
            "that on the Data page; otherwise pick another column."
        )


def refuse_absurd_range(prices: np.ndarray) -> None:
    lowest, highest = extremes(prices)
    if math.log10(highest) - math.log10(lowest) > _MOST_POWERS_OF_TEN:
        raise InputError(
            f"The values run from {lowest:.3g} to {highest:.3g}, so some are not "
            "prices. Exclude those, or download the file again."
        )


def refuse_motionless(dates: np.ndarray, prices: np.ndarray) -> None:
    if len(prices) < 3:
        raise too_few_prices(len(prices))
    lowest, highest = extremes(prices)
    if highest - lowest <= 1e-12 * highest:
        raise InputError(
            f"The price is constant at {prices[0]:g} from {iso(dates[0])} to "
            f"{iso(dates[-1])}, so there is no movement to measure. "
            "Pick another series or a wider date range."
        )


def too_few_prices(size: int) -> InputError:
    return InputError(
        f"The series holds only {count(size, 'price')}. "
        "Widen the date range, or upload a longer history."
    )


def not_positive_note(dates: np.ndarray) -> str:
    return (
        f"Left out {count(len(dates), 'price')} at or below zero, for which there is no "
        f"log ({days(pd.DatetimeIndex(dates))})."
    )
