"""Steps that do not depend on each other, on every core. The kernels release the GIL."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

S = TypeVar("S")
T = TypeVar("T")

_MOST_THREADS = 8  # each holds a step's memory


def on_every_core(step: Callable[[S], T], items: Iterable[S]) -> Iterator[T]:
    """As `map`, in order. It reads only a few items ahead, so that memory stays flat."""
    threads, rest = min(os.cpu_count() or 1, _MOST_THREADS), iter(items)
    first = list(islice(rest, 2))
    if len(first) < 2:
        yield from map(step, first)
        return
    pending: deque[Future[T]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in chain(first, rest):
            pending.append(pool.submit(step, item))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
