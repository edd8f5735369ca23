"""The national index in real terms and in dollars."""

import pandas as pd

from engine.data.transforms.deflation import real_prices
from engine.data.transforms.monthly import monthly_means
from engine.errors import InputError


def in_real_terms(
    index: pd.Series, deflator: pd.Series
) -> tuple[pd.Series, tuple[str, ...], tuple[str, ...]]:
    """The deflated index, with the notes and cautions of deflating."""
    real, notes, cautions = real_prices(index.dropna(), deflator)
    return _joined_to(index, real), notes, cautions


def in_dollars(index: pd.Series, rate: pd.Series) -> pd.Series:
    """`rate` is local money for one dollar."""
    months, means = monthly_means([rate])
    converted = (index / pd.Series(means[:, 0], months)).dropna()
    if converted.empty:
        raise InputError(
            "The exchange rate has no month in common with the prices. Choose another."
        )
    return _joined_to(index, converted)


def _joined_to(index: pd.Series, other: pd.Series) -> pd.Series:
    """Scaled to equal the index in its own first month."""
    other = other.set_axis(other.index.to_period("M").to_timestamp())
    return (other * index[other.index[0]] / other.iloc[0]).reindex(index.index)
