"""From a sample to its fitted model: the steps that the full sample and a holdout test share."""

from dataclasses import dataclass
from math import isfinite

from engine.errors import InputError
from engine.progress import Progress, portion
from engine.structural.estimation import Fit, estimate
from engine.structural.form import specify
from engine.structural.interventions import add_given, detect
from engine.structural.likelihood import Likelihood
from engine.structural.series import Sample
from engine.structural.settings import Settings


@dataclass(frozen=True)
class Fitted:
    first: Fit  # with the given interventions only
    final: Fit
    notes: tuple[str, ...]


def fit_sample(sample: Sample, settings: Settings, progress: Progress | None = None) -> Fitted:
    form, notes = specify(sample, settings)
    likelihood = Likelihood(sample.values, form)
    _refuse_degenerate(likelihood, sample)
    likelihood, given_notes = add_given(likelihood, sample, settings)
    final = first = estimate(
        likelihood, progress=portion(progress, 0, 0.3 if settings.detect else 1)
    )
    if not isfinite(first.loglik):
        raise InputError(
            "The model cannot be fitted to these prices from any start. "
            "Try a simpler trend, or no cycle or season."
        )
    notes += given_notes
    if settings.detect:
        final, detection_notes = detect(first, sample, settings, portion(progress, 0.3, 1))
        notes += detection_notes
    if (len(sample) - 1, "break") in final.likelihood.interventions:
        notes += (
            f"The break of {sample.label(len(sample) - 1)} is in the last {sample.unit}, too "
            "recent to tell from an outlier. The forecast takes it to be lasting.",
        )
    if not final.converged:
        notes += (
            "The fit did not converge: the figures are the best found from several starts, and "
            "the standard errors may be wrong. Try a simpler trend, or no cycle or season.",
        )
    return Fitted(first, final, notes)


def _refuse_degenerate(likelihood: Likelihood, sample: Sample) -> None:
    span = f"From {sample.label(0)} to {sample.label(len(sample) - 1)}"
    if likelihood.exact:
        raise InputError(
            f"{span} the price is constant, or follows a fixed line or yearly pattern exactly, so "
            "there is no movement to measure. Pick another series or a wider date range."
        )
    if not likelihood.identified:
        raise InputError(
            f"{span} the prices are too scattered to tell the season from the trend. "
            "Turn the season off, or choose a longer period."
        )
