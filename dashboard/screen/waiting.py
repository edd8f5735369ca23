"""The engine's work from a page: done once, and with a sign of it when it takes long."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from dashboard.screen.session import results
from dashboard.screen.text import literal
from dashboard.server.cache import cached
from engine.compute import Compute
from engine.progress import Progress

T = TypeVar("T")

SECONDS_BEFORE_BAR = 0.4
_SECONDS_BETWEEN_UPDATES = 0.25  # the browser goes over the whole page for each


def compute(function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """Call an engine function once for the same arguments, with a bar if it takes long."""
    with progress_bar() as progress:
        return results().call(function, args, kwargs, progress)


@contextmanager
def computing(when_slow: Callable[[], object], due: float) -> Iterator[Compute]:
    """A `compute` whose calls share one bar. `when_slow` is called once, if they run past `due`.

    A tab that kept it for later gets the ordinary one.
    """

    def progress(done: float, step: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = math.inf
            when_slow()
        bar(done, step)

    current = cached(results(), progress)
    try:
        with progress_bar() as bar:
            yield lambda function, /, *args, **kwargs: current(function, *args, **kwargs)
    finally:
        current = compute


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Takes no room on the page until the work proves slow."""
    due, slot = time.monotonic() + SECONDS_BEFORE_BAR, None

    def show(done: float, step: str) -> None:
        nonlocal due, slot
        if time.monotonic() >= due:
            slot = slot or st.empty()
            slot.progress(done, literal(step))
            due = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    try:
        yield show
    finally:
        if slot is not None:
            slot.empty()
