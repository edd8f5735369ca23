"""Weekly fertilizer prices with shared crises, the last still under way. Ammonia is sticky."""

import numpy as np
import pandas as pd

_SEED = 1
_DATES = pd.date_range("2010-01-01", "2025-12-26", freq="W-FRI")
# Start, end, and the weekly drift while it lasts.
_CRISES = (("2021-06-01", "2022-04-01", 0.012), ("2025-10-15", "2025-12-31", 0.02))
# Usual price, weekly deviation, exposure to crises, and the share of weeks with a new quote.
_MARKETS = {
    "Urea (simulated)": (330, 0.026, 1.5, 1.0),
    "DAP (simulated)": (480, 0.015, 0.9, 1.0),
    "Potash (simulated)": (360, 0.012, 0.4, 1.0),
    "Ammonia (simulated)": (520, 0.024, 1.0, 0.3),
}


def make() -> pd.DataFrame:
    rng = np.random.default_rng(_SEED)
    drift = np.zeros(len(_DATES))
    for start, end, weekly in _CRISES:
        drift[_DATES.slice_indexer(start, end)] = weekly
    prices = {name: _market(rng, drift, *market) for name, market in _MARKETS.items()}
    return pd.DataFrame({"date": _DATES, **prices})


def _market(
    rng: np.random.Generator,
    drift: np.ndarray,
    usual: float,
    deviation: float,
    exposure: float,
    quoted_share: float,
) -> np.ndarray:
    shocks = rng.standard_t(5, len(drift)) * np.sqrt(3 / 5)
    logs = np.zeros(len(drift))
    move, variance = 0.0, 1.0
    for week in range(1, len(drift)):
        shock = np.sqrt(variance) * shocks[week]
        scale = deviation * (1 + exposure * (drift[week] > 0))
        move = 0.3 * move - 0.012 * logs[week - 1] + exposure * drift[week] + scale * shock
        logs[week] = logs[week - 1] + move
        variance = 0.1 + 0.1 * shock**2 + 0.8 * variance
    quoted = rng.random(len(drift)) < quoted_share
    last_quote = np.maximum.accumulate(np.where(quoted, np.arange(len(drift)), 0))
    return np.round(usual * np.exp(logs[last_quote]), 1)
