"""Exact quantile regression (Koenker and Bassett), on one sample or on a moving window."""

import numpy as np

from engine.har.simplex import solve_windows

MOST_PIVOTS = 500
# Tied targets can make a simplex cycle, and a flat loss has many optima. Two nudges, far below
# anything that moves the loss, leave one optimum, the same from a warm start as from a cold one.
_TARGET_NUDGE = 1e-11
_QUANTILE_NUDGE = 1e-9


def fit_quantile(design: np.ndarray, target: np.ndarray, quantile: float) -> np.ndarray:
    """The coefficients with the least pinball loss. `design` includes its constant."""
    return fit_windows(design, target, quantile, np.array([0]), np.array([len(target)]))[0]


def fit_windows(
    design: np.ndarray, target: np.ndarray, quantile: float, starts: np.ndarray, stops: np.ndarray
) -> np.ndarray:
    """One row of coefficients for each slice `start:stop`. Neither end may move backwards."""
    target = np.array(target, dtype=float)
    coefficients = solve_windows(
        np.array(design.T, dtype=float, order="C"),
        target,
        _untied(target),
        quantile * (1 - _QUANTILE_NUDGE),
        np.array(starts, dtype=np.int64),
        np.array(stops, dtype=np.int64),
        MOST_PIVOTS,
    )
    for window in np.flatnonzero(np.isnan(coefficients[:, 0])):
        rows = slice(starts[window], stops[window])
        coefficients[window] = _by_linear_program(design[rows], target[rows], quantile)
    return coefficients


def _untied(target: np.ndarray) -> np.ndarray:
    # Sized by earlier rows alone, so that later data cannot change which optimum is found.
    size = np.cumsum(np.abs(target)) / np.arange(1, len(target) + 1)
    size[size == 0] = size[np.argmax(size > 0)] or 1.0
    return target + _TARGET_NUDGE * size * np.random.default_rng(0).uniform(-1, 1, len(target))


def _by_linear_program(design: np.ndarray, target: np.ndarray, quantile: float) -> np.ndarray:
    """The same problem by SciPy, far more slowly, for a window on which rounding stalls ours."""
    from scipy.optimize import linprog

    units = np.abs(design).max(axis=0)
    units[units == 0] = 1.0
    unit = np.abs(target).max() or 1.0
    dual = linprog(
        -target / unit,
        A_eq=(design / units).T,
        b_eq=np.zeros(len(units)),
        bounds=(quantile - 1, quantile),
    )
    return -dual.eqlin.marginals * unit / units
