"""The expected variance λ[t] = constant + trend t + (clustering + persistence) λ[t−1]."""

from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency
from engine.data.calendar.trading_days import Calendar
from engine.garch_trend.fit import Fit

_PROJECTED_YEARS = 5
_MONTHS_PER_PERIOD = {"monthly": 1, "quarterly": 3, "annual": 12}
_LONGEST_REACH_YEARS = 100
_AGREEMENT = 0.2  # how far the path may lie from measured volatility and still be quoted


@dataclass(frozen=True)
class Change:
    """Annualised volatility early and late in the sample.

    "expected" is the two ends of the expected path; "measured" is the root mean square of the
    residuals in the first and last thirds.
    """

    start: float
    end: float
    basis: Literal["expected", "measured"]


@dataclass(frozen=True)
class Path:
    """Annualised expected volatility. `change` is None if its ends do not describe the data."""

    fitted: pd.Series
    projected: pd.Series
    change: Change | None


def memory(params: pd.DataFrame) -> float:
    """The share of a rise in variance that is expected to be left one period later."""
    return float(params["estimate"][["clustering", "persistence"]].sum())


def expected_variance(
    constant: float, trend: float, memory: float, start: float, periods: int
) -> np.ndarray:
    """λ[1] to λ[periods], from λ[0] = start. The paper's closed form fails at a memory of 1."""
    constants = (constant + trend * np.arange(1, periods + 1)).tolist()
    levels = accumulate(constants, lambda last, now: now + memory * last, initial=float(start))
    return np.array(list(levels)[1:])


def expected_path(
    fit: Fit, residuals: pd.Series, frequency: Frequency, calendar: Calendar, ahead: int
) -> Path:
    constant, trend = fit.params["estimate"][["constant", "trend"]]
    size, carried, mean_square = len(residuals), memory(fit.params), float(np.mean(residuals**2))
    # Where under a tenth of the arbitrary start is left after a tenth of the sample, begin at the
    # level that the fit settles to.
    settles = abs(carried) < 0.1 ** (10 / size) and constant > 0 and "constant" not in fit.bounds
    start = constant / (1 - carried) if settles else mean_square
    variance = expected_variance(constant, trend, carried, start, size + ahead)
    with np.errstate(over="ignore"):  # an explosive path is cut where it overflows
        yearly = variance * calendar.per_year
    volatility = np.sqrt(np.where(np.isfinite(yearly) & (yearly > 0), yearly, np.nan))

    # Once a falling trend has used up the constant, the model no longer gives a variance.
    future = np.arange(size + 1, size + ahead + 1)
    valid = np.logical_and.accumulate((constant + trend * future > 0) & (volatility[size:] > 0))
    dates = _future_dates(residuals.index[-1], frequency, calendar, int(valid.sum()))
    describes = (
        settles
        and "final_constant" not in fit.bounds
        and np.isfinite(volatility[:size]).all()
        and _agree(_by_thirds(variance[:size]), _by_thirds(residuals.to_numpy() ** 2))
    )
    ends = float(volatility[0]), float(volatility[size - 1])
    return Path(
        fitted=pd.Series(volatility[:size], residuals.index),
        projected=pd.Series(volatility[size : size + len(dates)], dates),
        change=Change(*ends, "expected") if describes else None,
    )


def measured_change(residuals: pd.Series, per_year: int) -> Change:
    yearly = residuals.to_numpy() ** 2 * per_year
    start, end = _by_thirds(yearly).tolist()
    return Change(start, end, "measured")


def _by_thirds(variances: np.ndarray) -> np.ndarray:
    """Volatility over the first third, and over the last."""
    third = len(variances) // 3
    return np.sqrt([variances[:third].mean(), variances[-third:].mean()])


def _agree(expected: np.ndarray, measured: np.ndarray) -> bool:
    close = np.abs(expected - measured) <= _AGREEMENT * measured
    return bool(close.all() and (expected[1] > expected[0]) == (measured[1] > measured[0]))


def projection_length(asked: int | None, size: int, per_year: int) -> int:
    if asked is None:
        return min(_PROJECTED_YEARS * per_year, size // 4)
    return min(asked, _LONGEST_REACH_YEARS * per_year)


def _future_dates(
    last: pd.Timestamp, frequency: Frequency, calendar: Calendar, periods: int
) -> pd.DatetimeIndex:
    if frequency == "daily":
        steps = np.arange(1, periods + 1)
        days = np.busday_offset(np.datetime64(last.date()), steps, "backward", calendar.weekmask)
        return pd.DatetimeIndex(days).as_unit("us")
    if frequency == "weekly":
        return pd.date_range(last, periods=periods + 1, freq="7D")[1:]
    months = _MONTHS_PER_PERIOD[frequency]
    step = pd.offsets.MonthEnd(months) if last.is_month_end else pd.DateOffset(months=months)
    return pd.date_range(last, periods=periods + 1, freq=step)[1:]
