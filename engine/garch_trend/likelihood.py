"""The four variance models, and their Gaussian maximum likelihood from several starts.

Everything here is on residuals whose mean square is 1, so no result depends on their unit.
A point is (first, second, clustering, persistence). In the trend model the first two are the
constant at time 0 and at the last date, which makes "positive at both ends" two plain bounds.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.garch_trend import kernels

Model = Literal["arch", "garch", "bauer", "trend"]

MODEL_NAMES: dict[Model, str] = {
    "arch": "ARCH(1)",
    "garch": "GARCH(1,1)",
    "bauer": "Bauer's model",
    "trend": "GARCH with trend",
}
FLOOR = 1e-6  # the least constant, as a share of the mean squared residual

# Pairs of clustering and persistence. The likelihood often has a peak near each; these were
# picked from a grid of 36 as the few that between them find the best one.
_STARTS: dict[Model, tuple[tuple[float, float], ...]] = {
    "arch": ((0.05, 0.0), (0.6, 0.0)),
    "garch": ((0.05, 0.8), (0.0, 0.995), (0.05, 0.0), (0.15, 0.8)),
    "bauer": ((0.05, 0.8), (0.0, 0.995), (0.05, 0.0), (0.15, 0.8)),
    "trend": ((0.0, 0.9), (0.0, 0.0), (0.0, 0.995)),
}


@dataclass(frozen=True)
class Design:
    """A model's two regressors, which of the four parameters it uses, and their lower bounds."""

    model: Model
    first: np.ndarray
    second: np.ndarray
    used: np.ndarray
    lower: np.ndarray


@dataclass(frozen=True)
class Optima:
    """One row for each series fitted. A loss is minus the log-likelihood, less a constant."""

    points: np.ndarray
    losses: np.ndarray
    converged: np.ndarray


def design(model: Model, size: int, bauer_term: np.ndarray | None = None) -> Design:
    used = np.array([True, model in ("bauer", "trend"), True, model != "arch"])
    if model == "trend":
        time = np.arange(1, size + 1) / size
        return Design(model, 1 - time, time, used, np.array([FLOOR, FLOOR, 0.0, 0.0]))
    second = np.zeros(size) if bauer_term is None else bauer_term
    return Design(model, np.ones(size), second, used, np.array([FLOOR, 0.0, 0.0, 0.0]))


def bauer_term(residuals: np.ndarray, window: int) -> np.ndarray:
    """The square of the mean of the `window` residuals before each one.

    Residuals before the sample add their expected square, as they do in the other terms.
    """
    sums = np.convolve(np.concatenate([[0.0], residuals[:-1]]), np.ones(window))[: residuals.size]
    unseen = np.maximum(window - np.arange(residuals.size), 0)
    return (sums**2 + unseen) / window**2


def maximise(squares: np.ndarray, design: Design, inner: Optima | None = None) -> Optima:
    """Fit each row of `squares`.

    `inner` is the fit of a model that this one contains. It is one of the starts, so the larger
    model's likelihood is never the lower.
    """
    fixed = np.array([[1 - a - g, 0.0, a, g] for a, g in _STARTS[design.model]])
    starts = np.tile(fixed, (len(squares), 1, 1))
    if inner is not None:
        starts = np.concatenate([inner.points[:, None], starts], axis=1)
    if design.model == "trend":
        starts[:, :, 1] = starts[:, :, 0]
    return climb(squares, design, starts)


def climb(squares: np.ndarray, design: Design, starts: np.ndarray) -> Optima:
    """The best of the peaks reached from starts[series, start]."""
    points = starts.copy()
    losses = np.empty(points.shape[:2])
    converged = np.empty(points.shape[:2], dtype=bool)
    kernels.minimise(
        squares, design.first, design.second, points, design.lower, design.used, losses, converged
    )
    # Of two starts that reach one peak, take the one that knows it has.
    best = np.arange(len(points)), np.argmin(losses - 1e-9 * converged, axis=1)
    return Optima(points[best], losses[best], converged[best])
