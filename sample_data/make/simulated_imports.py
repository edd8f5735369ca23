"""An imported food's local price, with the world price and the exchange rate that drive it.

Within a year, 35% of a move in the world price passes through, and 60% of one in the rate. The
currency slides in the last year.
"""

import numpy as np
import pandas as pd

_SEED = 2
_MONTHS = pd.date_range("2009-01-01", "2025-12-01", freq="MS")
_LAG_WEIGHTS = np.repeat([0.5 / 2, 0.3 / 4, 0.2 / 6], [2, 4, 6])
_SLIDE_MONTHS, _SLIDE = 14, 0.022


def make() -> pd.DataFrame:
    rng, time = np.random.default_rng(_SEED), np.arange(len(_MONTHS))

    def swings(deviation: float, memory: float) -> np.ndarray:
        return np.convolve(rng.normal(0, deviation, len(time)), memory**time)[: len(time)]

    world = swings(0.055, 0.97)
    rate = 0.003 * time + swings(0.018, 1) + _SLIDE * (time - time[-1] + _SLIDE_MONTHS).clip(0)
    passed = np.convolve(0.35 * world + 0.6 * rate, _LAG_WEIGHTS)[: len(time)]
    flour = passed + 0.002 * time + swings(0.017, 0.93)
    columns = {
        "Wheat flour (simulated)": np.round(42 * np.exp(flour), 1),
        "World wheat (simulated)": np.round(240 * np.exp(world), 1),
        "Exchange rate (simulated)": np.round(70 * np.exp(rate), 2),
    }
    return pd.DataFrame({"date": _MONTHS, **columns})[12:]
