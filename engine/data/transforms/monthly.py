"""Many series as one price a month, and the five-year average of a month."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

YEARS_BACK = 5
_FEWEST_YEARS = 3


def monthly_means(series: Sequence[pd.Series]) -> tuple[pd.DatetimeIndex, np.ndarray]:
    """Every month from the first to the last, and a row for each with a column a series.

    A cell is the mean of that month's prices above zero, or NaN.
    """
    owner = np.repeat(np.arange(len(series)), [len(each) for each in series])
    months = np.concatenate([each.index.values for each in series]).astype("datetime64[M]")
    prices = np.concatenate([each.values for each in series])
    span, is_price = np.arange(months.min(), months.max() + 1), prices > 0
    cells = ((months - span[0]).astype(int) * len(series) + owner)[is_price]
    size = len(span) * len(series)
    totals, counts = np.bincount(cells, prices[is_price], size), np.bincount(cells, None, size)
    means = (totals / np.where(counts, counts, np.nan)).reshape(len(span), -1)
    return pd.DatetimeIndex(span.astype("datetime64[us]"), name="date"), means


def usual_for_month(earlier: np.ndarray) -> np.ndarray:
    """The mean down the rows, one for each of the five years before. Three must be known."""
    known = np.isfinite(earlier).sum(axis=0)
    return np.nansum(earlier, axis=0) / np.where(known >= _FEWEST_YEARS, known, np.nan)
