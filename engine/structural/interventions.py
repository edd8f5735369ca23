"""Breaks and outliers: those that the user gives, and de Jong and Penzer's search for more."""

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular
from scipy.special import ndtr

from engine.compute import Compute
from engine.phrases import count, listing
from engine.progress import Progress, portion, report
from engine.structural.estimation import Fit, estimate, refit
from engine.structural.likelihood import Intervention, Kind, Likelihood
from engine.structural.series import Sample
from engine.structural.settings import Settings

KINDS: tuple[Kind, ...] = ("break", "outlier")
YEARS_FOR_EACH = 5
_MOST_GIVEN = 60
_TIE = 1e-6


def add_given(
    likelihood: Likelihood, sample: Sample, settings: Settings
) -> tuple[Likelihood, tuple[str, ...]]:
    """With the user's interventions, and a note on each that cannot be used."""
    notes = []
    for kind, dates in zip(KINDS, (settings.breaks, settings.outliers), strict=True):
        for date in dates:
            new = Intervention(sample.position(date), kind)
            name = f"The {kind} of {sample.label(new.position)}"
            if new in likelihood.interventions:
                notes.append(f"{name} was given twice, and counts once.")
            elif reason := _objection(likelihood, sample, new):
                notes.append(f"{name} is left out: {reason}.")
            else:
                likelihood = likelihood.with_interventions((*likelihood.interventions, new))
    return likelihood, tuple(dict.fromkeys(notes))


def _objection(likelihood: Likelihood, sample: Sample, new: Intervention) -> str | None:
    if not 0 <= new.position < len(sample):
        return f"the prices run from {sample.label(0)} to {sample.label(len(sample) - 1)}"
    if new == (0, "break"):
        return "there is no earlier price for it to differ from"
    if new.kind == "outlier" and not sample.observed[new.position]:
        return f"that {sample.unit} has no price"
    if len(likelihood.interventions) >= _MOST_GIVEN:
        return f"at most {_MOST_GIVEN} breaks and outliers can be given"
    larger = likelihood.with_interventions((*likelihood.interventions, new))
    if not larger.identified:
        return "the prices cannot tell it apart from the rest of the model"
    if larger.exact:
        return "with it, no movement would be left to measure"
    return None


def shock_statistics(fit: Fit) -> np.ndarray:
    """The t-statistic that a break, and an outlier, would have in each period; missing if none.

    One backward pass gives them all. They allow for the effects already in the model.
    """
    filtered, observed = fit.likelihood.filter(fit.parameters), fit.likelihood.observed
    factor, (periods, width) = filtered.factor, filtered.innovations.shape
    history = np.zeros((periods, 2, width + 1))
    fit.likelihood.pass_back(filtered, history)
    # A break is a shock to the level, and an outlier one to the noise.
    scores, informations = history[:, ::-1, :width], history[:, ::-1, width]

    stacked = scores.reshape(2 * periods, -1)
    overlap = solve_triangular(factor[:-1, :-1], stacked[:, :-1].T, lower=True)
    numerator = (stacked[:, -1] - factor[-1, :-1] @ overlap).reshape(periods, 2)
    left = informations - (overlap**2).sum(axis=0).reshape(periods, 2)
    usable = observed[:, None] & (left > 1e-7 * informations)
    # At either end the two kinds coincide. A first price apart is an outlier, while a last jump
    # is taken to persist, as most do.
    usable[np.flatnonzero(observed)[:2], 0] = False
    usable[-1, 1] = False
    return np.where(usable, numerator / np.sqrt(np.where(usable, left, 1)), np.nan)


