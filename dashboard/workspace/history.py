"""What a workspace held before each change, so that the change can be undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from dashboard.series.sources import Source
from dashboard.workspace.saved import Saved
from engine.data.limits import MEGABYTE

MOST_STEPS, MOST_MEGABYTES = 30, 200


@dataclass(frozen=True)
class Snapshot:
    """The files as bytes alone, which take a tenth of the room of their series."""

    sources: Mapping[str, Source]
    saved: Saved
    identity: str


@dataclass(frozen=True)
class Step:
    """`told` says what was done. A step that `is_loss` took something away that was there."""

    told: str
    other: Snapshot
    is_loss: bool


@dataclass
class History:
    """Each of `done` holds the work before its step, and each of `undone` the work after it."""

    done: list[Step] = field(default_factory=list)
    undone: list[Step] = field(default_factory=list)

    def record(self, step: Step, now: Mapping[str, Source]) -> None:
        """The oldest steps go when there are too many, but never the last."""
        self.done, self.undone = [*self.done, step][-MOST_STEPS:], []
        while len(self.done) > 1 and self.size(now) > MOST_MEGABYTES * MEGABYTE:
            del self.done[0]

    def size(self, now: Mapping[str, Source]) -> int:
        """The bytes of the files that only the history still holds."""
        steps = (*self.done, *self.undone)
        held = {id(s.content): s for step in steps for s in step.other.sources.values()}
        for source in now.values():
            held.pop(id(source.content), None)
        return sum(len(each.content) for each in held.values() if not each.sample)
