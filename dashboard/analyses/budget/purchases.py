"""From a plan as it was typed to what the engine needs: outlooks and quantities in one currency."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

import pandas as pd

from dashboard.analyses.budget.options import EVERY_MONTH
from dashboard.analyses.whole_file import BRIEFLY, file_outlook
from dashboard.series.sources import Dataset, prices_of
from engine import budget, derived, price_outlook
from engine.budget.items import Items, items_of, joined
from engine.budget.plan import Quantity, dates_of, months_asked, newest_and_oldest
from engine.compute import Compute
from engine.data.text.headers import words
from engine.data.text.money import is_same_money, main_money
from engine.errors import InputError
from engine.notes import Caution, Note, with_subject
from engine.phrases import listing

Plan = Mapping[str, Any]
"""As the setting holds it."""


@dataclass(frozen=True)
class Goods:
    """Some `datasets` and fixed prices, as `items` whose prices are all in `money`.

    `forwards` has the futures prices of each that is a curve.
    """

    items: Items
    datasets: dict[str, Dataset]
    money: str
    forwards: dict[str, pd.Series] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def months(self, names: Iterable[str], settings: budget.Settings) -> pd.DatetimeIndex:
        """Those that the settings ask for, whether or not the prices reach so far."""
        bounds = {name: self.items.bounds[name] for name in names if name in self.items.bounds}
        if not bounds:
            return pd.DatetimeIndex([])
        return dates_of(months_asked(newest_and_oldest(bounds)[0], settings))


def series_named(typed: str, datasets: Mapping[str, Dataset]) -> str | None:
    """The series so named, in any case and punctuation, or else the only one with these words."""
    if typed in datasets:
        return typed
    wanted, uploads = words(typed), [name for name, each in datasets.items() if not each.is_sample]
    spelt = {name: words(name) for name in uploads or datasets}
    found = [name for name, own in spelt.items() if own == wanted]
    found = found or [name for name, own in spelt.items() if own[: len(wanted)] == wanted]
    found = found or [name for name, own in spelt.items() if {*wanted} <= {*own}]
    return found[0] if wanted and len(found) == 1 else None


def parts_of(
    plan: Plan, fixed: Collection[str], datasets: Mapping[str, Dataset]
) -> dict[str, list[tuple[float, Any]]]:
    """By item, each entry of the plan that buys it, with how many one of that entry holds."""
    parts = defaultdict(list)
    for typed, amount in plan.items():
        name = typed if typed in fixed else series_named(typed, datasets)
        if name is None:
            raise _not_found(typed, datasets)
        for part, size in contents(name, fixed, datasets).items():
            parts[part].append((size, amount))
    return parts


def quantities_of(
    parts: Mapping[str, list[tuple[float, Any]]], goods: Goods, settings: budget.Settings
) -> dict[str, Quantity]:
    quantities: dict[str, Quantity] = {}
    for name, entries in parts.items():
        if any(isinstance(amount, Mapping) for _, amount in entries):
            months = goods.months(parts, settings)
            dated = [size * by_month(amount, months) for size, amount in entries]
            quantities[name] = pd.concat(dated).groupby(level=0).sum()
        else:
            quantities[name] = sum(size * amount for size, amount in entries)
    return quantities


def goods_of(
    names: Iterable[str],
    datasets: Mapping[str, Dataset],
    compute: Compute,
    fixed: Mapping[str, float] | None = None,
    rate: Dataset | None = None,
) -> Goods:
    """Each item's outlook is the one that its own page shows, unless the `rate` converts it."""
    fixed = {name: fixed[name] for name in names if name in fixed} if fixed else {}
    chosen = {name: datasets[name] for name in sorted(names) if name not in fixed}
    moneys = {name: _money_of(each) for name, each in chosen.items()}
    converted = [n for n, (money, _) in moneys.items() if rate and is_same_money(money, "USD")]
    money, cautions = _one_money({n: m for n, (m, _) in moneys.items() if n not in converted})
    by_file, parts, notes = defaultdict(list), [], []
    for name, each in chosen.items():
        if rate and name in converted:
            own = compute(derived.convert, prices_of(each), prices_of(rate))
            notes += [with_subject(name, note) for note in own.notes]
            parts.append(_alone(name, own, compute))
        elif each.curve is not None:
            parts.append(_alone(name, each.described, compute))
        else:
            by_file[id(each.source)].append(name)
    for own_names in by_file.values():
        panel = file_outlook(chosen[own_names[0]], datasets, compute)
        parts.append(compute(items_of, panel, own_names))
    factors = {name: 1 / hundredths for name, (_, hundredths) in moneys.items() if hundredths > 1}
    forwards = {
        name: _last_curve(each.curve)
        * factors.get(name, 1)
        * (prices_of(rate).iloc[-1] if rate and name in converted else 1)
        for name, each in chosen.items()
        if each.curve is not None
    }
    if rate and converted:
        money = money or rate.described.currency or "local money"
        told = f"Converted {listing(converted)} by {rate.name}, whose moves count as risk."
        notes.append(Note(f"{told} A hedge is taken to fix the rate too.", "converted"))
    items = compute(joined, parts, factors, fixed)
    return Goods(items, chosen, money, forwards, tuple(notes), tuple(cautions))


