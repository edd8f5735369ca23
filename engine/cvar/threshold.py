"""Where the tail begins, and what lies beyond. Residuals come a row a window, largest first."""

import numpy as np

from engine.cvar.pareto import fit_pareto
from engine.kernels import kernel

FEWEST_EXCESSES = 5

_kernel = kernel(error_model="numpy")


def interquartile_ranges(residuals: np.ndarray) -> np.ndarray:
    """From whole windows."""
    window = residuals.shape[1]

    def from_the_top(share: float) -> np.ndarray:
        above, weight = divmod(share * (window - 1), 1)
        high, low = residuals[:, int(above) : int(above) + 2].astype(float).T
        return high + weight * (low - high)

    return from_the_top(0.25) - from_the_top(0.75)


def smoothing_bandwidths(spreads: np.ndarray, window: int) -> np.ndarray:
    return 0.79 * spreads * window**-0.19


@_kernel
def thresholds(residuals: np.ndarray, bandwidths: np.ndarray, size: int) -> np.ndarray:
    """u, above which the Epanechnikov-smoothed count of residuals is `size`."""
    found = np.full(len(residuals), np.nan)
    for row in range(len(residuals)):
        top, width = residuals[row], bandwidths[row]
        if not width > 1e-6:
            continue
        low, high = top[size] - width, top[size - 1] + width
        point = (low + high) / 2
        for _ in range(60):
            surplus, density = -float(size), 0.0
            for value in top:
                if value >= point + width:
                    surplus += 1
                elif value > point - width:
                    distance = (value - point) / width
                    surplus += 0.5 + distance * (0.75 - 0.25 * distance**2)
                    density += 0.75 * (1 - distance**2)
                else:
                    break
            if abs(surplus) < 1e-7:
                break
            low, high = (point, high) if surplus > 0 else (low, point)
            point += width * surplus / density
            if not low < point < high:
                point = (low + high) / 2
        found[row] = point
    return found


def with_a_tail(residuals: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """u, or NaN where there is no tail to fit: u is not positive, or next to nothing passes it."""
    return np.where((starts > 0) & (residuals[:, FEWEST_EXCESSES - 1] > starts), starts, np.nan)


@_kernel
def log_moments(residuals: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The means of log(ε/u), which is Hill's estimate, and of its square, over ε > u."""
    first, second = np.full(starts.size, np.nan), np.full(starts.size, np.nan)
    for row in range(starts.size):
        total = square = size = 0.0
        for value in residuals[row]:
            if not value > starts[row]:
                break
            excess = np.log(value / starts[row])
            total, square, size = total + excess, square + excess**2, size + 1
        first[row], second[row] = total / size, square / size
    return first, second


@_kernel
def pareto_fits(residuals: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shape and scale of the excesses over u."""
    shapes, scales = np.full(starts.size, np.nan), np.full(starts.size, np.nan)
    excesses = np.empty(residuals.shape[1])
    for row in range(starts.size):
        size = 0
        while size < excesses.size and residuals[row, size] > starts[row]:
            excesses[size] = residuals[row, size] - starts[row]
            size += 1
        if size:
            shapes[row], scales[row] = fit_pareto(excesses[:size])
    return shapes, scales


def hill_estimates(residuals: np.ndarray, size: int) -> np.ndarray:
    """Hill's estimate on the top `size` over the next one, which must be positive."""
    top = residuals[:, : size + 1].astype(float)
    logs = np.log(np.where(top > 0, top, np.nan))
    return logs[:, :-1].mean(axis=1) - logs[:, -1]
