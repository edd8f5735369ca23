"""What the fit and the test amount to, and what the reader should know before relying on it."""

import math
from collections.abc import Iterator
from typing import Literal

import pandas as pd

from engine.errors import InputError
from engine.garch_trend.expected import Change, memory
from engine.garch_trend.fit import Fit
from engine.garch_trend.likelihood import MODEL_NAMES
from engine.garch_trend.result import Behaviour, Doubt, Result, Start, Verdict
from engine.notes import Note
from engine.phrases import count, day, listing

_LONG_MEMORY = 0.95
_NO_LEVEL = 0.995
_DOMINANT_SHARE = 0.25
_VISIBLE_CHANGE = 1.1

_BOUND_PHRASES = {
    "constant": "the constant is zero at the start",
    "final_constant": "the trend takes the constant to zero by the end",
    "clustering": "clustering is zero",
    "persistence": "persistence is zero",
}
_BOUND_MEANINGS = {
    "constant": "The limit, and not the data, then sets the size of the trend.",
    "final_constant": "The limit, and not the data, then sets the size of the trend.",
    "clustering": "It has no standard error, and without it persistence cannot be measured.",
    "persistence": "That is a limit and not an estimate, so it has no standard error.",
}


def direction_of(fit: Fit) -> Literal["rising", "falling"]:
    return "rising" if fit.params.loc["trend", "estimate"] > 0 else "falling"


def decide(direction: Literal["rising", "falling"], p_value: float, level: float) -> Verdict:
    if math.isnan(p_value):
        return "not tested"
    return direction if p_value <= level else "no evidence"


def classify(params: pd.DataFrame, verdict: Verdict) -> Behaviour:
    if abs(memory(params)) >= 1:
        return "explosive"
    return "linear" if verdict in ("rising", "falling") else "stable"


def require_converged(fit: Fit, constrained: bool = True) -> Fit:
    if fit.converged:
        return fit
    if constrained:
        raise InputError(
            f"The fit of {MODEL_NAMES[fit.model]} failed: it found no maximum of the likelihood. "
            "Look for a wrong price or a long flat stretch, or try other dates."
        )
    raise InputError(
        "The unconstrained fit failed: with negative estimates allowed, the likelihood of this "
        "series has no maximum near the constrained one. Use the constrained fit."
    )


def doubts(
    fit: Fit,
    verdict: Verdict,
    measured: Change,
    residuals: pd.Series,
    sticky: bool,
    starts: tuple[Start, ...],
    shift: pd.Timestamp | None,
) -> tuple[Doubt, ...]:
    raised: dict[Doubt, bool] = {
        "on a bound": bool(fit.bounds),
        "often flat": sticky,
        "one large move": _largest_share(residuals) > _DOMINANT_SHARE,
        "little change": (verdict == "rising" and measured.end < _VISIBLE_CHANGE * measured.start)
        or (verdict == "falling" and measured.start < _VISIBLE_CHANGE * measured.end),
        "start date": any(start.verdict != verdict for start in starts),
        "one-off shift": shift is not None,
    }
    return tuple(doubt for doubt, holds in raised.items() if holds)


def _largest_share(residuals: pd.Series) -> float:
    return float((residuals**2).max() / (residuals**2).sum())


def fit_notes(result: Result) -> tuple[str, ...]:
    return (*_on_the_fit(result), *_on_the_test(result), *_on_the_residuals(result))


def _on_the_fit(result: Result) -> Iterator[str]:
    if not result.settings.constrained:
        yield (
            "The estimates are unconstrained. The likelihood then has no true maximum, and a "
            "negative estimate can give a negative variance on other data. The test and the "
            "comparison of models still use the constrained fits."
        )
    for name in result.bounds:
        yield f"An estimate ran into its limit: {_BOUND_PHRASES[name]}. {_BOUND_MEANINGS[name]}"
    if result.params["std_error"].isna().all():
        yield "The likelihood is too flat at this fit to give standard errors."
    for model in result.comparison.index[result.comparison["loglik"].isna()]:
        yield f"The fit of {MODEL_NAMES[model]} failed, so it has no figures in the comparison."
    carried = memory(result.params)
    if result.behaviour == "explosive":
        yield (
            f"Clustering and persistence add up to {carried:.2f}, so the expected variance grows "
            "without limit whatever the trend. A few very large moves often cause that: do not "
            "read the expected path as a forecast."
        )
    elif carried >= _LONG_MEMORY and "clustering" not in result.bounds:
        yield (
            f"Clustering and persistence add up to {carried:.3f}. With so long a memory, a trend "
            "is hard to tell from a long turbulent spell."
        )
    if len(result.projection) < (result.settings.projection or 0):
        yield "The projection stops early, where the model no longer gives a usable variance."


def _on_the_test(result: Result) -> Iterator[str]:
    test, level = result.test, result.settings.significance
    if test.failed:
        yield (
            f"{test.failed:,} of {count(result.settings.bootstrap, 'bootstrap draw')} could not "
            "be fitted, and the p-value rests on the others."
        )
    if 1 / (1 + test.draws.size) > level:
        yield (
            Note(
                f"With {count(test.draws.size, 'bootstrap draw')} the test cannot find a trend at "
                f"the {level * 100:g}% level.",
                "few draws",
                f"Use at least {math.ceil(1 / level) - 1:,}.",
            )
        )
    if result.verdict == "no evidence" and test.memory >= _NO_LEVEL:
        yield (
            "Without a trend, GARCH(1,1) fits this series by letting volatility wander with no "
            f"level to return to (clustering plus persistence is {test.memory:.3f}). The test can "
            "hardly tell that from a trend, so this is weak evidence that there is none."
        )
    if others := [day(each.date) for each in result.starts if each.verdict != result.verdict]:
        yield (
            f"The test does not find {result.verdict} volatility from {listing(others)} on. A "
            "shorter sample has less power, but the trend may also rest on the earliest years."
        )
    if result.shift is not None:
        yield f"One step, around {day(result.shift)}, fits clearly better than a steady trend."
    if "little change" in result.doubts:
        yield (
            Note(
                f"The trend is {result.verdict}, yet measured volatility hardly moved that way "
                "between the first and last thirds of the sample. The trend may describe only "
                "the calm spells, and not the turbulent ones.",
                "little change",
                "Try shorter periods.",
            )
        )


def _on_the_residuals(result: Result) -> Iterator[str]:
    if not result.white_noise.passed:
        yield (
            f"After the AR({result.settings.ar_order}) filter the residuals are still "
            "autocorrelated (Ljung–Box test at 5%), so some of what counts as volatility here is "
            "predictable movement, such as a season."
        )
    if "one large move" in result.doubts:
        residuals = result.volatility["residual"]
        yield (
            Note(
                f"One move, on {day(residuals.abs().idxmax())}, makes up "
                f"{_largest_share(residuals):.0%} of all the variance, and the fit leans on it.",
                "one large move",
                "Check that price.",
            )
        )
