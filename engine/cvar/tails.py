"""The second stage: the quantile and the shortfall of each window's standardised residuals."""

from dataclasses import dataclass

import numpy as np

from engine.cvar.pareto import correct_bias, pareto_quantile, pareto_shortfall
from engine.cvar.settings import FEWEST_IN_TAIL, ResolvedSettings, tail_size
from engine.cvar.stage import Block
from engine.cvar.threshold import hill_estimates, log_moments, pareto_fits, tail_thresholds


@dataclass(frozen=True)
class Tails:
    """An element a window; NaN where there is no tail.

    `shape` and `scale` are those of a generalised Pareto distribution above `threshold`. Hill's
    tail is the one with scale = shape × threshold, and the filtered method has none.
    """

    threshold: np.ndarray
    shape: np.ndarray
    scale: np.ndarray
    quantile: np.ndarray
    shortfall: np.ndarray
    uncorrected: np.ndarray | bool = False


def fit_tails(block: Block, settings: ResolvedSettings) -> Tails:
    size = tail_size(settings)
    threshold = tail_thresholds(block.residuals, block.bandwidth, size)
    expected = settings.window * (1 - settings.level)
    rarity = max(size / expected, 1.0)
    if settings.method == "filtered":
        return _empirical(block.residuals, threshold, (settings.window - 1) * (1 - settings.level))
    if settings.method == "hill":
        return _hill(block.residuals, threshold, rarity, expected)
    plain = _two_step(block.residuals, threshold, rarity)
    return plain if settings.method == "two_step" else _corrected(block.residuals, plain, rarity)


def _two_step(residuals: np.ndarray, threshold: np.ndarray, rarity: float) -> Tails:
    shape, scale = pareto_fits(residuals, threshold)
    quantile = pareto_quantile(threshold, shape, scale, rarity)
    shortfall = pareto_shortfall(threshold, shape, scale, quantile)
    return Tails(threshold, shape, scale, quantile, shortfall)


def _corrected(residuals: np.ndarray, plain: Tails, rarity: float) -> Tails:
    threshold = plain.threshold
    corrected = correct_bias(
        threshold, plain.shape, plain.scale, *log_moments(residuals, threshold), rarity
    )
    undefined = ~np.isfinite(corrected[2])
    shape, scale, quantile = np.where(
        undefined, [plain.shape, plain.scale, plain.quantile], corrected
    )
    shortfall = pareto_shortfall(threshold, shape, scale, quantile)
    return Tails(threshold, shape, scale, quantile, shortfall, undefined)


def _hill(residuals: np.ndarray, threshold: np.ndarray, rarity: float, expected: float) -> Tails:
    shape, _ = log_moments(residuals, threshold)
    quantile = threshold * rarity**shape
    # The estimate above u reaches too far into the centre to describe what lies past the quantile.
    far_shape = hill_estimates(residuals, max(FEWEST_IN_TAIL, round(expected)))
    shortfall = quantile / np.where(far_shape < 1, 1 - far_shape, np.nan)
    return Tails(threshold, shape, shape * threshold, quantile, shortfall)


def _empirical(residuals: np.ndarray, threshold: np.ndarray, rank: float) -> Tails:
    """`rank` is the quantile's place among the residuals, from 0 for the largest."""
    beyond = max(int(np.ceil(round(rank, 9))), 1)
    top = residuals[:, : beyond + 1].astype(float)
    top[np.isnan(threshold)] = np.nan
    quantile = top[:, -1] + (beyond - rank) * (top[:, -2] - top[:, -1])
    no_model = np.full_like(threshold, np.nan)
    return Tails(threshold, no_model, no_model, quantile, top[:, :-1].mean(axis=1))
