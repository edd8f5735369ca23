"""What the price outlook returns for one series."""

from dataclasses import dataclass, replace

import pandas as pd

from engine.price_outlook.settings import Settings, Tail


@dataclass(frozen=True)
class Result:
    """One series. Every date is a month's 1st, and every move an ordinary change in decimals.

    `forecasts`: `date` (the origin), `horizon`, `quantile`, `forecast` (a price) and `realized`.

    `outlook`: the same from the last origin, at every horizon from 1 to 12, without `realized`.

    `alerts`, by month: `price`; `alert` ("normal", "watch", "alert", or missing), with the
    `horizon`, the `move` and the 95% `bound` that set it off or came closest; those four again
    for the other tail, with `opposite_` in front; `ifpa`, `ifpa_class`, `alps` and `alps_class`.

    `season`, for the last 12 months: `price`, and the `usual`, `low` and `high` of up to five
    earlier years, each scaled to this year's level.

    `budgets`: `date`, `horizon`, `budget` (the 95% bound on the mean price over the months up to
    the horizon) and `realized`.

    `backtest`, by `basis` ("series" or "file") and `horizon`: the number of `forecasts` and of
    `periods` that do not overlap; the shares that ended `above` the 95% bound and `below` the 5%
    one, and in which the budget ran short (`budget_short`); pinball `loss` over a random walk's,
    its `p_value`, and `beats_random_walk`; and the `verdict` of `backtest.judge` on the 90% range.
    `answers` marks the basis to quote at each horizon.
    """

    forecasts: pd.DataFrame
    outlook: pd.DataFrame
    alerts: pd.DataFrame
    season: pd.DataFrame
    budgets: pd.DataFrame
    backtest: pd.DataFrame
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    def watching(self, tail: Tail) -> "Result":
        """As a run for that tail would give it, at no cost."""
        if tail == self.settings.tail:
            return self
        pairs = {n: n.removeprefix("opposite_") for n in self.alerts if n.startswith("opposite_")}
        alerts = self.alerts.rename(columns=pairs | {own: other for other, own in pairs.items()})
        settings = replace(self.settings, tail=tail)
        return replace(self, alerts=alerts[self.alerts.columns], settings=settings)
