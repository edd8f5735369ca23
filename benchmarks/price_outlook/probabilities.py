"""How often the price outlook's range and budget held, out of sample."""

from collections import Counter
from contextlib import suppress

import pandas as pd

from benchmarks.measure import shared_path
from benchmarks.price_outlook.countries import left_out_in_turn
from benchmarks.tally import Held
from engine import data, derived
from engine.data.repairs.prices import repairs_of
from engine.price_outlook.coefficients import Coefficients, shipped_coefficients
from engine.price_outlook.file import File
from engine.price_outlook.preparation import Prepared, prepared
from engine.price_outlook.refit import prepared_file

_HORIZONS = (1, 3, 6, 12)
_STAPLES = 3
_FOODS = ("cereals and tubers", "pulses and nuts", "oil and fats")


def scored(file: Prepared, coefficients: Coefficients) -> pd.DataFrame:
    return pd.concat(each.scores(_HORIZONS) for each in File(file, coefficients).batches())


def staple_baskets(every: dict[str, data.Prices]) -> Prepared:
    """Each market's three longest series of staples in one currency, at first of equal cost."""
    by_market: dict[tuple[str, str], dict[str, data.Prices]] = {}
    for name, each in every.items():
        if each.labels.get("category") in _FOODS and len(each.series) > 12:
            by_market.setdefault((each.market, each.currency), {})[name] = each
    baskets, currencies = {}, {}
    for market, staples in by_market.items():
        longest = Counter({name: len(each.series) for name, each in staples.items()})
        quantities = {n: 1 / staples[n].series.iloc[0] for n, _ in longest.most_common(_STAPLES)}
        with suppress(data.InputError):
            if len(quantities) > 1:
                baskets[str(market)] = derived.basket(staples, quantities).series
                currencies[str(market)] = market[1]
    return prepared(repairs_of(baskets), dict.fromkeys(baskets, "Basket"), currencies)


def held() -> list[Held]:
    world = scored(prepared_file(shared_path("pink_sheet_2026.csv")), shipped_coefficients())
    countries, baskets = [], []
    for path, file, coefficients in left_out_in_turn(("price", "budget"), _HORIZONS):
        countries.append(scored(file, coefficients))
        baskets.append(scored(staple_baskets(data.read_all(path).series), coefficients))
    rows = []
    for name, scores in {
        "Pink Sheet": world[world["date"] >= "2007"],
        "47 countries": pd.concat(countries),
    }.items():
        for months in _HORIZONS:
            some = scores[scores["horizon"] == months]
            inside = 1 - (some["above"] | some["below"]).mean()
            statement = "The price ends in its range"
            rows.append(Held(statement, name, 0.9, inside, len(some), f"({months} m)"))
    short = pd.concat(baskets).query("horizon == 6")["budget_short"].dropna()
    statement = "The six-month budget is enough"
    return [*rows, Held(statement, "Their staple baskets", 0.95, 1 - short.mean(), len(short))]
