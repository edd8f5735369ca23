"""The last twelve months against the prices and the shape of the years before."""

import numpy as np
import pandas as pd

from engine.price_outlook.months import YEAR

_YEARS, _FEWEST_YEARS, _FEWEST_AVERAGED = 5, 2, 3
_FEWEST_MONTHS = 8


def usual_year(prices: pd.Series) -> pd.DataFrame:
    """The columns of `Result.season`, from `prices` on months' 1sts."""
    months = pd.date_range(end=prices.index[-1], periods=YEAR * (_YEARS + 1), freq="MS")
    # A column for each number of years back, from 0.
    years = pd.DataFrame(prices.reindex(months).to_numpy().reshape(-1, YEAR)[::-1].T)
    last = years.pop(0)
    average = years.mean(axis=1).where(years.count(axis=1) >= _FEWEST_AVERAGED)
    table = _shape(np.log(years), np.log(last)).assign(price=last, average=average)
    return table.join(years.add_prefix("earlier_")).set_axis(months[-YEAR:].rename("date"))


def _shape(years: pd.DataFrame, last: pd.Series) -> pd.DataFrame:
    """The median, lowest and highest of the earlier years, from their log prices.

    Each is scaled to the level of the last, over the months that both have, so that inflation is
    not taken for a season.
    """
    years = years.loc[:, years.count() >= _FEWEST_MONTHS]
    years -= years.sub(last, axis=0).mean()
    shape = pd.DataFrame(
        {"usual": years.median(axis=1), "low": years.min(axis=1), "high": years.max(axis=1)},
        dtype=float,
    )
    shape[years.count(axis=1) < _FEWEST_YEARS] = np.nan
    return np.exp(shape)
