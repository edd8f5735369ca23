"""Prices that do not move: sticky by nature, frozen by a fault, or no longer reported."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR, Frequency
from engine.data.repairs.faults import RECENT_PERIODS, REDO, UNDO, Finding, finding_at, iso
from engine.data.repairs.moves import runs
from engine.notes import Caution, Note
from engine.phrases import count, day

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
_LONG_FLAT_RUN = {"daily": 10, "weekly": 8, "monthly": 6, "quarterly": 4, "annual": 4}
_SHORTEST_FREEZE = 5
_FEWEST_MOVES = 12
_YEARS_OF_HABIT = 10
_CHANCE = 1e-4


def newest_by_country(series: Iterable[tuple[str, pd.Series]]) -> dict[str, pd.Timestamp]:
    """The date that each country's series go stale against, from (country, prices) pairs."""
    newest: dict[str, np.datetime64] = {}
    for country, prices in series:
        last = prices.index.values[-1]
        newest[country] = max(newest.get(country, last), last)
    return {country: pd.Timestamp(last) for country, last in newest.items()}


def is_unchanged(values: np.ndarray) -> np.ndarray:
    """For each price after the first, whether it repeats the one before."""
    return np.abs(values[1:] - values[:-1]) <= 1e-12 * values[1:]


def find_standstills(
    dates: np.ndarray, is_still: np.ndarray, frequency: Frequency, values: np.ndarray | None = None
) -> list[Finding]:
    """Long flat runs, and any that is out of keeping with the series' habit.

    The cause of the latter is "frozen end" or "frozen stretch". `is_still` has an entry for each
    date after the first.
    """
    flat = runs(is_still, min(_SHORTEST_FREEZE, _LONG_FLAT_RUN[frequency]))
    causes = _freezes(flat, is_still, frequency)
    found = []
    for start, end in flat:
        if end - start >= _LONG_FLAT_RUN[frequency] or start in causes:
            price = "" if values is None else f" at {values[start]:,.8g}"
            text = f"Unchanged{price} for {count(end - start, PERIOD_NAME[frequency])}"
            cause = causes.get(start, "")
            found.append(finding_at("flat", dates, start + 1, end, end - start, text, cause))
    return found


def frozen_end(
    dates: np.ndarray, is_still: np.ndarray, frequency: Frequency, repair: bool, what: str
) -> tuple[int, list[Note]]:
    """How many dates to keep, and the notes on a frozen feed. `what` is their subject."""
    frozen = next((one for one in find_standstills(dates, is_still, frequency) if one.cause), None)
    if frozen is None:
        return len(dates), []
    live = int(dates.searchsorted(frozen.start.to_datetime64())) - 1
    since, length = iso(dates[live]), count(frozen.suspect, PERIOD_NAME[frequency])
    if frozen.cause == "frozen stretch":
        text = f"{what} did not move for {length}, from {since} to {day(frozen.end)}."
        remedy = "If the feed was frozen, exclude those dates."
        return len(dates), [Caution(text, frozen.cause, remedy)]
    text = (
        f"{what} has not moved since {since}, for {length} up to {day(frozen.end)}, so the feed "
        "may be frozen."
    )
    if not repair:
        return len(dates), [Caution(f"{text} The risk is then understated.", frozen.cause, REDO)]
    return live + 1, [
        Caution(f"{text} The figures are those of {since}.", frozen.cause, UNDO),
        Note(f"{what} has not moved in the last {length}, which were left out.", frozen.cause),
    ]


def _freezes(
    flat: list[tuple[int, int]], is_still: np.ndarray, frequency: Frequency
) -> dict[int, str]:
    """The cause of the run that is a freeze, by its start: the last, or the longest recent one."""
    size = len(is_still)
    if flat and flat[-1][1] == size and _is_freeze(is_still, *flat[-1], frequency):
        return {flat[-1][0]: "frozen end"}
    recent = [run for run in flat if size - RECENT_PERIODS[frequency] <= run[1] < size]
    if recent and frequency in ("daily", "weekly"):
        start, end = max(recent, key=lambda run: run[1] - run[0])
        if end - start >= 2 * _SHORTEST_FREEZE and _is_freeze(is_still, start, end, frequency):
            return {start: "frozen stretch"}
    return {}


def _is_freeze(is_still: np.ndarray, start: int, end: int, frequency: Frequency) -> bool:
    """A standstill out of keeping with the series' habit, which an administered price's is not."""
    before = is_still[max(0, start - _YEARS_OF_HABIT * PERIODS_PER_YEAR[frequency]) : start]
    if end - start < _SHORTEST_FREEZE or np.count_nonzero(~before) < _FEWEST_MOVES:
        return False
    share = (np.count_nonzero(before) + 1) / (len(before) + 2)
    habit = np.sort(np.diff(np.flatnonzero(~before), prepend=-1)) - 1
    # One earlier freeze does not make a habit of a price that otherwise moves.
    is_unusual = end - start > (3 * habit[-1] if share > STICKY_SHARE else 2 * habit[-2])
    return bool(is_unusual and share ** (end - start) < _CHANCE)
