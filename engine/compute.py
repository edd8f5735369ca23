"""How a caller with a cache lends it to a model, whose slow steps can then be reused."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Each(list[T]):
    """Marks the first argument of a function that gives a list with one result for each item.

    A cache then keeps the results singly, and passes on only the items that have none. So short
    series are fitted together, while one changed series recomputes only itself.
    """


class Compute(Protocol):
    """Calls an engine function once for the same arguments.

    The function is lent `progress` and `compute` if it takes them. Neither counts as an argument.
    """

    def __call__(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T: ...


def afresh(function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """For a caller with no cache."""
    return function(*args, **kwargs)
