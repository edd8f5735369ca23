"""The same basket budgeted in many markets, each exactly as it would be alone."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.budget import allowance
from engine.budget.items import YEAR, Items
from engine.budget.model import last_prices_of, simulated
from engine.budget.plan import dates_of, months_asked, plan_of
from engine.budget.settings import Settings
from engine.budget.simulation import quantile
from engine.errors import InputError

_COLUMNS = ["last_month", "today", "expected", "budget", "is_inflating"]
_OF_ALLOWANCE = ["chance", "short_in", "needed", "raise_needed"]


@dataclass(frozen=True)
class Costs:
    """One basket's simulated cost in one market, by month after `origin` and path."""

    origin: int
    paths: np.ndarray
    today: float
    is_inflating: bool


@dataclass(frozen=True)
class Markets:
    """As far ahead as each can be budgeted, so that no setting calls for a new simulation."""

    costs: dict[str, Costs]

    def table(
        self,
        settings: Settings,
        bought: Callable[[pd.DatetimeIndex], np.ndarray] = lambda months: np.ones(len(months)),
    ) -> pd.DataFrame:
        """By market, the `Result`'s totals and its `Allowance`'s figures, and the `last_month`.

        `bought` gives the number of baskets in each month. A market out of reach is left out.
        """
        rows = {}
        for name, each in self.costs.items():
            ahead = months_asked(each.origin, settings) - each.origin
            if not len(ahead := ahead[(ahead > 0) & (ahead <= len(each.paths))]):
                continue
            months = dates_of(each.origin + ahead)
            baskets = bought(months)
            costs = each.paths[ahead - 1] * baskets[:, None]
            total, tested = costs.sum(axis=0), allowance.tested(costs, months, settings)
            rows[name] = [
                months[-1],
                each.today * baskets.sum(),
                total.mean(),
                float(quantile(total, settings.level)),
                each.is_inflating,
                *(getattr(tested, figure, np.nan) for figure in _OF_ALLOWANCE),
            ]
        return pd.DataFrame(list(rows.values()), list(rows), [*_COLUMNS, *_OF_ALLOWANCE])


def in_markets(items: Items, baskets: Mapping[str, Mapping[str, float]]) -> Markets:
    """`baskets` has each market's quantities. One that cannot be budgeted is left out."""
    costs, year = {}, Settings(YEAR)
    for market, quantities in baskets.items():
        with suppress(InputError):
            plan = plan_of(items, quantities, year)
            costs[market] = Costs(
                plan.origin,
                simulated(plan, year.seed)[1].sum(axis=0),
                float(last_prices_of(plan) @ plan.quantities[:, 0]),
                any(item.is_inflating[-1] for item in plan.items.values()),
            )
    return Markets(costs)
