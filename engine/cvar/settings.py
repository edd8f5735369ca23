"""What the user can choose."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Literal, get_args

from engine.bounds import between, require_bounds, whole
from engine.errors import InputError, require_choice
from engine.tails import Tail

if TYPE_CHECKING:
    from engine.data.calendar.frequency import Frequency

Method = Literal["two_step", "two_step_corrected", "hill", "filtered"]

METHODS: tuple[Method, ...] = get_args(Method)
SIGN: dict[Tail, float] = {"upper": 1.0, "lower": -1.0}
SHORTEST_WINDOW = 60
TAIL_SHARE_RANGE = (0.05, 0.35)


@dataclass(frozen=True)
class Settings:
    """`None` follows the data.

    `window` counts pairs of consecutive returns. `tail_share` is the share of the window that
    the tail is fitted to. `status_window` is how many forecasts the light looks back over.
    """

    method: Method | None = None
    window: int | None = whole("window", None, SHORTEST_WINDOW)
    level: float = between("level", 0.95, 0.9, 0.9999)
    tail: Tail = "upper"
    tail_share: float | None = between("tail share", None, *TAIL_SHARE_RANGE)
    status_window: int | None = whole("status window", None, 5)

    @staticmethod
    @cache
    def fewest_prices(frequency: "Frequency") -> int:
        """Enough for the shortest window, and then for one reading of the light."""
        from engine.backtest.status import STATUS_WINDOW  # needs pandas, unlike the rest here

        return SHORTEST_WINDOW + 2 + STATUS_WINDOW[frequency]

    def __post_init__(self) -> None:
        if self.method is not None:
            require_choice("method", self.method, METHODS)
        require_choice("tail", self.tail, SIGN)
        require_bounds(self)
        if self.tail_share is not None and round(self.tail_share + self.level, 9) < 1:
            raise InputError(
                f"A tail share of {self.tail_share:g} does not reach down to the {self.level:g} "
                f"level. Raise the share to {1 - self.level:g} or more, or raise the level."
            )
