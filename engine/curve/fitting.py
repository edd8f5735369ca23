"""Fitting the model to a panel, by any of the three estimators."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.compute import Compute, afresh
from engine.curve.least_squares import LeastSquares
from engine.curve.panel import Panel
from engine.curve.pricing import KAPPA_RANGE, PARAMETERS, intercept, split_by_factor
from engine.curve.result import Fit
from engine.notes import Note
from engine.progress import Progress, portion, report

# Eleven more parameters always lower errors that persist, so the gain has to be large.
_SEASONAL_ERROR_RATIO = 0.8
_EXACT = 1e-8
_POOR_ERROR_RATIO = 1.25
_COLLINEAR = -0.7
_OVERSTATED = 1.3
_TRANSITION_BIAS = (
    "The paper's printed objective favours whichever κ makes the factors move least, which is "
    "usually too high. The standard errors do not allow for that bias."
)


@dataclass(frozen=True)
class PricingFit:
    """The least pricing error to be had, from which every estimator starts."""

    kappa: float
    rmse: float
    effects: np.ndarray | None
    notes: tuple[str, ...]


@dataclass(frozen=True)
class Estimate:
    """What each estimator supplies. `factors` has a row for each fittable date."""

    params: pd.Series
    std_errors: np.ndarray
    factors: np.ndarray
    covariance: np.ndarray
    structural: pd.DataFrame | None = None
    loglik: float | None = None
    notes: tuple[str, ...] = ()


def fit_panel(
    panel: Panel,
    estimator: str,
    season: bool | None,
    progress: Progress | None = None,
    compute: Compute = afresh,
) -> Fit:
    report(progress, 0, "Fitting the curve")
    best = _pricing_fit(panel, season, compute)
    kappa, effects = best.kappa, best.effects
    seasonal = np.zeros(12) if effects is None else np.nan_to_num(effects)
    if estimator == "kalman":
        estimate = _by_likelihood(panel, best, seasonal, portion(progress, 0.1, 1))
    else:
        problem = LeastSquares(panel, estimator, season=effects is not None)
        kappa = problem.best_kappa() if estimator == "transition" else kappa
        if effects is not None:
            effects = problem.seasonal_effects(problem.at(kappa)[0])
            seasonal = np.nan_to_num(effects)
        estimate = _by_least_squares(panel, problem, kappa, seasonal)
    errors = _pricing_errors(panel, estimate.params, estimate.factors, seasonal)
    rmse = float(np.sqrt(np.nanmean(errors**2)))
    months = pd.RangeIndex(1, 13, name="month")
    return Fit(
        params=estimate.params,
        std_errors=pd.Series(estimate.std_errors, index=list(PARAMETERS)),
        rmse=rmse,
        factors=pd.DataFrame(
            estimate.factors, panel.dates[panel.fittable], ["long_term", "short_term"]
        ),
        covariance=estimate.covariance,
        season=None if effects is None else pd.Series(effects, months, name="effect").dropna(),
        structural=estimate.structural,
        loglik=estimate.loglik,
        errors=errors,
        panel=panel,
        notes=best.notes + estimate.notes + _warnings(estimate, rmse, best.rmse),
    )


def _best_kappa(panel: Panel, season: bool) -> float:
    return LeastSquares(panel, "least_squares", season).best_kappa()


def _pricing_fit(panel: Panel, season: bool | None, compute: Compute) -> PricingFit:
    """With seasonal effects if they are asked for, or if they clearly help."""
    plain = LeastSquares(panel, "least_squares", season=False)
    seasonal = LeastSquares(panel, "least_squares", season=True)

    def rmse(problem: LeastSquares, kappa: float) -> float:
        return float(np.sqrt(max(problem.at(kappa)[1], 0) / problem.used.sum()))

    kappa = compute(_best_kappa, panel, False)
    without = rmse(plain, kappa)
    if season is None:
        season = without > _EXACT and rmse(seasonal, kappa) < _SEASONAL_ERROR_RATIO * without
    if not season:
        return PricingFit(kappa, without, None, ())
    kappa = compute(_best_kappa, panel, True)
    error = rmse(seasonal, kappa)
    note = (
        "The fit includes an effect for each delivery month, which takes the least-squares "
        f"pricing error from {without:.2%} to {error:.2%}."
    )
    return PricingFit(kappa, error, seasonal.seasonal_effects(seasonal.at(kappa)[0]), (note,))


def _by_least_squares(
    panel: Panel, problem: LeastSquares, kappa: float, seasonal: np.ndarray
) -> Estimate:
    params = pd.Series([kappa, *problem.at(kappa)[0][1:5]], index=list(PARAMETERS))
    rest = problem.log_price - intercept(params, problem.maturity) - seasonal[problem.month]
    long, short, _ = split_by_factor(rest[:, None], np.exp(-kappa * problem.maturity), problem.used)
    factors = np.hstack([long, short])
    steps = problem.steps
    innovations = [
        np.diff(long[:, 0]) - params["b4"] * steps,
        short[1:, 0] - np.exp(-kappa * steps) * short[:-1, 0],
    ]
    kappa_is_free = not _at_limit(kappa) and bool(np.ptp(short) > _EXACT)
    return Estimate(
        params=params,
        std_errors=problem.standard_errors(kappa, kappa_is_free),
        factors=factors,
        covariance=np.cov(innovations / np.sqrt(steps)),
        notes=(_TRANSITION_BIAS,) if problem.estimator == "transition" else (),
    )


def _by_likelihood(
    panel: Panel, start: PricingFit, seasonal: np.ndarray, progress: Progress | None
) -> Estimate:
    # Imported here, so that the default estimator does not wait for numba.
    from engine.curve import kalman
    from engine.curve.likelihood import STRUCTURAL, Observations, kalman_filter, reduced_form

    fittable = panel.fittable
    log_price = (panel.log_price - seasonal[panel.months[panel.contract]])[fittable]
    used = np.isfinite(log_price)
    positions = int(np.flatnonzero(used.any(axis=0))[-1]) + 1
    log_price, maturity = log_price[:, :positions], panel.maturity[fittable, :positions]
    groups = kalman.error_groups(positions)
    steps = np.diff(panel.clock[fittable], prepend=panel.clock[fittable][0] - panel.step)
    seen = Observations.from_table(log_price, maturity, steps.round(12), groups)

    best = kalman.maximise(seen, start.kappa, start.rmse, portion(progress, 0, 0.85))
    report(progress, 0.85, "Finding the standard errors")
    structural_errors, reduced_errors = kalman.standard_errors(best.theta, seen)
    if _at_limit(best.theta[0]):
        structural_errors[0] = reduced_errors[0] = np.nan
    notes = []
    if not best.converged:
        notes.append("The search for the likelihood's maximum was still climbing when it stopped.")
    if np.isnan(structural_errors).all():
        notes.append("The likelihood is flat in some direction, so there are no standard errors.")
    factors = kalman_filter(best.theta, seen)[1]
    short, long, correlation = best.theta[[1, 5, 6]]
    observed = np.std(np.diff(factors[:, 1]) / np.sqrt(steps[1:]))
    if short > _OVERSTATED * observed:
        notes.append(
            f"The likelihood puts short-term volatility at {short:.0%}, but the factor itself "
            f"moved by {observed:.0%} a year: the parameter is bending the curve to fit its shape. "
            "The model's volatility is overstated. Value at risk and margin do not use it."
        )
    spans = [np.flatnonzero(groups == group) + 1 for group in np.unique(groups)]
    names = [f"error_{s[0]}" if s.size == 1 else f"error_{s[0]}_to_{s[-1]}" for s in spans]
    return Estimate(
        params=pd.Series(reduced_form(best.theta), index=list(PARAMETERS)),
        std_errors=reduced_errors,
        factors=factors,
        covariance=np.outer([long, short], [long, short]) * [[1, correlation], [correlation, 1]],
        structural=pd.DataFrame(
            {"estimate": best.theta, "std_error": structural_errors}, [*STRUCTURAL, *names]
        ),
        loglik=best.loglik,
        notes=tuple(notes),
    )


def _pricing_errors(
    panel: Panel, params: pd.Series, factors: np.ndarray, seasonal: np.ndarray
) -> np.ndarray:
    states = np.full((len(panel.dates), 2), np.nan)
    states[panel.fittable] = factors
    fitted = states[:, :1] + states[:, 1:] * np.exp(-params["kappa"] * panel.maturity)
    fitted += intercept(params, panel.maturity) + seasonal[panel.months[panel.contract]]
    return panel.log_price - fitted


def _at_limit(kappa: float) -> bool:
    return not 1.01 * KAPPA_RANGE[0] < kappa < 0.99 * KAPPA_RANGE[1]


def _warnings(estimate: Estimate, rmse: float, least_rmse: float) -> tuple[str, ...]:
    notes: list[str] = []
    if rmse > _POOR_ERROR_RATIO * max(least_rmse, 1e-4):
        notes.append(
            Note(
                f"This estimator's pricing error is {rmse:.2%}, where least squares reaches "
                f"{least_rmse:.2%}.",
                "poor estimator",
                "Use least squares to read the fitted curve.",
            )
        )
    if _at_limit(estimate.params["kappa"]):
        notes.append(
            f"κ stopped at {estimate.params['kappa']:.2f}, the edge of the range searched, so "
            "these contracts do not pin down the half-life of a shock."
        )
    covariance = estimate.covariance
    scale = np.sqrt(covariance[0, 0] * covariance[1, 1])
    if scale > 0 and covariance[0, 1] < _COLLINEAR * scale:
        notes.append(
            Note(
                "The two factors are nearly collinear: their shocks have a correlation of "
                f"{covariance[0, 1] / scale:.2f}, so they largely cancel. Do not read either "
                "factor, or the half-life, on its own.",
                "collinear factors",
                "Contracts with longer maturities would separate them.",
            )
        )
    if estimate.params["b1"] < 0:
        notes.append(
            "The curve bends the other way from the model's theory. The model still prices it, "
            "but its parameter b₁ then says nothing about volatility."
        )
    return tuple(notes)
