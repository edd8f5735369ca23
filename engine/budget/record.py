"""How a plan's budget would have fared in the past, and how budgets have fared at large."""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from engine.backtest.judgement import TOO_MANY, judge
from engine.budget.items import YEAR, is_fixed
from engine.budget.plan import LATE, Plan, dates_of
from engine.budget.simulation import quantile, simulated_prices
from engine.price_outlook.inner import Bounds

MEASURED = Path(__file__).with_name("measured.csv")

_YEARS_BACK, _PATHS = 20, 499
# Trials that overlap add little, so a long or large plan is tried from fewer months.
_TRIALS_A_PERIOD, _CELLS_A_MONTH = 3, 20
_PLAINLY_SHORT, _FEWEST_TO_FAIL = 5, 3


@dataclass(frozen=True)
class Record:
    """`past` has the `budget` and the `realized` cost, by the month in which the budget was set.

    `short` is the share that ran short, over so many `periods` that do not overlap. `verdict` is
    that of `backtest.judge`.
    """

    past: pd.DataFrame
    short: float
    periods: int
    verdict: str


@dataclass(frozen=True)
class Trials:
    """A plan of so many `months`, from earlier `origins`: its simulated `totals`, and its cost."""

    months: int
    origins: np.ndarray
    totals: np.ndarray
    realized: np.ndarray

    def at(self, level: float) -> Record:
        budgets = quantile(self.totals, level) if len(self.origins) else ()
        past = pd.DataFrame({"budget": budgets, "realized": self.realized}, dates_of(self.origins))
        short = float((past["realized"] > past["budget"] * (1 + 1e-9)).mean())
        periods, promised = len(np.unique(self.origins // self.months)), 1 - level
        verdict = judge(short, promised, periods, np.nan, overlapping=True)
        has_failed = periods >= _FEWEST_TO_FAIL and short > _PLAINLY_SHORT * promised
        return Record(past, short, periods, TOO_MANY if has_failed else verdict)


def trials_of(plan: Plan, seed: int) -> Trials:
    """Each simulation uses only the prices up to its month."""
    items, last = list(plan.items.values()), int(plan.horizons[-1])
    step = math.ceil(max(len(items) * last / _CELLS_A_MONTH, last / _TRIALS_A_PERIOD))
    origins = np.arange(plan.origin - _YEARS_BACK * YEAR, plan.origin - last + 1)
    origins = origins[origins % step == 0]
    paid = np.array([_prices_in(item, origins[:, None] + plan.horizons) for item in items])
    realized = np.einsum("iom,im->o", paid, plan.quantities)
    is_tried = np.isfinite(realized)
    is_tried &= np.array([all(_could_be_budgeted(i, o) for i in items) for o in origins], bool)
    every = (simulated_prices(items, origin, last, seed, _PATHS) for origin in origins[is_tried])
    totals = [np.tensordot(plan.quantities, prices[:, plan.horizons - 1], 2) for prices in every]
    return Trials(last, origins[is_tried], np.array(totals), realized[is_tried])


@cache
def measured() -> pd.Series:
    """How often 95% budgets ran short: of "books", "baskets" and "inflating" baskets."""
    return pd.read_csv(MEASURED, comment="#", index_col="plans")["short"]


def _prices_in(item: Bounds, months: np.ndarray) -> np.ndarray:
    """A month without a price takes a recent one, as a basket's cost does."""
    if is_fixed(item.prices):
        return np.full(months.shape, item.prices[0])
    rows = item.months.searchsorted(months, side="right") - 1
    is_known = (rows >= 0) & (months - item.months[rows] <= LATE)
    return np.where(is_known, item.prices[rows], np.nan)


def _could_be_budgeted(item: Bounds, origin: int) -> bool:
    if is_fixed(item.prices):
        return True
    row = item.months.searchsorted(origin, side="right") - 1
    is_recent = row >= 0 and origin - item.months[row] <= LATE
    return bool(is_recent and np.isfinite(item.log_bounds[row, 0, 0]))
