"""How often each probability on the Volatility trend page held.

No real series is known to lack a trend, so the Pink Sheet's returns are shuffled by whole years.
That keeps their tails and short spells, and removes any trend.
"""

from contextlib import suppress

import numpy as np
import pandas as pd

from benchmarks.cvar_probabilities import Row, show
from benchmarks.measure import shared_frame
from engine import garch_trend
from engine.errors import InputError

_YEARS = 30
_SHUFFLES = 4
_SETTINGS = garch_trend.Settings(bootstrap=99)


def held() -> list[Row]:
    """The statement, the data, the promised and measured shares, and the number of cases."""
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
        (statement, on, _SETTINGS.significance, float(hits.mean()), hits.size)
        for statement, hits in {
            "A trend in volatility is found where there is none": found,
            "Such a trend is found and not called tentative (at most)": firm,
        }.items()
    ]


if __name__ == "__main__":
    show(held())
