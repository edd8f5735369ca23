"""Each series' last price and its changes, however short the series."""

from collections import Counter

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import LONG_GAP_DAYS, Frequency, infer_frequency
from engine.data.repairs.prices import Repaired, Repairs

_SHORT_SERIES = 12  # no more prices than this cannot show their own frequency
_CHANGES = np.array([1, 3, 12])


def latest_prices(repairs: Repairs) -> pd.DataFrame:
    """By series: `last_price`, `last_date`, `frequency`, and `change_1`, `_3` and `_12`."""
    series = list(repairs.repaired.values())
    told = Counter(each.frequency for each in series if len(each.dates) > _SHORT_SERIES)
    usual: Frequency = told.most_common(1)[0][0] if told else "monthly"
    frequencies = [
        each.frequency if len(each.dates) > _SHORT_SERIES else infer_frequency(each.dates, usual)
        for each in series
    ]
    prices = np.array([each.last_price for each in series])
    dates = np.array([each.last_date for each in series], "datetime64[us]")
    is_by_day = np.array([each in ("daily", "weekly") for each in frequencies])
    changes = prices / _prices_before(series, dates, is_by_day) - 1 if series else [[]] * 3
    return pd.DataFrame(
        {"last_price": prices, "last_date": dates, "frequency": frequencies}
        | {f"change_{months}": row for months, row in zip(_CHANGES, changes, strict=True)},
        index=pd.Index(list(repairs.repaired), tupleize_cols=False),
    )


def _prices_before(series: list[Repaired], last: np.ndarray, is_by_day: np.ndarray) -> np.ndarray:
    """What stood 1, 3 and 12 months before each series' `last` date, a row each, or NaN."""
    lengths = [len(each.dates) for each in series]
    owner, starts = np.repeat(np.arange(len(series)), lengths), np.cumsum([0, *lengths[:-1]])
    dates = np.concatenate([each.dates for each in series], dtype=last.dtype)
    dates = np.where(is_by_day[owner], dates, dates.astype("datetime64[M]"))
    month = last.astype("datetime64[M]")
    wanted = (month - _CHANGES[:, None]) + (last - month) * is_by_day
    earlier = np.add.reduceat(dates <= wanted[:, owner], starts, axis=1)
    rows = starts + earlier - 1
    is_near = (wanted - dates[rows]) / np.timedelta64(1, "D") <= LONG_GAP_DAYS["daily"] * is_by_day
    prices = np.concatenate([each.values for each in series])
    return np.where((earlier > 0) & is_near, prices[rows], np.nan)
