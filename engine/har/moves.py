"""How far the price may move: where it ends, and the worst of it on the way.

Each past move is divided by the median volatility that was forecast for it. A quantile of the
ratios known on a date, times that date's forecast, is the move to allow for.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from engine.backtest import judge
from engine.backtest.judgement import FEWEST_PERIODS
from engine.backtest.scores import independent_periods
from engine.compute import Compute, afresh
from engine.errors import require_between, require_choice
from engine.har.bars import clean_bars
from engine.har.evaluation import coverage_p_value
from engine.har.history import History, prepare, prices_needed
from engine.har.quantile_regression import fit_windows
from engine.har.settings import SHORTEST_WINDOW, Settings

SIDES = ("long", "short")


@dataclass(frozen=True)
class Record:
    """The `rate` at which a limit was passed in `cases` that overlap, `periods` of which do not."""

    rate: float
    cases: int
    periods: int
    verdict: str


@dataclass(frozen=True)
class PriceMoves:
    """`logs` has, by date: the forecast `deviation` of the move over the horizon, and the move to
    its `end`, its worst for a `long` and its worst for a `short`. Forecasts start on row `first`;
    before it the deviation is the first fit's own.
    """

    logs: pd.DataFrame
    horizon: int
    first: int

    def cash(self, side: str, level: float = 0.95) -> pd.DataFrame:
        """As `margin_cash`."""
        require_choice("side", side, SIDES)
        # The reflection principle gives a random walk's worst move, and the cash is never less.
        move = self._allowance(self.logs[side], level, least=ndtri((1 + _checked(level)) / 2))
        logs = pd.DataFrame({"cash": move, "realized": self.logs[side]}).iloc[self.first :]
        return np.expm1(logs) if side == "short" else -np.expm1(-logs)

    def range(self, level: float = 0.95) -> pd.DataFrame:
        """By origin date, as changes of the price: `low`, `high`, and the `realized` one."""
        # A handful of past moves can all be small, so until there are more the normal is a floor.
        is_early = np.arange(len(self.logs)) < (FEWEST_PERIODS + 1) * self.horizon
        least = ndtri((1 + _checked(level)) / 2) * is_early
        move = self._allowance(self.logs["end"].abs(), level, least)
        logs = pd.DataFrame({"low": -move, "high": move, "realized": self.logs["end"]})
        return np.expm1(logs.iloc[self.first :])

    def cash_record(self, side: str, level: float = 0.95) -> Record:
        """How often the cash ran short."""
        known = self.cash(side, level).dropna()
        return self._record(known["realized"] > known["cash"], level)

    def range_record(self, level: float = 0.95) -> Record:
        """How often the price ended outside the range."""
        known = self.range(level).dropna()
        return self._record(~known["realized"].between(known["low"], known["high"]), level)

    def _allowance(self, moves: pd.Series, level: float, least: float | np.ndarray) -> pd.Series:
        deviation = self.logs["deviation"]
        known = (moves / deviation).shift(self.horizon)
        return deviation * np.maximum(known.expanding().quantile(level), least)

    def _record(self, passed: pd.Series, level: float) -> Record:
        rate, periods = float(passed.mean()), independent_periods(len(passed), self.horizon)
        p_value = coverage_p_value(rate, level, periods)
        verdict = judge(rate, 1 - level, periods, p_value, overlapping=True)
        return Record(rate, len(passed), periods, verdict)


def margin_cash(
    bars_or_closes: pd.DataFrame | pd.Series, horizon: int, side: str, level: float = 0.95
) -> pd.DataFrame:
    """The cash that covers a "long" or "short" side's margin calls for `horizon` trading days.

    By origin date, as shares of the price: `cash`, which the worst close within the horizon should
    stay inside with probability `level`; and `realized`, that worst move, missing until known.
    """
    return price_moves(bars_or_closes, horizon).cash(side, level)


def price_moves(
    data: pd.DataFrame | pd.Series, horizon: int, *, compute: Compute | None = None
) -> PriceMoves:
    """The `range(level)` and the `cash(side, level)` from each past date, with their records.

    `data` is as for `run`. A history too short for the usual window takes the shortest.
    """
    history = _history(data, horizon, compute or afresh)
    windows, realized = history.windows(horizon), history.realized(horizon)
    past, outcomes = history.design[windows.rows], realized[windows.rows]
    coefficients = fit_windows(past, outcomes, 0.5, windows.starts, windows.stops)
    first = int(windows.origins[0])
    in_use = coefficients[np.maximum(np.arange(len(realized)) - first, 0)]
    median = np.maximum(np.sum(history.design * in_use, axis=1), history.floor)

    path = history.bars.moves["change"].cumsum().to_numpy()[-len(realized) :]
    ahead = sliding_window_view(np.append(path, np.full(horizon, np.nan)), horizon + 1)
    logs = {
        "deviation": median * np.sqrt(horizon / history.bars.calendar.per_year),
        "end": ahead[:, -1] - path,
        "long": path - ahead.min(axis=1),
        "short": ahead.max(axis=1) - path,
    }
    return PriceMoves(pd.DataFrame(logs, history.dates), horizon, first)


def _history(data: pd.DataFrame | pd.Series, horizon: int, compute: Compute) -> History:
    settings, bars = Settings(horizons=(horizon,)), compute(clean_bars, data)
    if len(bars.closes) < prices_needed(horizon, settings, bars.calendar):
        settings = Settings(horizons=(horizon,), window=SHORTEST_WINDOW)
    return prepare(data, settings, compute)


def _checked(level: float) -> float:
    require_between("level", level, 0.5, 0.999)
    return level
