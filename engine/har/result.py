"""What the model returns. Volatility is annualised, in decimals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.backtest import judge
from engine.data.calendar.frequency import PERIODS_PER_YEAR
from engine.data.calendar.trading_days import Calendar
from engine.errors import require_between
from engine.har.estimators import MONTH
from engine.har.settings import Settings

MODELS = ("har_qr", "har_qr_widened", "har_qr_enso", "historical", "trailing", "garch", "har_ols")
_FIVE_DAYS = Calendar(PERIODS_PER_YEAR["daily"], MONTH, 5)


@dataclass(frozen=True)
class Outlook:
    """The forecasts made on the last date: `horizon, model, quantile, forecast`.

    `date` and `price` are those that the forecasts start from. `last_date` and `last_price` are the
    last as given, and come later where the prices end frozen, or at or below zero.
    """

    date: pd.Timestamp
    price: float
    forecasts: pd.DataFrame
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    calendar: Calendar = _FIVE_DAYS
    last_date: pd.Timestamp | None = None
    last_price: float | None = None

    def price_range(
        self, volatility: float, horizon: int, confidence: float = 0.95
    ) -> tuple[float, float]:
        """Where the price ends after `horizon` days, if log returns are normal without drift.

        That takes the volatility as known. `price_moves` gives the range that is backtested.
        """
        require_between("confidence", confidence, 0.01, 0.999)
        move = ndtri((1 + confidence) / 2) * volatility * np.sqrt(horizon / self.calendar.per_year)
        return float(self.price * np.exp(-move)), float(self.price * np.exp(move))


@dataclass(frozen=True)
class Result:
    """Every out-of-sample forecast, and how each model fared.

    `forecasts`: `date` (the origin), `horizon, model, quantile, forecast, realized`.

    `scores`, for each `horizon, model, quantile` with a known outcome: `observations` and
    `independent_periods`; `exceedance_rate`, the share of outcomes above the forecast, with its
    `coverage_p_value`; `pinball_loss`; `skill`, the share of `historical`'s loss that is saved,
    with `dm_statistic` and `dm_p_value`; and the same three against HAR-QR, `skill_over_har_qr`,
    `har_qr_dm_statistic` and `har_qr_dm_p_value`. A negative statistic favours the row's model.

    `verdicts` sets each other model against HAR-QR, on the loss summed over the quantiles:
    `horizon, model, independent_periods, skill_over_har_qr, dm_statistic, dm_p_value` and
    `verdict` ("better", "worse", "unclear" or "too_short").
    """

    forecasts: pd.DataFrame
    scores: pd.DataFrame
    verdicts: pd.DataFrame
    settings: Settings
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    calendar: Calendar = _FIVE_DAYS

    @property
    def judgements(self) -> pd.Series:
        """The verdict of `backtest.judge` on each row of `scores`."""
        return pd.Series(map(_judged, self.scores.itertuples()), self.scores.index, dtype="str")


def _judged(row: Any) -> str:
    """A quantile below the median is a lower bound, which outcomes under it violate."""
    above, promised = row.exceedance_rate, 1 - row.quantile
    return judge(
        above if row.quantile >= 0.5 else 1 - above,
        min(promised, row.quantile),
        row.independent_periods,
        row.coverage_p_value,
        skill=np.nan if row.model == "historical" else row.skill,
        overlapping=True,
    )
