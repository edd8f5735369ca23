"""A position held by nearby position through time: each date's value at risk, and its loss."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.curve.position import is_number, ordered_profits
from engine.curve.result import Result
from engine.curve.shocks import History, moving_average, volatility_ratio
from engine.curve.tails import growth, scenario_place
from engine.errors import InputError, require_between

# Moves this far before the window have under a billionth of the weight in its volatility.
_WARM_UP = 520


def backtest_position(
    result: Result, lots: Mapping[int, float] | pd.Series, level: float = 0.99
) -> pd.DataFrame:
    """By date: `var`, and the `loss` over the horizon that followed, both positive for a loss.

    `lots` goes by nearby position, as in {1: 1, 3: -1}, and amounts are for a contract size of 1.
    A loss follows the contracts held on its date, and is missing where one of them, or the panel,
    ends first. A date on which a leg has no price above zero is left out.
    """
    require_between("level", level, 0.5, 0.999)
    panel, history = result.panel, result.history
    positions, held = _legs(lots, panel.price.shape[1])
    prices = panel.price[:, positions]
    rows = np.flatnonzero((prices > 0).all(axis=1))
    rows = rows[rows >= history.first]
    later = panel.later(panel.price, history.ahead.periods)[:, positions]
    loadings = history.loading(panel, slice(None))[:, positions]
    forecast = _Forecast(history, positions, level)
    measure = forecast.filtered if result.settings.shocks == "filtered" else forecast.normal
    var = [measure(row, loadings[row], held * prices[row]) for row in rows.tolist()]
    loss = (prices - later)[rows] @ held
    return pd.DataFrame({"var": var, "loss": loss}, panel.dates[rows], dtype=float)


class _Forecast:
    """What the simulation in `position_risk` tends to, as its draws grow."""

    def __init__(self, history: History, positions: np.ndarray, level: float) -> None:
        self.history, self.positions, self.level = history, positions, level
        self.stretch = history.stretch
        self.below, self.share = scenario_place(np.array(1 - level), history.size)
        self.known = history.daily.known(np.arange(history.ahead.starts[-1] + 1))

    def _returns(self, row: int, loading: np.ndarray) -> tuple[slice, np.ndarray]:
        window = self.history.window(row)
        return window, self.history.ahead.replayed(window, self.positions, loading)

    def filtered(self, row: int, loading: np.ndarray, values: np.ndarray) -> float:
        window, returns = self._returns(row, loading)
        history, mean = self.history, returns.mean(axis=0)
        then = self.known[history.ahead.starts[window]]
        begin, end = max(then[0] - _WARM_UP, 0), int(history.daily.known(row))
        daily = history.daily.replayed(slice(begin, end), self.positions, loading)
        variances = moving_average((daily @ values / np.abs(values).sum()) ** 2)
        ratios = volatility_ratio(variances[-1:], variances[then - begin])
        scenarios = mean + (returns - mean) * ratios[:, None]
        profits = ordered_profits(scenarios, values, self.stretch)
        worse, better = profits[self.below : self.below + 2].sum(axis=1)
        return float(-worse - self.share * (better - worse))

    def normal(self, row: int, loading: np.ndarray, values: np.ndarray) -> float:
        """The loss at the likeliest move that reaches the level: exact for a single leg."""
        _, returns = self._returns(row, loading)
        pull = np.atleast_2d(np.cov(returns, rowvar=False)) @ values
        deviation = np.sqrt(max(values @ pull, np.finfo(float).tiny))
        return float(-growth(returns.mean(axis=0) - ndtri(self.level) * pull / deviation) @ values)


def _legs(lots: Mapping[int, float] | pd.Series, listed: int) -> tuple[np.ndarray, np.ndarray]:
    if not isinstance(lots, Mapping | pd.Series):
        raise InputError("Give the position as lots by nearby position, such as {1: 1, 3: -1}.")
    for nearby, number in lots.items():
        if not (is_number(nearby) and isinstance(nearby, Integral) and 1 <= int(nearby) <= listed):
            raise InputError(
                f"There is no nearby position {nearby!r}. Use whole numbers from 1, the nearest to "
                f"expiry, to {listed}."
            )
        if not is_number(number):
            raise InputError(f"The lots in position {nearby} must be a number, not {number!r}.")
    held = [(int(nearby) - 1, float(number)) for nearby, number in lots.items() if number]
    if not held:
        raise InputError("The position is empty. Enter lots in at least one nearby position.")
    positions, numbers = zip(*held, strict=True)
    return np.array(positions), np.array(numbers)
