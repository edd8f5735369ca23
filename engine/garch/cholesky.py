"""The small linear solve behind each step of a GARCH fit."""

import math

import numpy as np

from engine.kernels import kernel

_RIDGE = 1e-10  # without clustering, the constant and persistence are exactly collinear


@kernel(error_model="numpy", inline="always")
def solve(hessian: np.ndarray, free: np.ndarray, factor: np.ndarray, vector: np.ndarray) -> bool:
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
