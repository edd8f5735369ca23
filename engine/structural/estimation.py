"""Maximum likelihood with no starting values from the user."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from scipy.optimize import minimize

from engine.progress import Progress, report
from engine.structural.form import Form, Parameters
from engine.structural.likelihood import Likelihood

# A variance is searched as log(1 + ratio / resolution), with the ratio taken to the largest. That
# is a log where the variance matters, and still reaches an exact zero, where optima often lie.
RESOLUTION = {"level": 1e-3, "slope": 1e-7, "season": 1e-5, "cycle": 1e-4, "irregular": 1e-2}
_LARGEST_RATIO = 1e3
MOST_DAMPING = 0.99999
_ITERATIONS = 100
_RESTARTS = 4
_WORST = 1e10  # the loss where the likelihood cannot be computed
_PROBE = 1e-2
_FLAT = 0.02  # a slope of the log-likelihood, in the searched coordinates, that counts as none
_START_PERIODS = 4


@dataclass(frozen=True)
class Fit:
    likelihood: Likelihood
    parameters: Parameters
    loglik: float
    converged: bool

    @property
    def cycle_period(self) -> float:
        return 2 * np.pi / self.parameters.frequency if self.likelihood.form.frequencies else np.nan

    @property
    def damping(self) -> float:
        return self.parameters.damping if self.likelihood.form.frequencies else np.nan


class _Coordinates:
    """Parameters as the vector that the optimiser moves, with the largest variance held at one."""

    def __init__(self, likelihood: Likelihood, start: Parameters) -> None:
        self.likelihood, form = likelihood, likelihood.form
        self.pivot = _largest(start)
        self.start = start.scaled(1 / start.variances[self.pivot])
        self.free = [name for name in form.variances if name != self.pivot]
        self.resolution = np.array([RESOLUTION[name] for name in self.free])
        ratios = np.array([self.start.variances[name] for name in self.free])
        first = list(np.log1p(ratios / self.resolution))
        self.bounds = [(0.0, top) for top in np.log1p(_LARGEST_RATIO / self.resolution)]
        if form.frequencies:
            first.append(-np.log1p(-start.damping))
            self.bounds.append((0.0, -np.log1p(-MOST_DAMPING)))
            lowest, highest = form.frequencies
            if lowest < highest:
                first.append(np.log(start.frequency))
                self.bounds.append((np.log(lowest), np.log(highest)))
        self.first = np.array(first)

    def parameters(self, point: np.ndarray) -> Parameters:
        ratios = self.resolution * np.expm1(point[: len(self.free)])
        variances = self.start.variances | dict(zip(self.free, ratios.tolist(), strict=True))
        cycle = point[len(self.free) :]
        damping = -np.expm1(-cycle[0]) if len(cycle) else 0.0
        frequency = np.exp(cycle[1]) if len(cycle) > 1 else self.start.frequency
        return Parameters(variances, float(frequency), float(damping))

    def loss(self, point: np.ndarray) -> float:
        return min(-self.likelihood.concentrated(self.parameters(point))[0], _WORST)

    def loss_and_gradient(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        parameters = self.parameters(point)
        loglik, score = self.likelihood.score(parameters)
        if not score:
            return _WORST, np.zeros(len(point))
        slopes = [score[n] * (parameters.variances[n] + RESOLUTION[n]) for n in self.free]
        slopes.append(score["damping"] * (1 - parameters.damping))
        slopes.append(score["frequency"] * parameters.frequency)
        return -loglik, -np.array(slopes[: len(point)])

    def is_minimum(self, point: np.ndarray, gradient: np.ndarray) -> bool:
        """Judged here, since the optimiser's own flag is often wrong either way."""
        limits = np.transpose(self.bounds)
        if np.abs(np.clip(point - gradient, *limits) - point).max() < _FLAT:
            return True
        # The gradient is not flat right beside a very sharp peak, so look around as well.
        steps = _PROBE * np.vstack([np.eye(len(point)), -np.eye(len(point))])
        around = min(self.loss(np.clip(point + step, *limits)) for step in steps)
        return bool(around > self.loss(point) - _FLAT * _PROBE)


def _largest(parameters: Parameters) -> str:
    return max(parameters.variances, key=parameters.variances.__getitem__)


