"""What the user can choose."""

from dataclasses import dataclass
from typing import Literal

from engine.bounds import between, require_bounds, whole
from engine.errors import InputError, require_choice


@dataclass(frozen=True)
class Settings:
    """The plan runs for `months` from `first_month`, such as "2026-07".

    By default it starts in the month after the last price. `level` is the chance that the budget is
    enough. An `allowance` is a sum to test, `allowance_per` "month" or for the whole "plan".
    `hedges` names the items that can be hedged, by default all.
    """

    months: int = whole("number of months", 6, 1, 12)
    level: float = between("level", 0.95, 0.5, 0.99)
    first_month: str | None = None
    allowance: float | None = between("allowance", None, 0, 1e15)
    allowance_per: Literal["plan", "month"] = "plan"
    hedges: tuple[str, ...] | None = None
    seed: int = whole("seed", 0, 0)

    def __post_init__(self) -> None:
        require_bounds(self)
        require_choice("allowance's period", self.allowance_per, ("plan", "month"))
        if not isinstance(self.hedges, list | tuple | None):
            raise InputError("Give the hedges as a tuple of the items' names.")
        if self.hedges is not None:
            object.__setattr__(self, "hedges", tuple(self.hedges))
