"""Least squares drawn toward the prior: the normal posterior of a linear regression."""

from typing import NamedTuple

import numpy as np

from engine.drivers.changes import Changes
from engine.drivers.priors import Prior

OVERLAP = 8
"""Yearly changes a month apart share most of their noise, so its variance counts this often."""

_ENOUGH_ROWS = 24  # with fewer, the pool's residual variance stands in for the rest
_ROUNDS = 25
_LEAST_VARIANCE = 1e-10


class Posterior(NamedTuple):
    """Each has a first axis for the fits. `variance` is that of a month's residual."""

    mean: np.ndarray
    covariance: np.ndarray
    variance: np.ndarray


def shrunk(changes: Changes, prior: Prior, sizes: np.ndarray) -> Posterior:
    """One fit for each of the `sizes`, on that many of the first rows."""
    rows = np.column_stack([changes.terms, changes.price])
    products = np.cumsum(rows[:, :, None] * rows[:, None, :], axis=0)[sizes - 1]
    gram, cross, squares = products[:, :-1, :-1], products[:, :-1, -1], products[:, -1, -1]
    precision, borrowed = prior.deviation**-2, np.maximum(_ENOUGH_ROWS - sizes, 0)
    variance = np.full(len(sizes), prior.residual**2)
    for _ in range(_ROUNDS):  # expectation and maximisation, for the residual variance
        noise = OVERLAP * variance[:, None]
        covariance = np.linalg.inv(gram / noise[:, :, None] + np.diag(precision))
        mean = np.einsum("fij,fj->fi", covariance, cross / noise + precision * prior.mean)
        fitted = np.einsum("fi,fij,fj->f", mean, gram, mean)
        residual = squares - 2 * (mean * cross).sum(axis=1) + fitted
        doubt = np.einsum("fij,fij->f", gram, covariance)
        variance = (residual + doubt + borrowed * prior.residual**2) / (sizes + borrowed)
        variance = np.maximum(variance, _LEAST_VARIANCE)
    return Posterior(mean, covariance, variance)
