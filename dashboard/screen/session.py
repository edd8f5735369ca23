"""What belongs to one browser session: its workspace and its results."""

import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from dashboard.screen.text import literal
from dashboard.workspace.cache import Cache
from dashboard.workspace.state import Workspace

T = TypeVar("T")

_QUIET_SECONDS = 0.4
_SECONDS_BETWEEN_UPDATES = 0.1
_SESSION_MEGABYTES = 200

# Shared by the sessions that have uploaded nothing, so that the samples open at once.
_sample_results = Cache(megabytes=300)


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace.with_samples()
    return st.session_state["workspace"]


def compute(function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """Call an engine function once for the same arguments, with a bar if it takes long."""
    if "results" not in st.session_state:
        st.session_state["results"] = Cache(_SESSION_MEGABYTES)
    cache: Cache = st.session_state["results"] if workspace().uploads else _sample_results
    bar = _ProgressBar()
    try:
        return cache.call(function, args, kwargs, bar.show)
    finally:
        bar.clear()


class _ProgressBar:
    """Takes no room on the page until the work proves slow."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._slot: Any = None

    def show(self, done: float, step: str) -> None:
        if time.monotonic() >= self._due:
            self._slot = self._slot or st.empty()
            self._slot.progress(done, literal(step))
            self._due = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    def clear(self) -> None:
        if self._slot is not None:
            self._slot.empty()
