"""The kinds of trend side by side, on the same holdout."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.progress import Progress, portion
from engine.structural.holdout import holdout_test
from engine.structural.series import prepare
from engine.structural.settings import TRENDS, Settings


def compare_trends(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    deflator: pd.Series | None = None,
) -> pd.DataFrame:
    """Holdout scores for each kind of trend, then `random_walk`. With no holdout set, two years.

    The arguments are those of `run`. The columns are `rmse`, `error_ratio` (over the random
    walk's), `mape`, `one_step_rmse`, `coverage` (of the 95% interval) and `converged`.
    """
    sample, _ = prepare(prices, settings, deflator)
    settings = replace(settings, holdout=settings.holdout or sample.usual_horizon)
    rows = {}
    for number, trend in enumerate(TRENDS):
        share = portion(progress, number / len(TRENDS), (number + 1) / len(TRENDS))
        holdout, notes = holdout_test(sample, replace(settings, trend=trend), share)
        if holdout is None:
            raise InputError(notes[0])
        rows[str(trend)] = {
            **holdout.scores.loc["model"],
            "coverage": holdout.coverage,
            "converged": holdout.converged,
        }
        walk = holdout.scores.loc["random_walk"]
    rows["random_walk"] = {**walk, "coverage": np.nan, "converged": True}
    table = pd.DataFrame.from_dict(rows, "index")
    table.insert(1, "error_ratio", table.rmse / (walk.rmse or np.nan))
    return table