def refit(likelihood: Likelihood, start: Parameters) -> Fit:
    """Climb to the nearest maximum."""
    converged = True
    for _ in range(_RESTARTS):
        coordinates = _Coordinates(likelihood, start)
        if not coordinates.bounds:
            break
        found = minimize(
            coordinates.loss_and_gradient,
            coordinates.first,
            jac=True,
            method="L-BFGS-B",
            bounds=coordinates.bounds,
            options={"maxiter": _ITERATIONS, "ftol": 1e-11, "gtol": _FLAT / 4, "maxls": 12},
        )
        start = coordinates.parameters(found.x)
        converged = coordinates.is_minimum(found.x, found.jac)
        # The variance held at one cannot reach zero, so another takes its place once well ahead.
        if converged and start.variances[_largest(start)] < 3:
            break
    loglik, scale = likelihood.concentrated(start)
    return Fit(likelihood, start.scaled(scale), float(loglik), converged)


def estimate(
    likelihood: Likelihood, earlier: Parameters | None = None, progress: Progress | None = None
) -> Fit:
    """The best maximum from several starts: the likeliest of each family, and any earlier fit."""
    form = likelihood.form
    starts = [
        max(family, key=lambda start: likelihood.concentrated(start)[0])
        for family in _families(form)
    ]
    fits = [refit(likelihood, earlier)] if earlier else []
    # A moving season costs twice as much to filter, and barely interacts with the rest.
    steady = likelihood.with_form(moving_season=False)
    climbed = []
    for number, start in enumerate(starts):
        report(progress, number / len(starts), f"Fitting from start {number + 1} of {len(starts)}")
        climbed.append(refit(steady, start))
    for fit in _distinct(climbed):
        fits.append(refit(likelihood, _free_season(likelihood, fit.parameters)))
    return max(fits, key=lambda fit: fit.loglik)


def _distinct(fits: list[Fit]) -> Iterator[Fit]:
    last = np.inf
    for fit in sorted(fits, key=lambda fit: -fit.loglik):
        if last - fit.loglik > 0.01:
            last = fit.loglik
            yield fit


def _free_season(likelihood: Likelihood, parameters: Parameters) -> Parameters:
    if "season" not in likelihood.form.variances:
        return parameters
    largest = parameters.variances[_largest(parameters)]
    return max(
        (
            replace(parameters, variances=parameters.variances | {"season": ratio * largest})
            for ratio in (0, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1)
        ),
        key=lambda start: likelihood.concentrated(start)[0],
    )


def _families(form: Form) -> Iterator[list[Parameters]]:
    """Groups of starts, each near a kind of maximum that real prices have."""

    def grid(
        frequencies: list[float], dampings: list[float], **ratios: list[float]
    ) -> list[Parameters]:
        names = [name for name in form.variances if name != "season"]
        return [
            Parameters(dict(zip(names, variances, strict=True)), float(frequency), damping)
            for frequency, damping, *variances in product(
                frequencies, dampings, *(ratios[name] for name in names)
            )
        ]

    if not form.frequencies:
        yield grid([0], [0], level=[0.01, 1], slope=[1e-6, 1e-3], irregular=[1])
        yield grid([0], [0], level=[1], slope=[1e-4, 0.1, 1], irregular=[0.1])
        return
    lowest, highest = form.frequencies
    edges = np.geomspace(lowest, highest, _START_PERIODS + 1) if lowest < highest else [lowest] * 2
    for low, high in pairwise(edges):
        # The cycle carries most of the movement.
        yield grid(
            [np.sqrt(low * high)],
            [0.8, 0.95],
            level=[0.01],
            slope=[1e-6, 1e-4, 1e-2],
            cycle=[1],
            irregular=[0.01, 1],
        )
    # The trend carries it, and the cycle is small and regular.
    fine = list(np.geomspace(lowest, highest, 24)) if lowest < highest else [lowest]
    yield grid(fine, [0.99], level=[1], slope=[1e-4, 1], cycle=[0.01], irregular=[0.3])
    # The cycle is short-lived, and the trend supple.
    yield grid(
        [lowest, highest], [0.5, 0.8], level=[1], slope=[1e-2, 1e-1], cycle=[1], irregular=[0.01]
    )
