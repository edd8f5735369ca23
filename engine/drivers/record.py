"""Whether knowing the drivers' moves has explained the price better than ignoring them."""

import numpy as np
import pandas as pd

from engine.backtest import diebold_mariano
from engine.backtest.judgement import SIGNIFICANCE
from engine.drivers.changes import Changes
from engine.drivers.priors import Prior
from engine.drivers.shrinking import shrunk

_FEWEST_FITTED, _FEWEST_JUDGED = 12, 24


def forecasts(changes: Changes, prior: Prior) -> pd.DataFrame:
    """Each yearly change, from a fit on those that were complete a year before it ended."""
    sizes = changes.months.searchsorted(changes.months - pd.DateOffset(years=1), side="right")
    rows = np.flatnonzero(sizes >= _FEWEST_FITTED)
    fits = shrunk(changes, prior, sizes[rows])
    return pd.DataFrame(
        {
            "with_drivers": (changes.terms[rows] * fits.mean).sum(axis=1),
            "without": np.cumsum(changes.price)[sizes[rows] - 1] / sizes[rows],
            "realized": changes.price[rows],
        },
        changes.months[rows],
    )


def judged(past: pd.DataFrame) -> tuple[float, str]:
    """The absolute error over that without drivers, and the verdict on it."""
    own, rival = ((past[name] - past["realized"]).abs() for name in ("with_drivers", "without"))
    if len(past) < _FEWEST_JUDGED or rival.sum() < 1e-9:
        return np.nan, "untested"
    if (ratio := float(own.sum() / rival.sum())) >= 1:
        return ratio, "no better"
    is_clear = diebold_mariano(own, rival, 12).p_value < SIGNIFICANCE
    return ratio, "clearly better" if is_clear else "better"
