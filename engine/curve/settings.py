"""The choices behind a curve fit and its risk forecasts."""

from dataclasses import dataclass

from engine.bounds import require_bounds, whole
from engine.errors import InputError, require_choice

ESTIMATORS = ("least_squares", "transition", "kalman")
SHOCKS = ("filtered", "normal")
SHORTEST_WINDOW = 100


@dataclass(frozen=True)
class Settings:
    """`window` and `horizon` count the panel's own dates: trading days, in a daily panel.

    `season` adds an effect for each delivery month; None uses it where it clearly helps.
    `draws` and `seed` drive the simulation of a position. The backtest takes its exact limit.
    """

    estimator: str = "least_squares"
    shocks: str = "filtered"
    window: int = whole("window", 500, SHORTEST_WINDOW)
    horizon: int = whole("horizon", 2, 1, 20)
    draws: int = whole("number of draws", 10_000, 1_000, 200_000)
    seed: int = whole("seed", 0, 0)
    season: bool | None = None

    def __post_init__(self) -> None:
        require_choice("estimator", self.estimator, ESTIMATORS)
        require_choice("kind of shocks", self.shocks, SHOCKS)
        require_choice("seasonal term", self.season, (None, True, False))
        require_bounds(self)
        if self.window < 10 * self.horizon:
            raise InputError(
                f"A window of {self.window} holds too few separate moves over a horizon of "
                f"{self.horizon}. Use a window of at least {10 * self.horizon}, or a shorter "
                "horizon."
            )
