"""The choices behind a curve fit and its risk forecasts."""

from dataclasses import dataclass

from engine.errors import InputError, require_between, require_choice, require_whole

ESTIMATORS = ("least_squares", "transition", "kalman")
SHOCKS = ("filtered", "normal")
SHORTEST_WINDOW = 100
LONGEST_HORIZON = 20
FEWEST_DRAWS = 1_000
MOST_DRAWS = 200_000


@dataclass(frozen=True)
class Settings:
    """`window` and `horizon` count the panel's own dates: trading days, in a daily panel.

    `season` adds an effect for each delivery month; None uses it where it clearly helps.
    `draws` and `seed` drive the simulation of a position. The backtest takes its exact limit.
    """

    estimator: str = "least_squares"
    shocks: str = "filtered"
    window: int = 500
    horizon: int = 2
    draws: int = 10_000
    seed: int = 0
    season: bool | None = None

    def __post_init__(self) -> None:
        require_choice("estimator", self.estimator, ESTIMATORS)
        require_choice("kind of shocks", self.shocks, SHOCKS)
        require_choice("seasonal term", self.season, (None, True, False))
        require_whole("window", self.window, SHORTEST_WINDOW)
        require_whole("horizon", self.horizon, 1)
        require_between("horizon", self.horizon, 1, LONGEST_HORIZON)
        require_whole("number of draws", self.draws, FEWEST_DRAWS)
        require_between("number of draws", self.draws, FEWEST_DRAWS, MOST_DRAWS)
        require_whole("seed", self.seed, 0)
        if self.window < 10 * self.horizon:
            raise InputError(
                f"A window of {self.window} holds too few separate moves over a horizon of "
                f"{self.horizon}. Use a window of at least {10 * self.horizon}, or a shorter "
                "horizon."
            )
