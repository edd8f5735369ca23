"""The series that a recipe gives: one, or one for each market."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd

from dashboard.series.recipes import Recipe, with_whole_names
from dashboard.series.sources import Dataset, LoadedFile, Source, prices_of
from engine import data, derived
from engine.data.text.money import money_and_measure
from engine.errors import InputError
from engine.phrases import count, listing

ByMarket = dict[str, Dataset]
_EVERYWHERE = ""


def item_of(dataset: Dataset) -> str:
    """Its name without its market, which the same goods share across markets."""
    rest = f", {dataset.name}, ".replace(f", {dataset.market}, ", ", ", 1).strip(", ")
    return rest if dataset.market and rest else ""


def items(datasets: Mapping[str, Dataset]) -> dict[str, ByMarket]:
    found: dict[str, ByMarket] = {}
    for dataset in datasets.values():
        if dataset.prices is not None and (item := item_of(dataset)):
            found.setdefault(item, {})[dataset.market] = dataset
    return found


def make(recipe: Recipe, datasets: Mapping[str, Dataset]) -> LoadedFile:
    """Make a recipe's series. It never raises: a market that lacks a part is a failure."""
    known = {
        name.casefold()
        for key, each in datasets.items()
        for name in (key, item_of(each), each.commodity)
    }
    recipe = with_whole_names(recipe, lambda part: part.casefold() in known)
    source = Source(recipe.name, b"", recipe=recipe.describe())
    try:
        parts = [_find(part, datasets) for part in recipe.parts]
        if recipe.kind in ("basket", "ratio"):
            parts = _in_own_currencies(parts, datasets)
        used = [dataset for part in parts for dataset in part.values()]
        measures = {
            name: money_and_measure(next(iter(part.values())).unit)[1]
            for name, part in zip(recipe.parts, parts, strict=True)
        }
        origins = {each.source.name: each.source for each in used}.values()
        is_of_samples = all(each.is_sample for each in used)
        source = replace(
            source,
            recipe=recipe.describe(measures),
            origins=tuple(origins),
            holds=tuple(
                (next(iter(part.values())).commodity or n, recipe.quantities[n], measures[n])
                for n, part in zip(recipe.parts, parts, strict=True)
                if n in recipe.quantities
            ),
            sample=used[0].source.sample if is_of_samples else None,
        )
        made, failures = _each_market(recipe, parts, source)
    except InputError as error:
        return LoadedFile(source, error=InputError(str(error)))
    summary = f"{count(len(made), 'series', 'series')}, as {recipe.describe()}"
    if failures or any(each.has_stopped for each in made):
        summary += f". Up to date: {sum(not each.has_stopped for each in made):,}"
        by_market = {
            n: reporting(p)[0]
            for n, p in zip(recipe.parts, parts, strict=True)
            if _EVERYWHERE not in p
        }
        if len(by_market) > 1:
            scarcest = min(by_market, key=by_market.__getitem__)
            markets = count(by_market[scarcest], "market")
            summary += f". The scarcest part is {scarcest}, still priced in {markets}"
            summary += " (a missing price is carried forward for two months at most)"
    return LoadedFile(source, tuple(made), summary, failures)


def _find(part: str, datasets: Mapping[str, Dataset]) -> ByMarket:
    """A series by its name; else an item in each market; else a commodity's commonest item."""
    priced = {name: each for name, each in datasets.items() if each.prices is not None}
    if part in priced:
        return {_EVERYWHERE: priced[part]}
    every, wanted = items(priced), part.casefold()
    # A recipe's quantities are in the unit that its parts had when it was written.
    for each in list(priced.values()):
        for once in each.as_once_labelled():
            priced.setdefault(once.name, once)
            if item := item_of(once):
                every.setdefault(item, {}).setdefault(
                    each.market, replace(once, market=each.market)
                )
    named = [{_EVERYWHERE: each} for name, each in priced.items() if name.casefold() == wanted]
    named += [markets for item, markets in every.items() if item.casefold() == wanted]
    alike = [m for m in every.values() if next(iter(m.values())).commodity.casefold() == wanted]
    if named or alike:
        return named[0] if named else max(alike, key=reporting)
    known = {*every, *(name for name, each in priced.items() if not item_of(each))}
    near = sorted(name for name in known if wanted in name.casefold()) or get_close_matches(
        part, known, 4, 0.4
    )
    offer = (
        f"The nearest are {listing([f'“{name}”' for name in near])}." if near else "Add its file."
    )
    raise InputError(f"There is no series or item “{part}”. {offer}")


