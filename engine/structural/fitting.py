"""From a sample to its fitted model: the steps that the full sample and a holdout test share."""

from dataclasses import dataclass
from math import isfinite

from engine.compute import Compute, afresh
from engine.errors import InputError
from engine.notes import Note
from engine.progress import Progress, portion
from engine.structural.estimation import Fit, estimate
from engine.structural.form import specify
from engine.structural.interventions import add_given, detect
from engine.structural.likelihood import Likelihood
from engine.structural.parameters import period_at_limit
from engine.structural.series import Sample
from engine.structural.settings import Settings


@dataclass(frozen=True)
class Fitted:
    first: Fit  # with the given interventions only
    final: Fit
    notes: tuple[str, ...]


def fit_sample(
    sample: Sample, settings: Settings, progress: Progress | None = None, compute: Compute = afresh
) -> Fitted:
    """Each step goes through `compute`, so new settings for detection repeat only what differs."""
    step = portion(progress, 0, 0.3 if settings.detect else 1)
    first, notes = first_fit(sample, settings, step, compute)
    final = first
    if settings.detect:
        final, detection_notes = detect(first, sample, settings, portion(progress, 0.3, 1), compute)
        notes += detection_notes
    if (len(sample) - 1, "break") in final.likelihood.interventions:
        notes += (
            f"The break of {sample.label(len(sample) - 1)} is in the last {sample.unit}, too "
            "recent to tell from an outlier. The forecast takes it to be lasting.",
        )
    if not final.converged:
        notes += (
            Note(
                "The fit did not converge: the figures are the best found from several starts, and "
                "the standard errors may be wrong.",
                "not converged",
                "Try a simpler trend, or no cycle or season.",
            ),
        )
    return Fitted(first, final, notes)


def first_fit(
    sample: Sample, settings: Settings, progress: Progress | None, compute: Compute
) -> tuple[Fit, tuple[str, ...]]:
    """With the given interventions only, and its notes."""
    form, notes = specify(sample, settings)
    likelihood = Likelihood(sample.values, form)
    _refuse_degenerate(likelihood, sample)
    likelihood, given_notes = add_given(likelihood, sample, settings)
    fit = compute(estimate, likelihood, progress=progress)
    if not isfinite(fit.loglik):
        raise InputError(
            "The model cannot be fitted to these prices from any start. "
            "Try a simpler trend, or no cycle or season."
        )
    return fit, notes + given_notes


def serves_range(fit: Fit, sample: Sample, settings: Settings) -> bool:
    """Whether a fit under another range for the cycle is also the best under these settings'."""
    form, searched = specify(sample, settings)[0], fit.likelihood.form.frequencies
    if not (form.frequencies and searched):
        return form.frequencies == searched
    lowest, highest = form.frequencies
    if period_at_limit(fit) or not 1.01 * lowest < fit.parameters.frequency < 0.99 * highest:
        return False
    if searched[0] <= lowest and highest <= searched[1]:
        return True
    wider = Likelihood(sample.values, form, fit.likelihood.interventions)
    return estimate(wider).loglik < fit.loglik + 0.01


def _refuse_degenerate(likelihood: Likelihood, sample: Sample) -> None:
    span = f"From {sample.label(0)} to {sample.label(len(sample) - 1)}"
    if likelihood.exact:
        raise InputError(
            f"{span} the price is constant, or follows a fixed line or yearly pattern exactly, so "
            "there is no movement to measure. Pick another series."
        )
    if not likelihood.identified:
        raise InputError(
            f"{span} the prices are too scattered to tell the season from the trend. "
            "Turn the season off, or pick another series."
        )
