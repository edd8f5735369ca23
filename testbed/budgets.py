"""Budgets set in the past, and what the purchases then cost."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.budget import Result, Settings
from engine.budget.items import Items
from engine.budget.model import budgeted
from engine.budget.simulation import quantile, simulated_prices
from engine.price_outlook.inner import Bounds


def month_number(year: int, month: int = 1) -> int:
    return (year - 1970) * 12 + month - 1


def tried(items: Sequence[Bounds], origin: int, months: int) -> dict[str, float] | None:
    """For a plan that spends the same on each item at that month's prices, which add up to one.

    None unless each item has a range then, and a price in every month of the plan.
    """
    rows = [int(item.months.searchsorted(origin)) for item in items]
    paid = []
    for item, row in zip(items, rows, strict=True):
        own = slice(row, row + months + 1)
        if not np.array_equal(item.months[own], origin + np.arange(months + 1)) or row < 2:
            return None
        paid.append(item.prices[own])
    prices = np.array(paid)
    quantities = 1 / (prices[:, 0] * len(items) * months)
    costs = simulated_prices(items, origin, months, 0, 499).sum(axis=1) * quantities[:, None]
    budget = float(quantile(costs.sum(axis=0), 0.95))
    return {
        "short": quantities @ prices[:, 1:].sum(axis=1) > budget * (1 + 1e-9),
        "budget": budget,
        "own_budgets": quantile(costs, 0.95).sum(),
        "expected": costs.sum(axis=0).mean(),
        "realized": quantities @ prices[:, 1:].sum(axis=1),
        "inflating": any(item.is_inflating[row] for item, row in zip(items, rows, strict=True)),
    }


def random_books(items: Sequence[Bounds], books: int, first_year: int = 2007) -> pd.DataFrame:
    """Five items over twelve months, each book from a month of its own."""
    random, rows = np.random.default_rng(0), list[dict[str, float]]()
    last = max(int(item.months[-1]) for item in items) - 12
    while len(rows) < books:
        book = [items[i] for i in random.choice(len(items), 5, replace=False)]
        if row := tried(book, int(random.integers(month_number(first_year), last + 1)), 12):
            rows.append(row)
    return pd.DataFrame(rows)


def as_of(item: Bounds, month: int) -> Bounds:
    known = item.months <= month
    columns = ("months", "prices", "log_bounds", "is_inflating")
    return replace(item, **{name: getattr(item, name)[known] for name in columns})


def margins(closes: pd.Series, item: Bounds, months: int, step: int = 1) -> Iterator[bool]:
    """Whether a full hedge's margin cash ran short on any day, for each month from the 13th."""
    month = closes.index.values.astype("datetime64[M]").astype(int)
    for origin in item.months[12:-months:step]:
        known = Items({"it": as_of(item, origin)}, {})
        result: Result = budgeted(known, {"it": 1}, Settings(months))
        ahead = (month > origin) & (month <= origin + months)
        still_open = origin + months - month[ahead] + 1
        losses = still_open * (result.items["last_price"].iloc[0] - closes.to_numpy()[ahead])
        if len(losses):
            yield bool(losses.max() > result.hedges["margin"].iloc[-1])
