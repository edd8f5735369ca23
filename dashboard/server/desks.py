"""Each browser's work, which outlives a reload, within a time and a bound on memory."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dashboard.server.cache import Cache
from dashboard.workspace.keeping import Keeper
from dashboard.workspace.state import Workspace
from engine.data.limits import MEGABYTE

IDLE_HOURS = 12
MOST_MEGABYTES = 1000
_MOST_DESKS = 2000
_RESULT_MEGABYTES = 500  # a table of 47 countries needs over 400, or each click redoes its results


@dataclass
class Desk:
    """`extras` holds what a page keeps beside the workspace, such as the report last built."""

    keeper: Keeper
    workspace: Workspace = field(default_factory=Workspace.with_samples)
    results: Cache = field(default_factory=lambda: Cache(_RESULT_MEGABYTES))
    extras: dict[str, Any] = field(default_factory=dict)
    used: float = 0.0

    @property
    def size(self) -> int:
        return self.results.size + sum(file.size for file in self.workspace.uploads.values())


class Desks:
    """By the secret key in each browser's cookie, the least recently used first."""

    def __init__(
        self, megabytes: float = MOST_MEGABYTES, clock: Callable[[], float] = time.time
    ) -> None:
        self._desks: OrderedDict[str, Desk] = OrderedDict()
        self._budget, self._clock, self._lock = megabytes * MEGABYTE, clock, threading.Lock()

    def of(self, key: str) -> tuple[Desk, bool]:
        """The browser's desk, and whether it is new."""
        with self._lock:
            is_new = key not in self._desks
            if is_new:
                self._desks[key] = Desk(Keeper(key))
            self._desks.move_to_end(key)
            self._desks[key].used = self._clock()
            return self._desks[key], is_new

    def tidy(self) -> None:
        """Results go first, since they can be computed again. The newest desk is never dropped."""
        with self._lock:
            for key, desk in list(self._desks.items()):
                if self._clock() - desk.used > IDLE_HOURS * 3600:
                    del self._desks[key]
            older = list(self._desks.items())[:-1]
            excess = sum(desk.size for desk in self._desks.values()) - self._budget
            for _, desk in older:
                if excess > 0:
                    excess -= desk.results.size
                    desk.results.clear()
            for key, desk in older:
                is_crowded = len(self._desks) > _MOST_DESKS
                if (excess > 0 and desk.size) or (is_crowded and not desk.size):
                    excess -= desk.size
                    del self._desks[key]
