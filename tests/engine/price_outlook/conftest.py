import numpy as np
import pandas as pd
import pytest

from tests.simulated import prices_from


@pytest.fixture(scope="module")
def country():
    """Two commodities in five markets each, with shared moves and a fifth of the months missing."""
    rng, series = np.random.default_rng(0), {}
    for commodity in ("maize", "beans"):
        national = rng.normal(0.003, 0.04, 119)
        for market in range(5):
            prices = prices_from(national + np.diff(rng.normal(0, 0.04, 120)), "MS")
            series[f"{commodity} {market}"] = prices[rng.random(120) > 0.2]
    series["maize late"] = series["maize 0"][pd.Timestamp("1995-06") :] * 1.1
    return series, {name: name.split()[0] for name in series}
