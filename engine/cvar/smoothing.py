"""The paper's first stage: local linear estimates of m(x) and h(x), window after window.

The Epanechnikov kernel is a polynomial, so on sorted returns every kernel sum is a difference of
running sums. A window then costs a multiple of n, and not of n².
"""

import numpy as np

from engine.cvar.sliding import slide
from engine.kernels import kernel

NEIGHBOURS = 20
# The kernel gives no weight at its edge, so it must reach a little past the last neighbour.
REACH = 1.01
VARIANCE_FLOOR = 0.25
# Further out, a few points tilt the line at will, so forecasts pass over this many at each end.
OUTERMOST = 4
_NEGLIGIBLE = 1e-9

_kernel = kernel(error_model="numpy")


@_kernel
def quartic_basis(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Orthonormal polynomials of degree 0 to 4 at `x`, a row each, and their second derivatives.

    Forsythe's recurrence stays accurate beside an outlier, where the normal equations do not.
    Degrees that too few distinct values cannot support are left at zero.
    """
    size = x.size
    basis, slope, bend = np.zeros((5, size)), np.zeros((5, size)), np.zeros((5, size))
    basis[0, :] = 1 / np.sqrt(size)
    norm = 0.0
    for degree in range(4):
        below, above = max(degree - 1, 0), degree + 1
        centre = 0.0
        for i in range(size):
            centre += x[i] * basis[degree, i] ** 2
        square = 0.0
        for i in range(size):
            basis[above, i] = (x[i] - centre) * basis[degree, i] - norm * basis[below, i]
            square += basis[above, i] ** 2
        if square < _NEGLIGIBLE:
            basis[above, :] = 0.0
            break
        inverse = 1 / np.sqrt(square)
        for i in range(size):
            shifted = x[i] - centre
            basis[above, i] *= inverse
            slope[above, i] = inverse * (
                basis[degree, i] + shifted * slope[degree, i] - norm * slope[below, i]
            )
            bend[above, i] = inverse * (
                2 * slope[degree, i] + shifted * bend[degree, i] - norm * bend[below, i]
            )
        norm = np.sqrt(square)
    return basis, bend


@_kernel
def rule_of_thumb(y: np.ndarray, basis: np.ndarray, bend: np.ndarray, span: float) -> float:
    """(15 s² range(x) / Σ g″(x)²)^(1/5), for the global quartic fit g."""
    weights = np.zeros(5)
    for i in range(y.size):
        for degree in range(5):
            weights[degree] += basis[degree, i] * y[i]
    unexplained = roughness = 0.0
    for i in range(y.size):
        error, curvature = y[i], 0.0
        for degree in range(5):
            error -= weights[degree] * basis[degree, i]
            curvature += weights[degree] * bend[degree, i]
        unexplained += error**2
        roughness += curvature**2
    # A fit with no curvature asks for an endless bandwidth: one straight line.
    widest = 1000 * span
    if roughness == 0:
        return widest
    return min(max((15 * unexplained / y.size * span / roughness) ** 0.2, 1e-3), widest)


@_kernel
def neighbour_reach(x: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The least bandwidth that takes in each point's nearest neighbours."""
    reach = np.empty(points.size)
    first = 0
    for i in range(points.size):
        point = points[i]
        while first + NEIGHBOURS < x.size and x[first + NEIGHBOURS] - point <= point - x[first]:
            first += 1
        while first > 0 and point - x[first - 1] <= x[first + NEIGHBOURS - 1] - point:
            first -= 1
        reach[i] = REACH * max(point - x[first], x[first + NEIGHBOURS - 1] - point)
    return reach


@_kernel
def _running_sums(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Of x, x², x³, x⁴, y, xy, x²y and x³y. Row j less row i is the sum over i to j − 1.

    They run outward from the middle, so that an outlier's powers cannot swamp the others.
    """
    sums = np.empty((x.size + 1, 8))
    middle = x.size // 2
    sums[middle, :] = 0.0
    for direction in (1, -1):
        row = middle
        while 0 <= row + direction <= x.size:
            i = min(row, row + direction)
            power = float(direction)
            for column in range(4):
                sums[row + direction, column + 4] = sums[row, column + 4] + power * y[i]
                power *= x[i]
                sums[row + direction, column] = sums[row, column] + power
            row += direction
    return sums


@_kernel
def local_fit(
    x: np.ndarray, y: np.ndarray, points: np.ndarray, reach: np.ndarray, bandwidth: float
) -> tuple[np.ndarray, np.ndarray]:
    """The local linear and the local constant estimates at `points`, for ascending `x`."""
    sums = _running_sums(x, y)
    linear, constant = np.empty(points.size), np.empty(points.size)
    low = high = 0
    for i in range(points.size):
        point, width = points[i], max(bandwidth, reach[i])
        while low < x.size and x[low] < point - width:
            low += 1
        while low > 0 and x[low - 1] >= point - width:
            low -= 1
        while high < x.size and x[high] <= point + width:
            high += 1
        while high > 0 and x[high - 1] > point + width:
            high -= 1
        x1, x2 = sums[high, 0] - sums[low, 0], sums[high, 1] - sums[low, 1]
        x3, x4 = sums[high, 2] - sums[low, 2], sums[high, 3] - sums[low, 3]
        y0, y1 = sums[high, 4] - sums[low, 4], sums[high, 5] - sums[low, 5]
        y2, y3 = sums[high, 6] - sums[low, 6], sums[high, 7] - sums[low, 7]
        # Each weight is width² − (x − point)², which is flat + tilt·x − x².
        flat, tilt = width**2 - point**2, 2 * point
        share = 1 / (flat * (high - low) + tilt * x1 - x2)
        centre = share * (flat * x1 + tilt * x2 - x3)
        spread = share * (flat * x2 + tilt * x3 - x4) - centre**2
        linear[i] = constant[i] = share * (flat * y0 + tilt * y1 - y2)
        if spread > 1e-7 * (width**2 + point**2) or spread > 1e-3:  # tied values have no slope
            covariance = share * (flat * y1 + tilt * y2 - y3) - centre * constant[i]
            linear[i] += covariance / spread * (point - centre)
    return linear, constant


@_kernel
def location_scale(
    x: np.ndarray, y: np.ndarray, extra: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """m and h at ascending `x`, then their forecasts at `extra`; and the bandwidth of each.

    All are NaN where the window has no variation to fit.
    """
    size = x.size
    centre, square = x[size // 2], 0.0
    for i in range(size):
        square += (x[i] - centre) ** 2
    unit = np.sqrt(square / size)
    points = np.full(size + extra.size, np.nan)
    if unit < _NEGLIGIBLE:
        return points, points.copy(), np.nan, np.nan
    for i in range(points.size):
        point = x[i] if i < size else min(max(extra[i - size], x[OUTERMOST]), x[-1 - OUTERMOST])
        points[i] = (point - centre) / unit
    scaled = points[:size]
    span = scaled[-1] - scaled[0]
    basis, bend = quartic_basis(scaled)
    reach = neighbour_reach(scaled, points)

    mean_bandwidth = rule_of_thumb(y, basis, bend, span)
    mean, _ = local_fit(scaled, y, points, reach, mean_bandwidth)
    squares = np.empty(size)
    for i in range(size):
        squares[i] = (y[i] - mean[i]) ** 2
    variance_bandwidth = rule_of_thumb(squares, basis, bend, span)
    variance, constant = local_fit(scaled, squares, points, reach, variance_bandwidth)
    for i in range(points.size):
        variance[i] = max(variance[i], VARIANCE_FLOOR * constant[i], _NEGLIGIBLE * unit**2)
    return mean, variance, mean_bandwidth * unit, variance_bandwidth * unit


@_kernel
def kernel_windows(
    returns: np.ndarray, starts: np.ndarray, orders: np.ndarray, wanted: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each window's forecast of the mean and deviation, and its standardised residuals.

    For each run of consecutive `starts`, a row of `orders` sorts its first window's lagged returns,
    and is used up. Windows not `wanted` are NaN.
    """
    window, run = orders.shape[1], -1
    means, deviations = np.full(wanted.size, np.nan), np.full(wanted.size, np.nan)
    residuals = np.full((wanted.size, window), np.nan, dtype=np.float32)
    x, y = np.empty(window), np.empty(window)
    for row in range(wanted.size):
        start = starts[row]
        if row > 0 and start == starts[row - 1] + 1:
            slide(orders[run], returns, start - 1)
        else:
            run += 1
        order = orders[run]
        if not wanted[row]:
            continue
        for i in range(window):
            x[i], y[i] = returns[order[i]], returns[order[i] + 1]
        mean, variance, _, _ = location_scale(x, y, returns[start + window : start + window + 1])
        means[row], deviations[row] = mean[window], np.sqrt(variance[window])
        for i in range(window):
            residuals[row, i] = (y[i] - mean[i]) / np.sqrt(variance[i])
    return means, deviations, residuals
