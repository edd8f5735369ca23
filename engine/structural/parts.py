"""The smoothed states as the tables that an analyst reads."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from engine.structural.estimation import Fit
from engine.structural.intervals import reach
from engine.structural.series import Sample
from engine.structural.smoothing import Smoothed

INTERVALS = (80, 95)


def _weights(fit: Fit) -> dict[str, np.ndarray]:
    """What picks each part from the state. A part that the model lacks is zero."""
    form = fit.likelihood.form
    design = form.design
    blocks = {"trend": form.trend_states, "season": form.season_states, "cycle": form.cycle_states}
    weights = {name: np.zeros_like(design) for name in (*blocks, "slope")}
    for name, block in blocks.items():
        weights[name][block] = design[block]
    weights["slope"][1 : form.trend_states.stop] = 1
    return weights | {"signal": design}


def components(
    fit: Fit, smoothed: Smoothed, sample: Sample
) -> tuple[pd.DataFrame, pd.Series, pd.DataFrame]:
    """The four parts, the slope, and the standard errors of all five."""
    dates = sample.dates()
    estimates, errors = pd.DataFrame(index=dates), pd.DataFrame(index=dates)
    for name, weights in _weights(fit).items():
        estimates[name], errors[name] = (each[: len(sample)] for each in smoothed.combine(weights))
    estimates["irregular"] = np.where(sample.observed, sample.values - estimates.pop("signal"), 0)
    noise = np.sqrt(fit.parameters.variances["irregular"])
    errors["irregular"] = errors.pop("signal").where(sample.observed, noise)
    slope = estimates.pop("slope")
    return estimates, slope, errors


def final_state(fit: Fit, smoothed: Smoothed, sample: Sample) -> pd.DataFrame:
    """`level` is the paper's, which leaves out the breaks; `trend` has them."""
    rows = {
        name: [each[len(sample) - 1] for each in smoothed.combine(weights)]
        for name, weights in _weights(fit).items()
        if weights.any() and name != "signal"
    }
    level = [rows["trend"][0] - _break_effects(fit).sum(), smoothed.level_error]
    table = pd.DataFrame({"level": level} | rows, index=["estimate", "std_error"]).T
    table["p_value"] = 2 * ndtr(-(table.estimate / table.std_error).abs())
    return table.loc[
        [name for name in ("level", "trend", "slope", "season", "cycle") if name in table.index]
    ]


def _break_effects(fit: Fit) -> np.ndarray:
    effects, _ = fit.likelihood.effects(fit.parameters)
    return effects[[each.kind == "break" for each in fit.likelihood.interventions]]


def forecast(fit: Fit, smoothed: Smoothed, sample: Sample) -> pd.DataFrame:
    """The median price and its intervals, in the price's own unit.

    The interventions took the largest moves out of the variances, but such moves will come again.
    So the intervals allow for breaks and outliers of the same size, as often as in the sample.
    `reach` then allows for recent volatility and for error in the parameters.
    """
    size, weights = len(sample), _weights(fit)
    centre, error = (each[size:] for each in smoothed.combine(weights["signal"]))
    steps = np.arange(1, len(centre) + 1)
    breaks = np.sum(_break_effects(fit) ** 2)
    outliers = np.sum(fit.likelihood.effects(fit.parameters)[0] ** 2) - breaks
    recurring = (steps * breaks + outliers) / sample.observed.sum()
    spread = np.sqrt(error**2 + fit.parameters.variances["irregular"] + recurring)
    columns = {"forecast": centre, "trend": smoothed.states[size:, 0]}
    for level in INTERVALS:
        half = reach(sample, len(centre), level) * spread
        columns |= {f"lower_{level}": centre - half, f"upper_{level}": centre + half}
    return pd.DataFrame(
        {name: sample.to_prices(values) for name, values in columns.items()},
        index=sample.dates(len(centre))[size:],
    )
