"""The compiled loops of AR(1)–GARCH(1,1), on returns whose deviation is about 1.

A point is (intercept, autoregression, constant, clustering, share). Persistence is `share` of
1 − clustering, which makes "the two add up to at most 1" a plain bound.
"""

import math

import numpy as np

from engine.garch.newton import bounded_step, move_within
from engine.kernels import kernel

_compiled = kernel(error_model="numpy")

_LOWER = (-math.inf, -math.inf, 1e-8, 0.0, 0.0)
_UPPER = (math.inf, math.inf, 10.0, 1.0 - 1e-9, 1.0)
_MOST_STEPS = 300
_MOST_HALVINGS = 30
_TOLERANCE = 1e-9  # on the gain in log-likelihood that one more step promises
_ROUNDING = 1e-4  # a promised gain this small, which no step delivers, is rounding error


@_compiled
def _loss(
    p: np.ndarray,
    y: np.ndarray,
    x: np.ndarray,
    start: float,
    gradient: np.ndarray,
    information: np.ndarray,
    with_information: bool,
) -> float:
    """Half the sum of log h + e² / h. Fills `gradient`, and the expected Hessian if asked."""
    mean, slope, constant, a, share = p[0], p[1], p[2], p[3], p[4]
    b = share * (1.0 - a)
    h = square = start
    product, total, e, lag = 1.0, 0.0, 0.0, 0.0
    d0 = d1 = d2 = d3 = d4 = g0 = g1 = g2 = g3 = g4 = 0.0
    if with_information:
        information.fill(0.0)
    for t in range(y.size):
        d0, d1, d2 = b * d0 - 2 * a * e, b * d1 - 2 * a * e * lag, b * d2 + 1.0
        d3, d4 = b * d3 + square - share * h, b * d4 + (1.0 - a) * h
        h = constant + a * square + b * h
        lag = x[t]
        e = y[t] - mean - slope * lag
        square, inverse = e * e, 1.0 / h
        total += square * inverse
        product *= h  # one log serves many observations
        if not 1e-150 < product < 1e150:
            total += math.log(product)
            product = 1.0
        weight, pull = 0.5 * (1.0 - square * inverse) * inverse, e * inverse
        g0, g1 = g0 + weight * d0 - pull, g1 + weight * d1 - pull * lag
        g2, g3, g4 = g2 + weight * d2, g3 + weight * d3, g4 + weight * d4
        if with_information:
            d = (d0, d1, d2, d3, d4)
            for i in range(5):
                for j in range(5):
                    information[i, j] += 0.5 * inverse * inverse * d[i] * d[j]
            information[0, 0] += inverse
            information[0, 1] += inverse * lag
            information[1, 0] += inverse * lag
            information[1, 1] += inverse * lag * lag
    gradient[0], gradient[1], gradient[2], gradient[3], gradient[4] = g0, g1, g2, g3, g4
    return (total + math.log(product)) / 2


@_compiled
def _newton_step(
    p: np.ndarray, gradient: np.ndarray, hessian: np.ndarray, step: np.ndarray, work: np.ndarray
) -> bool:
    """A parameter is held where the loss is flat in it, or falls beyond its bound."""
    free = np.empty(5, np.bool_)
    for i in range(5):
        is_held = p[i] <= _LOWER[i] if gradient[i] > 0.0 else p[i] >= _UPPER[i]
        free[i], step[i] = hessian[i, i] > 1e-12 and not is_held, 0.0
    return bounded_step(p, _LOWER, _UPPER, free, gradient, hessian, step, work)


@_compiled
def _update(hessian: np.ndarray, moved: np.ndarray, turned: np.ndarray, image: np.ndarray) -> None:
    """BFGS, for a move that `turned` the gradient by so much."""
    measured = expected = 0.0
    for i in range(5):
        image[i] = 0.0
        for j in range(5):
            image[i] += hessian[i, j] * moved[j]
        measured += moved[i] * turned[i]
        expected += moved[i] * image[i]
    if not measured > 1e-8 * expected > 0.0:
        return
    for i in range(5):
        for j in range(5):
            hessian[i, j] += turned[i] * turned[j] / measured - image[i] * image[j] / expected


@_compiled
def _descend(p: np.ndarray, y: np.ndarray, x: np.ndarray, start: float) -> tuple[float, bool]:
    """Move `p` to a minimum. Gives the loss there, and whether it is one.

    Only the expected Hessian may end the search: an updated one can have drifted.
    """
    hessian, work = np.empty((5, 5)), np.empty((6, 5))
    gradient, after, step, trial = np.empty(5), np.empty(5), np.empty(5), np.empty(5)
    value, is_fresh = _loss(p, y, x, start, gradient, hessian, True), True
    for _ in range(_MOST_STEPS):
        promised, reached = math.inf, math.inf
        if _newton_step(p, gradient, hessian, step, work):
            promised, share = 0.0, 1.0
            for i in range(5):
                promised -= gradient[i] * step[i]
            for _ in range(_MOST_HALVINGS if promised > _TOLERANCE else 0):
                move_within(p, _LOWER, _UPPER, step, share, trial)
                reached = _loss(trial, y, x, start, after, hessian, False)
                if reached < value - 1e-4 * share * promised:
                    break
                share /= 2
        if reached < value:
            for i in range(5):
                step[i], p[i] = trial[i] - p[i], trial[i]
                trial[i], gradient[i] = after[i] - gradient[i], after[i]
            _update(hessian, step, trial, after)
            value, is_fresh = reached, False
        elif is_fresh:
            return value, promised < _ROUNDING
        else:
            value, is_fresh = _loss(p, y, x, start, gradient, hessian, True), True
    return value, False


@_compiled
def descend(
    points: np.ndarray, y: np.ndarray, x: np.ndarray, starts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`_descend` from each of a row's points, for every row: one call keeps clear of the GIL."""
    rows, tries = points.shape[0], points.shape[1]
    losses, converged = np.empty((rows, tries)), np.empty((rows, tries), np.bool_)
    for row in range(rows):
        for i in range(tries):
            losses[row, i], converged[row, i] = _descend(
                points[row, i], y[row], x[row], starts[row]
            )
    return losses, converged


@_compiled
def carry(added: np.ndarray, persistence: float, first: float) -> np.ndarray:
    """h[t] = added[t] + persistence h[t−1], from h[−1] = first."""
    variance = np.empty(added.size)
    for t in range(added.size):
        first = variance[t] = added[t] + persistence * first
    return variance
