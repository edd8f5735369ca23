"""Giving freed memory back to the system, which neither the C library nor Arrow does unasked."""

import ctypes
import gc
import sys
from contextlib import suppress

import pyarrow as pa


def give_back() -> None:
    gc.collect()
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):  # only glibc has it
            ctypes.CDLL(None).malloc_trim(0)
