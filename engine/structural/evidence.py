"""Whether the cycle and the season are real, and where each stands at the end of the sample."""

from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from engine.compute import Compute
from engine.structural.estimation import Fit, estimate, refit
from engine.structural.parameters import period_at_limit
from engine.structural.series import Sample
from engine.structural.smoothing import Smoothed

CycleVerdict = Literal["real", "tentative", "weak", "at_limit", "too_long"]

# The period is not identified without a cycle, so chi-squared does not apply. This value keeps
# false alarms near 5% or below on simulated prices with no cycle (benchmarks.structural.accuracy).
CYCLE_CRITICAL_VALUE = 8.0
SEASON_SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Cycle:
    """`statistic` is the likelihood ratio against swings that fade with no rhythm, an AR(1).

    `strict_statistic` is the same with both sides allowing for the momentum of averaged prices.
    The times to the next peak and trough count periods from the last one.
    """

    verdict: CycleVerdict
    statistic: float
    strict_statistic: float
    amplitude: float
    rising: bool
    to_peak: float
    to_trough: float
    critical_value: ClassVar[float] = CYCLE_CRITICAL_VALUE

    @property
    def real(self) -> bool:
        return self.verdict == "real"


@dataclass(frozen=True)
class Seasonality:
    """The latest `effect` and its `std_error` by month (or a quarter's first), and their F test."""

    pattern: pd.DataFrame
    p_value: float

    @property
    def real(self) -> bool:
        return self.p_value < SEASON_SIGNIFICANCE


def read_cycle(fit: Fit, smoothed: Smoothed, sample: Sample, compute: Compute) -> Cycle | None:
    form = fit.likelihood.form
    if not form.frequencies:
        return None
    statistic, strict = (compute(_rhythm_statistic, fit, averaged) for averaged in (False, True))
    period = fit.cycle_period

    verdict: CycleVerdict = "real"
    if statistic < CYCLE_CRITICAL_VALUE:
        verdict = "weak"
    elif period_at_limit(fit) and form.frequencies[0] < form.frequencies[1]:
        verdict = "at_limit"
    elif 2 * period > len(sample):
        verdict = "too_long"
    elif strict < CYCLE_CRITICAL_VALUE:
        verdict = "tentative"
    # Left alone, the cycle h periods on is amplitude · damping^h · cos(frequency · h − phase).
    value, companion = smoothed.states[len(sample) - 1, form.cycle_states]
    turn = np.arctan2(companion, value) / (2 * np.pi)
    to_peak, to_trough = float(turn % 1 * period), float((turn + 0.5) % 1 * period)
    amplitude = float(np.hypot(value, companion))
    return Cycle(verdict, statistic, strict, amplitude, to_peak < to_trough, to_peak, to_trough)


def _rhythm_statistic(fit: Fit, averaged: bool) -> float:
    likelihood = fit.likelihood.with_form(averaged=averaged)
    # Start from the same model, written in that form.
    noise = fit.parameters.variances["irregular"]
    noise += noise - likelihood.form.noise(fit.parameters)
    start = replace(fit.parameters, variances=fit.parameters.variances | {"irregular": noise})
    rhythm = refit(likelihood, start)
    no_rhythm = estimate(
        likelihood.with_form(frequencies=(0.0, 0.0)),
        replace(rhythm.parameters, frequency=0.0),
    )
    return 2 * (rhythm.loglik - no_rhythm.loglik)


def read_season(fit: Fit, smoothed: Smoothed, sample: Sample) -> Seasonality | None:
    form = fit.likelihood.form
    if form.season == "none":
        return None
    block, last = form.season_states, len(sample) - 1
    state, covariance = smoothed.states[last, block], smoothed.covariances[last, block, block]
    wald = state @ np.linalg.pinv(covariance, hermitian=True) @ state
    p_value = fdtrc(len(state), fit.likelihood.freedom, max(wald, 0) / len(state))

    coming_year = form.diffuse_columns(sample.per_year + 1)[1:, form.trend_states.stop :]
    months = sample.dates(sample.per_year)[len(sample) :].month.rename("month")
    weights = pd.DataFrame(coming_year).groupby(months).mean()
    variances = ((weights @ covariance) * weights).sum(axis=1).clip(lower=0)
    pattern = pd.DataFrame({"effect": weights @ state, "std_error": np.sqrt(variances)})
    return Seasonality(pattern, float(p_value))
