"""What the price outlook returns for one series."""

from dataclasses import dataclass, field, replace
from typing import Literal

import pandas as pd

from engine.price_outlook.indicators import yearly_ifpa
from engine.price_outlook.settings import Settings, Tail


@dataclass(frozen=True)
class Result:
    """One series. Every date is a month's 1st, and every move an ordinary change in decimals.

    `forecasts`: `date` (the origin), `horizon`, `quantile`, `forecast` (a price) and `realized`.

    `outlook`: the same from the last origin, at every horizon from 1 to 12, without `realized`.

    `alerts`, by month: `price`; `alert` ("normal", "watch", "alert", or missing), with the
    `horizon`, the `move` and the 95% `bound` that set it off or came closest, and its `rule`
    ("bound", or "half" for a move of half that passed none); those five again for the other tail,
    with `opposite_` in front; `ifpa`, `ifpa_class`, `alps` and `alps_class`; and `borrowed`, which
    marks a month whose range and reading rest mostly on other markets. `ifpa_basis` says whether
    IFPA is of "nominal" or "real" prices.

    `reason` is empty, or says why the last price has no reading. `other_markets` counts those of
    the commodity with a price in the last month. `trust` is the share of the fitted middle that is
    kept: near 0, the series' record shows no skill, and the middle is no change.

    `season`, for the last 12 months: `price`; that of each of five years before (`earlier_1` to
    `earlier_5`), and their `average` where three are known; and the `usual`, `low` and `high` of
    those years once each is scaled to this year's level.

    `budgets`: `date`, `horizon`, `budget` (the 95% bound on the mean price over the months up to
    the horizon) and `realized`.

    `backtest`, by `basis` ("series" or "file") and `horizon`: the number of `forecasts` and of
    `periods` that do not overlap; the shares that ended `above` the 95% bound and `below` the 5%
    one, and in which the budget ran short (`budget_short`); pinball `loss` over a random walk's,
    its `p_value`, and `beats_random_walk`; and the `verdict` of `backtest.judge` on the 90% range.
    `failed` marks a range that has plainly not held, and `answers` the basis to quote.

    `strains` has rows only if the last month is of a kind that is hard to forecast from. By
    `strain` ("short" or "inflating", with " alone" for a series with no other beside it) and
    `horizon`, `above` is how often the 95% bound was passed in countries left out of the fit.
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
    reason: str = ""
    other_markets: int = 0
    trust: float = 1.0
    strains: pd.DataFrame = field(default_factory=pd.DataFrame)
    ifpa_basis: Literal["nominal", "real"] = "nominal"

    @property
    def alert(self) -> str | None:
        """The last price's reading, or None where there is a `reason`."""
        return None if self.reason else self.alerts["alert"].iloc[-1]

    @property
    def all_clear(self) -> bool:
        """The last price is normal, has not moved abnormally the other way, and has no caution."""
        is_crossed = self.alerts["opposite_alert"].iloc[-1] in ("watch", "alert")
        return self.alert == "normal" and not (is_crossed or self.cautions)

    @property
    def borrowed(self) -> bool:
        """Whether the outlook and the last reading rest mostly on other markets."""
        return bool(self.alerts["borrowed"].iloc[-1])

    @property
    def ifpa_years(self) -> pd.DataFrame:
        """By `year`, as FAO reports it: the mean `ifpa` of its `months`, and its class if whole."""
        return yearly_ifpa(self.alerts["ifpa"])

    def watching(self, tail: Tail) -> "Result":
        """As a run for that tail would give it, at no cost."""
        if tail == self.settings.tail:
            return self
        pairs = {n: n.removeprefix("opposite_") for n in self.alerts if n.startswith("opposite_")}
        alerts = self.alerts.rename(columns=pairs | {own: other for other, own in pairs.items()})
        settings = replace(self.settings, tail=tail)
        return replace(self, alerts=alerts[self.alerts.columns], settings=settings)
