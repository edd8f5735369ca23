"""What is wrong with prices: where it lies, and how it is told."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from datetime import date

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency
from engine.notes import Caution
from engine.phrases import day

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
class Finding:
    """One place where prices look wrong. The reader lists these, and the repairs act on them.

    `suspect` prices lie from `start` to `end`; a gap or a jump has none to exclude. `kind` is
    what is seen, such as "jump". `cause` is what the models take it for, such as "unit change",
    and is empty where they take it as it stands. A note on it has that cause as its kind.
    """

    kind: str
    start: pd.Timestamp
    end: pd.Timestamp
    suspect: int
    description: str
    _: KW_ONLY
    cause: str = ""

    @property
    def when(self) -> str:
        start, end = date.isoformat(self.start), date.isoformat(self.end)
        return start if self.start == self.end else f"{start} to {end}"

    def exclusion(self, name: str) -> str:
        """The entry of the `exclude` override that leaves these prices out of series `name`."""
        return f"{name}: {day(self.start)}..{day(self.end)}"


def finding_at(
    kind: str, dates: np.ndarray, first: int, last: int, suspect: int, text: str, cause: str = ""
) -> Finding:
    """A finding that runs from the row `first` to the row `last` of `dates`."""
    start, end = pd.Timestamp(dates[first]), pd.Timestamp(dates[last])
    return Finding(kind, start, end, suspect, text, cause=cause)


def notes_of(faults: Iterable[str]) -> tuple[str, ...]:
    return tuple(one for one in faults if not isinstance(one, Caution))


def cautions_of(faults: Iterable[str]) -> tuple[str, ...]:
    return tuple(one for one in faults if isinstance(one, Caution))


def iso(date: np.datetime64) -> str:
    return str(date.astype("datetime64[D]"))
