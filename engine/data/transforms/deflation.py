"""Real prices: nominal prices over a price index."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import PERIOD_CODE, PERIOD_NAME, infer_frequency
from engine.data.repairs.checks import dated_values
from engine.data.repairs.faults import cautions_of, notes_of
from engine.data.repairs.price_index import repaired_index
from engine.errors import InputError
from engine.phrases import count, day, listing

_LONGEST_FILLED_GAP = 3


class Deflated(NamedTuple):
    prices: pd.Series
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def real_prices(prices: pd.Series, index: pd.Series, repair: bool = True) -> Deflated:
    """Prices in the money of their last date that the index covers.

    Each price takes the index of its own period. Short gaps inside the index are interpolated;
    the index is never stretched past either end.
    """
    prices = dated_values(prices)
    index, faults = repaired_index(index, repair)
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
    real = prices[covered] * levels[covered][-1] / levels[covered]
    return Deflated(real, (*notes, *notes_of(faults)), cautions_of(faults))


def _fill_short_gaps(known: pd.Series) -> pd.Series:
    levels = known.reindex(pd.period_range(known.index[0], known.index[-1]))
    gap_length = levels.isna().groupby(levels.notna().cumsum()).transform("sum")
    filled = np.exp(np.log(levels).interpolate())
    return levels.fillna(filled.where(gap_length <= _LONGEST_FILLED_GAP))
