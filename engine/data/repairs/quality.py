"""What looks wrong in a series. Nothing is removed here: that is the user's choice."""

from dataclasses import dataclass
from datetime import date
from itertools import groupby
from operator import attrgetter

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import LONG_GAP_DAYS, PERIOD_NAME, Frequency, steps_in_days
from engine.data.repairs.checks import extremes
from engine.phrases import count, day, listing

# Each kind of finding, with what one and several of them are called.
KINDS = {
    "not prices": ("run of values that may be returns", "runs of values that may be returns"),
    "placeholder": ("placeholder", "placeholders"),
    "not positive": ("zero or negative price", "zero or negative prices"),
    "spike": ("spike that reverses at once", "spikes that reverse at once"),
    "jump": ("jump that may be a change of unit", "jumps that may be changes of unit"),
    "flat": ("long flat run", "long flat runs"),
    "gap": ("gap", "gaps"),
}
_LONG_FLAT_RUN = {"daily": 10, "weekly": 8, "monthly": 6, "quarterly": 4, "annual": 4}
_SPIKE_DEVIATIONS = 8
_SMALLEST_SPIKE = 0.15
_LONGEST_SPIKE = 3
_SMALLEST_JUMP = np.log(8)
_NEXT_TO_NOTHING = 1e-6
_ALL_NINES = [999, 9999, 99999, 999999, 9999999, 999.9, 999.99, 9999.9, 9999.99]


@dataclass(frozen=True)
class Finding:
    """`suspect` prices lie from `start` to `end`. A gap or a jump has none to exclude."""

    kind: str
    start: pd.Timestamp
    end: pd.Timestamp
    suspect: int
    description: str

    @property
    def when(self) -> str:
        start, end = date.isoformat(self.start), date.isoformat(self.end)
        return start if self.start == self.end else f"{start} to {end}"

    def exclusion(self, name: str) -> str:
        """The entry of the `exclude` override that leaves these prices out of series `name`."""
        return f"{name}: {day(self.start)}..{day(self.end)}"


def findings(dates: np.ndarray, values: np.ndarray, frequency: Frequency) -> tuple[Finding, ...]:
    if not len(values):
        return ()
    steps = steps_in_days(dates)
    gaps = [
        _finding("gap", dates[i], dates[i + 1], 0, f"No price for {int(steps[i]):,} days")
        for i in (steps > LONG_GAP_DAYS[frequency]).nonzero()[0].tolist()
    ]
    found: list[Finding] = []
    lowest, highest = extremes(values)
    if lowest <= _NEXT_TO_NOTHING or highest in _ALL_NINES:
        if np.count_nonzero(values < 0) > 0.25 * len(values):
            text = f"{np.mean(values < 0):.0%} of the values are negative"
            return (_finding("not prices", dates[0], dates[-1], 0, text), *gaps)
        is_price, found = _non_prices(dates, values)
        dates, values = dates[is_price], values[is_price]
    found += _spikes_and_jumps(dates, values)
    for start, end in runs(values[1:] == values[:-1], _LONG_FLAT_RUN[frequency]):
        text = f"Unchanged at {values[start]:,.8g} for {count(end - start, PERIOD_NAME[frequency])}"
        found.append(_finding("flat", dates[start + 1], dates[end], end - start, text))
    return (*sorted(found, key=lambda one: list(KINDS).index(one.kind)), *gaps)


def _non_prices(dates: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, list[Finding]]:
    """Which values are prices, and the findings on the others."""
    found = []
    is_placeholder = _placeholders(values)
    for kind, is_so in (("placeholder", is_placeholder), ("not positive", values <= 0)):
        for start, end in runs(is_so):
            size, lowest = count(end - start, "value"), values[start:end].min()
            if kind == "placeholder":
                text = f"{size} far {'below' if lowest < 1 else 'above'} any price"
            else:
                text = f"{size} of {lowest:,.8g}" + (
                    " or more" if np.ptp(values[start:end]) else ""
                )
            found.append(_finding(kind, dates[start], dates[end - 1], end - start, text))
    return (values > 0) & ~is_placeholder, found


def finding_notes(found: tuple[Finding, ...]) -> tuple[str, ...]:
    """`found` comes in the order of its kinds."""
    notes = []
    for kind, alike in groupby(found, attrgetter("kind")):
        some = list(alike)
        if kind == "not prices":
            notes.append(f"{some[0].description}. If they are returns, declare them so.")
            continue
        when = listing([one.when for one in some[:3]] + [""] * len(some[3:]), most=3)
        is_by_price = kind in ("placeholder", "not positive")
        number = sum(one.suspect for one in some) if is_by_price else len(some)
        notes.append(f"The series has {count(number, *KINDS[kind])} ({when}).")
    return tuple(notes)


def usual_move(moves: np.ndarray) -> float:
    """A standard deviation that is not swayed by spikes, nor by a sticky price's zeros."""
    sizes = np.abs(moves[moves != 0])
    return 1.4826 * median(sizes) if len(sizes) else 0.0


def median(values: np.ndarray) -> float:
    """NumPy's own takes ten times as long on a short series."""
    ordered = np.sort(values)
    return (ordered.item((len(ordered) - 1) // 2) + ordered.item(len(ordered) // 2)) / 2


def _finding(kind: str, start: np.datetime64, end: np.datetime64, size: int, text: str) -> Finding:
    return Finding(kind, pd.Timestamp(start), pd.Timestamp(end), size, text)


def runs(is_so: np.ndarray, least: int = 1) -> list[tuple[int, int]]:
    if np.count_nonzero(is_so) < least:
        return []
    edges = np.flatnonzero(np.diff(is_so, prepend=False, append=False)).reshape(-1, 2)
    return [(start, end) for start, end in edges[edges[:, 1] - edges[:, 0] >= least].tolist()]


def _placeholders(values: np.ndarray) -> np.ndarray:
    """Stand-ins for a missing price: next to nothing, or all nines and far too high."""
    is_nines = np.isin(values, _ALL_NINES)
    highest = values[~is_nines].max(initial=0)
    is_tiny = (values > 0) & (values <= _NEXT_TO_NOTHING) & (values < 1e-7 * highest)
    is_tiny &= values.min(where=is_tiny, initial=1) == values
    return is_tiny | (is_nines & (values > 5 * highest) & (highest > 0))


def _spikes_and_jumps(dates: np.ndarray, values: np.ndarray) -> list[Finding]:
    logs = np.log(values)
    moves = logs[1:] - logs[:-1]
    sizes = np.abs(moves)
    if not np.count_nonzero(sizes > _SMALLEST_SPIKE):
        return []
    least = min(max(_SPIKE_DEVIATIONS * usual_move(moves), _SMALLEST_SPIKE), _SMALLEST_JUMP)
    found, done = [], -1
    for up in (sizes > least).nonzero()[0].tolist():
        if up <= done:
            continue
        for down in range(up + 1, min(up + _LONGEST_SPIKE + 1, len(moves))):
            is_back = abs(logs[down + 1] - logs[up]) < abs(moves[up]) / 3
            if is_back and abs(moves[down]) > abs(moves[up]) / 2:
                text = (
                    f"{values[up + 1]:,.8g} between {values[up]:,.8g} and {values[down + 1]:,.8g}"
                )
                found.append(_finding("spike", dates[up + 1], dates[down], down - up, text))
                done = down
                break
        else:
            if abs(moves[up]) > _SMALLEST_JUMP:
                text = f"From {values[up]:,.8g} to {values[up + 1]:,.8g}"
                found.append(_finding("jump", dates[up + 1], dates[up + 1], 0, text))
    return found
