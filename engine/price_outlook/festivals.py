"""A rise that comes back with the Islamic year, which the calendar months' season cannot see."""

import numpy as np

from engine.data.repairs.moves import median, usual_move
from engine.notes import Caution

_LUNAR_YEAR = np.timedelta64(30_617_315, "s")
_MID_RAMADAN = np.datetime64("2025-03-15", "s")
_IN_RAMADAN = 32 / 354  # a month that holds some of it has its middle within this share of a year
_LEAST_RISE = 1.1
# In five years it moves by two months, and so cannot be taken for a harvest.
_FEWEST_YEARS, _MOST_YEARS, _NEARLY_ALL = 5, 10, 0.8
_YEARS_UNNAMED = 7  # chance has many more tries at the other months
_IN_USUAL_MOVES = 2.5
_TWO_MONTHS = np.timedelta64(65, "D")


def festival_cautions(dates: np.ndarray, prices: np.ndarray) -> tuple[Caution, ...]:
    """Where the last prices rose or fell back as they have at this point of each lunar year."""
    if len(dates) < 12 * _FEWEST_YEARS:
        return ()
    recent = prices[dates.searchsorted(dates[-1] - _TWO_MONTHS) :].tolist()
    if max(recent) < _LEAST_RISE * min(recent):
        return ()
    peak = dates[len(dates) - len(recent) + recent.index(max(recent))].astype("datetime64[M]")
    middle = peak.astype("datetime64[s]") + np.timedelta64(15, "D")
    months = dates.astype("datetime64[M]").astype(int)
    logs = np.full(months[-1] - months[0] + 1, np.nan)
    logs[months - months[0]] = np.log(prices)
    then = middle - _LUNAR_YEAR * np.arange(1, _MOST_YEARS + 1)
    rows = then.astype("datetime64[M]").astype(int) - months[0]
    around = logs[rows[rows >= 2, None] + np.arange(-2, 3)]
    rises = around[:, 1:4].max(axis=1) - np.maximum(around[:, 0], around[:, 4])
    rises, moves = rises[np.isfinite(rises)], np.diff(logs)
    if len(rises) < _FEWEST_YEARS:
        return ()
    usual = median(rises)
    least = max(np.log(_LEAST_RISE), _IN_USUAL_MOVES * usual_move(moves[np.isfinite(moves)]))
    times = np.count_nonzero(rises > usual / 2)
    if usual < least or times < _NEARLY_ALL * len(rises):
        return ()
    is_ramadan = abs(((middle - _MID_RAMADAN) / _LUNAR_YEAR + 0.5) % 1 - 0.5) <= _IN_RAMADAN
    if not is_ramadan and times < _YEARS_UNNAMED:
        return ()
    text = (
        f"A rise recurs {'around Ramadan' if is_ramadan else 'at this point of the Islamic year'}: "
        f"the price rose by about {np.expm1(usual):.0%} and fell back in {times} of the last "
        f"{len(rises)} years. The alert and the range do not allow for that."
    )
    return (Caution(text, "festival"),)
