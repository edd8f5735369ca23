"""What the user can choose."""

from dataclasses import dataclass

from engine.bounds import between, require_bounds, whole
from engine.errors import InputError, require_choice
from engine.tails import Tail


@dataclass(frozen=True)
class Settings:
    """`horizons` are in months. `tail` is "upper" to be alerted to rises, and "lower" to falls.

    The alert does not depend on the horizons and quantiles.
    """

    horizons: tuple[int, ...] = whole("horizon", (1, 3, 6, 12), 1, 12)
    quantiles: tuple[float, ...] = between("quantile", (0.05, 0.25, 0.5, 0.75, 0.95), 0.01, 0.99)
    tail: Tail = "upper"

    def __post_init__(self) -> None:
        require_choice("tail", self.tail, ("upper", "lower"))
        for name in ("horizons", "quantiles"):
            if not isinstance(getattr(self, name), list | tuple) or not getattr(self, name):
                raise InputError(f"Give the {name} as a tuple of one or more numbers.")
        require_bounds(self)
        for name in ("horizons", "quantiles"):
            object.__setattr__(self, name, tuple(sorted(set(getattr(self, name)))))
