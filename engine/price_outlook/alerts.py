"""A month is on watch or alert when the price has passed the bound that was forecast for it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.price_outlook.months import YEAR, Months, taken
from engine.price_outlook.settings import Tail

ALERTS = ("normal", "watch", "alert")
FIRST_ALERT = 13  # the price from which there is a reading
BOUNDS: dict[Tail, tuple[float, float]] = {"upper": (0.95, 0.975), "lower": (0.05, 0.025)}
_JUDGED_HORIZONS = (1, 3, 6, 12)
_LEAST_MOVE = np.log(1.1) + 1e-9  # exactly 10% is not more than 10%, in any unit
_USUAL_YEARS, _FEWEST_USUAL_YEARS = 5, 3


def usual_changes(months: Months) -> dict[int, np.ndarray]:
    """By horizon, the median log change up to this calendar month in the last five years."""
    earlier = np.array([months.row_at(-YEAR * years) for years in range(1, _USUAL_YEARS + 1)])
    usual = {YEAR: np.zeros(len(months))}
    for horizon in range(1, YEAR):
        past = taken(months.change_over(months.row_at(-horizon)), earlier)
        is_known = np.isfinite(past).sum(axis=0) >= _FEWEST_USUAL_YEARS
        usual[horizon] = np.zeros(len(months))
        usual[horizon][is_known] = _median(past[:, is_known])
    return usual


def readings(
    months: Months,
    bounds: Mapping[int, pd.DataFrame],
    usual: Mapping[int, np.ndarray],
    tail: Tail,
) -> pd.DataFrame:
    """Each row's `alert`, and the `horizon`, `move` and `bound` that came closest to one.

    `bounds` holds each horizon's log bounds by origin, with a column for each quantile.
    """
    sign = 1 if tail == "upper" else -1
    judged = {h: _judged(months, h, bounds[h], usual[h], tail) for h in bounds}
    levels, moves, limits = (np.array(each) for each in zip(*judged.values(), strict=True))
    horizons = np.array(list(bounds))[:, None]
    counts = np.isin(horizons, _JUDGED_HORIZONS) & np.isfinite(limits)
    counts |= ~counts.any(axis=0) & (horizons == months.step) & np.isfinite(limits)
    closeness = np.where(counts, 2 * levels + np.tanh(sign * (moves - limits)), -np.inf)
    chosen = closeness.argmax(axis=0), np.arange(len(months))
    return pd.DataFrame(
        {
            "alert": pd.array(ALERTS, "str").take(levels[chosen]),
            "horizon": pd.array(horizons[chosen[0], 0], "Int64"),
            "move": np.expm1(moves[chosen]),
            "bound": np.expm1(limits[chosen]),
        }
    ).where(pd.Series(counts.any(axis=0) & (months.count >= FIRST_ALERT)), axis=0)


def _judged(
    months: Months, horizon: int, bounds: pd.DataFrame, usual: np.ndarray, tail: Tail
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    sign, origin = 1 if tail == "upper" else -1, months.row_at(-horizon)
    move = months.change_over(origin)
    watch, alert = (taken(bounds[quantile].to_numpy(), origin) for quantile in BOUNDS[tail])
    is_unusual = sign * move > np.maximum(sign * usual, 0) + _LEAST_MOVE
    passed = (sign * move > sign * watch).astype(int) + (sign * move > sign * alert)
    return passed * is_unusual, move, watch


def _median(columns: np.ndarray) -> np.ndarray:
    """Of what is known in each column. NumPy's own is slow on many short ones."""
    ordered, known = np.sort(columns, axis=0), np.isfinite(columns).sum(axis=0)
    each = np.arange(len(known))
    return (ordered[(known - 1) // 2, each] + ordered[known // 2, each]) / 2
