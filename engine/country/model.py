"""From a country's series to its index, its tables and the story that they tell."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine import cvar, watchlist
from engine.country import chance, tables, terms
from engine.country.goods import Goods, goods_of
from engine.country.levels import NATIONAL, Levels, changes, levels_of
from engine.country.notes import FEWEST_ITEMS, cautions_on, notes_on
from engine.country.result import Result
from engine.data import Prices
from engine.data.transforms.exchange_rates import own_rate
from engine.data.transforms.linking import Linked
from engine.data.transforms.monthly import YEARS_BACK
from engine.errors import require_choice
from engine.progress import Progress, report

_MOST_NAMED = 3
_FAST_INFLATION, _DEARER, _MOST_ITEMS = 0.2, 0.1, 2 / 3


def run(
    series: Mapping[str, Prices],
    progress: Progress | None = None,
    *,
    listed: watchlist.Result | None = None,
    currency: str | None = None,
    weights: Mapping[str, float] | None = None,
    deflator: pd.Series | None = None,
    rate: pd.Series | None = None,
) -> Result:
    """Sum up one country's food prices in its latest month.

    series: by name, as the reader gives them. All but food prices are left out of the index.
    listed: a watchlist that holds these series, whose alerts and tail are then used. By default
        one is made for rises.
    currency: that of the national index; by default the one that most current series use.
    weights: by the name of any one series of an item, such as a `Basket`'s `weights`. Items that
        are not named are left out. By default all weigh the same.
    deflator: a price index, for the index in real terms.
    rate: local money for one dollar, for the index in dollars; by default the file's own.

    Returns a `Result`, with the `index` and the month's `items`, `regions` and `markets`.

    >>> from engine import country, data
    >>> result = country.run(data.read_all("sample_data/simulated_country.csv").series)
    >>> result.named_regions
    ('North',)
    """
    goods = goods_of(series)
    currency = goods.commonest_currency() if currency is None else currency
    require_choice("currency", currency, sorted({*goods.series["currency"]}))
    listed = listed or watchlist.run(series, cvar.Settings(), progress, history=False)
    report(progress, 0.9, "Making the food price index")
    levels, row = levels_of(goods, currency, weights), goods.latest_row(currency)
    month, index = goods.months[row], levels.index(goods.months)

    ranks = _ranks(goods, listed.alerts)[: row + 1]
    is_read, is_lit = ranks >= 0, ranks > 0
    now = goods.series.assign(price=goods.prices[row], rank=ranks[row]).dropna(subset="price")
    usual = chance.usual_share(is_read[:row].sum(axis=1), is_lit[:row].sum(axis=1))
    place = "region" if (now["region"] != "").any() else "market"
    places = chance.standing_out(is_read, is_lit, goods.series[place], usual)
    named, lit_now = places.index[:_MOST_NAMED], now[now["rank"] > 0]
    markets = _in_one_market(places, lit_now, place)
    if len(named):
        led_by = tables.leading_goods(lit_now[lit_now[place].isin(named)])
    else:
        families = chance.standing_out(is_read, is_lit, goods.series["family"], usual)
        led_by = tuple(families.index[:_MOST_NAMED])
    doubtful = now.index[listed.table["caution"].reindex(now.index).fillna("") != ""]
    read, lit = int(is_read[row].sum()), int(is_lit[row].sum())
    spread = chance.spread_of(read, lit, len(now), usual)

    items = tables.by_item(now, levels, row, currency)
    yearly = items["change_12"][items["currency"] == currency].dropna()
    rising = int((yearly >= _DEARER).sum())
    own = None if rate is not None else own_rate(series, currency, month)
    national, real_notes, real_cautions = _in_each_terms(
        index[NATIONAL], deflator, own[1] if own else rate
    )
    moved = _national_changes(national.reindex(goods.months), levels, row)
    return Result(
        name=next((each.country for each in series.values() if each.country), ""),
        month=month,
        currency=currency,
        tail=listed.settings.tail,
        index=index,
        terms=national,
        rate=own[0] if own else "",
        changes=moved,
        items=items,
        regions=tables.by_region(now, levels, row, places.drop(list(markets))),
        markets=tables.by_market(now),
        all_markets=tables.all_markets(goods.series, goods.prices[: row + 1]),
        priced=len(now),
        paired=goods.priced_in_both(row, 12),
        read=read,
        lit=lit,
        usual_share=usual,
        spread="unjudged" if spread == "calm" and 2 * len(doubtful) > len(now) else spread,
        named_regions=tuple(each for each in named if each not in markets),
        named_markets=tuple(markets[each] for each in named if each in markets),
        named_goods=led_by,
        members=int(levels.members[row]),
        compared=len(yearly),
        rising=rising,
        is_inflation=bool(
            moved.loc["nominal", "change_12"] >= _FAST_INFLATION
            and rising >= max(_MOST_ITEMS * len(yearly), FEWEST_ITEMS)
        ),
        is_average_indirect=any(
            levels.is_indirect(row, 12 * years) for years in range(1, YEARS_BACK + 1)
        ),
        doubtful=tuple(doubtful),
        notes=(*notes_on(goods, levels, row, currency, len(series)), *real_notes),
        cautions=(*cautions_on(goods, levels, row), *real_cautions),
    )


def _in_one_market(places: pd.Series, lit: pd.DataFrame, column: str) -> dict[str, str]:
    """By each place that stands out through one market alone, that market, which is named instead.

    A region that has its market's name, as where a file gives one price a region, stays a region.
    """
    sole = {name: chance.sole_market(lit[lit[column] == name]) for name in places.index}
    return {n: each for n, each in sole.items() if each and (column == "market" or each != n)}


def _ranks(goods: Goods, alerts: pd.DataFrame) -> np.ndarray:
    """Each month's reading of each series: 0 for normal, 1 on watch, 2 on alert, −1 for none."""
    ranks = np.full(goods.prices.shape, -1, np.int8)
    which, names = pd.factorize(alerts["series"])
    columns = goods.series.index.get_indexer(names)[which]
    rows = goods.months.get_indexer(alerts["date"])
    which, readings = pd.factorize(alerts["alert"])
    rank = pd.Index(tables.READINGS).get_indexer(readings)[which]
    is_held = (rows >= 0) & (columns >= 0)
    ranks[rows[is_held], columns[is_held]] = rank[is_held]
    return np.where(np.isfinite(goods.prices), ranks, -1)


def _in_each_terms(
    index: pd.Series, deflator: pd.Series | None, rate: pd.Series | None
) -> tuple[pd.DataFrame, tuple[str, ...], tuple[str, ...]]:
    """The index as it is, deflated and in dollars, with the notes and cautions of deflating."""
    found = {"nominal": index}
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    if deflator is not None:
        found["real"], notes, cautions = terms.in_real_terms(index, deflator)
    if rate is not None:
        found["dollars"] = terms.in_dollars(index, rate)
    return pd.DataFrame(found), notes, cautions


def _national_changes(national: pd.DataFrame, levels: Levels, row: int) -> pd.DataFrame:
    is_unlinked = np.repeat(levels.areas.is_unlinked[:, :1], national.shape[1], axis=1)
    return changes(Linked(np.log(national.to_numpy()), is_unlinked), row).set_axis(national.columns)
