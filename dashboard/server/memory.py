"""Giving freed memory back to the system, which neither the C library nor Arrow does unasked."""

import ctypes
import gc
import os
import sys
from contextlib import suppress

_M_ARENA_MAX, _ARENAS = -8, 2


def share_heaps() -> None:
    """Call it at the start. Each run of a page is a new thread, and a thread's own heap would
    keep what it has freed: Arrow's allocator for good, and the C library's up to 64 MB.
    """
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # only glibc has it
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, _ARENAS)
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")


def give_back() -> None:
    import pyarrow as pa  # late, since it chooses its allocator when it is loaded

    _forget_small_results()
    gc.collect()
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)


def _forget_small_results() -> None:
    """Python returns a megabyte only when all of it is free, and a memo's entries lie all over."""
    modules = [each for name, each in list(sys.modules.items()) if name.startswith("engine.")]
    for function in (each for module in modules for each in list(vars(module).values())):
        if hasattr(function, "cache_info") and function.cache_info().currsize > 1:
            function.cache_clear()
    sys._clear_type_cache()
