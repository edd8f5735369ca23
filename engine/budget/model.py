"""From a plan and its items' outlooks to its cost, its budget and its hedges."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine import price_outlook
from engine.budget import allowance, hedges
from engine.budget.items import Items, items_of, quote_of
from engine.budget.plan import Plan, Quantity, dates_of, plan_of
from engine.budget.record import Trials, trials_of
from engine.budget.result import Result
from engine.budget.settings import Settings
from engine.budget.simulation import quantile, simulated_prices
from engine.data import Prices
from engine.data.text.money import common_money
from engine.errors import InputError, require_choice
from engine.progress import Progress, portion, report

_BRIEFLY = price_outlook.Settings(horizons=(1,), quantiles=(0.5,))


def run(
    series: Mapping[str, pd.Series | Prices],
    quantities: Mapping[str, Quantity],
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    groups: Mapping[str, str] | None = None,
    forwards: Mapping[str, pd.Series] | None = None,
) -> Result:
    """Budget a plan of purchases for up to twelve months from the last price.

    series: prices by name, in one currency; convert first with `derived.convert`. Those that are
        not bought still inform the others' outlooks. A price that never moves is taken to stay.
    quantities: by name, the quantity of each month, in the price's own unit: a number, or a Series
        by month.
    settings: the months, the level, an allowance to test, and the items that can be hedged.
    progress: called with the share that is done, and a few words.
    groups: each name's commodity, as for `price_outlook.run_panel`.
    forwards: by name, futures prices by month of delivery. Else a hedge is at today's price.

    Returns a `Result`. Its `backtest()` tries the same plan from earlier months.

    >>> prices = pd.read_csv("sample_data/world_bank_monthly.csv", index_col=0, parse_dates=True)
    >>> plan = {"Arabica coffee (World Bank)": 1000, "World sugar (World Bank)": 5000}
    >>> result = run(dict(prices.items()), plan, Settings(months=12))
    >>> bool(result.expected < result.budget < result.items["own_budget"].sum())
    True
    >>> result.hedges["share"].tolist()
    [0.0, 0.25, 0.5, 0.75, 1.0]
    """
    for name in quantities.keys() - series.keys():
        raise InputError(f"There is no series {name} for the plan. Check its spelling.")
    for name in settings.hedges or ():
        require_choice("hedged item", name, list(quantities))
    common_money({name: getattr(series[name], "unit", "") for name in quantities})
    panel = price_outlook.run_panel(series, _BRIEFLY, portion(progress, 0, 0.8), groups)
    report(progress, 0.8, "Simulating the months ahead")
    return budgeted(items_of(panel, quantities), quantities, settings, forwards)


def budgeted(
    items: Items,
    quantities: Mapping[str, Quantity],
    settings: Settings,
    forwards: Mapping[str, pd.Series] | None = None,
) -> Result:
    """As `run`, from outlooks that are already made."""
    plan = plan_of(items, quantities, settings)
    prices, costs = simulated(plan, settings.seed)
    by_item, by_month = costs.sum(axis=1), costs.sum(axis=0)
    total, last_prices = by_month.sum(axis=0), last_prices_of(plan)
    locked, notes = hedges.locked_prices(plan, settings, forwards or {})
    return Result(
        expected=float(total.mean()),
        budget=float(quantile(total, settings.level)),
        today=float(last_prices @ plan.quantities.sum(axis=1)),
        priced_in=dates_of(np.array([plan.origin]))[0],
        items=_by_item(plan, by_item, settings.level),
        months=_by_month(plan, by_month, settings.level),
        hedges=hedges.hedge_table(plan, prices, total, locked, settings),
        locked=locked,
        allowance=allowance.tested(by_month, plan.months, settings, plan.beyond),
        left_out=dates_of(plan.left_out),
        beyond=plan.beyond,
        is_inflating=any(item.is_inflating[-1] for item in plan.items.values()),
        settings=settings,
        notes=(*plan.notes, *notes),
        cautions=plan.cautions,
        _plan=plan,
    )


def tried(items: Items, quantities: Mapping[str, Quantity], settings: Settings) -> Trials:
    """What a `Result`'s backtest rests on. Of the settings, only the months and the seed count."""
    return trials_of(plan_of(items, quantities, settings), settings.seed)


def simulated(plan: Plan, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The prices in every month up to the plan's last, and its costs, by item, month and path."""
    prices = simulated_prices(list(plan.items.values()), plan.origin, plan.horizons[-1], seed)
    return prices, prices[:, plan.horizons - 1] * plan.quantities[:, :, None]


def last_prices_of(plan: Plan) -> np.ndarray:
    return np.array([quote_of(item, plan.origin).price for item in plan.items.values()])


def _by_item(plan: Plan, costs: np.ndarray, level: float) -> pd.DataFrame:
    """`costs` go by item and path."""
    total, expected = costs.sum(axis=0), costs.mean(axis=1)
    overrun = costs[:, total >= quantile(total, level)].mean(axis=1) - expected
    overrun[np.ptp(costs, axis=1) == 0] = 0
    return pd.DataFrame(
        {
            "quantity": plan.quantities.sum(axis=1),
            "last_price": last_prices_of(plan),
            "expected": expected,
            "own_budget": quantile(costs, level),
            "cost_share": expected / expected.sum(),
            "risk_share": overrun / (overrun.sum() or np.nan),
        },
        pd.Index(list(plan.items), name="item", tupleize_cols=False),
    )


def _by_month(plan: Plan, costs: np.ndarray, level: float) -> pd.DataFrame:
    """`costs` go by month and path."""
    low, high = quantile(costs, [1 - level, level])
    return pd.DataFrame(
        {
            "expected": costs.mean(axis=1),
            "low": low,
            "high": high,
            "expected_so_far": costs.mean(axis=1).cumsum(),
            "budget_so_far": quantile(costs.cumsum(axis=0), level),
        },
        plan.months,
    )
