"""How often budgets and margin cash were enough. `--write` records the figures that pages quote."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_path
from benchmarks.price_outlook.countries import left_out_in_turn
from benchmarks.tally import Held
from engine import data, price_outlook
from engine.budget.items import items_of
from engine.budget.record import MEASURED
from engine.data.text.foods import staple_rank
from engine.price_outlook.inner import judged
from testbed import budgets

_BRIEFLY = price_outlook.Settings((1,), (0.5,))
_STAPLES, _MOST_MARKETS, _EVERY = 4, 12, 2
_BARS = ("cocoa", "coffee", "corn", "gold", "wti")
_HEADER = """\
# How often 95% budgets ran short: python -m benchmarks.budget.probabilities --write
"""


def books() -> pd.DataFrame:
    world = data.read_all(shared_path("pink_sheet_2026.csv")).series
    items = items_of(price_outlook.run_panel(world, _BRIEFLY), list(world))
    return budgets.random_books(list(items.bounds.values()), 5000)


def staple_baskets(series: Mapping[str, data.Prices]) -> Iterator[list[str]]:
    """The longest series of up to four staples, in each of a dozen markets spread over the file."""
    markets: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
    for name in sorted(series, key=lambda name: -len(series[name].series)):
        each = series[name]
        if each.kind == "price" and staple_rank(each.commodity) < 2 and len(each.series) > 12:
            markets[each.market, each.currency].setdefault(each.commodity, name)
    baskets = [list(own.values())[:_STAPLES] for _, own in sorted(markets.items()) if len(own) > 1]
    yield from baskets[:: max(len(baskets) // _MOST_MARKETS, 1)]


def baskets() -> pd.DataFrame:
    """Each country is budgeted by an outlook that was fitted without it."""
    rows = []
    for path, file, coefficients in left_out_in_turn():
        chosen = list(staple_baskets(data.read_all(path).series))
        panel = judged(file, _BRIEFLY, coefficients)
        bounds = items_of(panel, {name for basket in chosen for name in basket}).bounds
        for basket in chosen:
            items = [bounds[name] for name in basket if name in bounds]
            for origin in items[0].months[::_EVERY] if len(items) > 1 else ():
                if row := budgets.tried(items, int(origin), 6):
                    rows.append({**row, "country": path.name})
    return pd.DataFrame(rows)


def margins() -> dict[tuple[str, int], list[bool]]:
    found = {}
    for name in _BARS:
        (closes,) = data.read_all(shared_path(f"{name}_bars.csv")).series.values()
        item = items_of(price_outlook.run_panel({name: closes}, _BRIEFLY), [name]).bounds[name]
        for months in (3, 6, 12):
            found[name, months] = list(budgets.margins(closes.series, item, months))
    return found


def _plans() -> dict[str, pd.DataFrame]:
    staples = baskets()
    return {"books": books(), "baskets": staples, "inflating": staples[staples["inflating"]]}


def held() -> list[Held]:
    names = {
        "books": "Books of five world prices, 12 months",
        "baskets": "Staple baskets, 6 months",
        "inflating": "The same, under fast inflation",
    }
    rows = [
        Held("The budget is enough", names[name], 0.95, 1 - each["short"].mean(), len(each))
        for name, each in _plans().items()
    ]
    return rows + [
        Held("The margin cash is enough", "Five futures", 0.95, 1 - np.mean(s), len(s), f"({m} m)")
        for (_, m), s in margins().items()
    ]


def main() -> None:
    plans = _plans()
    print_table(
        ["Plans", "Cases", "Ran short", "Asked over today", "Own budgets", "Expected over paid"],
        (
            [
                name,
                f"{len(each):,}",
                f"{each['short'].mean():.1%}",
                *(f"{each[column].median() - 1:.0%}" for column in ("budget", "own_budgets")),
                f"{(each['expected'] / each['realized']).mean() - 1:+.1%}",
            ]
            for name, each in plans.items()
        ),
    )
    by_country = plans["baskets"].groupby("country")["short"].mean()
    print(f"Baskets, as a mean over {len(by_country)} countries: {by_country.mean():.1%}\n")
    short = pd.Series({key: np.mean(each) for key, each in margins().items()}).unstack()
    print_table(
        ["Margin cash ran short", *(f"{months} months" for months in short)],
        ([name, *(f"{each:.1%}" for each in row)] for name, row in short.iterrows()),
    )
    if "--write" in sys.argv:
        lines = (f"{name},{each['short'].mean():.3f}\n" for name, each in plans.items())
        MEASURED.write_text(f"{_HEADER}plans,short\n{''.join(lines)}", encoding="utf-8")


if __name__ == "__main__":
    main()
