"""How a caller with a cache lends it to a model, whose slow steps can then be reused."""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Compute(Protocol):
    """Calls an engine function once for the same arguments, of which `progress` is not one."""

    def __call__(self, function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T: ...


def afresh(function: Callable[..., T], /, *args: Any, **kwargs: Any) -> T:
    """For a caller with no cache."""
    return function(*args, **kwargs)
