"""How much the last day, week and month count at each quantile, with bootstrap intervals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.errors import require_whole
from engine.har.estimators import MONTH
from engine.har.history import TERMS, prepare
from engine.har.quantile_regression import fit_quantile
from engine.har.settings import Settings
from engine.progress import Progress, report

CONFIDENCE = 0.95
FEWEST_BLOCKS = 5


def coefficient_intervals(
    data: pd.DataFrame | pd.Series,
    horizon: int,
    settings: Settings = Settings(),
    draws: int = 200,
    seed: int = 0,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Today's fit: `term, quantile, estimate`, and a 95% interval from `lower` to `upper`.

    The interval is from a circular block bootstrap of the rows, and is missing where the window
    holds fewer than `blocks_needed` blocks of `block_days`.
    """
    require_whole("number of bootstrap draws", draws, 20)
    require_whole("seed", seed, 0)
    history = prepare(data, replace(settings, horizons=(horizon,)))
    windows = history.windows(horizon)
    rows = windows.rows[windows.starts[-1] :]
    design, realized = history.design[rows], history.realized(horizon)[rows]
    quantiles, block = settings.quantiles, block_length(horizon)

    def fit(sample: np.ndarray) -> np.ndarray:
        past, outcomes = design[sample], realized[sample]
        return np.column_stack([fit_quantile(past, outcomes, q) for q in quantiles]).ravel()

    generator = np.random.default_rng(seed)
    resampled = np.full((draws, len(TERMS) * len(quantiles)), np.nan)
    for draw in range(draws if len(rows) >= FEWEST_BLOCKS * block else 0):
        report(progress, draw / draws, "Resampling blocks of days")
        firsts = generator.integers(len(rows), size=(len(rows) // block + 1, 1))
        resampled[draw] = fit((firsts + np.arange(block)).ravel()[: len(rows)] % len(rows))
    lower, upper = np.quantile(resampled, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=0)
    report(progress, 1.0, "Done")
    labels = pd.MultiIndex.from_product([TERMS, quantiles], names=["term", "quantile"])
    columns = {"estimate": fit(np.arange(len(rows))), "lower": lower, "upper": upper}
    return (
        pd.DataFrame(columns, labels)
        .reset_index()
        .assign(block_days=block, blocks_needed=FEWEST_BLOCKS)
    )


def block_length(horizon: int) -> int:
    """Twice the days that one row spans, so that most overlapping rows stay together."""
    return 2 * (MONTH + horizon)
