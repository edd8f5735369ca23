"""The parts of the price and its forecast, from statsmodels' smoother.

The diffuse start enters as regression effects, as in the likelihood. statsmodels' own diffuse
recursions fail where the first prices barely tell the states apart, as a few weeks do a season's.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.structural.estimation import Fit
from engine.structural.form import System
from engine.structural.likelihood import dummies


@dataclass(frozen=True)
class Smoothed:
    """The states given all prices, through the sample and beyond it. The level has its breaks."""

    states: np.ndarray  # period by state
    covariances: np.ndarray  # period by state by state
    level_error: float  # of the last level without its breaks

    def combine(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A weighted sum of the states in each period, and its standard error."""
        variances = self.covariances @ weights @ weights
        return self.states @ weights, np.sqrt(np.maximum(variances, 0))


def smooth(fit: Fit, ahead: int = 0) -> Smoothed:
    likelihood, form = fit.likelihood, fit.likelihood.form
    values = np.append(likelihood.values, np.full(ahead, np.nan))
    coefficients, doubt = likelihood.coefficients(fit.parameters)
    pulses = dummies(likelihood.interventions, len(values))
    columns = np.hstack([form.diffuse_columns(len(values)), pulses])
    # How each coefficient shows in each state.
    paths = np.pad(form.diffuse_paths(len(values)), [(0, 0), (0, 0), (0, pulses.shape[1])])
    steps = np.zeros_like(columns)
    steps[:, columns.shape[1] - pulses.shape[1] :] = pulses * [
        each.kind == "break" for each in likelihood.interventions
    ]
    paths[:, 0] += steps

    # In units of one period's shock, since statsmodels' tolerances are absolute.
    scale = np.sqrt(sum(fit.parameters.variances.values()))
    system = form.random_system(fit.parameters.scaled(scale**-2))
    moving = slice(len(system.design))
    random = _smoother(system, (values - columns @ coefficients) / scale, covariances=True)
    states = paths @ coefficients
    states[:, moving] += scale * random.smoothed_state.T

    # An error in a coefficient is partly made up for by the random states.
    exposure = paths
    for number, column in enumerate(columns.T):
        absorbed = _smoother(system, np.where(np.isnan(values), np.nan, column))
        exposure[:, moving, number] -= absorbed.smoothed_state.T
    covariances = exposure @ doubt @ exposure.transpose(0, 2, 1)
    own = scale**2 * random.smoothed_state_cov.transpose(2, 0, 1)
    covariances[:, moving, moving] += own

    last = len(likelihood.values) - 1
    bare = exposure[last, 0] - steps[last]
    return Smoothed(
        states, covariances, float(np.sqrt(max(own[last, 0, 0] + bare @ doubt @ bare, 0)))
    )


def _smoother(system: System, values: np.ndarray, covariances: bool = False) -> Any:
    from statsmodels.tsa.statespace import kalman_smoother

    size = len(system.design)
    model = kalman_smoother.KalmanSmoother(k_endog=1, k_states=size, tolerance=0)
    model.bind(values[:, None].copy())
    model["design"] = system.design[None]
    model["obs_cov"] = [[system.noise]]
    model["transition"] = system.transition
    model["selection"] = np.eye(size)
    model["state_cov"] = np.diag(system.shocks)
    model.initialize_known(np.zeros(size), np.diag(system.start))
    model.set_smoother_output(0, smoother_state=True, smoother_state_cov=covariances)
    return model.smooth()
