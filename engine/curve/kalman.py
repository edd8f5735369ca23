"""Maximising Schwartz and Smith's likelihood, and the standard errors of its parameters."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from engine.curve.least_squares import BLOCKS
from engine.curve.likelihood import STRUCTURAL, Observations, kalman_filter, reduced_form
from engine.curve.pricing import KAPPA_RANGE
from engine.progress import Progress, report

_MOST_GROUPS = 6
_ERRORS = len(STRUCTURAL)
_FAILED = 1e15
_LOG_KAPPA_RANGE = np.log(KAPPA_RANGE)


@dataclass(frozen=True)
class Maximum:
    theta: np.ndarray
    loglik: float
    converged: bool


def error_groups(positions: int) -> np.ndarray:
    """Which nearby positions share an error deviation. Errors change fastest near the front."""
    if positions <= _MOST_GROUPS:
        return np.arange(positions)
    shares = (np.arange(1, _MOST_GROUPS) / _MOST_GROUPS) ** 2
    firsts = np.maximum(np.round(shares * positions), np.arange(1, _MOST_GROUPS))
    return np.searchsorted(firsts, np.arange(positions), side="right")


def maximise(
    seen: Observations, kappa: float, error: float, progress: Progress | None = None
) -> Maximum:
    """From three starts, around a first guess at κ and at the size of the pricing errors.

    The likelihood has a local maximum for each choice of contracts that the factors track most
    closely, so the starts also differ in where along the curve their errors are least.
    """
    place = np.linspace(0, 1, seen.group.max() + 1)
    starts = [(kappa, 0.5), (max(kappa / 2, 0.3), 0.8), (min(2 * kappa, 3.0), 0.25)]
    found = []
    for done, (first_kappa, tightest) in enumerate(starts):
        report(progress, done / len(starts), f"Maximising the likelihood, start {done + 1} of 3")
        errors = max(error, 1e-4) * (0.5 + 2 * np.abs(place - tightest))
        first_kappa = float(np.clip(first_kappa, 2 * KAPPA_RANGE[0], KAPPA_RANGE[1] / 2))
        found.append(_climb(np.array([first_kappa, 0.3, 0, 0, 0, 0.2, 0, *errors]), seen))
    return max(found, key=lambda maximum: maximum.loglik)


def standard_errors(theta: np.ndarray, seen: Observations) -> tuple[np.ndarray, np.ndarray]:
    """Of the parameters, and of their reduced form. NaN where the likelihood has no proper peak.

    A sandwich, with the scores added up over each twentieth of the dates: the likelihood takes
    pricing errors to be independent from one date to the next, and they are far from it.
    """
    from statsmodels.tools.numdiff import approx_hess3

    centre = _unconstrained(theta)
    by_date = _by_date(seen)
    axes = np.diag(_scales(by_date, centre))

    def moved(shift: np.ndarray) -> np.ndarray:
        return by_date(centre + axes @ shift)

    origin = np.zeros(centre.size)
    with np.errstate(all="ignore"):
        curvature = -approx_hess3(origin, lambda shift: moved(shift).sum(), epsilon=0.05)
        scores = _jacobian(moved, origin, 0.01)
    if not np.isfinite(curvature).all() or np.linalg.eigvalsh(curvature)[0] <= 0:
        return np.full(theta.size, np.nan), np.full(5, np.nan)
    blocks = np.add.reduceat(scores, np.arange(BLOCKS) * len(scores) // BLOCKS)
    influence = axes @ np.linalg.solve(curvature, blocks.T) * np.sqrt(BLOCKS / (BLOCKS - 1))
    structural = _jacobian(_constrained, centre, 1e-6) @ influence
    reduced = _jacobian(reduced_form, _constrained(centre), 1e-6) @ structural
    return np.linalg.norm(structural, axis=1), np.linalg.norm(reduced, axis=1)


def _climb(start: np.ndarray, seen: Observations) -> Maximum:
    """Quasi-Newton rounds. Each rescales the axes, whose curvatures differ a millionfold."""
    by_date = _by_date(seen)

    def loss(shift: np.ndarray, centre: np.ndarray, scales: np.ndarray) -> float:
        value = -by_date(centre + scales * shift).sum()
        return float(value) if np.isfinite(value) else _FAILED

    point, best, gain = _unconstrained(start), _FAILED, np.inf
    with np.errstate(all="ignore"):
        for iterations in (8, 15, 60, 60, 60, 60):
            scales = _scales(by_date, point)
            found = minimize(
                loss,
                np.zeros(point.size),
                args=(point, scales),
                method="BFGS",
                options={"maxiter": iterations, "eps": 1e-4, "gtol": 2e-3},
            )
            point, gain, best = point + scales * found.x, best - found.fun, found.fun
            if found.success or gain < 1e-3:
                break
    theta = _constrained(point)
    theta[_ERRORS:] = np.abs(theta[_ERRORS:])
    return Maximum(theta, -best, bool(found.success or gain < 1e-3))


def _by_date(seen: Observations) -> Callable[[np.ndarray], np.ndarray]:
    return lambda point: kalman_filter(_constrained(point), seen)[0]


def _scales(by_date: Callable[[np.ndarray], np.ndarray], point: np.ndarray) -> np.ndarray:
    """How far each parameter can move alone before the log-likelihood bends by about one."""
    steps = np.full(point.size, 1e-2)
    steps[_ERRORS:] = 1e-2 * np.abs(point[_ERRORS:]).mean()
    with np.errstate(all="ignore"):
        middle = by_date(point).sum()
        bends = [by_date(point + s).sum() + by_date(point - s).sum() for s in np.diag(steps)]
        bend = np.nan_to_num(np.abs(np.array(bends) - 2 * middle), nan=1.0, posinf=1.0)
    return steps / np.sqrt(np.maximum(bend, 1e-4))


def _jacobian(
    function: Callable[[np.ndarray], np.ndarray], point: np.ndarray, step: float
) -> np.ndarray:
    shifts = step * np.eye(point.size)
    return np.column_stack([function(point + s) - function(point - s) for s in shifts]) / (2 * step)


def _constrained(point: np.ndarray) -> np.ndarray:
    """Error deviations keep a sign, which the likelihood ignores, so zero is no boundary."""
    low, high = _LOG_KAPPA_RANGE
    theta = point.copy()
    theta[0] = np.exp(low + (high - low) * (1 + np.sin(point[0])) / 2)
    theta[[1, 5]] = np.exp(point[[1, 5]])
    theta[6] = np.tanh(point[6])
    return theta


def _unconstrained(theta: np.ndarray) -> np.ndarray:
    low, high = _LOG_KAPPA_RANGE
    point = theta.copy()
    point[0] = np.arcsin(np.clip(2 * (np.log(theta[0]) - low) / (high - low) - 1, -1, 1))
    point[[1, 5]] = np.log(np.maximum(theta[[1, 5]], 1e-12))
    point[6] = np.arctanh(np.clip(theta[6], -1 + 1e-12, 1 - 1e-12))
    return point
