"""The exact diffuse likelihood, with the scale and all regression effects concentrated out.

The first trend and season and the interventions are columns of a regression whose errors follow the
state space model (de Jong's augmented filter). That keeps them out of the state and of the search.
"""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from engine.structural.form import Form, Parameters, System
from engine.structural.kalman import filter_columns

Kind = Literal["break", "outlier"]
_SPARE_PRICES = 10  # left to estimate the variances from


class Intervention(NamedTuple):
    position: int
    kind: Kind


def dummies(interventions: tuple[Intervention, ...], size: int) -> np.ndarray:
    """A break is 1 from its period on, and an outlier in its period alone."""
    columns = np.zeros((size, len(interventions)))
    for column, (position, kind) in enumerate(interventions):
        columns[position : None if kind == "break" else position + 1, column] = 1
    return columns


class Filtered(NamedTuple):
    system: System
    innovations: np.ndarray
    variances: np.ndarray
    gains: np.ndarray
    factor: np.ndarray  # lower Cholesky factor of the innovations' cross products; data last


class Likelihood:
    """Of one series, form and set of interventions, as a function of the parameters."""

    def __init__(
        self,
        values: np.ndarray,
        form: Form,
        interventions: tuple[Intervention, ...] = (),
        diffuse: np.ndarray | None = None,
    ) -> None:
        self.values, self.form, self.interventions = values, form, interventions
        self.observed = np.isfinite(values)
        self._diffuse = form.diffuse_columns(len(values)) if diffuse is None else diffuse
        regressors = np.hstack([self._diffuse, dummies(interventions, len(values))])
        known = values[self.observed]
        self.freedom = len(known) - regressors.shape[1]
        # Taking out a first fit changes no result, and spares the cross products a cancellation.
        self._first_fit, _, rank, _ = np.linalg.lstsq(regressors[self.observed], known, rcond=1e-10)
        remainder = np.where(self.observed, values - regressors @ self._first_fit, 0)
        self._columns = np.column_stack([regressors, remainder])
        self.identified = rank == regressors.shape[1] and self.freedom >= min(
            _SPARE_PRICES, len(known) // 2
        )
        self.exact = bool(np.abs(remainder).max() <= 1e-9 * np.abs(known).max())

    def with_interventions(self, interventions: tuple[Intervention, ...]) -> "Likelihood":
        return Likelihood(self.values, self.form, interventions, self._diffuse)

    def with_fixed_season(self) -> "Likelihood":
        form = replace(self.form, moving_season=False)
        return Likelihood(self.values, form, self.interventions, self._diffuse)

    def filter(self, parameters: Parameters) -> Filtered:
        system = self.form.random_system(parameters)
        innovations, variances, gains = filter_columns(
            self._columns,
            self.observed,
            system.design,
            system.transition,
            system.shocks,
            system.start,
            float(system.noise),
        )
        factor = np.linalg.cholesky(innovations.T @ innovations)
        return Filtered(system, innovations, variances, gains, factor)

    def concentrated(self, parameters: Parameters) -> tuple[float, float]:
        """The log-likelihood at the best multiple of these variances, and that multiple."""
        try:
            filtered = self.filter(parameters)
        except np.linalg.LinAlgError:
            return -np.inf, 1.0
        diagonal = filtered.factor.diagonal()
        scale = diagonal[-1] ** 2 / self.freedom
        deviance = (
            (self.freedom + len(diagonal) - 1) * np.log(2 * np.pi)
            + np.log(filtered.variances).sum()
            + 2 * np.log(diagonal[:-1]).sum()
            + self.freedom * (np.log(scale) + 1)
        )
        return (-deviance / 2, scale) if np.isfinite(deviance) else (-np.inf, 1.0)

    def at(self, parameters: Parameters) -> float:
        """The log-likelihood at exactly these variances."""
        best, scale = self.concentrated(parameters)
        return best + self.freedom * (np.log(scale) + 1 - scale) / 2

    def coefficients(self, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
        """Generalised least squares estimates and their covariance: the start, then the effects."""
        factor = self.filter(parameters).factor
        inverse = solve_triangular(factor[:-1, :-1], np.eye(len(factor) - 1), lower=True)
        return self._first_fit + inverse.T @ factor[-1, :-1], inverse.T @ inverse

    def effects(self, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
        """Those of the interventions alone."""
        coefficients, covariance = self.coefficients(parameters)
        own = slice(self._diffuse.shape[1], None)
        return coefficients[own], covariance[own, own]
