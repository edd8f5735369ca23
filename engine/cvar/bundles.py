"""Short series are worked on together: alone, each would spend its time in Python."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def bundles(
    items: Iterable[T], kind: Callable[[T], Hashable], size: Callable[[T], int], most: int
) -> Iterator[list[T]]:
    """Neighbours of one kind, whose sizes add up to at most `most`. A larger item goes alone."""
    bundle: list[T] = []
    held = 0
    for item in items:
        if bundle and (held + size(item) > most or kind(item) != kind(bundle[0])):
            yield bundle
            bundle, held = [], 0
        bundle.append(item)
        held += size(item)
    if bundle:
        yield bundle
