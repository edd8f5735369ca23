"""The parts of the price and its forecast, given all prices.

The diffuse start enters as regression effects, as in the likelihood. The usual diffuse recursions
fail where the first prices barely tell the states apart, as a few weeks do a season's.
"""

from dataclasses import dataclass

import numpy as np

from engine.structural.estimation import Fit
from engine.structural.form import Form
from engine.structural.kalman import CORE
from engine.structural.likelihood import Likelihood, dummies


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
    form, interventions = fit.likelihood.form, fit.likelihood.interventions
    values = np.append(fit.likelihood.values, np.full(ahead, np.nan))
    coefficients, doubt = fit.likelihood.coefficients(fit.parameters)
    diffuse = form.diffuse_paths(len(values))
    # How each coefficient shows in each state.
    paths = np.pad(diffuse, [(0, 0), (0, 0), (0, len(interventions))])
    steps = np.zeros_like(paths[:, 0])
    breaks = [each.kind == "break" for each in interventions]
    steps[:, diffuse.shape[2] :] = dummies(interventions, len(values)) * breaks
    paths[:, 0] += steps

    whole = Likelihood(values, form, interventions, form.design @ diffuse)
    random, own = whole.moments(fit.parameters)
    to_states = _from_kernels(form, diffuse, own.shape[1])
    random, own = to_states @ random, to_states @ own @ to_states.mT
    states = paths @ coefficients + random[:, :, -1]
    # An error in a coefficient is partly made up for by the random states.
    exposure = paths - random[:, :, :-1]
    covariances = exposure @ doubt @ exposure.mT + own

    last = len(fit.likelihood.values) - 1
    bare = exposure[last, 0] - steps[last]
    return Smoothed(
        states, covariances, float(np.sqrt(max(own[last, 0, 0] + bare @ doubt @ bare, 0)))
    )


def _from_kernels(form: Form, diffuse: np.ndarray, size: int) -> np.ndarray:
    """For each period, the matrix that turns the kernels' `size` states into the form's."""
    trend = form.trend_states.stop
    matrices = np.zeros((*diffuse.shape[:2], size))
    matrices[:, :trend, :trend] = np.eye(trend)
    if form.frequencies:
        matrices[:, form.cycle_states, 2:CORE] = np.eye(2)
    matrices[:, :, CORE:] = diffuse[:, :, trend : trend + size - CORE]
    return matrices
