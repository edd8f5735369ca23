"""Whether a given sum will be enough."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.budget.settings import Settings
from engine.budget.simulation import quantile


@dataclass(frozen=True)
class Allowance:
    """The `chance` that it is enough: for the whole plan or, if it is monthly, in every month.

    `short_by` is, by month, the chance that it has fallen short by then. `short_in` is the first
    month in which that is more likely than not, or None. `needed` would be enough at the budget's
    level, and `raise_needed` is what the allowance lacks of that, never below zero.
    """

    chance: float
    short_by: pd.Series
    short_in: pd.Timestamp | None
    needed: float
    raise_needed: float


def tested(
    costs: np.ndarray, months: pd.DatetimeIndex, settings: Settings, beyond: float
) -> Allowance | None:
    """`costs` go by month and path. A total must also pay for the months `beyond` them."""
    if settings.allowance is None:
        return None
    is_monthly = settings.allowance_per == "month"
    so_far = np.maximum.accumulate(costs) if is_monthly else costs.cumsum(axis=0)
    so_far[-1] += 0 if is_monthly else beyond
    short_by = (so_far > settings.allowance * (1 + 1e-12)).mean(axis=1)
    needed = float(quantile(so_far[-1], settings.level))
    return Allowance(
        1 - float(short_by[-1]),
        pd.Series(short_by, months),
        next(iter(months[short_by > 0.5]), None),
        needed,
        max(needed - settings.allowance, 0.0),
    )
