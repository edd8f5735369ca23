"""The compiled loops: the likelihood, its maximisation, and simulation.

All four variance models share one recursion, on squared residuals whose mean is 1:

    h[t] = p[0] first[t] + p[1] second[t] + p[2] squares[t-1] + p[3] h[t-1]

It starts from h = squares = 1. A parameter that a model does not use stays at zero.
"""

import math

import numpy as np

from engine.garch.newton import bounded_step, move_within
from engine.kernels import kernel

_compiled = kernel(error_model="numpy")

_MOST_STEPS = 200
_MOST_HALVINGS = 40
_TOLERANCE = 1e-10  # on the gain in log-likelihood that one more step promises
_ROUNDING = 1e-5  # a promised gain this small, which no step delivers, is rounding error
_UPPER = (math.inf,) * 4
_NEAR = (0.0, 0.0, 1e-4, 0.0)  # clustering this near zero can creep towards it for ever


@_compiled
def loss(
    p: np.ndarray,
    squares: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    exact: bool,
    gradient: np.ndarray,
    hessian: np.ndarray,
) -> float:
    """Half the sum of log h + squares / h, or infinity if a variance is not positive.

    Fills `gradient` and the lower triangle of `hessian`: the exact one, or its expectation.
    """
    p0, p1, p2, p3 = p[0], p[1], p[2], p[3]
    h = previous = product = 1.0
    total = 0.0
    d0 = d1 = d2 = d3 = 0.0  # derivatives of h
    c0 = c1 = c2 = c3 = 0.0  # their derivatives by p[3]; all other second derivatives are zero
    g0 = g1 = g2 = g3 = 0.0
    h00 = h10 = h11 = h20 = h21 = h22 = h30 = h31 = h32 = h33 = 0.0
    for t in range(squares.size):
        c0, c1, c2, c3 = d0 + p3 * c0, d1 + p3 * c1, d2 + p3 * c2, 2.0 * d3 + p3 * c3
        d0, d1, d2, d3 = first[t] + p3 * d0, second[t] + p3 * d1, previous + p3 * d2, h + p3 * d3
        h = p0 * first[t] + p1 * second[t] + p2 * previous + p3 * h
        if not 1e-100 < h < 1e100:
            return math.inf
        previous = squares[t]
        inverse = 1.0 / h
        ratio = previous * inverse
        total += ratio
        product *= h  # one log for many observations: it would cost more than all the rest
        if not 1e-150 < product < 1e150:
            total += math.log(product)
            product = 1.0
        slope = (1.0 - ratio) * inverse
        g0, g1, g2, g3 = g0 + slope * d0, g1 + slope * d1, g2 + slope * d2, g3 + slope * d3
        weight = (2.0 * ratio - 1.0 if exact else 1.0) * inverse * inverse
        bend = slope if exact else 0.0
        w0, w1, w2 = weight * d0, weight * d1, weight * d2
        h00, h10, h11 = h00 + w0 * d0, h10 + w0 * d1, h11 + w1 * d1
        h20, h21, h22 = h20 + w0 * d2, h21 + w1 * d2, h22 + w2 * d2
        h30 += w0 * d3 + bend * c0
        h31 += w1 * d3 + bend * c1
        h32 += w2 * d3 + bend * c2
        h33 += weight * d3 * d3 + bend * c3
    gradient[0], gradient[1], gradient[2], gradient[3] = g0 / 2, g1 / 2, g2 / 2, g3 / 2
    hessian[0, 0], hessian[1, 0], hessian[1, 1] = h00 / 2, h10 / 2, h11 / 2
    hessian[2, 0], hessian[2, 1], hessian[2, 2] = h20 / 2, h21 / 2, h22 / 2
    hessian[3, 0], hessian[3, 1], hessian[3, 2], hessian[3, 3] = h30 / 2, h31 / 2, h32 / 2, h33 / 2
    return (total + math.log(product)) / 2


@_compiled
def _newton_step(
    p: np.ndarray,
    lower: np.ndarray,
    free: np.ndarray,
    gradient: np.ndarray,
    hessian: np.ndarray,
    step: np.ndarray,
    work: np.ndarray,
) -> bool:
    """A parameter that is near its bound, and pushed towards it, goes there and is held."""
    for i in range(4):
        step[i] = 0.0
        if free[i] and p[i] <= lower[i] + _NEAR[i] and gradient[i] >= 0.0:
            free[i], step[i] = False, lower[i] - p[i]
    return bounded_step(p, lower, _UPPER, free, gradient, hessian, step, work)


@_compiled
def minimise(
    squares: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
    points: np.ndarray,
    lower: np.ndarray,
    used: np.ndarray,
    losses: np.ndarray,
    converged: np.ndarray,
) -> None:
    """Newton's method from points[series, start], for each series in the rows of `squares`.

    Moves `points` to the minima, and fills `losses` and `converged`. The loss never rises.
    """
    gradient, hessian, work = np.empty(4), np.empty((4, 4)), np.empty((5, 4))
    step, trial, free = np.empty(4), np.empty(4), used.copy()
    for series in range(points.shape[0]):
        data = squares[series]
        for start in range(points.shape[1]):
            p = points[series, start]
            exact = done = False
            value = loss(p, data, first, second, exact, gradient, hessian)
            for _ in range(_MOST_STEPS if value < math.inf else 0):
                for i in range(4):
                    free[i] = used[i]
                if not _newton_step(p, lower, free, gradient, hessian, step, work):
                    if not exact:
                        break
                    exact = False  # not convex here, but the expected Hessian always is
                    loss(p, data, first, second, exact, gradient, hessian)
                    continue
                promised = 0.0
                for i in range(4):
                    promised -= gradient[i] * step[i]
                done = promised < _TOLERANCE
                if done:
                    break
                exact = promised < 2.0  # far from the minimum, the expected one steers better
                share, reached = 1.0, math.inf
                for _ in range(_MOST_HALVINGS):
                    move_within(p, lower, _UPPER, step, share, trial)
                    reached = loss(trial, data, first, second, exact, gradient, hessian)
                    if reached < value - 1e-4 * share * promised:
                        break
                    share /= 2
                if not reached < value:
                    done = promised < _ROUNDING
                    break
                value = reached
                for i in range(4):
                    p[i] = trial[i]
            losses[series, start], converged[series, start] = value, done


@_compiled
def simulate(constant: float, clustering: float, persistence: float, squares: np.ndarray) -> None:
    """Turn each row of squared shocks into the squared residuals of a GARCH(1,1), in place."""
    for series in range(squares.shape[0]):
        h = previous = 1.0
        for t in range(squares.shape[1]):
            h = constant + clustering * previous + persistence * h
            previous = squares[series, t] = h * squares[series, t]
