"""Every finding on a series, by the same rules as its repairs. Nothing is removed here."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from operator import attrgetter

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency
from engine.data.repairs.checks import extremes
from engine.data.repairs.faults import Finding, finding_at
from engine.data.repairs.gaps import find_gaps
from engine.data.repairs.moves import runs, usual_move
from engine.data.repairs.staleness import find_standstills, is_unchanged
from engine.data.repairs.steps import find_steps
from engine.notes import Note, as_note
from engine.phrases import count, listing

# Each kind of finding, with what one and several of them are called.
KINDS = {
    "not prices": ("run of values that may be returns", "runs of values that may be returns"),
    "placeholder": ("placeholder", "placeholders"),
    "not positive": ("zero or negative price", "zero or negative prices"),
    "spike": ("spike that reverses at once", "spikes that reverse at once"),
    "jump": ("large jump", "large jumps"),
    "flat": ("long flat run", "long flat runs"),
    "gap": ("gap", "gaps"),
}
_TOLD = "finding"
_SPIKE_DEVIATIONS = 8
_SMALLEST_SPIKE = 0.15
_LONGEST_SPIKE = 3
_ALWAYS_A_SPIKE = np.log(8)
_NEXT_TO_NOTHING = 1e-6
_ALL_NINES = [999, 9999, 99999, 999999, 9999999, 999.9, 999.99, 9999.9, 9999.99]


def findings(dates: np.ndarray, values: np.ndarray, frequency: Frequency) -> tuple[Finding, ...]:
    """All that looks wrong in a series, in the order of `KINDS` and then by date."""
    if not len(values):
        return ()
    gaps = find_gaps(dates, frequency)
    found: list[Finding] = []
    lowest, highest = extremes(values)
    if lowest <= _NEXT_TO_NOTHING or highest in _ALL_NINES:
        if np.count_nonzero(values < 0) > 0.25 * len(values):
            text = f"{np.mean(values < 0):.0%} of the values are negative"
            return (finding_at("not prices", dates, 0, -1, 0, text), *gaps)
        is_price, found = _non_prices(dates, values)
        dates, values = dates[is_price], values[is_price]
    found += _merged(dates, _spikes(dates, values), find_steps(dates, values, frequency))
    found += find_standstills(dates, is_unchanged(values), frequency, values)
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
            cause = kind if kind == "not positive" else ""
            found.append(finding_at(kind, dates, start, end - 1, end - start, text, cause))
    return (values > 0) & ~is_placeholder, found


def finding_notes(found: tuple[Finding, ...]) -> tuple[str, ...]:
    """One note for each kind of finding. `found` comes in the order of its kinds."""
    notes = []
    for kind, alike in groupby(found, attrgetter("kind")):
        some = list(alike)
        if kind == "not prices":
            remedy = "If they are returns, declare them so."
            notes.append(Note(f"{some[0].description}.", _TOLD, remedy))
            continue
        when = listing([one.when for one in some[:3]] + [""] * len(some[3:]), most=3)
        is_by_price = kind in ("placeholder", "not positive")
        number = sum(one.suspect for one in some) if is_by_price else len(some)
        notes.append(Note(f"The series has {count(number, *KINDS[kind])} ({when}).", _TOLD))
    return tuple(notes)


def without_findings(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that `finding_notes` did not write."""
    return tuple(note for note in notes if as_note(note).kind != _TOLD)


def _placeholders(values: np.ndarray) -> np.ndarray:
    """Stand-ins for a missing price: next to nothing, or all nines and far too high."""
    is_nines = np.isin(values, _ALL_NINES)
    highest = values[~is_nines].max(initial=0)
    is_tiny = (values > 0) & (values <= _NEXT_TO_NOTHING) & (values < 1e-7 * highest)
    is_tiny &= values.min(where=is_tiny, initial=1) == values
    return is_tiny | (is_nines & (values > 5 * highest) & (highest > 0))


def _spikes(dates: np.ndarray, values: np.ndarray) -> list[Finding]:
    """Large moves that are mostly undone within three periods."""
    logs = np.log(values)
    moves = logs[1:] - logs[:-1]
    sizes = np.abs(moves)
    if not np.count_nonzero(sizes > _SMALLEST_SPIKE):
        return []
    least = min(max(_SPIKE_DEVIATIONS * usual_move(moves), _SMALLEST_SPIKE), _ALWAYS_A_SPIKE)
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
                found.append(finding_at("spike", dates, up + 1, down, down - up, text))
                done = down
                break
    return found


def _merged(dates: np.ndarray, spikes: list[Finding], steps: list[Finding]) -> list[Finding]:
    """A spike is a step out and one back. It is listed once, with the cause of the first."""
    by_date = {step.start: step for step in steps}
    found = []
    for spike in spikes:
        out = by_date.pop(spike.start, None)
        by_date.pop(pd.Timestamp(dates[dates.searchsorted(spike.end.to_datetime64()) + 1]), None)
        found.append(replace(spike, cause=out.cause) if out else spike)
    return [*found, *by_date.values()]
