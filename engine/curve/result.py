"""What a fit, and a full run, return."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.curve.backtest import judged, judged_position, understated
from engine.curve.panel import Panel
from engine.curve.rolling import Forecasts
from engine.curve.settings import Settings
from engine.curve.shocks import History

_FLAT = 0.0025
_CLEARLY_CALMER = 0.95


@dataclass(frozen=True)
class Slope:
    """`change` is the far contract's price over the near one's, less 1."""

    date: pd.Timestamp
    near: str
    far: str
    change: float

    @property
    def shape(self) -> str:
        """Gives "contango", "backwardation" or "flat"."""
        if abs(self.change) < _FLAT:
            return "flat"
        return "contango" if self.change > 0 else "backwardation"


@dataclass(frozen=True)
class Fit:
    """The model over the whole sample.

    `params` and `std_errors` hold `kappa, b1, b2, b3, b4`, per year. `rmse`, `factors`, `season`
    (by delivery month, if used) and `errors` (observed less fitted, laid out as the panel) are in
    logs. `covariance` is that of the long and short-term shocks, per year. `structural`
    (`estimate, std_error`) and `loglik` come from the Kalman estimator alone.
    """

    params: pd.Series
    std_errors: pd.Series
    rmse: float
    factors: pd.DataFrame
    covariance: np.ndarray
    season: pd.Series | None
    structural: pd.DataFrame | None
    loglik: float | None
    errors: np.ndarray
    panel: Panel
    notes: tuple[str, ...]

    @property
    def cautions(self) -> tuple[str, ...]:
        """Faults in the quotes that may make the answer wrong or out of date."""
        return self.panel.cautions

    @property
    def half_life(self) -> float:
        """Of a short-term shock, in years."""
        return float(np.log(2) / self.params["kappa"])

    @property
    def half_life_is_known(self) -> bool:
        """Whether κ lies two standard errors from zero."""
        return bool(self.std_errors["kappa"] < self.params["kappa"] / 2)

    @property
    def slope(self) -> Slope:
        """On the last fitted date, from the front to a year behind it, which cancels any season."""
        row = int(np.flatnonzero(self.panel.fittable)[-1])
        quotes = self.panel.quotes_on(row)
        quotes = quotes[quotes["price"] > 0]
        near = quotes.index[0]
        far = (quotes["maturity"].iloc[1:] - quotes.at[near, "maturity"] - 1).abs().idxmin()
        change = quotes.at[far, "price"] / quotes.at[near, "price"] - 1
        return Slope(self.panel.dates[row], near, far, float(change))

    @property
    def has_samuelson_effect(self) -> bool:
        """Whether the far contract clearly moves less than the nearest."""
        deviations = pd.DataFrame(self.panel.moves(1)).std()
        return bool(deviations[self.panel.near_and_far()[1] - 1] < _CLEARLY_CALMER * deviations[0])

    def dates_like(self, date: object = None) -> pd.DatetimeIndex:
        """The dates on which the nearest contract delivers in the same month as on `date`."""
        nearest = self.panel.months[self.panel.contract[:, 0]]
        return self.panel.dates[nearest == nearest[self.panel.row(date)]]

    def curve_on(self, date: object = None) -> pd.DataFrame:
        """By contract: `nearby, expiry, maturity, price, fitted`, on the last date up to `date`."""
        row = self.panel.row(date)
        quotes = self.panel.quotes_on(row)
        return quotes.assign(fitted=quotes["price"] * np.exp(-self.errors[row, : len(quotes)]))


@dataclass(frozen=True)
class Outlook(Fit):
    """The fit, and the past moves that `position_risk` draws on."""

    history: History
    settings: Settings


@dataclass(frozen=True)
class Result(Fit):
    """The fit, and the rolling forecasts, which take only κ from the first window.

    `backtest` has a row for each `side` and `level` under the chosen shocks. `comparison` adds a
    `method` column, and holds both kinds of shocks and historical simulation, as does `coverage`.
    `rolling_params` holds the five parameters on each window.
    """

    backtest: pd.DataFrame
    comparison: pd.DataFrame
    coverage: pd.DataFrame
    forecasts: Forecasts
    rolling_params: pd.DataFrame
    history: History
    settings: Settings

    @cached_property
    def judgements(self) -> pd.Series:
        """The verdict of `backtest.judge` on each row of `comparison`, for the front contract."""
        return self.comparison.apply(judged, axis=1)

    @cached_property
    def understated(self) -> pd.Series:
        """For each row of `comparison`, whether its record says that the risk is larger."""
        return self.comparison.apply(understated, axis=1)

    def judge_position(self, backtest: pd.DataFrame, level: float = 0.99) -> str:
        """The verdict of `backtest.judge` on what `backtest_position` gave at that level."""
        return judged_position(backtest, self.settings.horizon, level)
