"""What each calendar month has added to a price so far, as known at every origin."""

from typing import NamedTuple

import numpy as np

from engine.kernels import kernel
from engine.price_outlook.months import YEAR, Months

_LONGEST_SPREAD_STEP = 3
_LARGEST_RETURN = 0.5
_YEARS_HALF_BELIEVED = 2
_TINY = 1e-9


class Season(NamedTuple):
    """By row, what the season adds over the next 1 to 12 months, shrunk toward 0.

    `clarity` is the share of the returns' variance that the calendar explains beyond chance.
    """

    ahead: np.ndarray
    clarity: np.ndarray


def season_so_far(
    months: Months, rows: slice | np.ndarray, owners: np.ndarray, weights: np.ndarray
) -> Season:
    """At each of `rows`, from its owner's returns up to it. They go by owner and then by month.

    `owners` and `weights` are by row of `months`. A return over a short gap is spread evenly.
    """
    returns = np.clip(months.change / months.step, -_LARGEST_RETURN, _LARGEST_RETURN)[rows]
    spans = np.where(months.step <= _LONGEST_SPREAD_STEP, months.step, 0).astype(np.int64)[rows]
    season = Season(np.empty((len(returns), YEAR)), np.empty(len(returns)))
    _follow(returns, spans, months.month[rows], owners[rows], weights[rows], *season)
    return season


@kernel
def _follow(
    returns: np.ndarray,
    spans: np.ndarray,
    month: np.ndarray,
    owners: np.ndarray,
    weights: np.ndarray,
    ahead: np.ndarray,
    clarity: np.ndarray,
) -> None:
    sums, counts, shrunk = np.empty(YEAR), np.empty(YEAR), np.empty(YEAR)
    overall = total = squares = 0.0
    for row in range(len(returns)):
        if row == 0 or owners[row] != owners[row - 1]:
            overall = total = squares = 0.0
            for each in range(YEAR):
                sums[each] = counts[each] = 0.0
        for ago in range(spans[row]):
            sums[(month[row] - ago) % YEAR] += weights[row] * returns[row]
            counts[(month[row] - ago) % YEAR] += weights[row]
            overall, total = overall + weights[row] * returns[row], total + weights[row]
            squares += weights[row] * returns[row] * returns[row]

        mean, seen, between, centre = overall / max(total, _TINY), 0, 0.0, 0.0
        for each in range(YEAR):
            excess = sums[each] - counts[each] * mean
            shrunk[each] = excess / (counts[each] + _YEARS_HALF_BELIEVED)
            centre += shrunk[each]
            if counts[each] > 0:
                seen, between = seen + 1, between + excess * excess / counts[each]
        added = 0.0
        for step in range(YEAR):
            added += shrunk[(month[row] + 1 + step) % YEAR] - centre / YEAR
            ahead[row, step] = added

        spread, repeats = squares - overall * mean, max(total - seen, 0.0)
        chance = (spread - between) / max(repeats, 1.0) * (seen - 1)
        share = (between - chance) / max(spread, _TINY)
        clarity[row] = min(max(share, 0.0), 1.0) * repeats / (repeats + YEAR)