def _in_own_currencies(parts: list[ByMarket], datasets: Mapping[str, Dataset]) -> list[ByMarket]:
    """A market that prices every part in another currency, and more lately, takes those prices."""
    if any(_EVERYWHERE in part for part in parts):
        return parts
    examples = [next(iter(part.values())) for part in parts]
    wanted, commodities = [*map(_goods, examples)], {each.commodity for each in examples}
    offers: dict[tuple[str, str], dict[tuple[str, ...], Dataset]] = {}
    for each in datasets.values():
        if each.commodity in commodities and each.prices is not None and item_of(each):
            money = money_and_measure(each.unit)[0]
            offers.setdefault((each.market, money), {})[_goods(each)] = each

    def end(own: Sequence[Dataset | None]) -> pd.Timestamp:
        return min(prices_of(each).index[-1] if each else pd.Timestamp.min for each in own)

    parts = [dict(part) for part in parts]
    for (market, _), offer in offers.items():
        own = [offer.get(goods) for goods in wanted]
        if end(own) > end([part.get(market) for part in parts]):
            for part, goods in zip(parts, wanted, strict=True):
                part[market] = offer[goods]
    return parts


def _goods(dataset: Dataset) -> tuple[str, ...]:
    """What tells its item from others, but for the currency."""
    money, measure = money_and_measure(dataset.unit)
    labels = (label for label in item_of(dataset).split(", ") if label != money)
    return dataset.source.name, dataset.country, measure, *labels


def reporting(markets: ByMarket) -> tuple[int, int]:
    """How many markets still price an item, and how many ever did."""
    return sum(not each.has_stopped for each in markets.values()), len(markets)


def _each_market(
    recipe: Recipe, parts: Sequence[ByMarket], source: Source
) -> tuple[list[Dataset], dict[str, str]]:
    if recipe.kind == "median":
        return [_made(recipe, [each for part in parts for each in part.values()], source)], {}
    markets = sorted({market for part in parts for market in part} - {_EVERYWHERE})
    made, failures = [], {}
    for market in markets or [_EVERYWHERE]:
        own = [part.get(market) or part.get(_EVERYWHERE) for part in parts]
        try:
            if lacking := [name for name, each in zip(recipe.parts, own, strict=True) if not each]:
                raise InputError(f"{market} has no price of {listing(lacking)}.")
            made.append(_made(recipe, [each for each in own if each], source, market))
        except InputError as error:
            failures[f"{market}, {recipe.name}"] = str(error)
    if not made:
        reason = next(iter(failures.values()))
        raise InputError(f"No market has all of its parts. {reason}" if markets else reason)
    return made, failures


def _made(recipe: Recipe, parts: Sequence[Dataset], source: Source, market: str = "") -> Dataset:
    given = {
        each.name: replace(each.described, series=prices_of(each).rename(each.name))
        for each in parts
    }
    first, last = given[parts[0].name], given[parts[-1].name]
    prices: data.Prices
    if recipe.kind == "basket":
        quantities = dict.fromkeys(given, 0.0)
        for each, part in zip(parts, recipe.parts, strict=True):
            quantities[each.name] += recipe.quantities[part]
        prices = derived.basket(given, quantities)
    elif recipe.kind == "ratio":
        prices = derived.ratio(first, last)
    elif recipe.kind == "convert":
        prices = derived.convert(first, last, recipe.divide, recipe.currency)
    else:
        prices = derived.median(given)
    name = f"{market}, {recipe.name}" if market else recipe.name
    local = [each for each in parts if each.market == market] or parts
    shared = {
        k: v for k, v in local[0].labels.items() if all(each.labels.get(k) == v for each in local)
    }
    commodity = {k: recipe.name for k, v in local[0].labels.items() if v == local[0].commodity}
    found = [] if recipe.kind == "median" else [item_of(each) or each.name for each in parts]
    chosen = [
        f"{part} is taken as {item}."
        for part, item in zip(recipe.parts, found, strict=False)
        if market and item != part
    ]
    return Dataset(
        name,
        source,
        prices.frequency,
        (f"Made as {recipe.describe()}.", *chosen, *prices.notes),
        prices.series.rename(name),
        unit=prices.unit,
        labels=shared | commodity,
        commodity=recipe.name if market else "",
        market=market,
        file_end=min(each.file_end for each in parts if each.file_end),
        cautions=prices.cautions,
        basket=prices if isinstance(prices, derived.Basket) else None,
        kind=prices.kind,
        country=local[0].country if len({each.country for each in local}) == 1 else "",
        region=local[0].region if market else "",
        coordinates=local[0].coordinates if market else None,
    )
