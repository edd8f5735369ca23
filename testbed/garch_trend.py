"""Prices with a known trend in volatility, and a check that the trend model nests GARCH."""

import numpy as np
import pandas as pd

from engine import garch_trend
from engine.garch_trend.autoregression import FEWEST_RESIDUALS, filter_returns

CLUSTERING = 0.1
PAPER_PERIODS = (("1987", "1993"), ("1994", "2005"), ("2006", "2014"))


def simulate_prices(
    months: int, persistence: float, growth: float, heavy_tails: bool, seed: int
) -> pd.Series:
    """Monthly prices whose variance's constant grows `growth`-fold from 1e-4, in a line."""
    generator, burn_in = np.random.default_rng(seed), 200
    size = burn_in + months
    shocks = (
        generator.standard_t(5, size) * 0.6**0.5 if heavy_tails else generator.normal(size=size)
    )
    constants = 1e-4 * np.concatenate([np.ones(burn_in), np.linspace(1, growth, months + 1)[1:]])
    variance = square = constants[0] / (1 - CLUSTERING - persistence)
    returns = np.empty(size)
    for t in range(size):
        variance = constants[t] + CLUSTERING * square + persistence * variance
        returns[t] = variance**0.5 * shocks[t]
        square = returns[t] ** 2
    levels = 100 * np.exp(np.concatenate([[0.0], returns[burn_in:].cumsum()]))
    return pd.Series(levels, pd.date_range("1970-01-01", periods=months + 1, freq="MS"))


def likelihood_gains(prices: pd.DataFrame) -> list[float]:
    """The trend model's log-likelihood less GARCH(1,1)'s, even for series too flat to report."""
    gains = []
    for name in prices:
        returns = np.log(prices[name].dropna()).diff().dropna()
        if len(returns) >= FEWEST_RESIDUALS and returns.any():
            residuals, _ = filter_returns(returns, None)
            garch, trend = (garch_trend.fit_variance(residuals, m) for m in ("garch", "trend"))
            gains.append(trend.loglik - garch.loglik)
    return gains
