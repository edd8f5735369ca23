"""What a decomposition returns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.structural.evidence import Cycle, Seasonality
from engine.structural.holdout import Holdout
from engine.structural.settings import Settings, Step


@dataclass(frozen=True)
class Result:
    """All but `holdout` describes the full sample, in logs unless the settings turn them off.

    Dated tables have a row for every period. Where the price is missing, the irregular is zero and
    the other components estimate the price.
    """

    prices: pd.Series  # as modelled: averaged, and deflated if asked
    frequency: Step
    components: pd.DataFrame  # trend (with breaks), season, cycle, irregular (with outliers)
    slope: pd.Series  # of the trend, a period
    std_errors: pd.DataFrame  # of the components and the slope
    cycle_period: float  # in periods; NaN, as is the damping, if the model has no cycle
    damping: float
    cycle: Cycle | None
    season: Seasonality | None
    loglik: float  # exact diffuse
    converged: bool
    interventions: pd.DataFrame  # date, kind, effect, std_error, p_value, statistic, detected
    shock_statistics: pd.DataFrame  # t-statistics for a break and an outlier, before detection
    variances: pd.DataFrame  # estimate, std_error, q_ratio
    cycle_parameters: pd.DataFrame  # period, frequency, damping, variance
    final_state: pd.DataFrame  # level (without breaks), trend, slope, season, cycle
    predictions: pd.Series  # one step ahead
    residuals: pd.Series  # their errors, standardised
    forecast: pd.DataFrame  # in the price's unit: forecast, trend, lower_80 ... upper_95
    holdout: Holdout | None
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()

    @property
    def values(self) -> pd.Series:
        """What the components add up to."""
        return np.log(self.prices) if self.settings.logs else self.prices

    @property
    def direction(self) -> str:
        """The trend's last slope: "rising", "falling", "unclear" at 95%, or "none" if level."""
        if self.settings.trend == "local_level":
            return "none"
        slope, error = self.slope.iloc[-1], self.std_errors["slope"].iloc[-1]
        if abs(slope) < ndtri(0.975) * error:
            return "unclear"
        return "rising" if slope > 0 else "falling"

    @property
    def recent_breaks(self) -> pd.DataFrame:
        """The rows of `interventions` that were found in the last year, and may not last."""
        table, since = self.interventions, self.prices.index[-1] - pd.DateOffset(years=1)
        return table[(table["kind"] == "break") & table["detected"] & (table["date"] > since)]

    @property
    def price_statistics(self) -> pd.DataFrame:
        """Rows `mean, median, max, min, std, count`, of the `price` and of any `log_price`."""
        prices = self.prices.dropna()
        columns = {"price": prices} | ({"log_price": np.log(prices)} if prices.min() > 0 else {})
        return pd.DataFrame(columns).agg(["mean", "median", "max", "min", "std", "count"])
