"""What a fit, and a full run, return."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.curve.panel import Panel
from engine.curve.rolling import Forecasts
from engine.curve.settings import Settings
from engine.curve.shocks import History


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
    def half_life(self) -> float:
        """Of a short-term shock, in years."""
        return float(np.log(2) / self.params["kappa"])

    def curve_on(self, date: object = None) -> pd.DataFrame:
        """By contract: `nearby, expiry, maturity, price, fitted`, on the last date up to `date`."""
        row = self.panel.row(date)
        quotes = self.panel.quotes_on(row)
        return quotes.assign(fitted=quotes["price"] * np.exp(-self.errors[row, : len(quotes)]))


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
    cautions: tuple[str, ...] = ()
