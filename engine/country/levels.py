"""The food price index: each item's level over its markets, then one level over the items."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.country.goods import Goods
from engine.data.transforms.linking import Linked, link
from engine.data.transforms.monthly import YEARS_BACK, usual_for_month
from engine.errors import InputError

NATIONAL = "national"
_BASE = 100


@dataclass(frozen=True)
class Levels:
    """`items` has a column an item, and `areas` one for the nation and then each of `regions`.

    `regions` gives the currency of each one's index. `members` counts the items that make up the
    national index in each month, and `is_national` marks those in its currency.
    """

    items: Linked
    areas: Linked
    regions: pd.Series
    members: np.ndarray
    is_national: np.ndarray

    def is_indirect(self, row: int, months: int) -> bool:
        """The index has a change over that many months, but under a quarter of its items do."""
        compared = np.isfinite(self.items.relative(row, months)[self.is_national]).sum()
        has_change = np.isfinite(self.areas.relative(row, months)[0])
        return bool(has_change and 4 * compared < self.members[row])

    def index(self, months: pd.DatetimeIndex) -> pd.DataFrame:
        """The nation starts at 100, and a region where the nation then stood."""
        level = self.areas.level
        first = np.isfinite(level).argmax(axis=0)
        since = level - level[first, np.arange(level.shape[1])]
        start = pd.Series(since[:, 0]).ffill().fillna(0).to_numpy()[first]
        names = [f"{name} (region)" if name == NATIONAL else name for name in self.regions.index]
        index = pd.DataFrame(_BASE * np.exp(since + start), months, [NATIONAL, *names])
        return index.loc[index.first_valid_index() : index.last_valid_index()]


def levels_of(goods: Goods, currency: str, weights: Mapping[str, float] | None) -> Levels:
    series = goods.series
    regions = _currency_by_region(goods, currency)
    # Each series counts twice: in its item's national level, and in that item's in its region.
    is_local = (series["region"].map(regions) == series["currency"]).to_numpy()
    item, items = series["item"].to_numpy(), int(series["item"].max()) + 1
    area = regions.index.get_indexer(series["region"][is_local]) + 1
    cell, cells = pd.factorize(np.append(item, area * items + item[is_local]), sort=True)
    linked = link(np.hstack([goods.logs, goods.logs[:, is_local]]), cell)

    weight = _item_weights(series, weights)[cells % items]
    is_national = cells < items
    is_in_currency = (series.groupby("item")["currency"].first() == currency).to_numpy()
    weight[is_national] *= is_in_currency
    if not weight[is_national].any():
        raise InputError(f"None of the weighted items is a food that is priced in {currency}.")
    stretches, owner = linked.unbroken()
    stretches, owner = stretches[:, weight[owner] > 0], owner[weight[owner] > 0]
    area, areas = pd.factorize(cells[owner] // items, sort=True)
    return Levels(
        Linked(linked.level[:, :items], linked.is_unlinked[:, :items]),
        link(stretches, area, weight[owner]),
        regions.iloc[areas[1:] - 1],
        np.isfinite(stretches[:, area == 0]).sum(axis=1),
        is_in_currency,
    )


def changes(linked: Linked, row: int) -> pd.DataFrame:
    """Each group's ordinary change to that month: on the month, the year and the 5-year average."""
    earlier = np.array([linked.relative(row, 12 * years) for years in range(1, YEARS_BACK + 1)])
    bases = {
        "change_1": linked.relative(row, 1),
        "change_12": earlier[0],
        "against_5_years": usual_for_month(earlier),
    }
    return 1 / pd.DataFrame(bases) - 1


def _currency_by_region(goods: Goods, lead: str) -> pd.Series:
    """The country's own, or for a region that has no recent price in it, its commonest."""
    series = goods.series.assign(recent=np.isfinite(goods.prices[-12:]).sum(axis=0))
    used = series[series["region"] != ""].groupby(["region", "currency"], as_index=False)["recent"]
    counted = used.sum().assign(is_lead=lambda each: each["currency"] == lead)
    counted["leads"] = counted["is_lead"] & (counted["recent"] > 0)
    best = counted.sort_values(["leads", "recent", "is_lead"]).drop_duplicates(
        "region", keep="last"
    )
    return best.set_index("region")["currency"].sort_index()


def _item_weights(series: pd.DataFrame, weights: Mapping[str, float] | None) -> np.ndarray:
    if weights is None:
        return np.ones(series["item"].max() + 1)
    if not all(0 <= weight < np.inf for weight in weights.values()):
        raise InputError("A weight must be a number that is not below zero.")
    given = pd.Series(series.index.map(dict(weights)), series.index, float)
    return given.groupby(series["item"]).mean().fillna(0).to_numpy()
