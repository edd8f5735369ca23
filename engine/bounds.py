"""A setting's default and bounds, said once on its field for the engine and the pages alike."""

from dataclasses import field, fields
from functools import partial
from typing import Any

from engine.errors import require_between, require_whole


def whole(words: str, default: object, low: int, high: int | None = None) -> Any:
    """A field for a whole number. `words` name it in a refusal."""
    bounds = {"low": low} if high is None else {"low": low, "high": high}
    check = partial(require_whole, words, least=low, most=high)
    return field(default=default, metadata={"check": check, **bounds})


def between(words: str, default: object, low: float, high: float) -> Any:
    check = partial(require_between, words, low=low, high=high)
    return field(default=default, metadata={"check": check, "low": low, "high": high})


def require_bounds(settings: Any) -> None:
    """A field may be None where that is its default. A tuple's bounds hold for each item."""
    for each in fields(settings):
        value = getattr(settings, each.name)
        if "check" in each.metadata and (value is not None or each.default is not None):
            for item in value if isinstance(each.default, tuple) else [value]:
                each.metadata["check"](item)
