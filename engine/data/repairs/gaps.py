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
from engine.data.repairs.faults import RECENT_PERIODS, REDO, Fault, iso
from engine.data.repairs.quality import runs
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


class Spans(NamedTuple):
    """For each change: the `periods` that it spans, and whether it counts at all."""

    periods: np.ndarray
    is_counted: np.ndarray
    coarser: Frequency | None
    faults: list[Fault]


def spans_of(dates: np.ndarray, frequency: Frequency, repair: bool) -> Spans:
    steps, periods = steps_in_days(dates), periods_between(dates, frequency)
    is_coarse, coarser, faults = _coarse_stretches(dates, steps, frequency, repair)
    is_counted = (periods <= _LONGEST_SCALED[frequency]) & ~is_coarse
    is_long = (steps > LONG_GAP_DAYS[frequency]) & ~is_coarse
    if np.count_nonzero(periods > 1):
        faults += _gap_faults(dates, periods, is_long, is_counted, frequency, repair)
    if repair:
        return Spans(periods, is_counted, coarser, faults)
    return Spans(np.ones(len(steps)), np.ones(len(steps), bool), coarser, faults)


def _coarse_stretches(
    dates: np.ndarray, steps: np.ndarray, frequency: Frequency, repair: bool
) -> tuple[np.ndarray, Frequency | None, list[Fault]]:
    """Weekly or monthly prices among finer ones. They keep a rhythm, as a thin market's do not."""
    is_coarse = np.zeros(len(steps), bool)
    found: list[tuple[Frequency, str]] = []
    least = _COARSE_STEP_DAYS.get(frequency, np.inf)
    for start, end in runs(steps >= least, _FEWEST_COARSE_STEPS):
        own = infer_frequency(dates[start : end + 1])
        is_even = np.abs(steps[start:end] * PERIODS_PER_YEAR[own] / DAYS_PER_YEAR - 1) < 0.16
        if np.count_nonzero(is_even) >= max(0.7 * len(is_even), 3 + (own == "weekly")):
            is_coarse[start:end] = True
            found.append((own, f"{own} from {iso(dates[start])} to {iso(dates[end])}"))
    if not found:
        return is_coarse, None, []
    coarser = min((own for own, _ in found), key=PERIODS_PER_YEAR.__getitem__)
    done = "Those changes were left out"
    if is_coarse[-1] and not is_coarse.all():
        done += f", so the risk is that of {iso(dates[np.flatnonzero(~is_coarse)[-1] + 1])}"
    if not repair:
        done = f"Each of those changes counts as one {PERIOD_NAME[frequency]}'s"
    text = (
        f"The prices are {frequency}, but {listing([when for _, when in found], 3)}. {done}. "
        f"To use them all, reduce the prices to {coarser}."
    )
    faults = [Fault("frequency change", text, True, repair)]
    if repair:
        note = (
            f"Left out {count(int(is_coarse.sum()), 'change')} of prices that are not {frequency}."
        )
        faults.append(Fault("frequency change", note, is_repaired=True))
    return is_coarse, coarser, faults


def _gap_faults(
    dates: np.ndarray,
    periods: np.ndarray,
    is_long: np.ndarray,
    is_counted: np.ndarray,
    frequency: Frequency,
    repair: bool,
) -> list[Fault]:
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
    faults = [Fault("gap", note, is_repaired=repair) for note in notes]

    are_normal = np.count_nonzero(is_long) >= max(3, _GAPS_ARE_NORMAL * len(is_long))
    is_telling = (is_dropped if are_normal and repair else is_long).copy()
    is_telling[: -RECENT_PERIODS[frequency]] = False
    if is_telling.any():
        last = int(np.flatnonzero(is_telling)[-1])
        since = len(is_long) - last
        basis = (
            f"The change across the gap is not taken for one {period}'s, and the figures rest "
            f"{'partly' if since > 1 or is_counted[last] else 'wholly'} on prices from before it. "
            "Fill the gap if you can."
        )
        text = (
            f"There are no prices between {iso(dates[last])} and {iso(dates[last + 1])}, and only "
            f"{since:,} since. "
            + (basis if repair else f"The change across it counts as one {period}'s. {REDO}")
        )
        faults.append(Fault("gap", text, True, repair))
    return faults
