"""What the analyst may choose."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal, get_args

from engine.bounds import between, require_bounds, whole
from engine.errors import InputError, require_choice

Estimator = Literal["yang_zhang", "rogers_satchell", "parkinson", "close"]
ESTIMATORS: tuple[Estimator, ...] = get_args(Estimator)
HORIZONS = (1, 5, 22, 66, 126, 252)
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
FIRST_WINDOW = 500
SHORTEST_WINDOW = 250


@dataclass(frozen=True)
class Settings:
    """`horizons` are in trading days. Those that the history cannot support are left out.

    `window` is the number of rows in a rolling training window. With `None` it expands from 500.
    Closes alone always use the "close" estimator.
    """

    estimator: Estimator = "yang_zhang"
    horizons: tuple[int, ...] = whole("horizon in trading days", HORIZONS, 1)
    quantiles: tuple[float, ...] = between("quantile", QUANTILES, 0.01, 0.99)
    window: int | None = whole("rolling window", None, SHORTEST_WINDOW)

    def __post_init__(self) -> None:
        require_choice("estimator", self.estimator, ESTIMATORS)
        for name, example in (("horizons", HORIZONS), ("quantiles", QUANTILES)):
            object.__setattr__(self, name, _at_least_one(name, getattr(self, name), example))
        require_bounds(self)
        object.__setattr__(self, "horizons", tuple(sorted(set(map(int, self.horizons)))))
        object.__setattr__(self, "quantiles", tuple(sorted(set(map(float, self.quantiles)))))

    @property
    def first_window(self) -> int:
        """The training rows behind the first forecast."""
        return min(self.window or FIRST_WINDOW, FIRST_WINDOW)


def _at_least_one(name: str, values: object, example: tuple[float, ...]) -> list[Any]:
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not listed:
        raise InputError(f"Give one or more {name}, such as {example}, not {values!r}.")
    return listed
