"""What the analyst can choose."""

from dataclasses import dataclass
from typing import ClassVar

from engine.bounds import between, require_bounds, whole
from engine.errors import require_choice

LONGEST_AR_ORDER = 12
FEWEST_RESIDUALS = 40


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

    fewest_prices: ClassVar[int] = FEWEST_RESIDUALS + 1

    ar_order: int | None = whole("AR order", None, 0, LONGEST_AR_ORDER)
    bootstrap: int = whole("number of bootstrap draws", 499, 0, 99_999)
    seed: int = whole("seed", 0, 0)
    significance: float = between("significance level", 0.05, 0.001, 0.25)
    constrained: bool = True
    # Over one period, Bauer's term would be the clustering term again.
    bauer_window: int = whole("window of Bauer's model", 5, 2, 24)
    projection: int | None = whole("length of the projection", None, 0, 10_000)

    def __post_init__(self) -> None:
        require_choice("constrained setting", self.constrained, (True, False))
        require_bounds(self)
