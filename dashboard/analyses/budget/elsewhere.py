"""The one budget of a series or a basket, for each page that shows it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.budget.options import LEVEL, MONTHS
from dashboard.analyses.budget.purchases import (
    by_month,
    contents,
    goods_of,
    parts_of,
    quantities_of,
)
from dashboard.analyses.contract import Loaded
from dashboard.series.sources import Dataset
from engine import budget
from engine.budget.markets import in_markets
from engine.budget.model import budgeted
from engine.compute import Compute


def shared_settings(loaded: Loaded) -> budget.Settings:
    """The months and the level that the user has set, on whichever page."""
    own, outlook = (loaded.settings.get(page, {}) for page in ("budget", "price-outlook"))
    months = outlook.get("budget_months", own.get(MONTHS.name, MONTHS.default))
    return budget.Settings(months, own.get(LEVEL.name, LEVEL.default))


def one_a_month(
    dataset: Dataset, settings: budget.Settings, datasets: Mapping[str, Dataset], compute: Compute
) -> tuple[budget.Result, str]:
    """With the money that it is in."""
    parts = parts_of({dataset.name: 1}, (), datasets)
    goods = goods_of(parts, datasets, compute)
    quantities = quantities_of(parts, goods, settings)
    return compute(budgeted, goods.items, quantities, replace(settings, hedges=())), goods.money


def by_market(
    markets: Sequence[Dataset],
    settings: budget.Settings,
    datasets: Mapping[str, Dataset],
    compute: Compute,
    amount: Any = 1,
) -> pd.DataFrame:
    """A row for each of these baskets, which share a currency, as `Markets.table` gives it."""
    baskets = {each.name: contents(each.name, (), datasets) for each in markets}
    goods = goods_of({name for own in baskets.values() for name in own}, datasets, compute)

    def bought(months: pd.DatetimeIndex) -> np.ndarray:
        if not isinstance(amount, Mapping):
            return np.full(len(months), amount)
        return np.asarray(by_month(amount, months)[months.strftime("%Y-%m")])

    return compute(in_markets, goods.items, baskets).table(settings, bought)
