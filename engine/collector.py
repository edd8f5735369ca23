"""Keeps Python's collector of cycles out of work that makes many objects and keeps them all."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def without_collections() -> Iterator[None]:
    """Also a decorator. With thousands of series, collections take a fifth of the time.

    The switch is the whole process's, so only the caller that found it on turns it back on.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
