"""Imports, compiles and computes the pages' samples before anyone asks for them.

`python -m dashboard.server.warming` does so for the home page, as the last step of installing.
"""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from dashboard.analyses.catalog import MODELS
from dashboard.analyses.contract import Model
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace

_PAUSE_SECONDS = 1.0

sample_results = Cache(megabytes=300)
"""Shared by the browsers that have uploaded nothing, so that the samples open at once."""

_running: set[int] = set()
_first_page_drawn = threading.Event()


@contextmanager
def page_running() -> Iterator[None]:
    """Warming gives way to a user who is waiting."""
    _running.add(threading.get_ident())
    try:
        yield
    finally:
        _running.discard(threading.get_ident())
        _first_page_drawn.set()


def warm_pages() -> None:
    """The home page at once, and the others while it is being read."""
    home, *others = MODELS.values()
    _warm(home)
    _first_page_drawn.wait()
    for model in others:
        time.sleep(_PAUSE_SECONDS)
        while _running:
            time.sleep(_PAUSE_SECONDS)
        _warm(model)


def _warm(model: Model) -> None:
    compute = cached(sample_results)
    try:
        analysis = prepare(model, {}, Workspace.with_samples(), compute).analyse(compute)
        analysis.full_answer()
        for section in analysis.sections[:1]:
            section.build()
    except Exception:  # the page will meet the same fault, and explain it
        logging.getLogger(__name__).exception("%s could not be prepared", model.title)


if __name__ == "__main__":
    _warm(next(iter(MODELS.values())))
