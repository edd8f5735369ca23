"""Each series' last price and what it compares with, however short the series."""

from collections import Counter

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import LONG_GAP_DAYS, Frequency, infer_frequency
from engine.data.repairs.prices import Repaired, Repairs
from engine.data.transforms.monthly import YEARS_BACK, usual_for_month

_SHORT_SERIES = 12  # no more prices than this cannot show their own frequency
_CHANGES = np.array([1, 3, 12])


def latest_prices(repairs: Repairs) -> pd.DataFrame:
    """By series: `last_price`, `last_date`, `frequency`, each `change_` and `against_5_years`.

    A price that looks frozen counts here, so that a missing change always means a missing price.
    """
    series = [each.unfrozen() for each in repairs.repaired.values()]
    told = Counter(each.frequency for each in series if len(each.dates) > _SHORT_SERIES)
    usual: Frequency = told.most_common(1)[0][0] if told else "monthly"
    frequencies = [
        each.frequency if len(each.dates) > _SHORT_SERIES else infer_frequency(each.dates, usual)
        for each in series
    ]
    prices = np.array([each.last_price for each in series])
    dates = np.array([each.last_date for each in series], "datetime64[us]")
    is_by_day = np.array([each in ("daily", "weekly") for each in frequencies])
    changes = prices / _bases(series, dates, is_by_day) - 1 if series else [[]] * 4
    names = [*(f"change_{months}" for months in _CHANGES), "against_5_years"]
    return pd.DataFrame(
        {"last_price": prices, "last_date": dates, "frequency": frequencies}
        | dict(zip(names, changes, strict=True)),
        index=pd.Index(list(repairs.repaired), tupleize_cols=False),
    )


def _bases(series: list[Repaired], last: np.ndarray, is_by_day: np.ndarray) -> np.ndarray:
    """A row each: the price 1, 3 and 12 months before the `last` date, and the 5-year average."""
    lengths = [len(each.dates) for each in series]
    owner, starts = np.repeat(np.arange(len(series)), lengths), np.cumsum([0, *lengths[:-1]])
    dates = np.concatenate([each.dates for each in series], dtype=last.dtype)
    prices = np.concatenate([each.values for each in series])
    months, month = dates.astype("datetime64[M]"), last.astype("datetime64[M]")
    dates = np.where(is_by_day[owner], dates, months)
    wanted = (month - _CHANGES[:, None]) + (last - month) * is_by_day
    earlier = np.add.reduceat(dates <= wanted[:, owner], starts, axis=1)
    rows = starts + earlier - 1
    is_near = (wanted - dates[rows]) / np.timedelta64(1, "D") <= LONG_GAP_DAYS["daily"] * is_by_day
    before = np.where((earlier > 0) & is_near, prices[rows], np.nan)
    age = (month[owner] - months).astype(int)
    return np.vstack([before, _five_year_average(prices, owner, age, len(series))])


def _five_year_average(
    prices: np.ndarray, owner: np.ndarray, age: np.ndarray, size: int
) -> np.ndarray:
    """`age` counts the months from each price to its series' last."""
    is_used = (age % 12 == 0) & (age > 0) & (age <= 12 * YEARS_BACK)
    cells = (age[is_used] // 12 - 1) * size + owner[is_used]
    totals, counts = (
        np.bincount(cells, weights, YEARS_BACK * size) for weights in (prices[is_used], None)
    )
    return usual_for_month((totals / np.where(counts, counts, np.nan)).reshape(YEARS_BACK, size))
