"""A new currency, in which all of a file's prices step down at once and by the same factor.

Only the whole file shows it, so the reader marks each series, and the repairs act on the mark.
A step up is never taken for one, since that is what a real devaluation looks like.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.data.repairs.faults import REDO, UNDO, iso
from engine.data.repairs.moves import usual_move
from engine.data.text.replaced_money import REPLACED
from engine.notes import Caution, Note

_KEY = "commodity_risk_new_currency"
_SMALLEST_STEP = np.log(1.4)
_FEWEST_SERIES, _NEARLY_ALL = 3, 0.8
_IN_USUAL_MOVES, _SCATTER_IN_USUAL_MOVES = 7, 2.5
_MANY_SERIES, _AMONG_MANY_IN_USUAL_MOVES = 12, 3
_LEAST_USUAL = 0.005
_NEIGHBOURS = 2
# What the euro replaced, and the zeros that are struck off after an inflation.
_FIXED_RATES = (
    *(rate for money, rate in REPLACED.values() if money == "EUR"),
    *(10.0**power for power in range(1, 15)),
)

Steps = tuple[tuple[str, float], ...]
"""The first date in each new currency, and how many of the old one make one of it."""


def find_new_currencies(series: Sequence[tuple[np.ndarray, np.ndarray]]) -> Steps:
    """From the dates and prices of the series that share a country and a currency."""
    if len(series) < _FEWEST_SERIES:
        return ()
    prices = np.concatenate([values for _, values in series])
    is_step = (prices[1:] > 0) & (prices[:-1] > 0)
    is_step[np.cumsum([len(values) for _, values in series[:-1]]) - 1] = False
    is_fall = is_step & (prices[1:] < prices[:-1] / np.exp(_SMALLEST_STEP))
    if np.count_nonzero(is_fall) < _FEWEST_SERIES:
        return ()
    days = np.concatenate([dates for dates, _ in series])[1:].astype("datetime64[D]").astype(int)
    first = days.min()
    days -= first
    priced = np.bincount(days[is_step])
    fallen = np.bincount(days[is_fall], minlength=len(priced))
    is_common = (fallen >= _FEWEST_SERIES) & (fallen >= _NEARLY_ALL * priced)
    if not is_common.any():
        return ()
    moves = np.zeros(len(is_step))
    moves[is_step] = np.log(prices[1:][is_step]) - np.log(prices[:-1][is_step])
    found = []
    for day in np.flatnonzero(is_common).tolist():
        rows = np.flatnonzero(is_step & (days == day))
        # A few series that report on a day of their own do not speak for the file.
        is_most = 2 * len(rows) >= priced[max(day - 45, 0) : day + 46].max()
        if is_most and (rate := _rate(moves, is_step, rows)):
            found.append((str(np.datetime64(int(first + day), "D")), rate))
    # A harvest comes again, and a currency is seldom replaced twice.
    return tuple(one for one in found if is_common.sum() <= 2 or one[1] >= 10)


def _rate(moves: np.ndarray, is_step: np.ndarray, rows: np.ndarray) -> float | None:
    """A crash builds up or goes on, and hits some prices harder than others."""
    step = float(np.median(moves[rows]))
    near = np.clip(rows[:, None] + np.arange(-24, 25), 0, len(moves) - 1)
    usual = max(usual_move(moves[near[~np.isin(near, rows)]]), _LEAST_USUAL)
    scatter = 1.4826 * np.median(np.abs(moves[rows] - step))
    least, slack = _IN_USUAL_MOVES * usual, 1.5 * usual
    if len(rows) >= _MANY_SERIES:  # restless markets hide a step that their common move shows
        common = np.delete(np.median(moves[near], axis=0), 24)
        of_all = max(float(np.sqrt(np.mean(common**2))), usual / np.sqrt(len(rows)))
        least = min(least, max(_AMONG_MANY_IN_USUAL_MOVES * usual, _IN_USUAL_MOVES * of_all))
        slack = min(slack, max(4 * of_all, usual / 2))
    if -step < least or scatter > _SCATTER_IN_USUAL_MOVES * usual:
        return None
    for way in (-1, 1):
        beside = rows
        for _ in range(_NEIGHBOURS):
            beside = beside[(beside + way >= 0) & (beside + way < len(moves))] + way
            beside = beside[is_step[beside]]
            if len(beside) and abs(np.median(moves[beside])) > -step / 4:
                return None
    fixed = min(_FIXED_RATES, key=lambda rate: abs(np.log(rate) + step))
    return fixed if abs(np.log(fixed) + step) <= slack else float(f"{np.exp(-step):.3g}")


def mark_new_currencies(prices: pd.Series, steps: Steps) -> None:
    prices.attrs[_KEY] = steps


def in_latest_currency(
    given: pd.Series, dates: np.ndarray, values: np.ndarray, repair: bool
) -> tuple[np.ndarray, list[Note]]:
    """The `values`, which are above zero, by the marks on the series that they come from."""
    faults: list[Note] = []
    for date, rate in given.attrs.get(_KEY, ()):
        after = int(dates.searchsorted(np.datetime64(date)))
        # Prices that were reduced to months are dated before the day of the change.
        rows = [row for row in (after, after - 1) if 0 < row < len(values)]
        misses = {row: abs(np.log(rate * values[row] / values[row - 1])) for row in rows}
        row = min(misses, key=misses.__getitem__, default=None)
        if row is None or misses[row] > 0.75 * np.log(rate):
            continue
        text = (
            f"The currency seems to change on {iso(np.datetime64(date))}: the file's prices are "
            f"all divided by about {rate:,.6g} at once."
        )
        if repair:
            values = np.append(values[:row] / rate, values[row:])
            text += " Earlier prices were put in the new currency."
        faults.append(Caution(text, "new currency", UNDO if repair else REDO))
    return values, faults


def has_new_currency(prices: pd.Series) -> bool:
    return _KEY in prices.attrs
