"""How often each probability on the Volatility trend page held.

No real series is known to lack a trend, so the Pink Sheet's returns are shuffled by whole years.
That keeps their tails and short spells, and removes any trend.
"""

from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.measure import shared_frame
from benchmarks.tally import Held
from engine import garch_trend
from engine.errors import InputError

_YEARS = 30
_SHUFFLES = 4
_SETTINGS = garch_trend.Settings(bootstrap=99)


def held() -> list[Held]:
    generator, results = np.random.default_rng(0), []
    dates = pd.date_range("1990", periods=12 * _YEARS, freq="MS")
    for _, prices in shared_frame("pink_sheet_2026.csv").items():
        returns = np.diff(np.log(prices[prices > 0].to_numpy()))[-len(dates) :]
        for _ in range(_SHUFFLES if returns.size == len(dates) else 0):
            shuffled = generator.permutation(returns.reshape(_YEARS, 12)).ravel()
            with suppress(InputError):
                series = pd.Series(np.exp(shuffled.cumsum()), dates)
                results.append(garch_trend.run(series, _SETTINGS))
    found = np.array([each.verdict in ("rising", "falling") for each in results])
    firm = found & [not each.doubts for each in results]
    on = "Pink Sheet, years shuffled"
    return [
        Held(statement, on, _SETTINGS.significance, float(hits.mean()), hits.size)
        for statement, hits in {
            "A trend is found where there is none": found,
            "It is found, and not called tentative": firm,
        }.items()
    ]
