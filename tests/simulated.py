"""Series with known truth, for tests."""

import numpy as np
import pandas as pd


def prices_from(returns, freq="B", start="1990-01-01"):
    """Prices whose log returns are `returns`."""
    levels = 100 * np.exp(np.concatenate([[0.0], np.cumsum(returns)]))
    return pd.Series(levels, index=pd.date_range(start, periods=len(levels), freq=freq))


def random_walk(size, freq="B", seed=0, sd=0.02):
    """`size` prices with Student's t(5) returns."""
    shocks = np.random.default_rng(seed).standard_t(5, size - 1)
    return prices_from(sd * np.sqrt(3 / 5) * shocks, freq)
