"""The same basket budgeted in many markets, each exactly as it would be alone."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.budget import allowance
from engine.budget.items import Items
from engine.budget.model import last_prices_of, simulated
from engine.budget.plan import Quantity, plan_of
from engine.budget.settings import Settings
from engine.budget.simulation import quantile
from engine.errors import InputError

_COLUMNS = ["last_month", "today", "expected", "budget", "is_inflating"]
_OF_ALLOWANCE = ["chance", "short_in", "needed", "raise_needed"]


@dataclass(frozen=True)
class Costs:
    """One market's simulated cost by month and path, which no level or allowance changes."""

    months: pd.DatetimeIndex
    paths: np.ndarray
    today: float
    is_inflating: bool


@dataclass(frozen=True)
class Markets:
    """A market that cannot be budgeted is left out."""

    costs: dict[str, Costs]

    def table(self, settings: Settings) -> pd.DataFrame:
        """By market, the `Result`'s totals and its `Allowance`'s figures, and the `last_month`."""
        rows = {}
        for name, each in self.costs.items():
            total = each.paths.sum(axis=0)
            budget = float(quantile(total, settings.level))
            tested = allowance.tested(each.paths, each.months, settings)
            rows[name] = [each.months[-1], each.today, total.mean(), budget, each.is_inflating]
            rows[name] += [getattr(tested, figure, np.nan) for figure in _OF_ALLOWANCE]
        return pd.DataFrame(list(rows.values()), list(rows), [*_COLUMNS, *_OF_ALLOWANCE])


def in_markets(
    items: Items, plans: Mapping[str, Mapping[str, Quantity]], settings: Settings
) -> Markets:
    """`plans` has each market's quantities. Only the settings' months and seed count."""
    costs = {}
    for market, quantities in plans.items():
        with suppress(InputError):
            plan = plan_of(items, quantities, settings)
            costs[market] = Costs(
                plan.months,
                simulated(plan, settings.seed)[1].sum(axis=0),
                float(last_prices_of(plan) @ plan.quantities.sum(axis=1)),
                any(item.is_inflating[-1] for item in plan.items.values()),
            )
    return Markets(costs)
