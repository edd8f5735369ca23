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
from engine.notes import as_note

_COLUMNS = ["last_month", "today", "expected", "budget", "is_inflating", "is_doubtful"]
_OF_ALLOWANCE = ["chance", "short_in", "needed", "raise_needed"]


@dataclass(frozen=True)
class Costs:
    """One basket's simulated cost in one market, by month after `origin` and path."""

    origin: int
    paths: np.ndarray
    today: float
    is_inflating: bool
    is_doubtful: bool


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
            asked = months_asked(each.origin, settings) - each.origin
            if not len(ahead := asked[(asked > 0) & (asked <= len(each.paths))]):
                continue
            months = dates_of(each.origin + ahead)
            baskets = bought(months)
            costs = each.paths[ahead - 1] * baskets[:, None]
            later = asked[asked > len(each.paths)]
            beyond = each.today * bought(dates_of(each.origin + later)).sum() if len(later) else 0
            total, tested = costs.sum(axis=0), allowance.tested(costs, months, settings, beyond)
            rows[name] = [
                months[-1],
                each.today * baskets.sum(),
                total.mean(),
                float(quantile(total, settings.level)),
                each.is_inflating,
                each.is_doubtful,
                *(getattr(tested, figure, np.nan) for figure in _OF_ALLOWANCE),
            ]
        return pd.DataFrame(list(rows.values()), list(rows), [*_COLUMNS, *_OF_ALLOWANCE])


def in_markets(items: Items, baskets: Mapping[str, Mapping[str, float]]) -> Markets:
    """`baskets` has each market's quantities. One that cannot be budgeted is left out."""
    costs, year = {}, Settings(YEAR)
    for market, quantities in baskets.items():
        with suppress(InputError):
            plan = plan_of(items, quantities, year)
            if any(as_note(each).kind == "too short" for each in plan.cautions):
                continue
            costs[market] = Costs(
                plan.origin,
                simulated(plan, year.seed)[1].sum(axis=0),
                float(last_prices_of(plan) @ plan.quantities[:, 0]),
                any(item.is_inflating[-1] for item in plan.items.values()),
                any(as_note(each).kind != "months left out" for each in plan.cautions),
            )
    return Markets(costs)
