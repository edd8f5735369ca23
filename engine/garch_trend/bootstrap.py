"""The test for a trend: a likelihood ratio, judged against series simulated without one."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from engine.garch_trend import kernels, likelihood
from engine.garch_trend.expected import memory
from engine.garch_trend.fit import Fit
from engine.progress import Progress, report
from engine.threads import on_every_core

_BATCH_OBSERVATIONS = 50_000  # bounds the memory, and paces the progress reports
_TIE = 1e-6


@dataclass(frozen=True)
class TrendTest:
    """
    draws: the statistic of each simulated series; `failed` counts those left out.
    memory: clustering plus persistence of the GARCH(1,1) that was simulated.
    """

    statistic: float
    draws: np.ndarray
    failed: int
    memory: float

    @property
    def as_large(self) -> int:
        return int(np.sum(self.draws >= self.statistic - _TIE))

    @property
    def p_value(self) -> float:
        """Two-sided, since a trend of either sign raises the statistic. NaN without draws."""
        if not self.draws.size:
            return float("nan")
        return (1 + self.as_large) / (1 + self.draws.size)

    @property
    def textbook_p_value(self) -> float:
        """From the chi-squared distribution. Far too small when shocks have heavy tails."""
        return float(chdtrc(1, self.statistic))


def bootstrap_trend(
    residuals: np.ndarray,
    garch: Fit,
    trend: Fit,
    draws: int,
    seed: int,
    progress: Progress | None = None,
) -> TrendTest:
    """Simulate the fitted GARCH(1,1) with its own resampled shocks, and refit both models."""
    constant, clustering, persistence = garch.params["estimate"]
    constant /= np.mean(residuals**2)
    shocks = residuals**2 / garch.variance
    shocks /= shocks.mean()
    generator = np.random.default_rng(seed)
    batch = max(1, _BATCH_OBSERVATIONS // shocks.size)
    statistics, starts = np.empty(draws), range(0, draws, batch)

    def simulated(done: int) -> np.ndarray:
        squares = generator.choice(shocks, (min(batch, draws - done), shocks.size))
        kernels.simulate(constant, clustering, persistence, squares)
        return squares

    ratios = on_every_core(likelihood_ratios, map(simulated, starts))
    for done in starts:
        report(progress, done / draws, "Simulating series without a trend")
        statistics[done : done + batch] = next(ratios)
    usable = np.isfinite(statistics)
    observed = max(2 * (trend.loglik - garch.loglik), 0.0)
    return TrendTest(observed, statistics[usable], int(draws - usable.sum()), memory(garch.params))


def likelihood_ratios(squares: np.ndarray) -> np.ndarray:
    """For each row of squared residuals, fitted just as the data were. NaN where a fit fails."""
    size = squares.shape[1]
    with np.errstate(all="ignore"):  # an explosive series can overflow; it is counted as failed
        squares = squares / squares.mean(axis=1, keepdims=True)
        garch = likelihood.maximise(squares, likelihood.design("garch", size))
        trend = likelihood.maximise(squares, likelihood.design("trend", size), garch)
        ratios = np.maximum(2 * (garch.losses - trend.losses), 0.0)
    return np.where(garch.converged & trend.converged, ratios, np.nan)
