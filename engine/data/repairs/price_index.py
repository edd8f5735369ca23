"""A price index made fit to deflate by: a level and not a rate, on one base."""

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIODS_PER_YEAR, infer_frequency
from engine.data.overrides import YEARLY_RATES, Ambiguity
from engine.data.repairs.checks import dated_values
from engine.data.repairs.choices import chosen_repairs
from engine.data.repairs.faults import REDO, UNDO, iso
from engine.data.repairs.moves import usual_move
from engine.data.repairs.prices import without_strays
from engine.data.text.headers import words
from engine.errors import InputError
from engine.notes import Caution, Note
from engine.phrases import listing

_RATE_WORDS = {
    "inflation",
    "inflacion",
    "inflacao",
    "rate",
    "yoy",
    "mom",
    "change",
    "pct",
    "percent",
}
_HIGHEST_RATE = 50
_RESTLESS_MONTH = 0.015
_BREAK_IN_USUAL_MOVES = 10
_NEIGHBOURS = 12


def repaired_index(index: pd.Series, repair: bool = True) -> tuple[pd.Series, tuple[Note, ...]]:
    """A rate raises `Ambiguity`, whose choices for the reader's `values` make it an index."""
    repair, _ = chosen_repairs(index, repair)
    index = dated_values(index, "index values")
    if len(index) < 2:
        raise InputError("A price index needs at least two values. Upload a longer one.")
    span, faults = without_strays(index.index.values) if repair else (slice(None), [])
    index = index.iloc[span]
    values = index.to_numpy()
    if values.min() <= 0 or _is_rate(index):
        raise Ambiguity(
            f"The deflator runs between {values.min():,.4g} and {values.max():,.4g}, so it looks "
            "like a rate of inflation. A price index is a level above zero (such as 1982-84 = "
            f"100). To turn the rate into one, declare its values as {YEARLY_RATES}, or as simple "
            "percent returns if each is the change on the period before.",
            "values",
            (YEARLY_RATES, "simple percent returns"),
        )
    breaks = _breaks(values)
    if not breaks.any():
        return index, tuple(faults)
    told = [
        f"from {values[i]:,.6g} to {values[i + 1]:,.6g} on {iso(index.index.values[i + 1])}"
        for i in np.flatnonzero(breaks)
    ]
    done = "The parts were chained, with the usual inflation across the join."
    text = f"The price index seems to start on a new base: it goes {listing(told, 3)}. " + (
        done if repair else "Real prices jump there."
    )
    chained = index * np.exp(np.append(np.cumsum(breaks[::-1])[::-1], 0))
    return chained if repair else index, (
        *faults,
        Caution(text, "rebased", UNDO if repair else REDO),
    )


def _is_rate(index: pd.Series) -> bool:
    """A level creeps upward. A rate is a small number that wanders widely both ways."""
    values = index.to_numpy()
    moves = np.diff(np.log(values))
    months = 12 / min(12, PERIODS_PER_YEAR[infer_frequency(index.index)])
    is_restless = usual_move(moves) > _RESTLESS_MONTH * np.sqrt(months)
    falls = np.mean(moves[moves != 0] < 0) if moves.any() else 0
    name = str(index.name)
    is_named = ("%" in name or not _RATE_WORDS.isdisjoint(words(name))) and "index" not in words(
        name
    )
    is_small = np.median(values) < _HIGHEST_RATE
    if is_named and falls > 0.15 and (is_small or is_restless):
        return True
    has_slumped = (values / np.maximum.accumulate(values)).min() < 0.75
    if not (is_small and is_restless and falls > 0.25 and has_slumped):
        return False
    return bool(np.corrcoef(np.arange(len(values)), np.log(values))[0, 1] < 0.9)


def _breaks(values: np.ndarray) -> np.ndarray:
    """The part of each log change that is a change of base. A devaluation's jump upward is real."""
    moves = np.diff(np.log(values))
    breaks = np.zeros(len(moves))
    for i in np.flatnonzero(np.abs(moves) > 0.02).tolist() if len(moves) > 3 else ():
        near = np.concatenate([moves[max(0, i - _NEIGHBOURS) : i], moves[i + 1 :][:_NEIGHBOURS]])
        drift = float(np.median(near))
        excess, usual = moves[i] - drift, usual_move(near - drift)
        is_alone = (
            np.count_nonzero(np.abs(moves[max(0, i - 1) : i + 2] - drift) > abs(excess) / 3) == 1
        )
        if abs(excess) < _BREAK_IN_USUAL_MOVES * usual or not is_alone:
            continue
        off_100 = abs(np.log(values[i + 1] / 100))
        is_fall = (
            moves[i] < -0.15
            or (moves[i] < -0.02 and off_100 < 0.03)
            or (moves[i] < -0.05 and off_100 < 0.15)
        )
        if is_fall or (excess > 0.1 and off_100 < 0.01):
            breaks[i] = excess
    return breaks
