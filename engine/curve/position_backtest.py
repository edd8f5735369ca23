"""A position held by nearby position through time: each date's value at risk, and its loss."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np
import pandas as pd
from scipy.special import ndtri

from engine.curve.position import is_number, stretched_profits
from engine.curve.result import Result
from engine.curve.shocks import History, moving_average, volatility_ratio
from engine.curve.tails import growth, scenario_place
from engine.errors import InputError, require_between
from engine.threads import on_every_core

# Moves this far before the window have under a billionth of the weight in its volatility.
_WARM_UP = 520
_DATES_AT_ONCE = 64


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
    batches = np.split(rows, range(_DATES_AT_ONCE, rows.size, _DATES_AT_ONCE)) if rows.size else []
    found = on_every_core(lambda some: measure(some, loadings[some], held * prices[some]), batches)
    var = np.concatenate([[], *found])
    loss = (prices - later)[rows] @ held
    return pd.DataFrame({"var": var, "loss": loss}, panel.dates[rows], dtype=float)


class _Forecast:
    """What the simulation in `position_risk` tends to, as its draws grow.

    `loading` and `values` are by (date, leg), and returns by (date, leg, scenario).
    """

    def __init__(self, history: History, positions: np.ndarray, level: float) -> None:
        self.history, self.positions, self.level = history, positions, level
        self.stretch = history.stretch
        self.below, self.share = scenario_place(np.array(1 - level), history.size)
        ahead = history.ahead
        self.then = history.windows(history.daily.known(ahead.starts))
        self.short = history.windows(ahead.short_term)
        self.rest = history.windows(ahead.long_term + ahead.errors.T[positions]).swapaxes(0, 1)

    def _returns(self, rows: np.ndarray, loading: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        windows = self.history.ahead.known(rows) - self.history.size
        return windows, self.rest[windows] + self.short[windows, None] * loading[..., None]

    def filtered(self, rows: np.ndarray, loading: np.ndarray, values: np.ndarray) -> np.ndarray:
        windows, returns = self._returns(rows, loading)
        mean, daily = returns.mean(axis=-1, keepdims=True), self.history.daily
        then, now = self.then[windows], daily.known(rows)[:, None]
        past = slice(max(then[0, 0] - _WARM_UP, 0), now[-1, 0])
        weights = values / np.abs(values).sum(axis=1, keepdims=True)
        moves = daily.short_term[past, None] * np.vecdot(weights, loading)
        for position, weight in zip(self.positions, weights.T, strict=True):
            moves += np.outer(daily.long_term[past] + daily.errors[past, position], weight)
        variances = moving_average(moves**2).T
        ratios = volatility_ratio(
            *(np.take_along_axis(variances, known - past.start, axis=1) for known in (now, then))
        )
        profits = stretched_profits(mean + (returns - mean) * ratios[:, None], values, self.stretch)
        worse, better = np.sort(profits.sum(axis=1))[:, self.below : self.below + 2].T
        return -worse - self.share * (better - worse)

    def normal(self, rows: np.ndarray, loading: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The loss at the likeliest move that reaches the level: exact for a single leg."""
        _, returns = self._returns(rows, loading)
        mean = returns.mean(axis=-1)
        returns -= mean[..., None]
        pull = np.vecdot(returns, values[:, None] @ returns) / (self.history.size - 1)
        deviation = np.sqrt(np.maximum(np.vecdot(values, pull), np.finfo(float).tiny))
        return -np.vecdot(growth(mean - ndtri(self.level) * pull / deviation[:, None]), values)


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
