"""A local price with a planted pass-through."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

USUAL = {"world": (0.14, 0.09, 0.10), "rate": (0.35, 0.12, 0.12)}
_DEVIATION = {"world": 0.1, "rate": 0.2}
_LAGS = (range(2), range(2, 6), range(6, 12))


def planted(
    seed: int, months: int = 180, noise: float = 0.03, usual: Mapping[str, Sequence[float]] = USUAL
) -> tuple[pd.Series, dict[str, pd.Series], dict[str, np.ndarray]]:
    """The price, its drivers, and each one's true pass-through within 1, 6 and 12 months.

    The truth is drawn around the `usual` coefficients. All else is a random walk.
    """
    random = np.random.default_rng(seed)
    dates = pd.date_range("2001-01", periods=months + 12, freq="MS")
    price = np.cumsum(random.normal(random.normal(0.02, 0.04) / 12, noise, len(dates)))
    drivers, truth = {}, {}
    for name, step in (("world", 0.06), ("rate", 0.025)):
        logs = pd.Series(np.cumsum(random.normal(0, step, len(dates))), dates)
        slopes = random.normal(usual[name], _DEVIATION[name])
        for slope, lags in zip(slopes, _LAGS, strict=True):
            price = price + slope * sum(logs.shift(lag) for lag in lags) / len(lags)
        drivers[name], truth[name] = 100 * np.exp(logs), np.cumsum(slopes)
    return 50 * np.exp(pd.Series(price, dates)[12:]), drivers, truth
