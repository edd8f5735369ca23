"""What a test for a trend in volatility returns."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from engine.data.calendar.frequency import Frequency
from engine.garch_trend.autoregression import WhiteNoise
from engine.garch_trend.bootstrap import TrendTest
from engine.garch_trend.expected import Change, memory
from engine.garch_trend.settings import Settings

Verdict = Literal["rising", "falling", "no evidence", "not tested"]
Doubt = Literal[
    "on a bound", "often flat", "one large move", "little change", "start date", "one-off shift"
]
Behaviour = Literal["stable", "linear", "explosive"]


@dataclass(frozen=True)
class Start:
    """The verdict on the sample from `date` on."""

    date: pd.Timestamp
    verdict: Verdict
    p_value: float


@dataclass(frozen=True)
class Result:
    """
    params: rows `constant, clustering, trend` (per period), `persistence`; columns `estimate,
        std_error, p_value`. These p-values are two-sided, from the sandwich errors; the verdict
        rests on `trend_p_value` instead. An estimate on a bound has neither figure.
    bounds: the estimates on a bound; `final_constant` is the constant plus the trend at the end.
    direction: the sign of the trend that was tested, significant or not.
    behaviour: "explosive" if clustering plus persistence reaches 1; otherwise "linear" with a
        significant trend, and "stable" without.
    change: the size of the trend, from the expected path if that describes the data, and
        otherwise the same as `measured_change`.
    doubts: what makes the verdict tentative. `notes` gives the details.
    volatility: by date, the `residual` and the annualised `conditional` and `expected` volatility.
    projection: annualised expected volatility past the last date.
    comparison: rows `arch, garch, bauer, trend`, all constrained; columns `parameters, loglik,
        bic, breusch_pagan_p_value, arch_lm_p_value, on_bound`.
    periods_per_year: by the series' own calendar, which annualises every figure.
    starts: where a trend is found, the verdicts from later start dates.
    shift: where a trend is found, the date of one step that fits clearly better, if any does.
    """

    params: pd.DataFrame
    loglik: float
    bounds: tuple[str, ...]
    test: TrendTest
    direction: Literal["rising", "falling"]
    verdict: Verdict
    behaviour: Behaviour
    change: Change
    measured_change: Change
    volatility: pd.DataFrame
    projection: pd.Series
    comparison: pd.DataFrame
    white_noise: WhiteNoise
    frequency: Frequency
    settings: Settings
    doubts: tuple[Doubt, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...] = ()
    periods_per_year: int = 0
    starts: tuple[Start, ...] = ()
    shift: pd.Timestamp | None = None

    @property
    def trend_p_value(self) -> float:
        return self.test.p_value

    @property
    def memory(self) -> float:
        """Clustering plus persistence."""
        return memory(self.params)

    @property
    def quoted_change(self) -> Change:
        """The size to quote: the model's own for a trend beyond doubt, or else the measured one."""
        sound = self.verdict in ("rising", "falling") and not self.doubts
        return self.change if sound else self.measured_change
