"""The national index in real terms and in dollars."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.country.linking import link
from engine.data import Prices
from engine.data.text.money import is_same_money, money_and_measure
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


def own_rate(
    series: Mapping[str, Prices], currency: str, month: pd.Timestamp
) -> tuple[str, pd.Series] | None:
    """The name and the level of the file's dollar rate that most markets reported in `month`."""
    quoted = defaultdict(list)
    for each in series.values():
        money, base = money_and_measure(each.unit)
        if each.kind == "rate" and money == currency and is_same_money(base, "USD"):
            quoted[each.commodity].append(each.series)
    best, found = 0, None
    for name, rates in quoted.items():
        months, means = monthly_means(rates)
        if (markets := np.isfinite(means[months == month]).sum()) > best:
            linked = link(np.log(means), np.zeros(len(rates), int))
            # A level from before a month that could not be linked is on another footing.
            start = np.flatnonzero(linked.is_unlinked[:, 0]).max(initial=0)
            best, found = markets, (name, pd.Series(np.exp(linked.level[:, 0]), months)[start:])
    return found and (found[0], found[1].dropna())


def _joined_to(index: pd.Series, other: pd.Series) -> pd.Series:
    """Scaled to equal the index in its own first month."""
    other = other.set_axis(other.index.to_period("M").to_timestamp())
    return (other * index[other.index[0]] / other.iloc[0]).reindex(index.index)
