"""One variance model fitted to residuals, in their units and with sandwich standard errors."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from engine.errors import InputError, require_choice, require_whole
from engine.garch_trend import kernels, likelihood
from engine.garch_trend.autoregression import FEWEST_RESIDUALS
from engine.garch_trend.likelihood import MODEL_NAMES, Design, Model, Optima

_PARAMETERS: dict[Model, list[str]] = {
    "arch": ["constant", "clustering"],
    "garch": ["constant", "clustering", "persistence"],
    "bauer": ["constant", "clustering", "recent_mean", "persistence"],
    "trend": ["constant", "clustering", "trend", "persistence"],
}


@dataclass(frozen=True)
class Fit:
    """
    params: `estimate, std_error, p_value` (two-sided) by parameter. An estimate on a bound has
        neither of the last two.
    variance: the conditional variance of each residual.
    bounds: the estimates on a bound; `final_constant` is the constant plus the trend at the end.
    """

    model: Model
    params: pd.DataFrame
    loglik: float
    variance: np.ndarray
    bounds: tuple[str, ...]
    converged: bool

    @property
    def bic(self) -> float:
        return float(len(self.params) * np.log(self.variance.size) - 2 * self.loglik)


def fit_variance(
    residuals: np.ndarray | pd.Series,
    model: Model = "trend",
    constrained: bool = True,
    bauer_window: int = 5,
) -> Fit:
    """Fit "arch", "garch", "bauer" or "trend" to residuals whose mean is taken to be zero.

    `constrained` and `bauer_window` are as in `Settings`. The fit's `params` has a row a parameter,
    with its `estimate, std_error, p_value`.
    """
    require_choice("variance model", model, MODEL_NAMES)
    require_whole("window of Bauer's model", bauer_window, 2)
    values = _usable(residuals)
    scale = float(np.mean(values**2))
    standard = values / np.sqrt(scale)
    term = likelihood.bauer_term(standard, bauer_window) if model == "bauer" else None
    design = likelihood.design(model, values.size, term)
    squares = standard[None] ** 2
    inner = None
    if model in ("bauer", "trend"):
        inner = likelihood.maximise(squares, likelihood.design("garch", values.size))
    optimum = likelihood.maximise(squares, design, inner)
    if not constrained:
        # The likelihood then has spikes without limit, so take the peak next to the sound fit.
        design = replace(design, lower=np.full(4, -np.inf))
        optimum = likelihood.climb(squares, design, optimum.points[:, None])
    return _in_data_units(optimum, design, squares[0], scale)


def _usable(residuals: np.ndarray | pd.Series) -> np.ndarray:
    try:
        values = np.asarray(residuals, dtype=float)
    except (TypeError, ValueError):
        raise InputError("The residuals hold text. Pass one series of numbers.") from None
    if values.ndim != 1 or values.size < FEWEST_RESIDUALS or not np.isfinite(values).all():
        raise InputError(
            f"A variance model needs one series of at least {FEWEST_RESIDUALS} residuals, "
            "with none missing."
        )
    if not values.any():
        raise InputError("The residuals are all zero, so there is no variance to model.")
    return values


def _in_data_units(optimum: Optima, design: Design, squares: np.ndarray, scale: float) -> Fit:
    point, size = optimum.points[0], squares.size
    on_bound = design.used & (point <= design.lower)
    variance, derivatives = _variance_and_derivatives(point, design, squares)
    scores = derivatives * ((squares / variance - 1) / (2 * variance))[:, None]
    free = design.used & ~on_bound
    if on_bound[2] and (design.model != "bauer" or on_bound[1]):
        free[3] = False  # no shock enters the variance, so there is nothing to persist
    covariance = _sandwich(point, design, squares, scores, free)

    weights = {
        "constant": [scale, 0, 0, 0],
        "trend": [-scale / size, scale / size, 0, 0],
        "recent_mean": [0, 1, 0, 0],
        "clustering": [0, 0, 1, 0],
        "persistence": [0, 0, 0, 1],
    }
    names = _PARAMETERS[design.model]
    transform = np.array([weights[name] for name in names], dtype=float)
    estimates = transform @ point
    variances = np.diag(transform @ covariance @ transform.T)
    errors = np.sqrt(np.where(variances > 0, variances, np.nan))
    second = "final_constant" if design.model == "trend" else "recent_mean"
    return Fit(
        model=design.model,
        params=pd.DataFrame(
            {
                "estimate": estimates,
                "std_error": errors,
                "p_value": 2 * ndtr(-np.abs(estimates / errors)),
            },
            index=names,
        ),
        loglik=float(-optimum.losses[0] - size * np.log(2 * np.pi * scale) / 2),
        variance=variance * scale,
        bounds=tuple(
            np.array(["constant", second, "clustering", "persistence"])[on_bound].tolist()
        ),
        converged=bool(optimum.converged[0]),
    )


def _variance_and_derivatives(
    point: np.ndarray, design: Design, squares: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    from scipy.signal import lfilter  # slow to import, and the first screen does not need it

    regressors = np.column_stack([design.first, design.second, _lag(squares)])
    decay = [1.0, -point[3]]
    variance = lfilter([1.0], decay, regressors @ point[:3], zi=[point[3]])[0]
    return variance, lfilter([1.0], decay, np.column_stack([regressors, _lag(variance)]), axis=0)


def _lag(values: np.ndarray) -> np.ndarray:
    return np.concatenate([[1.0], values[:-1]])


def _sandwich(
    point: np.ndarray, design: Design, squares: np.ndarray, scores: np.ndarray, free: np.ndarray
) -> np.ndarray:
    """Bollerslev and Wooldridge's covariance, with the parameters that are not free held fixed."""
    lower_triangle = np.zeros((4, 4))
    kernels.loss(point, squares, design.first, design.second, True, np.empty(4), lower_triangle)
    hessian = (lower_triangle + np.tril(lower_triangle, -1).T)[np.ix_(free, free)]
    covariance = np.zeros((4, 4))
    if free.any() and np.isfinite(hessian).all() and (np.diag(hessian) > 0).all():
        spread = np.sqrt(np.diag(hessian))
        correlation = hessian / np.outer(spread, spread)
        if np.linalg.eigvalsh(correlation)[0] > 1e-10:
            influence = np.linalg.solve(correlation, (scores[:, free] / spread).T) / spread[:, None]
            covariance[np.ix_(free, free)] = influence @ influence.T
    return covariance