def detect(
    fit: Fit, sample: Sample, settings: Settings, progress: Progress | None, compute: Compute
) -> tuple[Fit, tuple[str, ...]]:
    """Add the strongest beyond the threshold and refit, until none is left; then drop the weak."""
    given, most = len(fit.likelihood.interventions), most_detected(sample, settings)
    first = fit
    for found in range(most):
        report(progress, 0.6 * found / most, f"Looking for breaks and outliers: {found} so far")
        statistic, new = compute(strongest, fit)
        if abs(statistic) <= settings.threshold or not (larger := compute(_refit_with, fit, new)):
            break
        fit = larger
    if fit is first:
        return fit, _removal_notes(set(), sample, settings)

    # Other interventions can make another maximum the highest.
    fit = _drop_weak(fit, given, settings.threshold, compute)
    share = 0.6
    while True:
        step = portion(progress, share, 0.95)
        searched = compute(estimate, fit.likelihood, fit.parameters, progress=step)
        fit, share = _drop_weak(searched, given, settings.threshold, compute), 0.95
        if fit is searched:
            break
    notes = _limit_notes(fit, given, most, settings.threshold)

    kept, detected = fit.likelihood.interventions[:given], fit.likelihood.interventions[given:]
    unwanted = {sample.position(date) for date in settings.removed}
    wanted = tuple(each for each in detected if each.position not in unwanted)
    if wanted != detected:
        fit = estimate(fit.likelihood.with_interventions(kept + wanted), fit.parameters)
    return fit, notes + _removal_notes({each.position for each in detected}, sample, settings)


def most_detected(sample: Sample, settings: Settings) -> int:
    years = sample.observed.sum() / sample.per_year
    by_length = min(round(years / YEARS_FOR_EACH), sample.observed.sum() // 10)
    return settings.most_detected or max(1, int(by_length))


def strongest(fit: Fit) -> tuple[float, Intervention]:
    """With its statistic."""
    statistics = np.nan_to_num(shock_statistics(fit))
    strength = np.abs(statistics)
    # Beside a break, an outlier and a second break are one model. Rounding must not pick between
    # them, so the later wins, and on one date the break: then no date is given both kinds.
    tied = strength >= (1 - _TIE) * strength.max()
    position = np.flatnonzero(tied.any(axis=1))[-1]
    kind = tied[position].argmax()
    return float(statistics[position, kind]), Intervention(int(position), KINDS[kind])


def _refit_with(fit: Fit, new: Intervention) -> Fit | None:
    larger = fit.likelihood.with_interventions((*fit.likelihood.interventions, new))
    return refit(larger, fit.parameters) if larger.identified and not larger.exact else None


def _refit_without(fit: Fit, number: int) -> Fit:
    present = fit.likelihood.interventions
    rest = present[:number] + present[number + 1 :]
    return refit(fit.likelihood.with_interventions(rest), fit.parameters)


def _drop_weak(fit: Fit, given: int, threshold: float, compute: Compute) -> Fit:
    while len(fit.likelihood.interventions) > given:
        effects, covariance = fit.likelihood.effects(fit.parameters)
        strength = np.abs(effects / np.sqrt(covariance.diagonal()))
        weakest = given + int(strength[given:].argmin())
        if strength[weakest] > threshold:
            break
        fit = compute(_refit_without, fit, weakest)
    return fit


def _limit_notes(fit: Fit, given: int, most: int, threshold: float) -> tuple[str, ...]:
    left = int((np.abs(shock_statistics(fit)) > threshold).any(axis=1).sum())
    if not left:
        return ()
    found = len(fit.likelihood.interventions) - given
    reason = f"at its limit of {most}" if found == most else f"after {found}"
    return (
        f"The search for breaks and outliers stopped {reason}, with "
        f"{count(left, 'more date')} still beyond the threshold. Those moves count as ordinary.",
    )


def _removal_notes(detected: set[int], sample: Sample, settings: Settings) -> tuple[str, ...]:
    unwanted = {sample.position(date) for date in settings.removed}
    sentences = {
        "Removed what was detected in {}, as asked.": unwanted & detected,
        "Nothing was detected in {}, so there was nothing to remove.": unwanted - detected,
    }
    return tuple(
        sentence.format(listing([sample.label(position) for position in sorted(positions)]))
        for sentence, positions in sentences.items()
        if positions
    )


def effects_table(fit: Fit, sample: Sample, given: int) -> pd.DataFrame:
    """Strongest first."""
    interventions = fit.likelihood.interventions
    effects, covariance = fit.likelihood.effects(fit.parameters)
    errors = np.sqrt(covariance.diagonal())
    table = pd.DataFrame(
        {
            "date": sample.dates()[[each.position for each in interventions]],
            "kind": pd.array([each.kind for each in interventions], dtype="str"),
            "effect": effects,
            "std_error": errors,
            "p_value": 2 * ndtr(-np.abs(effects / errors)),
            "statistic": effects / errors,
            "detected": np.arange(len(interventions)) >= given,
        }
    )
    return table.sort_values("statistic", key=abs, ascending=False, ignore_index=True)
