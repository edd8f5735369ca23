"""Whether a trend survives a later start, and whether one step describes it better."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.compute import Compute
from engine.garch_trend import likelihood
from engine.garch_trend.autoregression import FEWEST_RESIDUALS
from engine.garch_trend.bootstrap import bootstrap_trend
from engine.garch_trend.fit import Fit, fit_variance
from engine.garch_trend.result import Start
from engine.garch_trend.settings import Settings
from engine.garch_trend.verdict import decide, direction_of
from engine.progress import Progress, report

_LEFT_OUT = (1 / 12, 1 / 6, 1 / 4, 1 / 3)
_STEP_PLACES = np.linspace(0.1, 0.9, 33)
# In log-likelihood. The step's date is searched for, which gains a little by luck alone.
_STEP_ADVANTAGE = 4.0


def later_starts(
    residuals: pd.Series, settings: Settings, progress: Progress | None, compute: Compute
) -> tuple[Start, ...]:
    """The same test without the first part of the residuals."""
    starts = []
    for number, share in enumerate(_LEFT_OUT):
        report(progress, number / len(_LEFT_OUT), "Testing from later start dates")
        later = residuals.iloc[round(share * len(residuals)) :]
        values = later.to_numpy()
        if values.size < FEWEST_RESIDUALS:
            break
        garch, trend = fit_variance(values, "garch"), fit_variance(values, "trend")
        if garch.converged and trend.converged:
            test = compute(bootstrap_trend, values, garch, trend, settings.bootstrap, settings.seed)
            verdict = decide(direction_of(trend), test.p_value, settings.significance)
            starts.append(Start(later.index[0], verdict, test.p_value))
    return tuple(starts)


def one_off_shift(residuals: pd.Series, trend: Fit) -> pd.Timestamp | None:
    """The date of a single step in the constant, if it fits clearly better than the trend."""
    squares, size = residuals.to_numpy() ** 2, len(residuals)
    scale, line = squares.mean(), likelihood.design("trend", size)
    garch = likelihood.maximise(squares[None] / scale, likelihood.design("garch", size))
    losses = {}
    for place in (_STEP_PLACES * size).astype(int):
        after = (np.arange(size) >= place).astype(float)
        step = replace(line, first=1 - after, second=after)
        losses[place] = likelihood.maximise(squares[None] / scale, step, garch).losses[0]
    best = min(losses, key=losses.__getitem__)
    loglik = -losses[best] - size * np.log(2 * np.pi * scale) / 2
    return residuals.index[best] if loglik > trend.loglik + _STEP_ADVANTAGE else None
