"""One step of Newton's method within bounds, for every GARCH fit. Each fit has its own Hessian."""

import math

import numpy as np

from engine.kernels import kernel

Bounds = np.ndarray | tuple[float, ...]

_inlined = kernel(error_model="numpy", inline="always")

_AT_BOUND = 1e-14
_RIDGE = 1e-10  # without clustering, the constant and persistence are exactly collinear


@_inlined
def bounded_step(
    p: np.ndarray,
    lower: Bounds,
    upper: Bounds,
    free: np.ndarray,
    gradient: np.ndarray,
    hessian: np.ndarray,
    step: np.ndarray,
    work: np.ndarray,
) -> bool:
    """Descend the quadratic model, holding each parameter at its bound once it gets there.

    `step` comes with the moves of the parameters that are not `free`, and is completed in place.
    Only the Hessian's lower triangle is read. `work` has one row more than there are parameters.
    False unless the Hessian is positive definite.
    """
    size = free.size
    move = work[size]
    for _ in range(size):
        for i in range(size):
            move[i] = -gradient[i]
            for j in range(size):
                move[i] -= hessian[max(i, j), min(i, j)] * step[j]
        if not _solve(hessian, free, work, move):
            return False
        share, blocked = 1.0, -1
        for i in range(size):
            room = (lower[i] if move[i] < 0.0 else upper[i]) - p[i] - step[i]
            if free[i] and share * abs(move[i]) > abs(room):
                share, blocked = abs(room / move[i]), i
        for i in range(size):
            step[i] += share * move[i]
        if blocked < 0:
            break
        free[blocked] = False
    return True


@_inlined
def move_within(
    p: np.ndarray, lower: Bounds, upper: Bounds, step: np.ndarray, share: float, trial: np.ndarray
) -> None:
    """Fill `trial` with the point `share` of the way along `step`, snapped to a bound nearby."""
    for i in range(p.size):
        moved = p[i] + share * step[i]
        moved = moved if moved > lower[i] + _AT_BOUND else lower[i]
        trial[i] = moved if moved < upper[i] - _AT_BOUND else upper[i]


@_inlined
def _solve(hessian: np.ndarray, free: np.ndarray, factor: np.ndarray, vector: np.ndarray) -> bool:
    """Cholesky solve over the free parameters, in place. False unless positive definite."""
    for i in range(free.size):
        for j in range(i + 1):
            value = hessian[i, j] if free[i] and free[j] else (1.0 if i == j else 0.0)
            if i == j:
                value *= 1.0 + _RIDGE
            for k in range(j):
                value -= factor[i, k] * factor[j, k]
            if i > j:
                factor[i, j] = value * factor[j, j]
            elif value > 0.0:
                factor[i, i] = 1.0 / math.sqrt(value)
            else:
                return False
    for i in range(free.size):
        value = vector[i] if free[i] else 0.0
        for k in range(i):
            value -= factor[i, k] * vector[k]
        vector[i] = value * factor[i, i]
    for i in range(free.size - 1, -1, -1):
        for k in range(i + 1, free.size):
            vector[i] -= factor[k, i] * vector[k]
        vector[i] *= factor[i, i]
    return True
