"""The generalised Pareto tail: its fit, its bias correction, its quantile and its shortfall."""

import numpy as np
from scipy.special import boxcox

from engine.kernels import kernel

SECOND_ORDER = -2.0
# A tail has no mean from a shape of 1, and a window cannot tell a shape above this from 1.
HEAVIEST_SHAPE = 0.9

_kernel = kernel(error_model="numpy")


@_kernel
def _profile(excesses: np.ndarray, ratio: float) -> tuple[float, float, float]:
    """The best scale for this ratio of shape to scale, and its first two derivatives."""
    size = excesses.size
    if abs(ratio) < 1e-4:  # the exact forms below cancel near the exponential distribution
        scale = slope = bend = 0.0
        for y in excesses:
            term = ratio * y
            scale += y * (1 - term / 2 + term**2 / 3 - term**3 / 4)
            slope += y**2 * (-1 / 2 + 2 * term / 3 - 3 * term**2 / 4)
            bend += y**3 * (2 / 3 - 3 * term / 2)
        return scale / size, slope / size, bend / size
    logs = first = second = 0.0
    product = 1.0
    for y in excesses:
        factor = 1 + ratio * y
        first += y / factor
        second += (y / factor) ** 2
        product *= factor  # one log serves many factors
        if not 1e-100 < product < 1e100:
            logs += np.log(product)
            product = 1.0
    scale = (logs + np.log(product)) / (size * ratio)
    slope = (first / size - scale) / ratio
    return scale, slope, (-second / size - 2 * slope) / ratio


@_kernel
def fit_pareto(excesses: np.ndarray) -> tuple[float, float]:
    """The shape and scale by maximum likelihood, with the location at zero.

    Given their ratio both have a closed form, so Newton's method has one unknown, which it keeps
    inside a bracket. Where the likelihood rises all the way to a shape of −1, that limit is
    returned: the uniform distribution up to the largest excess.
    """
    mean = largest = square = 0.0
    for y in excesses:
        mean += y / excesses.size
        square += y**2 / excesses.size
        largest = max(largest, y)
    scaled = np.empty(excesses.size)
    for i in range(excesses.size):
        scaled[i] = excesses[i] / mean
    low, high = -mean / largest, np.inf
    ratio = max(1 - 2 * mean**2 / square, low / 2)  # by the method of moments
    for _ in range(100):
        scale, slope, bend = _profile(scaled, ratio)
        score = -slope / scale - scale - ratio * slope
        curvature = (slope / scale) ** 2 - bend / scale - 2 * slope - ratio * bend
        step = -score / curvature
        if ratio * scale <= -1:
            low, step = ratio, np.inf
        elif curvature < 0 and abs(step) < 1e-6 * min(1 + abs(ratio), ratio + mean / largest):
            scale += slope * step
            return (ratio + step) * scale, scale * mean
        elif score > 0:
            low = ratio
        else:
            high = ratio
        if high - low < 1e-9:
            break
        if curvature >= 0 or not low < ratio + step < high:
            ratio = (low + high) / 2 if high < np.inf else ratio + 1 + abs(ratio)
        else:  # a long step down could pass the maximum and the dip behind it
            ratio = max(ratio + step, (ratio - mean / largest) / 2)
    return -1.0, largest


def pareto_quantile(
    threshold: np.ndarray, shape: np.ndarray, scale: np.ndarray, rarity: np.ndarray | float
) -> np.ndarray:
    """The point that is passed `rarity` times less often than the threshold."""
    return threshold + scale * boxcox(rarity, shape)


def pareto_shortfall(
    threshold: np.ndarray, shape: np.ndarray, scale: np.ndarray, quantile: np.ndarray
) -> np.ndarray:
    """The mean beyond `quantile`."""
    return (quantile + scale - shape * threshold) * mean_factor(shape)


def mean_factor(shape: np.ndarray) -> np.ndarray:
    """1 / (1 − shape), or NaN for a tail that is too heavy to have a mean."""
    return 1 / np.where(shape < HEAVIEST_SHAPE, 1 - shape, np.nan)


def correct_bias(
    threshold: np.ndarray,
    shape: np.ndarray,
    scale: np.ndarray,
    hill: np.ndarray,
    second_moment: np.ndarray,
    rarity: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The shape, scale and quantile without Smith's (1987) first-order bias.

    `hill` and `second_moment` are the means of log(ε/u) and of its square. All three are NaN
    where the correction is not defined.
    """
    rho = SECOND_ORDER
    quantile = pareto_quantile(threshold, shape, scale, rarity)
    shape = np.where(shape > 0, shape, np.nan)
    phi = (second_moment - 2 * hill**2) * (1 - rho * hill) ** 2 / (2 * rho * hill**4)
    bias = phi * shape * (1 + shape) / ((1 - rho * shape) * (1 + shape - rho * shape))
    scale = scale * (1 - bias * (1 - 2 * rho * shape))
    shape = shape - bias * shape * (1 + rho)
    stretch = 1 + phi * ((quantile / threshold) ** rho - 1) / rho
    shape, scale, stretch = np.where((scale > 0) & (stretch > 0), [shape, scale, stretch], np.nan)
    return shape, scale, pareto_quantile(threshold, shape, scale, rarity * stretch)
