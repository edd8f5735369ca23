"""The second stage: the quantile and the shortfall of each window's standardised residuals."""

from dataclasses import dataclass

import numpy as np

from engine.cvar.defaults import FEWEST_IN_TAIL, ResolvedSettings, tail_size
from engine.cvar.pareto import correct_bias, mean_factor, pareto_quantile, pareto_shortfall
from engine.cvar.stage import Block
from engine.cvar.threshold import (
    hill_estimates,
    log_moments,
    pareto_fits,
    smoothing_bandwidths,
    thresholds,
    with_a_tail,
)

# Hill's quantile grows without bound as u nears zero. On a normal window of the paper's length u
# is 0.37 interquartile ranges, so this floor is seldom met.
LOWEST_HILL_THRESHOLD = 0.2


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
    raised: np.ndarray | bool = False


def fit_tails(block: Block, settings: ResolvedSettings) -> Tails:
    size = tail_size(settings)
    bandwidths = smoothing_bandwidths(block.spread, settings.window)
    threshold = with_a_tail(block.residuals, thresholds(block.residuals, bandwidths, size))
    expected = settings.window * (1 - settings.level)
    rarity = max(size / expected, 1.0)
    if settings.method == "filtered":
        return _empirical(block.residuals, threshold, (settings.window - 1) * (1 - settings.level))
    if settings.method == "hill":
        return _hill(block, threshold, rarity, expected)
    plain = _two_step(block.residuals, threshold, rarity)
    return plain if settings.method == "two_step" else _corrected(block.residuals, plain, rarity)


def _two_step(residuals: np.ndarray, threshold: np.ndarray, rarity: float) -> Tails:
    shape, scale = pareto_fits(residuals, threshold)
    quantile = pareto_quantile(threshold, shape, scale, rarity)
    shortfall = pareto_shortfall(threshold, shape, scale, quantile)
    return Tails(threshold, shape, scale, quantile, shortfall)


def _corrected(residuals: np.ndarray, plain: Tails, rarity: float) -> Tails:
    threshold = plain.threshold
    hill, second_moment = log_moments(residuals, threshold)
    corrected = correct_bias(threshold, plain.shape, plain.scale, hill, second_moment, rarity)
    undefined = ~np.isfinite(corrected[2])
    shape, scale, quantile = np.where(
        undefined, [plain.shape, plain.scale, plain.quantile], corrected
    )
    shortfall = pareto_shortfall(threshold, shape, scale, quantile)
    return Tails(threshold, shape, scale, quantile, shortfall, uncorrected=undefined)


def _hill(block: Block, threshold: np.ndarray, rarity: float, expected: float) -> Tails:
    residuals, floor = block.residuals, LOWEST_HILL_THRESHOLD * block.spread
    raised = threshold < floor
    threshold = with_a_tail(residuals, np.maximum(threshold, floor))
    rarities = np.full(threshold.size, rarity)
    rarities[raised] = (residuals[raised] > floor[raised, None]).sum(axis=1) / expected
    shape, _ = log_moments(residuals, threshold)
    quantile = threshold * rarities**shape
    # The estimate above u reaches too far into the centre to describe what lies past the quantile.
    far_shape = hill_estimates(residuals, max(FEWEST_IN_TAIL, round(expected)))
    shortfall = quantile * mean_factor(far_shape)
    return Tails(threshold, shape, shape * threshold, quantile, shortfall, raised=raised)


def _empirical(residuals: np.ndarray, threshold: np.ndarray, rank: float) -> Tails:
    """`rank` is the quantile's place among the residuals, from 0 for the largest."""
    beyond = max(int(np.ceil(round(rank, 9))), 1)
    top = residuals[:, : beyond + 1].astype(float)
    top[np.isnan(threshold)] = np.nan
    quantile = top[:, -1] + (beyond - rank) * (top[:, -2] - top[:, -1])
    no_model = np.full_like(threshold, np.nan)
    return Tails(threshold, no_model, no_model, quantile, top[:, :-1].mean(axis=1))
