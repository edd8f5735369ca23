"""A fault found in prices, and how it is told."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.data.calendar.frequency import Frequency

UNDO = "If that is wrong, switch off “Repair faults” for this file."
REDO = "Switch on “Repair faults” to correct for it."
# The latest periods, on which a light or a forecast mostly rests.
RECENT_PERIODS: dict[Frequency, int] = {
    "daily": 66,
    "weekly": 26,
    "monthly": 12,
    "quarterly": 4,
    "annual": 2,
}


@dataclass(frozen=True)
class Fault:
    """`text` is a note, or else a caution. `is_repaired` where `repair=False` would undo it.

    `kind` is "stray date", "extra rows", "not positive", "ends below zero", "unit change",
    "large step", "frozen end", "frozen stretch", "rolls", "gap", "frequency change", "bad quote"
    or "rebased".
    """

    kind: str
    text: str
    is_caution: bool = False
    is_repaired: bool = False


def notes_of(faults: Iterable[Fault]) -> tuple[str, ...]:
    return tuple(one.text for one in faults if not one.is_caution)


def cautions_of(faults: Iterable[Fault]) -> tuple[str, ...]:
    return tuple(one.text for one in faults if one.is_caution)


def iso(date: np.datetime64) -> str:
    return str(date.astype("datetime64[D]"))
