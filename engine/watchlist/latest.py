"""Each series' last price and its changes, however short the series."""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from engine.data.frequency import LONG_GAP_DAYS, Frequency, infer_frequency
from engine.data.repairs import Repaired, repaired_prices
from engine.errors import InputError

_SHORT_SERIES = 12  # no more prices than this cannot show their own frequency
_CHANGES = np.array([1, 3, 12])


def latest_prices(series: Mapping[str, pd.Series]) -> pd.DataFrame:
    """By series: `last_price`, `last_date`, `frequency`, and `change_1`, `_3` and `_12`."""
    repaired = {}
    for name, prices in series.items():
        with suppress(InputError):  # the light and the alert give the reason
            repaired[name] = repaired_prices(prices)
    told = Counter(each.frequency for each in repaired.values() if len(each.prices) > _SHORT_SERIES)
    usual: Frequency = told.most_common(1)[0][0] if told else "monthly"
    return pd.DataFrame(
        [_latest(each, usual) for each in repaired.values()],
        index=pd.Index(list(repaired), tupleize_cols=False),
        columns=["last_price", "last_date", "frequency", *(f"change_{h}" for h in _CHANGES)],
    )


def _latest(repaired: Repaired, usual: Frequency) -> list[object]:
    dates, prices = repaired.prices.index.values, repaired.prices.to_numpy()
    frequency = repaired.frequency if len(dates) > _SHORT_SERIES else infer_frequency(dates, usual)
    rows = _rows_before(dates, repaired.last_date.to_datetime64(), frequency)
    changes = np.where(rows >= 0, repaired.last_price / prices[rows] - 1, np.nan)
    return [repaired.last_price, repaired.last_date, frequency, *changes]


def _rows_before(dates: np.ndarray, last: np.datetime64, frequency: Frequency) -> np.ndarray:
    """The price that stood 1, 3 and 12 months before the last, or -1."""
    month = last.astype("datetime64[M]")
    if frequency in ("daily", "weekly"):
        wanted = (month - _CHANGES) + (last - month)
        slack = LONG_GAP_DAYS["daily"]
    else:
        dates = dates.astype("datetime64[M]").astype("datetime64[D]")
        wanted, slack = (month - _CHANGES).astype("datetime64[D]"), 0
    rows = np.searchsorted(dates, wanted, side="right") - 1
    return np.where((wanted - dates[rows]) / np.timedelta64(1, "D") <= slack, rows, -1)
