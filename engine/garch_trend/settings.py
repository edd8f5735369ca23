from dataclasses import dataclass

from engine.errors import require_between, require_choice, require_whole

LONGEST_AR_ORDER = 12
MOST_DRAWS = 99_999
LONGEST_BAUER_WINDOW = 24
LONGEST_PROJECTION = 10_000


@dataclass(frozen=True)
class Settings:
    """
    ar_order: lags in the filter on returns. None picks up to 12 by AIC.
    bootstrap: draws behind the trend's p-value. With 0 the trend is fitted but not tested.
    significance: the level of the test, and the false discovery rate over many series.
    constrained: False lets the estimates go negative, as the paper does.
    bauer_window: how many residuals Bauer's model averages.
    projection: periods to continue the expected path. None is five years, cut to a quarter
        of the sample.
    """

    ar_order: int | None = None
    bootstrap: int = 499
    seed: int = 0
    significance: float = 0.05
    constrained: bool = True
    bauer_window: int = 5
    projection: int | None = None

    def __post_init__(self) -> None:
        if self.ar_order is not None:
            _require_count("AR order", self.ar_order, 0, LONGEST_AR_ORDER)
        _require_count("number of bootstrap draws", self.bootstrap, 0, MOST_DRAWS)
        require_whole("seed", self.seed, 0)
        require_between("significance level", self.significance, 0.001, 0.25)
        require_choice("constrained setting", self.constrained, (True, False))
        # Over one period, Bauer's term would be the clustering term again.
        _require_count("window of Bauer's model", self.bauer_window, 2, LONGEST_BAUER_WINDOW)
        if self.projection is not None:
            _require_count("length of the projection", self.projection, 0, LONGEST_PROJECTION)


def _require_count(name: str, value: int, least: int, most: int) -> None:
    require_whole(name, value, least)
    require_between(name, value, least, most)
