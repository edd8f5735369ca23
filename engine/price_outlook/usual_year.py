"""The last twelve months against the shape that the years before them had."""

import numpy as np
import pandas as pd

from engine.price_outlook.months import YEAR

_YEARS, _FEWEST_YEARS = 5, 2
_FEWEST_MONTHS = 8


def usual_year(prices: pd.Series) -> pd.DataFrame:
    """`price`, and the median (`usual`), `low` and `high` of up to five earlier years.

    Each earlier year is scaled to the level of the last, over the months that both have, so that
    inflation is not taken for a season. `prices` are on months' 1sts.
    """
    months = pd.date_range(end=prices.index[-1], periods=YEAR * (_YEARS + 1), freq="MS")
    years = pd.DataFrame(np.log(prices.reindex(months).to_numpy()).reshape(-1, YEAR).T)
    last = years.pop(_YEARS)
    years = years.loc[:, years.count() >= _FEWEST_MONTHS]
    years -= years.sub(last, axis=0).mean()
    shape = years.T.agg(["median", "min", "max"]).T if years.shape[1] else years
    shape = shape.reindex(columns=["median", "min", "max"]).set_axis(
        ["usual", "low", "high"], axis=1
    )
    shape[years.count(axis=1) < _FEWEST_YEARS] = np.nan
    return np.exp(shape.assign(price=last)).set_axis(months[-YEAR:].rename("date"))
