"""The parts of the price and its forecast, from statsmodels' exact diffuse smoother."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.structural.estimation import Fit
from engine.structural.form import Form, Parameters
from engine.structural.likelihood import dummies


@dataclass(frozen=True)
class Smoothed:
    """The states given all prices, through the sample and beyond it. The level has its breaks."""

    states: np.ndarray  # period by state
    covariances: np.ndarray  # period by state by state, with the doubt about the interventions
    level_error: float  # of the last level without its breaks
    predictions: np.ndarray  # one step ahead; missing at the start and at interventions
    residuals: np.ndarray  # their errors, standardised

    def combine(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A weighted sum of the states in each period, and its standard error."""
        variances = self.covariances @ weights @ weights
        return self.states @ weights, np.sqrt(np.maximum(variances, 0))


def smooth(fit: Fit, ahead: int = 0) -> Smoothed:
    likelihood = fit.likelihood
    interventions, size = likelihood.interventions, len(likelihood.values)
    effects, effect_covariance = likelihood.effects(fit.parameters)
    columns = dummies(interventions, size + ahead)
    values = np.append(likelihood.values, np.full(ahead, np.nan))
    whole = _Smoother(likelihood.form, fit.parameters, values - columns @ effects)
    states, covariances, errors, variances = whole.everything()

    # An error in an effect moves each state by that state's share of the effect's column.
    exposure = np.zeros((*states.shape, len(interventions)))
    for number, column in enumerate(columns.T):
        exposure[:, :, number] = -whole.states_of(np.where(np.isnan(values), np.nan, column))
    last = exposure[size - 1, 0]
    level_variance = covariances[size - 1, 0, 0] + last @ effect_covariance @ last
    steps = columns * [each.kind == "break" for each in interventions]
    states[:, 0] += steps @ effects
    exposure[:, 0] += steps
    covariances += exposure @ effect_covariance @ exposure.transpose(0, 2, 1)

    for each in interventions:  # fitted, not predicted
        errors[each.position + likelihood.observed[each.position :].argmax()] = np.nan
    return Smoothed(
        states,
        covariances,
        float(np.sqrt(max(level_variance, 0))),
        (values - errors)[:size],
        (errors / np.sqrt(variances))[:size],
    )


def one_step_errors(fit: Fit, values: np.ndarray) -> np.ndarray:
    """Over a longer series, with the parameters and effects left as they were fitted."""
    effects, _ = fit.likelihood.effects(fit.parameters)
    net = values - dummies(fit.likelihood.interventions, len(values)) @ effects
    return _Smoother(fit.likelihood.form, fit.parameters, net).everything()[2]


class _Smoother:
    """Works in units of one period's shock, since statsmodels' tolerances are absolute."""

    def __init__(self, form: Form, parameters: Parameters, values: np.ndarray) -> None:
        self.form, self.values = form, values
        self.scale = np.sqrt(sum(parameters.variances.values()))
        self.system = form.system(parameters.scaled(self.scale**-2))

    def everything(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The states and their covariances, then the one-step errors and their variances."""
        output = self._model(self.values / self.scale).smooth()
        proper = np.isfinite(self.values) & (output.forecasts_error_diffuse_cov[0, 0] < 1e-8)
        return (
            output.smoothed_state.T * self.scale,
            output.smoothed_state_cov.transpose(2, 0, 1) * self.scale**2,
            np.where(proper, output.forecasts_error[0] * self.scale, np.nan),
            np.where(proper, output.forecasts_error_cov[0, 0] * self.scale**2, np.nan),
        )

    def states_of(self, values: np.ndarray) -> np.ndarray:
        model = self._model(values)
        model.set_smoother_output(0, smoother_state=True)
        return model.smooth().smoothed_state.T

    def _model(self, values: np.ndarray) -> Any:
        from statsmodels.tsa.statespace.initialization import Initialization
        from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

        system, size = self.system, len(self.system.design)
        model = KalmanSmoother(k_endog=1, k_states=size, tolerance=0)
        model.bind(values[:, None].copy())
        model["design"] = system.design[None]
        model["obs_cov"] = [[system.noise]]
        model["transition"] = system.transition
        model["selection"] = np.eye(size)
        model["state_cov"] = np.diag(system.shocks)
        start = Initialization(size)
        for block in (self.form.trend_states, self.form.season_states):
            if block.stop > block.start:
                start.set((block.start, block.stop), "diffuse")
        if self.form.frequencies:
            cycle = self.form.cycle_states
            start.set(
                (cycle.start, cycle.stop), "known", stationary_cov=np.diag(system.start[cycle])
            )
        model.initialize(start)
        return model
