"""The world price and the exchange rate that go with a local price, where they are at hand."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.contract import Loaded, Values
from dashboard.analyses.drivers.local import local_price
from dashboard.series.provenance import files_of
from dashboard.series.sources import Dataset, Source, prices_of
from engine import data
from engine.compute import Compute
from engine.data.text.money import is_same_money, money_and_measure
from engine.data.text.world_prices import world_price_for
from engine.data.transforms.exchange_rates import implied_rate, named_for, own_rate
from engine.data.transforms.monthly import monthly_means
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import listing

_DOLLAR_COLUMN = "usdprice"
_MONTHS_NEEDED = 24


def suggest(values: Values, loaded: Loaded, compute: Compute) -> Values:
    if not values["suggest"]:
        return {}
    local, found = local_price(values, loaded.datasets, compute), {}
    # A sample never explains an upload, and goes only with the others of its file.
    fellows = {
        name: each
        for name, each in loaded.datasets.items()
        if each.is_price
        and each.name != values["series"].name
        and (each.source.sample is local.source.sample)
    }
    if values["world"] is None and (world := _world_price(values["series"], fellows)):
        found["world"] = world
    if values["rate"] is None and not is_in_dollars(local):
        end = min(_last_month(local), pd.Timestamp(values["until"] or "2200").replace(day=1))
        if rate := _best(_rates(local, end, fellows, compute), end):
            found["rate"] = rate
    return found


def is_in_dollars(dataset: Dataset) -> bool:
    return dataset.is_world_price or is_same_money(money_and_measure(dataset.unit)[0], "USD")


def why_no_rate(local: Dataset, compute: Compute) -> str:
    """Why the file's dollar prices give none, if it has any."""
    found = _implied(local, compute)
    return found if isinstance(found, str) else ""


def _world_price(local: Dataset, fellows: Mapping[str, Dataset]) -> Dataset | None:
    if local.is_world_price:
        return None
    offered = {
        name: each
        for name, each in fellows.items()
        if each.kind == "price" and not each.market and is_in_dollars(each)
    }
    if local.basket is None:
        return offered.get(world_price_for(local.commodity or local.name, offered) or "")
    # The first year's shares, so that the backtest does not learn from later ones.
    shares, weights = local.basket.costs.iloc[:12].sum(), dict[str, float]()
    for item, share in (shares / shares.sum()).items():
        commodity = fellows[item].commodity if item in fellows else ""
        if name := world_price_for(commodity or item, offered):
            weights[name] = weights.get(name, 0) + share
    if len(weights) < 2:
        return offered.get(next(iter(weights), ""))
    months, prices = monthly_means([prices_of(offered[name]) for name in weights])
    traded = sum(weights.values())
    index = pd.Series(np.exp(np.log(prices) @ list(weights.values()) / traded), months).dropna()
    told = (
        f"It weighs {listing(list(weights))} as the basket does. Items with a world price make up "
        f"{traded:.0%} of its cost."
    )
    source, name = offered[next(iter(weights))].source, "World prices of its items"
    return Dataset(name, source, "monthly", (Note(told, "world index"),), index)


def _rates(
    local: Dataset, end: pd.Timestamp, fellows: Mapping[str, Dataset], compute: Compute
) -> Iterator[Dataset]:
    """In the order in which they are preferred."""
    currency, sources = money_and_measure(local.unit)[0], files_of([local])
    rates = {name: each for name, each in fellows.items() if each.kind == "rate"}
    beside = {name: each for name, each in rates.items() if any(each.source is s for s in sources)}

    def made(name: str, rate: pd.Series) -> Dataset:
        return Dataset(name, sources[0], "monthly", (), rate, unit=f"{currency}/$", kind="rate")

    in_markets = {name: each.described for name, each in beside.items() if each.market}
    if in_markets and (own := compute(own_rate, in_markets, currency, end)):
        yield made(f"The file's {own[0]}", own[1])
    national = {name: each for name, each in rates.items() if not each.market}
    if len(in_file := [each for each in beside.values() if not each.market]) == 1:
        yield from in_file
    quoted = (e for e in national.values() if currency and e.described.currency == currency)
    yield from (each for each in quoted if is_same_money(money_and_measure(each.unit)[1], "USD"))
    if currency and (name := named_for(currency, national)):
        yield national[name]
    if isinstance(implied := _implied(local, compute), pd.Series):
        yield made("The rate behind the file's dollar prices", implied)


def _best(rates: Iterator[Dataset], end: pd.Timestamp) -> Dataset | None:
    """The first that covers the two years to `end`, or else the one that comes nearest."""
    usable = []
    for rate in rates:
        last = min(_last_month(rate), end)
        if prices_of(rate).index[0] < last - pd.DateOffset(months=_MONTHS_NEEDED - 2):
            if last == end:
                return rate
            usable.append(rate)
    return max(usable, key=_last_month, default=None)


def _last_month(dataset: Dataset) -> pd.Timestamp:
    return prices_of(dataset).index[-1].replace(day=1)


def _implied(local: Dataset, compute: Compute) -> pd.Series | str | None:
    """The rate; or why it was refused; or None for a file without dollar prices."""
    source, currency = files_of([local])[0], money_and_measure(local.unit)[0]
    if not local.labels or not currency:
        return None
    return compute(_from_dollar_prices, _Content(source), source.overrides, currency)


class _Content:
    """A file's bytes, which the cache knows by their digest and so need not read again."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def __repr__(self) -> str:
        return self.source.digest


def _from_dollar_prices(
    file: _Content, overrides: Mapping[str, Any], currency: str
) -> pd.Series | str | None:
    try:
        local, dollars = (
            data.read_all(file.source.content, **{**overrides, **columns}).series
            for columns in ({}, {"columns": (_DOLLAR_COLUMN,)})
        )
    except InputError:
        return None
    own = {name: each.series for name, each in local.items() if each.currency == currency}
    try:
        return implied_rate(own, {name: each.series for name, each in dollars.items()})
    except InputError as error:
        return str(error)
