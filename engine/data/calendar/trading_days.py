"""A series' own calendar: the days on which it trades, and its periods in a month and a year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    LONG_GAP_DAYS,
    PERIODS_PER_YEAR,
    Frequency,
    steps_in_days,
)

_MONDAY_TO_FRIDAY = "1111100"
_USUAL_MONTH = 22
_LATEST_DAYS = 750
_FEWEST_DAYS = 15
_LEAST_FILLED = 0.9


@dataclass(frozen=True)
class Calendar:
    """Periods in a year, a month and a week, each at least 1. `weekmask` starts on Monday."""

    per_year: int
    per_month: int
    per_week: int
    weekmask: str = _MONDAY_TO_FRIDAY

    def days_after(self, date: pd.Timestamp, days: int) -> pd.Timestamp:
        """The date so many trading days later, not counting holidays."""
        start = np.datetime64(date.date())
        return pd.Timestamp(np.busday_offset(start, days, "backward", self.weekmask)).as_unit("us")


def calendar_of(dates: pd.DatetimeIndex | np.ndarray, frequency: Frequency) -> Calendar:
    """Five days a week make a year of 252 and seven one of 365. Any other is counted."""
    per_year = PERIODS_PER_YEAR[frequency]
    if frequency != "daily":
        return Calendar(per_year, max(1, round(per_year / 12)), 1)
    days = np.asarray(dates)[-_LATEST_DAYS:].astype("datetime64[D]")
    steps = steps_in_days(days)
    steps = steps[(steps > 0) & (steps <= LONG_GAP_DAYS["daily"])]
    if len(steps) < _FEWEST_DAYS:
        return Calendar(per_year, _USUAL_MONTH, 5)
    counts = np.bincount((days.view(np.int64) + 3) % 7, minlength=7)  # 1970 began on a Thursday
    is_open = counts > counts.max() / 2
    weekmask, per_week = "".join(map(str, is_open.astype(int))), int(is_open.sum())
    counted = round(DAYS_PER_YEAR / float(steps.mean()))
    if per_week == 5 and _LEAST_FILLED * per_year <= counted <= per_year / _LEAST_FILLED:
        return Calendar(per_year, _USUAL_MONTH, per_week, weekmask)
    per_year = 365 if per_week == 7 and counted >= _LEAST_FILLED * 365 else counted
    return Calendar(per_year, round(per_year / 12), per_week, weekmask)


def periods_between(dates: np.ndarray, frequency: Frequency) -> np.ndarray:
    """The length of each step in periods. A weekend or a holiday adds nothing to a day."""
    steps = steps_in_days(dates)
    periods = np.rint(steps * (PERIODS_PER_YEAR[frequency] / DAYS_PER_YEAR))
    if frequency == "daily":
        return np.where(steps > LONG_GAP_DAYS["daily"], periods, 1.0)
    numbers = period_numbers(dates, frequency)
    return np.maximum(np.minimum(periods, numbers[1:] - numbers[:-1]), 1.0)


def period_numbers(dates: np.ndarray, frequency: Frequency) -> np.ndarray:
    """Dates of one day, week (from Monday), month, quarter or year share a number."""
    if frequency in ("daily", "weekly"):
        days = dates.astype("datetime64[D]").view(np.int64)
        return days if frequency == "daily" else (days + 3) // 7
    return dates.astype("datetime64[M]").view(np.int64) // (12 // PERIODS_PER_YEAR[frequency])
