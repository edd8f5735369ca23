"""Each browser's work, which outlives a reload, within a time and a bound on memory."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakSet

from dashboard.server.cache import Cache, cached
from dashboard.workspace.arrivals import take_upload
from dashboard.workspace.keeping import Keeper
from dashboard.workspace.state import Workspace
from engine.data.limits import MEGABYTE
from engine.errors import InputError

IDLE_HOURS = 12
MOST_MEGABYTES = 600
_MOST_BARE_SHARE = 0.6
_MOST_DESKS = 2000
_RESULT_MEGABYTES, _MOST_MORE = 200, 400 * MEGABYTE
_AT_REST_SECONDS = 60


@dataclass
class Desk:
    """One browser's work and results.

    `arriving` holds uploads that wait to be read, `arrived` names the last that was, and `refusals`
    say why any was not. `reading` is held while the work is changed or saved, since an interrupted
    run of a page goes on beside the next. `extras` holds what a page keeps, such as a built report.
    `runs` are the threads in which its pages have run.
    """

    keeper: Keeper
    workspace: Workspace = field(default_factory=Workspace.with_samples)
    results: Cache = field(default_factory=lambda: Cache(_RESULT_MEGABYTES))
    arriving: list[tuple[str, bytes]] = field(default_factory=list)
    arrived: str = ""
    refusals: list[str] = field(default_factory=list)
    reading: threading.Lock = field(default_factory=threading.Lock)
    extras: dict[str, Any] = field(default_factory=dict)
    runs: WeakSet[threading.Thread] = field(default_factory=WeakSet)
    used: float = 0.0

    @property
    def size(self) -> int:
        return self.results.size + self.workspace.size

    def results_to_fit(self) -> Cache:
        """Large files get more room, or one page's results would push each other out."""
        self.results.budget = _RESULT_MEGABYTES * MEGABYTE + min(self.workspace.size, _MOST_MORE)
        return self.results

    def read_next(self) -> None:
        """Take in the first upload that waits. One that needs a question stays the one to show."""
        with self.reading:
            if not self.arriving:
                return
            name, content = self.arriving[0]
            try:
                name = take_upload(self.workspace, name, content, cached(self.results_to_fit()))
                shown = self.workspace.files.get(self.arrived)
                self.arrived = self.arrived if shown and shown.error else name
            except InputError as error:
                self.refusals.append(str(error))
            finally:
                del self.arriving[0]


class Desks:
    """By the secret key in each browser's cookie, the least recently used first."""

    def __init__(
        self, megabytes: float = MOST_MEGABYTES, clock: Callable[[], float] = time.time
    ) -> None:
        self._desks: OrderedDict[str, Desk] = OrderedDict()
        self._budget, self._clock, self._lock = megabytes * MEGABYTE, clock, threading.Lock()

    def of(self, key: str, run: threading.Thread | None = None) -> tuple[Desk, bool]:
        """The browser's desk, and whether it is new. It is not at rest until the `run` ends."""
        with self._lock:
            is_new = key not in self._desks
            if is_new:
                self._desks[key] = Desk(Keeper(key))
            self._desks.move_to_end(key)
            self._desks[key].used = self._clock()
            self._desks[key].runs.update([run] if run else ())
            return self._desks[key], is_new

    @property
    def size(self) -> int:
        with self._lock:
            return sum(desk.size for desk in self._desks.values())

    def tidy(self) -> None:
        """What can be made again goes first: results, and then the series of work at rest.

        Work itself is dropped only when the files' bare bytes take most of the room, and the
        newest desk's never.
        """
        with self._lock:
            for key, desk in list(self._desks.items()):
                if self._clock() - desk.used > IDLE_HOURS * 3600:
                    self._drop(key)
            desks, older = list(self._desks.values()), list(self._desks.items())[:-1]
            excess = sum(desk.size for desk in desks) - self._budget
            for desk in desks:
                if excess > 0 and (desk is not desks[-1] or self._is_at_rest(desk)):
                    excess -= desk.results.size
                    desk.results.clear()
            for desk in filter(self._is_at_rest, desks):
                if excess > 0 and desk.workspace.size > desk.workspace.least_size:
                    excess -= desk.workspace.size - desk.workspace.least_size
                    desk.workspace.put_away()
                    desk.extras.clear()  # a built report holds its series
            bare = sum(desk.workspace.least_size for desk in desks) if excess > 0 else 0
            for key, desk in older:
                is_short = excess > 0 and bare > _MOST_BARE_SHARE * self._budget
                if is_short if desk.size else len(self._desks) > _MOST_DESKS:
                    excess, bare = excess - desk.size, bare - desk.workspace.least_size
                    self._drop(key)

    def _is_at_rest(self, desk: Desk) -> bool:
        is_running = any(thread.is_alive() for thread in desk.runs)
        return self._clock() - desk.used > _AT_REST_SECONDS and not is_running

    def _drop(self, key: str) -> None:
        """It is emptied too, since a page that is still open may hold on to its parts."""
        desk = self._desks.pop(key)
        desk.workspace.clear()
        desk.results.clear()
        desk.extras.clear()
