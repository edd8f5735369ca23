"""The latest month by item, by region and by market."""

import numpy as np
import pandas as pd

from engine.country.levels import Levels, changes
from engine.data.text.foods import staple_rank

READINGS = ("normal", "watch", "alert")
_MOST_LEADING = 2


def by_item(now: pd.DataFrame, levels: Levels, row: int, currency: str) -> pd.DataFrame:
    """`now` has a row for each series that is priced in the month, with its `price` and `rank`."""
    alike = now.groupby("item")
    items = alike[["commodity", "variant", "unit", "currency"]].first()
    items["price"] = alike["price"].median()
    items = items.join(changes(levels.items, row))
    in_markets = now.groupby(["item", "region", "market"])["rank"].max()
    counts = pd.DataFrame({"markets": True, "read": in_markets >= 0, "lit": in_markets > 0})
    items = items.join(counts.groupby("item").sum())
    items["share_lit"] = items["lit"] / items["read"]
    for name, rows in (("cheapest", alike["price"].idxmin()), ("dearest", alike["price"].idxmax())):
        items[name], items[f"{name}_price"] = (now.loc[rows, c].array for c in ("market", "price"))
    items["series"] = _names(now, items.index, "item")
    # A staple that few markets price says less about the country than a widely priced food.
    is_rare = 4 * items["markets"] < items["markets"].max()
    keys = [-items["markets"], items["commodity"].map(staple_rank), is_rare]
    order = np.lexsort([*keys, items["currency"] != currency])
    return items.iloc[order].reset_index(drop=True)


def by_region(now: pd.DataFrame, levels: Levels, row: int, named: pd.Series) -> pd.DataFrame:
    """`named` gives the p-value of each region that stands out."""
    placed = now[now["region"] != ""]
    regions = _counts(placed, ["region"]).assign(
        markets=placed.groupby("region")["market"].nunique(), currency=levels.regions
    )
    regions = regions.join(changes(levels.areas, row)[1:].set_axis(levels.regions.index))
    regions["stands_out"] = regions.index.isin(named.index)
    leading = {
        name: leading_goods(own) for name, own in placed[placed["rank"] > 0].groupby("region")
    }
    regions["led_by"] = pd.Series(
        [leading.get(n, ()) for n in regions.index], regions.index, object
    )
    p_values = named.reindex(regions.index).fillna(1)
    order = np.lexsort([-regions["change_12"], -regions["share_lit"], p_values])
    return regions.iloc[order].reset_index()


def by_market(now: pd.DataFrame) -> pd.DataFrame:
    """A market takes the reading that a quarter of its series reach, so one jump is not enough."""
    keys = ["market", "region"]
    markets = _counts(now, keys).join(now.groupby(keys)[["longitude", "latitude"]].first())
    needed = np.maximum(markets["read"] / 4, 1)
    rank = np.select([markets["alerts"] >= needed, markets["lit"] >= needed], [2, 1], 0)
    reading = pd.Series(np.array(READINGS)[rank], markets.index, "str")
    markets.insert(0, "reading", reading.where(markets["read"] > 0))
    return markets.iloc[np.lexsort([-markets["share_lit"], -rank])].reset_index()


def all_markets(series: pd.DataFrame, prices: np.ndarray) -> pd.DataFrame:
    """Every market with a price in some row, and how many of its series have one in the last."""
    is_priced = np.isfinite(prices)
    own = series.assign(priced=is_priced[-1])[is_priced.any(axis=0)].groupby(["market", "region"])
    markets = own.agg({"priced": "sum", "longitude": "first", "latitude": "first"})
    return markets.sort_values("priced", ascending=False, kind="stable").reset_index()


def leading_goods(lit: pd.DataFrame) -> tuple[str, ...]:
    """The commodities with most of these lit series. Alerts count double; staples win ties."""
    scores = lit.groupby("family")["rank"].sum().to_dict()
    return tuple(sorted(scores, key=lambda name: (-scores[name], staple_rank(name))))[
        :_MOST_LEADING
    ]


def _counts(now: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    marks = now[keys].assign(read=now["rank"] >= 0, lit=now["rank"] > 0, alerts=now["rank"] > 1)
    counts = marks.groupby(keys).sum()
    return counts.assign(share_lit=counts["lit"] / counts["read"])


def _names(now: pd.DataFrame, wanted: pd.Index, column: str) -> pd.Series:
    rows, names = now.groupby(column).indices, now.index.to_numpy(object)
    return pd.Series([tuple(names[rows[each]]) for each in wanted], wanted, object)
