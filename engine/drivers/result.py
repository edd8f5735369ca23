"""What `drivers.run` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.drivers.changes import LAGS
from engine.drivers.settings import Settings
from engine.errors import require_between, require_choice

_HALF_WIDTH = ndtri(0.95)


@dataclass(frozen=True)
class Result:
    """Drivers go by "world", "rate" and the keys of `others`. Every interval is of 90%.

    `pass_through`, by `driver` and `months` (1, 6, 12): the `estimate`, `low` and `high` of the log
    price's move for a unit move in the log driver, and the share of it that is `pooled`, which is
    near 1 where the series' own prices have taught nothing.

    `split` is the log change over the year to `month`, by driver and "other". `history` has the
    same for every month, by the same final fit. `moves` has each driver's own log change in that
    year.

    `forecasts`, by month: the yearly log change that was `realized`, and as it was foretold from a
    fit a year before, `with_drivers` (given their true moves) and `without`. `error_ratio` compares
    their absolute errors. `verdict` is "clearly better", "better", "no better" or "untested".

    `levels` has the monthly `price` and each driver, as they were used.
    """

    month: pd.Timestamp
    pass_through: pd.DataFrame
    split: pd.Series
    history: pd.DataFrame
    moves: pd.Series
    forecasts: pd.DataFrame
    error_ratio: float
    verdict: str
    levels: pd.DataFrame
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _mean: np.ndarray = field(repr=False)
    _covariance: np.ndarray = field(repr=False)

    @property
    def change(self) -> float:
        """The price's ordinary change over the year."""
        return float(np.expm1(self.split.sum()))

    @property
    def points(self) -> pd.DataFrame:
        """`history`, with each month scaled to add up to its ordinary change."""
        total = self.history.sum(axis=1)
        return self.history.mul((np.expm1(total) / total).fillna(1), axis=0)

    def what_if(self, shocks: Mapping[str, float]) -> pd.DataFrame:
        """What lasting ordinary changes of some drivers add to the price, as an ordinary change.

        By `months` (1, 6, 12): the `estimate`, `low` and `high`. The range is that of the effect
        alone, and not of all else that can happen to the price.
        """
        for driver, shock in shocks.items():
            require_choice("driver", driver, list(self.moves.index))
            require_between(f"shock to {driver}", shock, -0.99, 100)
        sizes = np.log1p([shocks.get(driver, 0.0) for driver in self.moves.index])
        effect = summed(sizes, self._mean, self._covariance)
        return np.expm1(effect[["estimate", "low", "high"]]).reset_index()


def summed(sizes: np.ndarray, mean: np.ndarray, covariance: np.ndarray) -> pd.DataFrame:
    """By `months`, the log effect of log moves of these `sizes` in the drivers."""
    so_far = np.tril(np.ones((len(LAGS), len(LAGS))))
    weights = np.column_stack([np.zeros(len(LAGS)), np.kron(sizes, so_far)])
    estimate, variance = weights @ mean, np.einsum("mi,ij,mj->m", weights, covariance, weights)
    reach = _HALF_WIDTH * np.sqrt(variance)
    ends = {"low": estimate - reach, "high": estimate + reach, "variance": variance}
    return pd.DataFrame({"estimate": estimate, **ends}, pd.Index(list(LAGS), name="months"))
