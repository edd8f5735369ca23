"""Past moves of the curve, split into the two factors' shocks and changes in pricing errors.

A scenario replays one past move on today's contracts: the long-term shock, the short-term shock
at today's loading, and the change in the pricing error at the same nearby position. The split is
made on the contracts quoted at both ends of a move, so a roll is never mistaken for a shock.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter
from scipy.special import ndtri

from engine.curve.panel import FEWEST_CONTRACTS, Panel
from engine.curve.pricing import split_by_factor
from engine.curve.settings import SHORTEST_WINDOW
from engine.errors import InputError
from engine.phrases import count, day

NEWEST_WEIGHT = 0.04
_STARTING_DATES = 25
# After a run of stale prices the EWMA is near zero, and would blow the next move up. So no
# variance counts as less than this share of the window's mean, or of the current one.
_VARIANCE_FLOOR = 0.01
# Fitted to Brent, WTI, natural gas and corn. Two days need no stretch there.
_STRETCH, _UNSTRETCHED_HORIZON = 0.6, 2


@dataclass(frozen=True)
class Shocks:
    """Moves in log prices over `periods` dates, each from the panel's row in `starts`.

    `moves` and `errors` have a column for each nearby position among the contracts that lasted
    the move. Positions beyond the last of them repeat it.
    """

    periods: int
    starts: np.ndarray
    long_term: np.ndarray
    short_term: np.ndarray
    errors: np.ndarray
    moves: np.ndarray

    def known(self, rows: np.ndarray | int) -> np.ndarray:
        """How many moves had ended by each row's date."""
        return np.searchsorted(self.starts + self.periods, rows, side="right")

    def replayed(self, which: slice, positions: np.ndarray, loading: np.ndarray) -> np.ndarray:
        """(move, contract) log returns of contracts with these positions and loadings."""
        factors = self.long_term[which, None] + self.short_term[which, None] * loading
        return factors + self.errors[which][:, positions]


@dataclass(frozen=True)
class History:
    """All that a risk forecast draws on. `first` is the row of the first forecast."""

    kappa: float
    size: int
    first: int
    daily: Shocks
    ahead: Shocks

    def window(self, row: int) -> slice:
        """The latest `size` moves known on a date."""
        end = int(self.ahead.known(row))
        return slice(end - self.size, end)

    def windows(self, values: np.ndarray) -> np.ndarray:
        """A view of every window along the last axis, which holds a value for each move."""
        return sliding_window_view(values, self.size, axis=-1)

    @property
    def stretch(self) -> np.ndarray:
        """A factor on each filtered scenario's log return, in order from one tail to the other.

        Long moves overlap, so a window's worst few are one episode, and a new outcome passes them
        too often. The shortfall grows with the overlap, and with the depth into the tail.
        """
        depth = np.abs(ndtri(np.arange(1, self.size + 1) / (self.size + 1)))
        overlap = max(self.ahead.periods - _UNSTRETCHED_HORIZON, 0) / self.size
        return 1 + _STRETCH * overlap * depth**3

    def loading(self, panel: Panel, rows: slice | int) -> np.ndarray:
        """On the short-term shock, at the end of the horizon."""
        left = panel.maturity[rows] - self.ahead.periods * panel.step
        return np.exp(-self.kappa * np.maximum(left, 0))


def longest_window(panel: Panel, horizon: int) -> int:
    """How many dates can be fitted, and followed over the horizon."""
    return min(int(panel.fittable.sum()), _starts(panel, horizon).size + horizon)


def first_forecast(panel: Panel, window: int, horizon: int) -> int:
    """The row on which the first window is full."""
    starts, longest = _starts(panel, horizon), longest_window(panel, horizon)
    if starts.size == 0:
        raise InputError(
            f"No {FEWEST_CONTRACTS} contracts are quoted on two dates that lie {horizon} apart, so "
            "no move can be measured. Give each contract one expiry, or shorten the horizon."
        )
    if longest < window:
        advice = (
            "Shorten the window, or upload a longer history."
            if longest >= SHORTEST_WINDOW
            else f"Upload a longer history: the shortest window is {SHORTEST_WINDOW}."
        )
        raise InputError(
            f"The history is shorter than the window of {window:,}: it has "
            f"{count(longest, 'usable date')}, from {day(panel.dates[0])} to "
            f"{day(panel.dates[-1])}. {advice}"
        )
    fitted = np.flatnonzero(panel.fittable)[window - 1]
    return int(max(fitted, starts[window - horizon - 1] + horizon))


def shock_history(panel: Panel, kappa: float, window: int, horizon: int, first: int) -> History:
    daily = _shocks(panel, kappa, 1)
    if daily.known(first) < _STARTING_DATES:
        raise InputError(
            f"Up to {day(panel.dates[first])}, too few contracts are quoted on consecutive dates "
            "to measure volatility. Upload a panel that quotes each contract on every date."
        )
    ahead = daily if horizon == 1 else _shocks(panel, kappa, horizon)
    return History(kappa, window - horizon, first, daily, ahead)


def moving_average(products: np.ndarray) -> np.ndarray:
    """The EWMA along the first axis. Row n is what was known after n daily moves."""
    start = products[:_STARTING_DATES].mean(axis=0, keepdims=True)
    kept = 1 - NEWEST_WEIGHT
    averages, _ = lfilter([NEWEST_WEIGHT], [1, -kept], products, axis=0, zi=kept * start)
    return np.concatenate([start, averages])


def volatility_ratio(now: np.ndarray, then: np.ndarray) -> np.ndarray:
    """Current over then-current volatility, from variances with the window on the last axis."""
    floor = np.maximum(_VARIANCE_FLOOR * then.mean(axis=-1, keepdims=True), 1e-30)
    now = np.maximum(now, floor)
    return np.sqrt(now / np.maximum(then, np.maximum(floor, _VARIANCE_FLOOR * now)))


def _starts(panel: Panel, periods: int) -> np.ndarray:
    """The rows to learn from. A stub of a curve, as on a holiday, says little of the far end."""
    contracts = np.isfinite(panel.moves(periods)).sum(axis=1)
    usual = pd.Series(contracts).rolling(21, min_periods=1).median().to_numpy()
    return np.flatnonzero(contracts >= np.maximum(FEWEST_CONTRACTS, usual / 2))


def _shocks(panel: Panel, kappa: float, periods: int) -> Shocks:
    starts = _starts(panel, periods)
    moves = panel.moves(periods)[starts]
    followed = np.isfinite(moves)
    loading = np.exp(-kappa * panel.later(panel.maturity, periods)[starts])
    long, short, errors = split_by_factor(moves[:, None], loading, followed)
    ranks = np.minimum(np.arange(moves.shape[1]), followed.sum(axis=1, keepdims=True) - 1)
    columns = np.take_along_axis(np.argsort(~followed, axis=1, kind="stable"), ranks, axis=1)
    return Shocks(
        periods=periods,
        starts=starts,
        long_term=long[:, 0],
        short_term=short[:, 0],
        errors=np.take_along_axis(errors[:, 0], columns, axis=1),
        moves=np.take_along_axis(moves, columns, axis=1),
    )