def contents(
    name: str, fixed: Collection[str], datasets: Mapping[str, Dataset]
) -> dict[str, float]:
    """A basket is budgeted by its items."""
    basket = None if name in fixed else datasets[name].basket
    if basket is None:
        return {name: 1.0}
    held: dict[str, float] = defaultdict(float)
    for part, quantity in basket.quantities.items():
        for item, size in contents(part, fixed, datasets).items():
            held[item] += quantity * size
    return held


def by_month(amount: Any, months: pd.DatetimeIndex) -> pd.Series:
    own = amount if isinstance(amount, Mapping) else {EVERY_MONTH: amount}
    every = dict.fromkeys(months.strftime("%Y-%m"), own.get(EVERY_MONTH, 0))
    return pd.Series(every | {m: each for m, each in own.items() if m != EVERY_MONTH}, dtype=float)


def _not_found(typed: str, datasets: Mapping[str, Dataset]) -> InputError:
    near = [name for name in datasets if {*words(typed)} <= {*words(name)}]
    near = near or get_close_matches(typed, list(datasets)[:2000], 4, 0.5)
    offer = f" Did you mean {listing([f'“{name}”' for name in near], 4)}?" if near else ""
    return InputError(
        f"The plan's “{typed}” is not one loaded series. Add its file, give it a fixed price, or "
        f"take it out.{offer}"
    )


def _money_of(dataset: Dataset) -> tuple[str, int]:
    own = dataset.described.currency
    return main_money(own or ("$" if dataset.is_world_price else ""))


def _one_money(moneys: Mapping[str, str]) -> tuple[str, list[str]]:
    known = {name: money for name, money in moneys.items() if money}
    first = next(iter(known), "")
    for name, money in known.items():
        if not is_same_money(money, known[first]):
            raise InputError(
                f"The currencies are mixed: {first} is in {known[first]}, and {name} in {money}. "
                "For dollars, choose an exchange rate. Convert any other on the Data page."
            )
    if not known or len(known) == len(moneys):
        return known.get(first, ""), []
    unknown = listing([name for name in moneys if name not in known], 3)
    told = f"No currency is stated for {unknown}, which is added up as if in {known[first]}."
    return known[first], [Caution(told, "currency", "State its unit on the Data page.")]


def _alone(name: str, prices: Any, compute: Compute) -> Items:
    return compute(items_of, compute(price_outlook.run_panel, {name: prices}, BRIEFLY), [name])


def _last_curve(curve: pd.DataFrame) -> pd.Series:
    last = curve[curve["date"] == curve["date"].max()]
    return last[last["price"] > 0].set_index("contract")["price"]
