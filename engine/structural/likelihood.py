"""The exact diffuse likelihood, with the scale and all regression effects concentrated out.

The first trend and season and the interventions are columns of a regression whose errors follow the
state space model (de Jong's augmented filter). That keeps them out of the state and of the search.
"""

import cmath
from copy import copy
from dataclasses import dataclass, replace
from math import inf, isfinite, log, pi
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy.linalg.blas import dgemm, dsyrk
from scipy.linalg.lapack import dpotrf, dtrtri

from engine.structural.backward import pass_back
from engine.structural.form import Form, Parameters
from engine.structural.kalman import CORE, filter_columns

Kind = Literal["break", "outlier"]
_SPARE_PRICES = 10  # left to estimate the variances from
_NO_HISTORY = np.empty((0, 0, 0))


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
    motion: np.ndarray
    innovations: np.ndarray
    variances: np.ndarray
    gains: np.ndarray
    factor: np.ndarray  # lower Cholesky factor of the innovations' cross products; data last


@dataclass(init=False, eq=False)
class Likelihood:
    """Of one series, form and set of interventions, as a function of the parameters.

    A cache knows and weighs it by its fields, so they include the large arrays.
    """

    values: np.ndarray
    form: Form
    interventions: tuple[Intervention, ...]
    _diffuse: np.ndarray
    _columns: np.ndarray
    _season: tuple[np.ndarray, np.ndarray]  # loadings and pairs, empty unless the season moves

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
        self._season = self._moving_season()

    def with_interventions(self, interventions: tuple[Intervention, ...]) -> "Likelihood":
        return Likelihood(self.values, self.form, interventions, self._diffuse)

    def with_form(self, **changes: Any) -> "Likelihood":
        """For changes that leave the regression as it is: not to the kind of trend or season."""
        changed = copy(self)
        changed.form = replace(self.form, **changes)
        changed._season = changed._moving_season()
        return changed

    def _moving_season(self) -> tuple[np.ndarray, np.ndarray]:
        moving = slice(None if "season" in self.form.variances else 0)
        loadings = self._diffuse[:, self.form.trend_states.stop :]
        return loadings[:, moving].copy(), self.form.season_pairs(len(loadings))[:, moving].copy()

    def filter(self, parameters: Parameters, history: np.ndarray = _NO_HISTORY) -> Filtered:
        motion = self.form.motion(parameters)
        innovations, variances, gains = filter_columns(
            self._columns, self.observed, *self._season, motion, history
        )
        # SciPy's BLAS, as the optimiser uses: NumPy's has threads of its own, and the two collide.
        factor, failed = dpotrf(dsyrk(1.0, innovations.T, lower=True), lower=True)
        if failed:
            raise np.linalg.LinAlgError("The regression's columns cannot be told apart.")
        return Filtered(motion, innovations, variances, gains, factor)

    def moments(self, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
        """The kernels' states given all periods, for each regressor and then for the residual.

        With them comes their covariance, were the coefficients known.
        """
        (periods, width), size = self._columns.shape, CORE + self._season[0].shape[1]
        before = np.zeros((periods, size, width + size))
        filtered = self.filter(parameters, before)
        after = np.zeros((periods, size + 1, width + size))
        self.pass_back(filtered, after)
        predicted = before[:, :, width:]
        moves = predicted @ after[:, 1:]
        states = before[:, :, :width] + moves[:, :, :width]
        factor = filtered.factor
        states[:, :, -1] -= states[:, :, :-1] @ np.linalg.solve(factor[:-1, :-1].T, factor[-1, :-1])
        return states, predicted - moves[:, :, width:] @ predicted

    def pass_back(self, filtered: Filtered, history: np.ndarray = _NO_HISTORY) -> tuple[float, ...]:
        motion, innovations, variances, gains, _ = filtered
        return pass_back(
            innovations, variances, gains, self.observed, *self._season, motion, history
        )

    def concentrated(self, parameters: Parameters) -> tuple[float, float]:
        """The log-likelihood at the best multiple of these variances, and that multiple."""
        try:
            return self._concentrated(self.filter(parameters))
        except np.linalg.LinAlgError:
            return -inf, 1.0

    def _concentrated(self, filtered: Filtered) -> tuple[float, float]:
        *regression, residual = filtered.factor.diagonal().tolist()
        scale = residual**2 / self.freedom
        deviance = (
            (self.freedom + len(regression)) * log(2 * pi)
            + np.log(filtered.variances).sum()
            + 2 * sum(map(log, regression))
            + self.freedom * (log(scale) + 1)
        )
        return (-deviance / 2, scale) if isfinite(deviance) else (-inf, 1.0)

    def score(self, parameters: Parameters) -> tuple[float, dict[str, float]]:
        """The concentrated log-likelihood, and its derivatives by name if it is finite."""
        try:
            filtered = self.filter(parameters)
        except np.linalg.LinAlgError:
            return -inf, {}
        loglik, scale = self._concentrated(filtered)
        if not isfinite(loglik):
            return loglik, {}
        return loglik, self._slopes(parameters, filtered, scale)

    def slopes_at(self, parameters: Parameters) -> dict[str, float]:
        """The derivatives of the log-likelihood at exactly these variances."""
        return self._slopes(parameters, self.filter(parameters), 1.0)

    def _slopes(self, parameters: Parameters, filtered: Filtered, scale: float) -> dict[str, float]:
        whitening = dtrtri(filtered.factor, lower=True)[0]
        whitening[-1] *= filtered.factor[-1, -1] / scale**0.5
        whitened = filtered._replace(innovations=dgemm(1.0, whitening, filtered.innovations.T).T)
        level, slope, cycle, season, noise, *lagged = (-x / 2 for x in self.pass_back(whitened))
        # The cycle's covariance at lag h is spread · Re (damping · e^(i frequency))^h.
        damping = parameters.damping
        spread = parameters.variances.get("cycle", 0) / (1 - damping**2)
        turned = 2 * spread * complex(*lagged) * cmath.exp(1j * parameters.frequency)
        averaging = noise / 6 if self.form.averaged else 0
        return {
            "level": level - averaging,
            "slope": slope,
            "cycle": cycle - averaging,
            "season": season,
            "irregular": noise,
            "damping": turned.real + 2 * damping * spread * cycle,
            "frequency": -damping * turned.imag,
        }

    def coefficients(self, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
        """Generalised least squares estimates and their covariance: the start, then the effects."""
        factor = self.filter(parameters).factor
        inverse = dtrtri(factor[:-1, :-1], lower=True)[0]
        return self._first_fit + inverse.T @ factor[-1, :-1], inverse.T @ inverse

    def effects(self, parameters: Parameters) -> tuple[np.ndarray, np.ndarray]:
        """Those of the interventions alone."""
        coefficients, covariance = self.coefficients(parameters)
        own = slice(self._diffuse.shape[1], None)
        return coefficients[own], covariance[own, own]
