"""What `budget.run` returns."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.budget.allowance import Allowance
from engine.budget.plan import Plan
from engine.budget.record import Record, trials_of
from engine.budget.settings import Settings


@dataclass(frozen=True)
class Result:
    """Every sum is in the prices' currency, and every month is its 1st.

    `expected` is the mean total cost, `budget` the total that is enough at the settings' level, and
    `today` the total at the last prices, which are those of `priced_in`. `left_out` holds the
    months that were asked for and are not covered. `is_inflating` where prices are rising fast.

    `beyond` is the cost at the last prices of the months that are too far ahead. It is no part of
    the budget, but an allowance for the whole plan must pay for it too.

    `items`, by name: the `quantity`, the `last_price`, the `expected` cost, its `own_budget` if it
    were bought alone, and its `cost_share` and `risk_share`. The last is its part of the overrun
    where the budget is passed. It is negative for an item that offsets the rest, and NaN where no
    price can move.

    `months`, by month: the `expected` cost, the `low` and `high` that it passes with the chances
    `level` and 1 − `level`, and the `expected_so_far` and `budget_so_far` of all months up to it.

    `hedges`, by the `share` that is hedged: the `expected` cost, the `budget` and the `margin`
    cash. `locked` has the price at which each hedged item is fixed, by month.

    `allowance` is None unless the settings give one.
    """

    expected: float
    budget: float
    today: float
    priced_in: pd.Timestamp
    items: pd.DataFrame
    months: pd.DataFrame
    hedges: pd.DataFrame
    locked: pd.DataFrame
    allowance: Allowance | None
    left_out: pd.DatetimeIndex
    beyond: float
    is_inflating: bool
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...]
    _plan: Plan = field(repr=False)

    @property
    def has_risk(self) -> bool:
        return bool(np.isfinite(self.items["risk_share"]).any())

    def backtest(self) -> Record:
        """How the same plan's budget fared from earlier months. It takes longer than the budget."""
        return trials_of(self._plan, self.settings.seed).at(self.settings.level)
