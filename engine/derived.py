"""Series made from others: a basket, a ratio, a converted price, and a median over markets.

Each takes pandas Series, or `Prices`, whose units are then checked and carried on. Frequencies
are aligned to the coarsest. A missing part is never zero: it is carried forward for up to two
months, with a note, and after that the date is left out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from engine.data.results import Prices
from engine.data.text.kinds import Kind
from engine.data.text.money import common_money, is_same_money, money_and_measure
from engine.data.transforms.side_by_side import SideBySide, side_by_side
from engine.errors import InputError, require_between
from engine.phrases import count, day, listing

__all__ = ["Basket", "basket", "convert", "median", "ratio"]

Given: TypeAlias = pd.Series | Prices

_LARGEST_QUANTITY = 1e15
_RECENT_DATES = 12


@dataclass(frozen=True)
class Basket(Prices):
    """`costs` has a column for each of the `quantities`, times its price. They add up to `series`.

    `carried` is the share of the last cost that rests on earlier prices.
    """

    costs: pd.DataFrame = field(default_factory=pd.DataFrame)
    carried: float = 0.0
    quantities: Mapping[str, float] = field(default_factory=dict)

    @property
    def weights(self) -> pd.Series:
        """Each item's share of the cost, over the last twelve dates."""
        recent = self.costs.iloc[-_RECENT_DATES:].sum()
        return recent / recent.sum()


def basket(series: Mapping[str, Given], quantities: Mapping[str, float]) -> Basket:
    """The cost of buying each of the `quantities`, in its own series' unit, at that price."""
    for name, quantity in quantities.items():
        if name not in series:
            raise InputError(f"There is no series {name} for the basket. Check its spelling.")
        require_between(f"quantity of {name}", quantity, 0, _LARGEST_QUANTITY)
    bought = {name: quantity for name, quantity in quantities.items() if quantity > 0}
    if not bought:
        raise InputError("A basket needs at least one item with a quantity above zero.")
    parts = side_by_side({name: series[name] for name in bought})
    unit, parts = common_money(parts.units), parts.filled()
    costs = parts.frame * list(bought.values())
    cost = costs.sum(axis=1).rename("Basket")
    carried = float(costs.iloc[-1][list(parts.carried)].sum() / cost.iloc[-1])
    return Basket(
        cost,
        parts.frequency,
        parts.notes,
        unit=unit,
        cautions=parts.cautions,
        costs=costs,
        carried=carried,
        quantities=bought,
    )


def ratio(numerator: Given, denominator: Given) -> Prices:
    """How much of the `denominator` one unit of the `numerator` buys."""
    parts = side_by_side(_named(numerator, denominator))
    common_money(parts.units)
    over, under = (money_and_measure(unit)[1] for unit in parts.units.values())
    parts = parts.filled()
    unit = f"{under} per {over}" if over and under and over != under else ""
    made = _made(parts.frame.iloc[:, 0] / parts.frame.iloc[:, 1], "Ratio", parts, unit)
    return replace(made, kind="ratio")


def convert(prices: Given, rate: Given, divide: bool = False, currency: str = "") -> Prices:
    """The prices times an exchange `rate`, which is the new currency for one of the old.

    divide: for a rate that is quoted the other way round.
    currency: names the new currency, where the rate's unit does not.
    """
    parts = side_by_side(_named(prices, rate)).filled()
    (old, measure), quoted = (money_and_measure(unit) for unit in parts.units.values())
    new, base = quoted[::-1] if divide else quoted
    if old and new and base and is_same_money(old, new):
        raise InputError(
            f"The prices are in {old}, and the rate is in {'/'.join(quoted)}, so "
            f"{'multiply' if divide else 'divide'} by it instead."
        )
    money = currency or (new if base else "")
    unit = (
        "/".join(filter(None, [money, measure])) if money else f"per {measure}" if measure else ""
    )
    converted = parts.frame.iloc[:, 0] * parts.frame.iloc[:, 1] ** (-1 if divide else 1)
    return replace(_made(converted, "Converted", parts, unit), kind=_kind(prices))


def median(series: Mapping[str, Given]) -> Prices:
    """The median over markets, chained so that one that joins or leaves is no price move.

    Each step is the change in the median of the markets that are priced at both of its ends. The
    level is the plain median on the last date that most of the recent markets reported.
    """
    if len(series) < 2:
        raise InputError("A median needs at least two series. Choose more markets.")
    parts = side_by_side(series)
    units = sorted({unit for unit in parts.units.values() if unit})
    common_money(parts.units)
    if len({money_and_measure(unit)[1] for unit in units}) > 1:
        raise InputError(f"The units are mixed: {listing(units)}. Choose series in the same one.")
    prices, reporting = parts.frame.to_numpy(), parts.frame.count(axis=1).to_numpy()
    recent = reporting[-_RECENT_DATES:]
    anchor = len(prices) - len(recent) + np.flatnonzero(2 * recent > recent.max())[-1]
    level = np.full(len(prices), np.nan)
    level[anchor] = np.nanmedian(prices[anchor])
    _chain(prices, level, anchor)
    _chain(prices[::-1], level[::-1], len(prices) - 1 - anchor)
    notes = [
        f"A chained median of {count(len(series), 'series', 'series')}, of which from "
        f"{reporting.min():,} to {reporting.max():,} report at a time. It equals their plain "
        f"median on {day(parts.frame.index[anchor])}."
    ]
    if unlinked := int(np.isnan(level).sum()):
        notes.append(f"Left out {count(unlinked, 'date')} with no market in common with the rest.")
    chained = pd.Series(level, parts.frame.index).dropna()
    made = _made(chained, "Median", parts, next(iter(units), ""), *notes)
    return replace(made, kind=_kind(next(iter(series.values()))))


def _chain(prices: np.ndarray, level: np.ndarray, anchor: int) -> None:
    """Fills `level` after `anchor`, each date from the nearest that shares a market with it."""
    is_priced = np.isfinite(prices)
    last_seen = np.where(is_priced[anchor], anchor, -1)
    for row in range(anchor + 1, len(prices)):
        link = last_seen[is_priced[row]].max()
        if link >= 0:
            both = is_priced[row] & is_priced[link]
            level[row] = level[link] * np.median(prices[row, both]) / np.median(prices[link, both])
            last_seen[is_priced[row]] = row


def _kind(given: Given) -> Kind:
    return given.kind if isinstance(given, Prices) else "price"


def _named(first: Given, second: Given) -> dict[str, Given]:
    names = [getattr(getattr(each, "series", each), "name", None) for each in (first, second)]
    if None in names or names[0] == names[1]:
        names = ["The first series", "The second series"]
    return {str(names[0]): first, str(names[1]): second}


def _made(values: pd.Series, name: str, parts: SideBySide, unit: str, *notes: str) -> Prices:
    return Prices(
        values.rename(name),
        parts.frequency,
        (*parts.notes, *notes),
        unit=unit,
        cautions=parts.cautions,
    )
