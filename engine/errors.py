"""The one error that users are meant to see, and the checks that settings share."""

from collections.abc import Collection
from numbers import Integral, Real


class InputError(ValueError):
    """The data or a setting cannot be used. The message names the cause and the way out."""


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if value not in tuple(choices):
        offered = ", ".join(repr(choice) for choice in choices)
        raise InputError(f"The {name} cannot be {value!r}. Choose one of {offered}.")


def require_whole(name: str, value: object, least: int, most: int | None = None) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"The {name} must be a whole number of at least {least}, not {value!r}.")
    if most is not None:
        require_between(name, value, least, most)


def require_between(name: str, value: object, low: float, high: float) -> None:
    """Both ends are allowed."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"The {name} must be between {low:g} and {high:g}, not {value!r}.")
