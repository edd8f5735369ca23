"""A monthly price built from a known trend, season, cycle, breaks, outlier and noise."""

import numpy as np
import pandas as pd

CYCLE_MONTHS = 48
DAMPING = 0.95
SHOCK_SD = {"slope": 0.0002, "cycle": 0.025, "noise": 0.01}
SEASON_AMPLITUDE = 0.06  # dearest in June, cheapest in December
BREAKS = {"1998-04": 0.30, "2014-10": -0.25}
OUTLIERS = {"2007-08": 0.20}


def true_parts(seed: int = 0, months: int = 480) -> pd.DataFrame:
    """In logs, from January 1986. The price is the exponential of their sum."""
    rng = np.random.default_rng(seed)
    dates = pd.date_range("1986-01-01", periods=months, freq="MS", name="date")
    slope = 0.002 + np.cumsum(rng.normal(0, SHOCK_SD["slope"], months))
    shocks = SHOCK_SD["cycle"] * (rng.normal(size=months) + 1j * rng.normal(size=months))
    cycle = np.empty(months, complex)
    cycle[0] = shocks[0] / np.sqrt(1 - DAMPING**2)
    for month in range(1, months):
        cycle[month] = (
            DAMPING * np.exp(-2j * np.pi / CYCLE_MONTHS) * cycle[month - 1] + shocks[month]
        )
    return pd.DataFrame(
        {
            "trend": np.log(100) + np.cumsum(slope),
            "season": SEASON_AMPLITUDE * np.cos(2 * np.pi * (dates.month.to_numpy() - 6) / 12),
            "cycle": cycle.real,
            "noise": rng.normal(0, SHOCK_SD["noise"], months),
            "breaks": sum(size * (dates >= date) for date, size in BREAKS.items()),
            "outliers": sum(size * (dates == date) for date, size in OUTLIERS.items()),
        },
        index=dates,
    )


def make() -> pd.DataFrame:
    return np.exp(true_parts().sum(axis=1)).round(2).rename("Simulated price").reset_index()
