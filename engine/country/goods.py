"""A country's food prices by month, each known by its item and its place."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from engine.data import Prices
from engine.data.repairs.choices import chosen_repairs
from engine.data.repairs.currency import has_new_currency, in_latest_currency
from engine.data.text.foods import is_non_food, says_non_food
from engine.data.text.headers import role, without_brackets, words
from engine.data.text.measures import size_of
from engine.data.text.money import money_and_measure
from engine.data.transforms.monthly import monthly_means
from engine.data.transforms.slips import without_unit_changes
from engine.errors import InputError
from engine.notes import as_note
from engine.phrases import listing

_RECENT_MONTHS = 3
_THIN = 1 / 4
_PRICE_TYPES = (["pricetype"], ["price", "type"], ["pt"], ["pt", "name"], ["price", "column"])


@dataclass(frozen=True)
class Goods:
    """`series` has a row for each column of `prices` and `logs`, which have one for each month.

    Its columns are `commodity`, `family` (that without its brackets), `variant`, `unit`,
    `currency`, `market`, `region`, `longitude`, `latitude`, and `item`, a number that the same
    goods share across markets. `logs` are without the changes of unit that `is_rescaled` marks.
    """

    series: pd.DataFrame
    months: pd.DatetimeIndex
    prices: np.ndarray
    logs: np.ndarray
    is_rescaled: np.ndarray

    def latest_row(self, currency: str) -> int:
        """The last month with prices, unless it holds only a few that came in early."""
        priced = np.isfinite(self.prices[:, self.series["currency"] == currency]).sum(axis=1)
        recent = np.flatnonzero(priced)
        recent = recent[recent >= recent[-1] - _RECENT_MONTHS]
        return int(recent[priced[recent] >= _THIN * priced[recent].max()][-1])

    def priced_in_both(self, row: int, months: int) -> int:
        """How many series have a price in `row` and that many `months` before."""
        if months > row:
            return 0
        return int(np.isfinite(self.prices[[row - months, row]]).all(axis=0).sum())

    def commonest_currency(self) -> str:
        """Among the series that are priced in the last three months that have any price."""
        is_priced = np.isfinite(self.prices)
        last = np.flatnonzero(is_priced.any(axis=1))[-1]
        is_current = is_priced[max(last - _RECENT_MONTHS + 1, 0) : last + 1].any(axis=0)
        return str(self.series["currency"][is_current].mode().iloc[0])


def has_food_prices(series: Iterable[Prices]) -> bool:
    """Whether `run` has anything to sum up: a monthly or finer price of a food in a market."""
    return any(_is_food_price(each) and each.series.values.max() > 0 for each in series)


def _is_food_price(prices: Prices) -> bool:
    return (
        prices.kind == "price"
        and bool(prices.market and prices.commodity)
        and prices.frequency not in ("quarterly", "annual")
        and not is_non_food(prices.commodity)
        and not any(map(says_non_food, prices.labels.values()))
    )


def goods_of(series: Mapping[str, Prices]) -> Goods:
    if not all(isinstance(each, Prices) for each in series.values()):
        raise InputError("A country's series need their labels. Give `read_all(...).series`.")
    if len(countries := sorted({each.country for each in series.values()} - {""})) > 1:
        raise InputError(f"The series are of several countries: {listing(countries)}. Give one's.")
    foods = {name: each for name, each in series.items() if _is_food_price(each)}
    months, prices = monthly_means([*map(_in_one_currency, foods.values())]) if foods else ((), ())
    if not np.isfinite(prices).any():
        raise InputError(
            "A food price index needs monthly or finer prices of foods, each with its market and "
            "its commodity. Give a table with a column for each."
        )
    frame = pd.DataFrame(
        [
            (p.commodity, p.unit, p.currency, p.market, p.region, *(p.coordinates or [np.nan] * 2))
            for p in foods.values()
        ],
        pd.Index(list(foods), tupleize_cols=False),
        ["commodity", "unit", "currency", "market", "region", "longitude", "latitude"],
    )
    frame["variant"] = _variants(list(foods.values()))
    is_joined = [any(as_note(n).kind == "joined" for n in p.notes) for p in foods.values()]
    if any(is_joined):
        frame["unit"], factors = _in_usual_units(frame, np.array(is_joined))
        prices = np.asarray(prices) * factors
    frame["family"] = frame["commodity"].map(
        {c: without_brackets(c) for c in {*frame["commodity"]}}
    )
    frame["item"] = frame.groupby(["commodity", "unit", "variant"], sort=False).ngroup()
    return Goods(frame, months, np.asarray(prices), *without_unit_changes(np.log(prices)))


def _in_one_currency(prices: Prices) -> pd.Series:
    if not has_new_currency(prices.series):
        return prices.series
    given = prices.series[prices.series > 0]
    repair, _ = chosen_repairs(given, True)
    values, _ = in_latest_currency(given, given.index.values, given.to_numpy(), repair)
    return pd.Series(values, given.index)


def _in_usual_units(frame: pd.DataFrame, is_joined: np.ndarray) -> tuple[list[str], np.ndarray]:
    """A market that went over to another measure stays in the item that the others price."""
    units, factors = frame["unit"].tolist(), np.ones(len(frame))
    for rows in frame.groupby(["commodity", "variant", "currency"]).indices.values():
        others = rows[~is_joined[rows]]
        usual = Counter(units[i] for i in (others if len(others) else rows)).most_common(1)[0][0]
        wanted = size_of(money_and_measure(usual)[1])
        for row in rows[is_joined[rows]]:
            own = size_of(money_and_measure(units[row])[1])
            if own and wanted and own[0] == wanted[0]:
                units[row], factors[row] = usual, wanted[1] / own[1]
    return units, factors


def _variants(foods: list[Prices]) -> list[str]:
    """The price type, and any label that tells one market's series of a commodity apart."""
    alike = defaultdict(list)
    for each in foods:
        alike[each.region, each.market, each.commodity, each.unit].append(each.labels)
    telling = {
        name
        for first, *others in alike.values()
        for labels in others
        for name in first
        if labels.get(name) != first[name] and role(name) not in ("flag", "code")
    }
    return [
        ", ".join(v for name, v in each.labels.items() if name in telling or is_price_type(name))
        for each in foods
    ]


@lru_cache(maxsize=1024)
def is_price_type(header: str) -> bool:
    return words(header) in _PRICE_TYPES
