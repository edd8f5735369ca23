"""The paper's Table 2: variances, q-ratios and the cycle's parameters, with standard errors."""

import numpy as np
import pandas as pd

from engine.structural.estimation import MOST_DAMPING, RESOLUTION, Fit
from engine.structural.form import Parameters

_STEP = 1e-3
_ALL_BUT_ZERO = 0.01  # of the search's resolution: such a variance is on its boundary


def period_at_limit(fit: Fit) -> bool:
    limits = fit.likelihood.form.frequencies or ()
    return bool(np.isclose(fit.parameters.frequency, limits, rtol=1e-3).any())


def parameter_tables(fit: Fit) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The variances, and the cycle. An estimate on its boundary has no standard error."""
    parameters, form = fit.parameters, fit.likelihood.form
    errors = _standard_errors(fit)
    estimates = pd.Series({name: parameters.variances[name] for name in form.variances})
    variances = pd.DataFrame(
        {
            "estimate": estimates,
            "std_error": errors.reindex(estimates.index),
            "q_ratio": estimates / estimates.max(),
        }
    )
    rows = {}
    if form.frequencies:
        frequency, damping = parameters.frequency, parameters.damping
        frequency_error = errors.get("frequency", np.nan)
        rows = {
            "period": (2 * np.pi / frequency, 2 * np.pi * frequency_error / frequency**2),
            "frequency": (frequency, frequency_error),
            "damping": (damping, errors.get("damping", np.nan)),
            "variance": (parameters.variances["cycle"] / (1 - damping**2), np.nan),
        }
    return variances, pd.DataFrame.from_dict(rows, "index", float, ["estimate", "std_error"])


def _standard_errors(fit: Fit) -> pd.Series:
    """From the curvature in the parameters that lie inside their range, the rest held fixed."""
    parameters = fit.parameters
    centre = parameters.variances | {
        "frequency": parameters.frequency,
        "damping": parameters.damping,
    }
    least = _ALL_BUT_ZERO * max(parameters.variances.values())
    steps = {n: _STEP * v for n, v in parameters.variances.items() if v > least * RESOLUTION[n]}
    if "cycle" in steps and parameters.damping > 0:
        if not period_at_limit(fit):
            steps["frequency"] = _STEP * parameters.frequency
        if not np.isclose(parameters.damping, MOST_DAMPING, rtol=1e-7):
            steps["damping"] = _STEP * (1 - parameters.damping)
    names = list(steps)

    def slopes(name: str, direction: int) -> np.ndarray:
        values = centre | {name: centre[name] + direction * steps[name]}
        frequency, damping = values.pop("frequency"), values.pop("damping")
        found = fit.likelihood.slopes_at(Parameters(values, frequency, damping))
        return np.array([found[each] * steps[each] for each in names])

    try:
        changes = np.array([slopes(name, -1) - slopes(name, 1) for name in names])
        factor = np.linalg.cholesky((changes + changes.T) / 4)
    except np.linalg.LinAlgError:  # not a maximum
        return pd.Series(np.nan, names)
    return pd.Series(steps) * np.linalg.norm(np.linalg.inv(factor), axis=0)
