"""Real prices: nominal prices over a price index."""

import numpy as np
import pandas as pd

from engine.data.frequency import PERIOD_CODE, PERIOD_NAME, infer_frequency
from engine.data.returns import dated_values
from engine.errors import InputError
from engine.phrases import count, day, listing

_LONGEST_FILLED_GAP = 3


def deflate(prices: pd.Series, index: pd.Series) -> tuple[pd.Series, tuple[str, ...]]:
    """Prices in the money of their last date that the index covers, with notes.

    Each price takes the index of its own period. Short gaps inside the index are interpolated;
    the index is never stretched past either end.
    """
    prices = dated_values(prices)
    index = dated_values(index, "index values")
    if len(index) < 2 or (index <= 0).any():
        raise InputError(
            "A price index needs at least two values, all above zero. "
            "Use its level (such as 1982-84 = 100), not a rate of inflation."
        )
    frequency = infer_frequency(index.index)
    known = index.groupby(index.index.to_period(PERIOD_CODE[frequency])).mean()
    periods = prices.index.to_period(PERIOD_CODE[frequency])
    levels = _fill_short_gaps(known).reindex(periods).to_numpy()
    covered = np.isfinite(levels)
    span = f"The price index runs from {day(index.index[0])} to {day(index.index[-1])}"
    if covered.sum() < max(len(prices) / 2, 1):
        raise InputError(
            f"{span}, and covers only {covered.sum():,} of the {count(len(prices), 'price')}. "
            "Upload an index for those dates, narrow the date range, or turn deflation off."
        )

    notes = [f"Prices are deflated, to the money of {periods[covered][-1]}."]
    filled = periods[covered].unique().difference(known.index)
    if len(filled):
        notes.append(
            f"The price index lacks {count(len(filled), PERIOD_NAME[frequency])} "
            f"({listing([str(period) for period in filled])}), filled by interpolation."
        )
    if not covered.all():
        notes.append(
            f"{span}. Left out {count(int((~covered).sum()), 'price')} that it does not cover."
        )
    return prices[covered] * levels[covered][-1] / levels[covered], tuple(notes)


def _fill_short_gaps(known: pd.Series) -> pd.Series:
    levels = known.reindex(pd.period_range(known.index[0], known.index[-1]))
    gap_length = levels.isna().groupby(levels.notna().cumsum()).transform("sum")
    filled = np.exp(np.log(levels).interpolate())
    return levels.fillna(filled.where(gap_length <= _LONGEST_FILLED_GAP))
