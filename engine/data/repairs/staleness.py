"""Prices that do not move: sticky by nature, frozen by a fault, or no longer reported."""

import numpy as np

from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR, Frequency
from engine.data.repairs.faults import RECENT_PERIODS, REDO, UNDO, Fault, iso
from engine.phrases import count

# A price is sticky where more than this share of its returns are zero.
STICKY_SHARE = 1 / 3
# A month is dated its 1st and published some weeks after it ends, so in a list that also holds
# daily prices it is up to three months behind and still current.
STALE_AFTER_DAYS: dict[Frequency, int] = {
    "daily": 10,
    "weekly": 24,
    "monthly": 100,
    "quarterly": 280,
    "annual": 920,
}
_SHORTEST_FREEZE = 5
_FEWEST_MOVES = 12
_YEARS_OF_HABIT = 10
_CHANCE = 1e-4


def frozen_end(
    dates: np.ndarray, is_still: np.ndarray, frequency: Frequency, repair: bool, what: str
) -> tuple[int, list[Fault]]:
    """How many dates to keep. `is_still` has an entry for each date after the first."""
    if not _SHORTEST_FREEZE <= np.count_nonzero(is_still) < len(is_still):
        return len(dates), []
    moved = np.flatnonzero(~is_still)
    live = int(moved[-1]) + 1
    period = PERIOD_NAME[frequency]
    if _is_freeze(is_still, live, len(is_still), frequency):
        done = f"The figures are those of {iso(dates[live])}. {UNDO}"
        text = (
            f"{what} has not moved since {iso(dates[live])}, for "
            f"{count(len(is_still) - live, period)} up to {iso(dates[-1])}, so the feed may be "
            f"frozen. {done if repair else f'The risk is then understated. {REDO}'}"
        )
        caution = Fault("frozen end", text, True, repair)
        if not repair:
            return len(dates), [caution]
        frozen = count(len(is_still) - live, period)
        note = f"{what} has not moved in the last {frozen}, which were left out."
        return live + 1, [caution, Fault("frozen end", note, is_repaired=True)]

    recent = moved[max(0, np.searchsorted(moved, len(is_still) - RECENT_PERIODS[frequency]) - 1) :]
    if frequency in ("daily", "weekly") and len(recent) > 1:
        longest = np.diff(recent).argmax()
        start, end = recent[longest] + 1, recent[longest + 1]
        if end - start >= 2 * _SHORTEST_FREEZE and _is_freeze(is_still, start, end, frequency):
            text = (
                f"{what} did not move for {count(end - start, period)}, from {iso(dates[start])} "
                f"to {iso(dates[end])}. If the feed was frozen, exclude those dates."
            )
            return len(dates), [Fault("frozen stretch", text, True)]
    return len(dates), []


def _is_freeze(is_still: np.ndarray, start: int, end: int, frequency: Frequency) -> bool:
    """A standstill out of keeping with the series' habit, which an administered price's is not."""
    before = is_still[max(0, start - _YEARS_OF_HABIT * PERIODS_PER_YEAR[frequency]) : start]
    if end - start < _SHORTEST_FREEZE or np.count_nonzero(~before) < _FEWEST_MOVES:
        return False
    share = (np.count_nonzero(before) + 1) / (len(before) + 2)
    runs = np.sort(np.diff(np.flatnonzero(~before), prepend=-1)) - 1
    # One earlier freeze does not make a habit of a price that otherwise moves.
    is_unusual = end - start > (3 * runs[-1] if share > STICKY_SHARE else 2 * runs[-2])
    return bool(is_unusual and share ** (end - start) < _CHANCE)
