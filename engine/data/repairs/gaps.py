"""Which changes of a price are one period's return, and which span a gap or coarser prices."""

from typing import NamedTuple

import numpy as np

from engine.data.calendar.frequency import (
    DAYS_PER_YEAR,
    LONG_GAP_DAYS,
    PERIOD_NAME,
    PERIODS_PER_YEAR,
    Frequency,
    infer_frequency,
    steps_in_days,
)
from engine.data.calendar.trading_days import periods_between
from engine.data.repairs.faults import RECENT_PERIODS, REDO, Finding, finding_at, iso
from engine.data.repairs.moves import runs
from engine.notes import Caution, Note
from engine.phrases import count, listing

# A change over more periods than this says too little about one, even when scaled.
_LONGEST_SCALED: dict[Frequency, int] = {
    "daily": 23,
    "weekly": 13,
    "monthly": 12,
    "quarterly": 4,
    "annual": 3,
}
_COARSE_STEP_DAYS = {"daily": 5, "weekly": 25}
_FEWEST_COARSE_STEPS = 3
_GAPS_ARE_NORMAL = 0.05


_Stretch = tuple[int, int, Frequency]  # the first row, the last, and their own frequency


class Spans(NamedTuple):
    """For each change: the `periods` that it spans, and whether it counts at all."""

    periods: np.ndarray
    is_counted: np.ndarray
    coarser: Frequency | None
    faults: list[Note]


def find_gaps(dates: np.ndarray, frequency: Frequency) -> list[Finding]:
    """Long gaps by date, and then each stretch of coarser prices as one "frequency change"."""
    steps = steps_in_days(dates)
    stretches = _coarse_stretches(dates, steps, frequency)
    is_long, _ = _long_and_coarse(steps, stretches, frequency)
    return [
        finding_at("gap", dates, i, i + 1, 0, f"No price for {int(steps[i]):,} days", "gap")
        for i in is_long.nonzero()[0].tolist()
    ] + [
        finding_at("gap", dates, start, end, 0, f"The prices are {own}", "frequency change")
        for start, end, own in stretches
    ]


def spans_of(dates: np.ndarray, frequency: Frequency, repair: bool) -> Spans:
    steps, periods = steps_in_days(dates), periods_between(dates, frequency)
    stretches = _coarse_stretches(dates, steps, frequency)
    is_long, is_coarse = _long_and_coarse(steps, stretches, frequency)
    coarser, faults = _frequency_faults(dates, stretches, is_coarse, frequency, repair)
    is_counted = (periods <= _LONGEST_SCALED[frequency]) & ~is_coarse
    if np.count_nonzero(periods > 1):
        faults += _gap_faults(dates, periods, is_long, is_counted, frequency, repair)
    if repair:
        return Spans(periods, is_counted, coarser, faults)
    return Spans(np.ones(len(steps)), np.ones(len(steps), bool), coarser, faults)


def _coarse_stretches(dates: np.ndarray, steps: np.ndarray, frequency: Frequency) -> list[_Stretch]:
    """Weekly or monthly prices among finer ones. They keep a rhythm, as a thin market's do not."""
    if frequency not in _COARSE_STEP_DAYS:
        return []
    found = []
    for start, end in runs(steps >= _COARSE_STEP_DAYS[frequency], _FEWEST_COARSE_STEPS):
        own = infer_frequency(dates[start : end + 1])
        is_even = np.abs(steps[start:end] * PERIODS_PER_YEAR[own] / DAYS_PER_YEAR - 1) < 0.16
        if np.count_nonzero(is_even) >= max(0.7 * len(is_even), 3 + (own == "weekly")):
            found.append((start, end, own))
    return found


def _long_and_coarse(
    steps: np.ndarray, stretches: list[_Stretch], frequency: Frequency
) -> tuple[np.ndarray, np.ndarray]:
    """Which steps are long gaps, and which lie within coarser prices."""
    is_coarse = np.zeros(len(steps), bool)
    for start, end, _ in stretches:
        is_coarse[start:end] = True
    return (steps > LONG_GAP_DAYS[frequency]) & ~is_coarse, is_coarse


def _frequency_faults(
    dates: np.ndarray,
    stretches: list[_Stretch],
    is_coarse: np.ndarray,
    frequency: Frequency,
    repair: bool,
) -> tuple[Frequency | None, list[Note]]:
    """The frequency to reduce to, if the prices change theirs, and the notes on that."""
    if not stretches:
        return None, []
    coarser = min((own for *_, own in stretches), key=PERIODS_PER_YEAR.__getitem__)
    when = [f"{own} from {iso(dates[start])} to {iso(dates[end])}" for start, end, own in stretches]
    done = "Those changes were left out"
    if is_coarse[-1] and not is_coarse.all():
        done += f", so the risk is that of {iso(dates[np.flatnonzero(~is_coarse)[-1] + 1])}"
    if not repair:
        done = f"Each of those changes counts as one {PERIOD_NAME[frequency]}'s"
    text = f"The prices are {frequency}, but {listing(when, 3)}. {done}."
    remedy = f"To use them all, reduce the prices to {coarser}."
    faults: list[Note] = [Caution(text, "frequency change", remedy)]
    if repair:
        changes = count(int(is_coarse.sum()), "change")
        note = f"Left out {changes} of prices that are not {frequency}."
        faults.append(Note(note, "frequency change"))
    return coarser, faults


def _gap_faults(
    dates: np.ndarray,
    periods: np.ndarray,
    is_long: np.ndarray,
    is_counted: np.ndarray,
    frequency: Frequency,
    repair: bool,
) -> list[Note]:
    def when(is_so: np.ndarray) -> str:
        starts = np.flatnonzero(is_so).tolist()
        shown = [f"{iso(dates[i])} to {iso(dates[i + 1])}" for i in starts[:3]]
        return listing(shown + [""] * len(starts[3:]), most=3)

    period, notes = PERIOD_NAME[frequency], []
    is_dropped, is_scaled = is_long & ~is_counted, (periods > 1) & is_counted
    if not repair and is_long.any():
        notes.append(
            f"{count(int(is_long.sum()), 'return spans', 'returns span')} a long gap, and may be "
            f"larger than one {period}'s move ({when(is_long)})."
        )
    if repair and is_dropped.any():
        changes = count(int(is_dropped.sum()), "change")
        notes.append(f"Left out {changes} across a long gap ({when(is_dropped)}).")
    if repair and is_scaled.any():
        notes.append(
            f"Scaled {count(int(is_scaled.sum()), 'change')} across a gap to one {period}, by the "
            f"square root of the {period}s spanned ({when(is_scaled)})."
        )
    faults = [Note(note, "gap") for note in notes]

    are_normal = np.count_nonzero(is_long) >= max(3, _GAPS_ARE_NORMAL * len(is_long))
    is_telling = (is_dropped if are_normal and repair else is_long).copy()
    is_telling[: -RECENT_PERIODS[frequency]] = False
    if is_telling.any():
        last = int(np.flatnonzero(is_telling)[-1])
        since = len(is_long) - last
        basis = (
            f"The change across the gap is not taken for one {period}'s, and the figures rest "
            f"{'partly' if since > 1 or is_counted[last] else 'wholly'} on prices from before it."
        )
        text = (
            f"There are no prices between {iso(dates[last])} and {iso(dates[last + 1])}, and only "
            f"{since:,} since. "
            + (basis if repair else f"The change across it counts as one {period}'s.")
        )
        faults.append(Caution(text, "gap", "Fill the gap if you can." if repair else REDO))
    return faults
