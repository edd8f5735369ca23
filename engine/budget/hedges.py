"""What fixing part of the purchases does to the budget, and the cash that it ties up meanwhile."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.budget.items import quote_of
from engine.budget.plan import Plan, by_month, dates_of
from engine.budget.settings import Settings
from engine.budget.simulation import MIDDLE, log_bounds, quantile
from engine.errors import InputError, require_choice
from engine.notes import Note

SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)


def locked_prices(
    plan: Plan, settings: Settings, forwards: Mapping[str, pd.Series]
) -> tuple[pd.DataFrame, list[Note]]:
    """A row a month, and a column for each item that is hedged. A fixed price needs no hedge."""
    locked, notes, months = {}, [], plan.origin + plan.horizons
    for name in forwards:
        require_choice("item with futures prices", name, list(plan.items))
    for name, item in plan.items.items():
        quote = quote_of(item, plan.origin)
        if quote.log_bounds is None or name not in (
            plan.items if settings.hedges is None else settings.hedges
        ):
            continue
        if name not in forwards:
            locked[name] = np.full(len(months), quote.price)
            continue
        curve = by_month(forwards[name], f"the futures prices of {name}")
        if curve.empty or not (curve > 0).all():
            raise InputError(f"The futures prices of {name} must be above zero.")
        # A month without a contract is hedged with the next one that is delivered.
        locked[name] = curve.to_numpy()[curve.index.searchsorted(months).clip(max=len(curve) - 1)]
        if curve.index[-1] < months[-1]:
            (end,) = dates_of(curve.index.to_numpy()[-1:])
            told = (
                f"{name} has no contract after {end:%B %Y}, so later months take that one's price."
            )
            notes.append(Note(told, "short curve"))
    return pd.DataFrame(locked, plan.months), notes


def hedge_table(
    plan: Plan, prices: np.ndarray, total: np.ndarray, locked: pd.DataFrame, settings: Settings
) -> pd.DataFrame:
    """`prices` go by item, month after the origin, and path. `total` is the unhedged cost."""
    saved, losses = np.zeros_like(total), np.zeros(prices.shape[1:])
    steps = np.zeros_like(losses)
    for row, (name, item) in enumerate(plan.items.items()):
        if name not in locked:
            continue
        worth = np.zeros(len(losses))
        worth[plan.horizons - 1] = plan.quantities[row] * locked[name].to_numpy()
        saved += plan.quantities[row] @ prices[row, plan.horizons - 1] - worth.sum()
        # A futures price has no drift, so it follows only what surprises the outlook.
        quote = quote_of(item, plan.origin)
        middle = quote.price * np.exp(log_bounds(quote, len(losses))[:, [MIDDLE]])
        fall, still_open = 1 - prices[row] / middle, worth[::-1].cumsum()[::-1, None]
        losses += still_open * fall
        steps += still_open * np.diff(fall, axis=0, prepend=0)
    worst = _worst_within_months(losses, steps, settings.seed).max(axis=0)
    shares = np.array(SHARES)
    costs = total - shares[:, None] * saved
    return pd.DataFrame(
        {
            "share": shares,
            "expected": costs.mean(axis=1),
            "budget": quantile(costs, settings.level),
            "margin": shares * max(float(quantile(worst, settings.level)), 0),
        }
    )


def _worst_within_months(losses: np.ndarray, steps: np.ndarray, seed: int) -> np.ndarray:
    """The highest point of a Brownian bridge across each month, whose ends miss its worst day."""
    reach = np.random.default_rng(seed).exponential(size=steps.shape)
    variance = steps.var(axis=1, keepdims=True)
    return np.asarray(losses - steps / 2 + np.sqrt(steps**2 + 2 * variance * reach) / 2)
