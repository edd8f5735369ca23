"""Were a quantile forecast's violations as rare, and as scattered, as it promised?

`violations` is true where the outcome lay beyond its forecast, in whichever tail, and
`probability` is the share promised: 0.05 for a 95% forecast. A test that the data cannot support
gives NaN.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc, xlogy

from engine.errors import require_between
from engine.imports import IMPORTING_ARCH

_LAGGED_HITS = 4
_FEWEST_EXCESSES = 5


@dataclass(frozen=True)
class Verdict:
    """The outcome of one test. `judge` gives the verdict on a whole backtest."""

    statistic: float
    p_value: float


UNDEFINED = Verdict(np.nan, np.nan)


def kupiec(violations: ArrayLike, probability: float) -> Verdict:
    """Are `violations` (true or false by date) as frequent as `probability`? Two-sided."""
    # As arch's, which takes a hundred times as long, and a page makes up to fifty of these tests.
    hits = np.asarray(violations, dtype=float) > 0.5
    if hits.size == 0:
        return UNDEFINED
    require_between("probability", probability, 0, 1)
    beyond, within = hits.sum(), (~hits).sum()
    promised = xlogy(beyond, probability) + xlogy(within, 1 - probability)
    statistic = max(2 * (_best_loglik(hits) - float(promised)), 0.0)
    return Verdict(statistic, float(chdtrc(1, statistic)))


def christoffersen(violations: ArrayLike, probability: float) -> Verdict:
    """Conditional coverage: is the rate right, and no higher after a violation?"""
    hits = np.asarray(violations, dtype=float) > 0.5
    if hits.size < 2:
        return UNDEFINED
    before, after = hits[:-1], hits[1:]
    gain = _best_loglik(after[before]) + _best_loglik(after[~before]) - _best_loglik(after)
    statistic = kupiec(hits, probability).statistic + max(2 * gain, 0.0)
    return Verdict(statistic, float(chdtrc(2, statistic)))


def _best_loglik(hits: np.ndarray) -> float:
    """Of independent hits, at their own rate."""
    counts = np.bincount(hits, minlength=2)
    return float(xlogy(counts, counts / max(hits.size, 1)).sum())


def basel_zone(violations: ArrayLike, probability: float) -> str:
    """The Basel traffic light over all the dates given: "green", "yellow" or "red"."""
    with IMPORTING_ARCH:
        from arch.univariate.backtest import traffic_light

    # arch takes returns and a positive VaR, and counts `-returns > var`.
    hits = np.asarray(violations, dtype=float)
    return str(traffic_light(-hits, np.full(hits.shape, 0.5), probability, hits.size).zone)


def dynamic_quantile(violations: ArrayLike, forecast: ArrayLike, probability: float) -> Verdict:
    """Engle and Manganelli: can four lagged hits and the forecast predict the next hit?"""
    hits = np.asarray(violations, dtype=float) - probability
    if hits.size < 4 * _LAGGED_HITS:
        return UNDEFINED
    quantile = np.asarray(forecast, dtype=float)[_LAGGED_HITS:]
    lags = [hits[_LAGGED_HITS - lag : -lag] for lag in range(1, _LAGGED_HITS + 1)]
    # Scaled so that the rank does not depend on the forecast's unit.
    regressors = np.column_stack(
        [np.ones_like(quantile), *lags, quantile / (np.abs(quantile).max() or 1.0)]
    )
    slopes, _, rank, _ = np.linalg.lstsq(regressors, hits[_LAGGED_HITS:], rcond=1e-10)
    statistic = float(np.sum((regressors @ slopes) ** 2) / (probability * (1 - probability)))
    return Verdict(statistic, float(chdtrc(rank, statistic)))


def shortfall_test(excesses: ArrayLike, draws: int = 2000, seed: int = 0) -> Verdict:
    """McNeil and Frey: is the expected shortfall too small? One-sided, by bootstrap.

    `excesses` holds (outcome − shortfall) / deviation on the violation dates, signed so that
    positive is worse than forecast. The statistic is their mean.
    """
    values = np.asarray(excesses, dtype=float)
    values = values[np.isfinite(values)]
    if values.size < _FEWEST_EXCESSES:
        return UNDEFINED
    mean = values.mean()
    resampled = np.random.default_rng(seed).choice(values - mean, (draws, values.size))
    return Verdict(float(mean), float((np.sum(resampled.mean(axis=1) >= mean) + 1) / (draws + 1)))
