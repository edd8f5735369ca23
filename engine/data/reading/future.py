"""Dates that have not come yet: slips, forecasts, or the years of another calendar."""

import time

import numpy as np

from engine.data.calendar.frequency import DAYS_PER_YEAR, Frequency
from engine.data.repairs.faults import iso
from engine.notes import Caution

FUTURE = "future dates"
# Power is priced a day ahead, and a period may be dated by its last day.
_DAYS_AHEAD: dict[Frequency, int] = {
    "daily": 3,
    "weekly": 7,
    "monthly": 31,
    "quarterly": 92,
    "annual": 366,
}
_ANOTHER_CALENDAR_YEARS = 20


def future_cautions(dates: np.ndarray, frequency: Frequency) -> tuple[Caution, ...]:
    if not len(dates):
        return ()
    ahead = (int(dates[-1].astype("datetime64[s]").view(np.int64)) - time.time()) / 86_400
    if ahead <= _DAYS_AHEAD[frequency]:
        return ()
    text = f"The dates run into the future, to {iso(dates[-1])}"
    if ahead > _ANOTHER_CALENDAR_YEARS * DAYS_PER_YEAR:
        text += ". They may be in another calendar, such as Nepal's, which is 57 years ahead."
        return (Caution(text, FUTURE, "Convert them to Gregorian dates, or exclude any slips."),)
    text += ", so the last prices are forecasts or wrongly dated."
    return (Caution(text, FUTURE, "Correct those dates, or end the date range today."),)
