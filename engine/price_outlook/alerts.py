"""A month is on watch or alert when the price has passed the bound that was forecast for it."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from engine.price_outlook.kernels import find_medians
from engine.price_outlook.months import YEAR, Months
from engine.price_outlook.ranges import Rows
from engine.price_outlook.settings import Tail

ALERTS = ("normal", "watch", "alert")
FIRST_ALERT = 13  # the price from which there is a reading
BOUNDS: dict[Tail, tuple[float, float]] = {"upper": (0.95, 0.975), "lower": (0.05, 0.025)}
_JUDGED_HORIZONS = (1, 3, 6, 12)
_OTHER_HORIZONS = tuple(h for h in range(1, YEAR) if h not in _JUDGED_HORIZONS)
_QUANTILES = sum(BOUNDS.values(), ())
_LEAST_MOVE = np.log(1.1) + 1e-9  # exactly 10% is not more than 10%, in any unit
_USUAL_YEARS, _FEWEST_USUAL_YEARS = 5, 3

Bounds = Callable[[int, Sequence[float], Rows], np.ndarray]
"""From a horizon, quantiles and origins to their log bounds, a row an origin."""


def readings(months: Months, bounds: Bounds) -> dict[Tail, pd.DataFrame]:
    """Each row's `alert`, and the `horizon`, `move` and `bound` that came closest to one.

    A row with no bound at any judged horizon is judged over the step since its last price.
    """
    earlier = np.array([months.row_at(-YEAR * years) for years in range(1, _USUAL_YEARS + 1)])
    closest = {tail: _Closest(tail, len(months)) for tail in BOUNDS}
    is_due = months.count >= FIRST_ALERT
    is_open = is_due.copy()
    for horizon in (*_JUDGED_HORIZONS, *_OTHER_HORIZONS):
        is_judged = horizon in _JUDGED_HORIZONS
        rows = np.flatnonzero(is_due if is_judged else is_open & (months.step == horizon))
        if not rows.size:
            continue
        origins = months.row_at(-horizon)
        moves, rows = months.change_over(origins), rows[origins[rows] >= 0]
        origins = origins[rows]
        # Where most rows are wanted, picking them from every input costs more than it saves.
        limits = (
            bounds(horizon, _QUANTILES, slice(None)).T[:, origins]
            if 2 * len(rows) > len(months)
            else bounds(horizon, _QUANTILES, origins).T
        )
        usual = np.zeros(len(months))
        if horizon < YEAR:  # the median move up to this calendar month, in the last five years
            find_medians(moves, earlier, _FEWEST_USUAL_YEARS, usual)
        moves, usual = moves[rows], usual[rows]
        for each, (watch, alert) in zip(closest.values(), np.split(limits, 2), strict=True):
            each.consider(horizon, rows, moves, usual, watch, alert)
        is_open[rows[np.isfinite(limits[0])]] = False
    return {tail: each.table() for tail, each in closest.items()}


class _Closest:
    """In one tail, each row's reading at the horizon that has come closest to an alert."""

    def __init__(self, tail: Tail, size: int) -> None:
        self._sign = 1 if tail == "upper" else -1
        self._closeness = np.full(size, -np.inf)
        self._level, self._horizon = np.full((2, size), -1)
        self._move, self._bound = np.full((2, size), np.nan)

    def consider(
        self,
        horizon: int,
        rows: np.ndarray,
        move: np.ndarray,
        usual: np.ndarray,
        watch: np.ndarray,
        alert: np.ndarray,
    ) -> None:
        sign = self._sign
        is_unusual = sign * move > np.maximum(sign * usual, 0) + _LEAST_MOVE
        passed = (sign * move > sign * watch).astype(int) + (sign * move > sign * alert)
        level = passed * is_unusual
        closeness = 2 * level + np.tanh(sign * (move - watch))
        closer = np.flatnonzero(closeness > self._closeness[rows])
        rows = rows[closer]
        self._closeness[rows], self._level[rows] = closeness[closer], level[closer]
        self._horizon[rows], self._move[rows] = horizon, move[closer]
        self._bound[rows] = watch[closer]

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "alert": pd.array(ALERTS, "str").take(self._level, allow_fill=True),
                "horizon": pd.arrays.IntegerArray(self._horizon, self._level < 0),
                "move": np.expm1(self._move),
                "bound": np.expm1(self._bound),
            }
        )
