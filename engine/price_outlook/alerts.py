"""A month is on watch or alert when the price has passed the bound that was forecast for it.

A rise of half within six months is a watch whatever the bound, so inflation cannot make it normal.
"""

import numpy as np
import pandas as pd

from engine.price_outlook.kernels import find_medians
from engine.price_outlook.months import YEAR
from engine.price_outlook.ranges import Ranges
from engine.price_outlook.settings import Tail

ALERTS = ("normal", "watch", "alert")
RULES = ("bound", "half")
FIRST_ALERT = 4  # the price from which there is a reading
BOUNDS: dict[Tail, tuple[float, float]] = {"upper": (0.95, 0.975), "lower": (0.05, 0.025)}
_JUDGED_HORIZONS = (1, 3, 6, 12)
_OTHER_HORIZONS = tuple(h for h in range(1, YEAR) if h not in _JUDGED_HORIZONS)
_QUANTILES = sum(BOUNDS.values(), ())
_LEAST_MOVE = np.log(1.1) + 1e-9  # exactly 10% is not more than 10%, in any unit
_HALF, _HALF_WITHIN = np.log(1.5) - 1e-9, 6
_USUAL_YEARS, _FEWEST_USUAL_YEARS = 5, 3


def readings(ranges: Ranges) -> dict[Tail, pd.DataFrame]:
    """Each row's `alert`, and the `horizon`, `move`, `bound` and `rule` that came closest to one.

    A row with no bound at any judged horizon is judged over the step since its last price. With
    no price six months before, the rule of a half also looks at the earliest one since.
    """
    months = ranges.origins.months
    earlier = np.array([months.row_at(-YEAR * years) for years in range(1, _USUAL_YEARS + 1)])

    def usual_of(moves: np.ndarray, fewest: int = _FEWEST_USUAL_YEARS) -> np.ndarray:
        """The median move up to this calendar month in the last five years, or zero."""
        medians = np.zeros(len(months))
        find_medians(moves, earlier, fewest, medians)
        return medians

    # Yearly moves are known a year later than shorter ones, and inflation must not pass for a
    # season meanwhile.
    usual_yearly = usual_of(months.change_over(earlier[0]), fewest=1)
    closest = {tail: _Closest(tail, len(months)) for tail in BOUNDS}
    is_due = months.count >= FIRST_ALERT
    is_open, longest = is_due.copy(), np.zeros(len(months), int)
    for horizon in range(1, _HALF_WITHIN + 1):
        longest[months.row_at(-horizon) >= 0] = horizon
    for horizon in (*_JUDGED_HORIZONS, *_OTHER_HORIZONS):
        origins = months.row_at(-horizon)
        is_judged = is_due if horizon in _JUDGED_HORIZONS else is_open & (months.step == horizon)
        rows = np.flatnonzero((is_judged | (is_due & (longest == horizon))) & (origins >= 0))
        if not rows.size:
            continue
        # Where most rows are wanted, picking them from every input costs more than it saves.
        limits = (
            ranges.log_bounds("price", horizon, _QUANTILES).T[:, origins[rows]]
            if 2 * len(rows) > len(months)
            else ranges.log_bounds("price", horizon, _QUANTILES, origins[rows]).T
        )
        moves = months.change_over(origins)
        moves, usual = moves[rows], usual_of(moves)[rows] * (horizon < YEAR)
        seasonal = usual - usual_yearly[rows] * horizon / YEAR
        for each, bounds in zip(closest.values(), np.split(limits, 2), strict=True):
            each.by_bounds(horizon, rows, np.where(is_judged[rows], moves, np.nan), usual, bounds)
            if horizon <= _HALF_WITHIN:
                each.by_half(horizon, rows, moves, seasonal, bounds)
        is_open[rows[is_judged[rows] & np.isfinite(limits[0])]] = False
    return {tail: each.table() for tail, each in closest.items()}


class _Closest:
    """In one tail, each row's reading at the horizon that has come closest to an alert."""

    def __init__(self, tail: Tail, size: int) -> None:
        self._sign = 1 if tail == "upper" else -1
        self._closeness = np.full(size, -np.inf)
        self._level, self._horizon, self._rule = np.full((3, size), -1)
        self._move, self._bound = np.full((2, size), np.nan)

    def by_bounds(
        self,
        horizon: int,
        rows: np.ndarray,
        move: np.ndarray,
        usual: np.ndarray,
        bounds: np.ndarray,
    ) -> None:
        """`bounds` has a row for the watch and one for the alert."""
        beyond = self._sign * (move - bounds)
        level = (beyond > 0).sum(axis=0) * self._exceeds(move, usual)
        closeness = 4 * level + np.tanh(beyond[0])
        self._keep(closeness, horizon, "bound", rows, level, move, bounds[0])

    def by_half(
        self,
        horizon: int,
        rows: np.ndarray,
        move: np.ndarray,
        usual: np.ndarray,
        bounds: np.ndarray,
    ) -> None:
        """Ranks above every normal reading, and below any that passed its bound."""
        is_lit = (np.abs(move) >= _HALF) & self._exceeds(move, usual)
        closeness = np.where(is_lit, 2 + np.tanh(np.abs(move)), np.nan)
        self._keep(closeness, horizon, "half", rows, np.ones(len(rows), int), move, bounds[0])

    def _exceeds(self, move: np.ndarray, usual: np.ndarray) -> np.ndarray:
        return self._sign * move > np.maximum(self._sign * usual, 0) + _LEAST_MOVE

    def _keep(
        self,
        closeness: np.ndarray,
        horizon: int,
        rule: str,
        rows: np.ndarray,
        level: np.ndarray,
        move: np.ndarray,
        bound: np.ndarray,
    ) -> None:
        closer = np.flatnonzero(closeness > self._closeness[rows])
        rows = rows[closer]
        self._closeness[rows], self._level[rows] = closeness[closer], level[closer]
        self._horizon[rows], self._rule[rows] = horizon, RULES.index(rule)
        self._move[rows], self._bound[rows] = move[closer], bound[closer]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "alert": pd.array(ALERTS, "str").take(self._level, allow_fill=True),
                "horizon": pd.arrays.IntegerArray(self._horizon, self._level < 0),
                "move": np.expm1(self._move),
                "bound": np.expm1(self._bound),
                "rule": pd.array(RULES, "str").take(self._rule, allow_fill=True),
            }
        )
