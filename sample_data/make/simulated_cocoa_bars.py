"""Daily bars that behave like cocoa futures, in dollars a tonne. No real price is used."""

import numpy as np
import pandas as pd
from scipy.signal import lfilter

_STEPS_A_DAY = 96
_OVERNIGHT_SHARE = 0.18
# Log volatility is the sum of a fast, a medium and a slow swing: (half-life in days, deviation).
_SWINGS = ((2, 0.17), (30, 0.14), (400, 0.16))


def make() -> pd.DataFrame:
    generator = np.random.default_rng(2025)
    # Early enough to share eight years with the sea temperature sample, which ends in 2010.
    dates = pd.bdate_range("2003-01-02", "2025-12-31")
    dates = dates[~dates.strftime("%m-%d").isin(["01-01", "07-04", "12-25"])]
    size = len(dates)

    log_volatility = np.full(size, np.log(0.28 / np.sqrt(252)))
    for half_life, deviation in _SWINGS:
        decay = 0.5 ** (1 / half_life)
        shocks = generator.normal(0, deviation * np.sqrt(1 - decay**2), size)
        log_volatility += lfilter([1.0], [1.0, -decay], shocks)
    volatility = np.exp(log_volatility)

    gaps = volatility * np.sqrt(_OVERNIGHT_SHARE * 3 / 5) * generator.standard_t(5, size)
    step = volatility * np.sqrt((1 - _OVERNIGHT_SHARE) / _STEPS_A_DAY)
    paths = np.cumsum(step[:, None] * generator.normal(size=(size, _STEPS_A_DAY)), axis=1)
    # A weak pull to the starting level keeps the price plausible over two decades.
    closes = lfilter([1.0], [1.0, -0.999], gaps + paths[:, -1])
    opens = closes - paths[:, -1]
    logs = {
        "open": opens,
        "high": opens + np.maximum(paths.max(axis=1), 0),
        "low": opens + np.minimum(paths.min(axis=1), 0),
        "close": closes,
    }
    bars = (3000 * np.exp(pd.DataFrame(logs))).round().astype(int)

    # The two faults of real futures files: a settlement with no trades, or outside their range.
    fault = generator.random(size)
    for name in ("open", "high", "low"):
        bars.loc[fault < 0.004, name] = bars["close"]
    bars.loc[(fault > 0.994) & (bars["close"] > bars["open"] + 5), "high"] = bars["close"] - 3
    bars.insert(0, "date", dates.strftime("%Y-%m-%d"))
    return bars
