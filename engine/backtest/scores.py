"""How good a quantile forecast is, and whether one forecast beats another."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

from engine.backtest.coverage import UNDEFINED, Verdict

_FEWEST_PERIODS = 5


def pinball_loss(realized: ArrayLike, forecast: ArrayLike, quantile: ArrayLike) -> np.ndarray:
    """Each date's loss for a `forecast` of this `quantile`. The true one has the least mean."""
    error = np.asarray(realized, dtype=float) - np.asarray(forecast, dtype=float)
    return error * (np.asarray(quantile, dtype=float) - (error < 0))


def independent_periods(observations: int, horizon: int) -> int:
    """How many of these consecutive forecasts do not overlap."""
    return observations // horizon


def diebold_mariano(loss: ArrayLike, benchmark_loss: ArrayLike, horizon: int = 1) -> Verdict:
    """Two-sided test of equal mean loss. The statistic is negative where `loss` is the smaller.

    The variance is Newey and West's. Bartlett weights discount the lags that they cover, so the
    lags run to twice the overlap. The p-value is Student's, on the independent periods.
    """
    difference = np.asarray(loss, dtype=float) - np.asarray(benchmark_loss, dtype=float)
    size = difference.size
    periods = independent_periods(size, horizon)
    if periods < _FEWEST_PERIODS or np.ptp(difference) == 0:
        return UNDEFINED
    lags = max(2 * (horizon - 1), int(4 * (size / 100) ** (2 / 9)))
    # Squared moving sums give the Bartlett-weighted autocovariances in one pass.
    sums = np.convolve(difference - difference.mean(), np.ones(lags + 1))
    variance = np.sum(sums**2) / (size * (lags + 1))
    statistic = float(difference.mean() / np.sqrt(variance / size))
    return Verdict(statistic, float(2 * stdtr(periods - 1, -abs(statistic))))
