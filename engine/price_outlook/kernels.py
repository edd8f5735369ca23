"""Passes down the rows of many series. pandas spends its time on the grouping."""

import numpy as np

from engine.kernels import kernel


@kernel
def add_up(values: np.ndarray, groups: np.ndarray, sums: np.ndarray, lost: np.ndarray) -> None:
    """Replace each value by its group's sum so far. `sums` and `lost` are zeros, one a group.

    Kahan's method keeps the last digits, since differences of these sums are taken.
    """
    for row in range(len(values)):
        group, value = groups[row], values[row]
        added = (value if value == value else 0.0) - lost[group]
        total = sums[group] + added
        lost[group] = total - sums[group] - added
        values[row] = sums[group] = total


@kernel
def fade(values: np.ndarray, series: np.ndarray, kept: float) -> None:
    """Replace each value by its series' mean so far, in which each step back weighs `kept`.

    A missing value adds nothing, and the mean of none is zero.
    """
    mean = weight = 0.0
    for row in range(len(values)):
        if row > 0 and series[row] != series[row - 1]:
            mean = weight = 0.0
        weight *= kept
        if values[row] == values[row]:
            weight += 1.0
            mean += (values[row] - mean) / weight
        values[row] = mean


@kernel
def fade_by_month(values: np.ndarray, pools: np.ndarray, month: np.ndarray, kept: float) -> None:
    """Replace each value by its pool's sum so far, in which each month back weighs `kept`."""
    for row in range(1, len(values)):
        if pools[row] == pools[row - 1]:
            values[row] += values[row - 1] * kept ** (month[row] - month[row - 1])


@kernel
def find_shifted(keys: np.ndarray, shift: int, rows: np.ndarray) -> None:
    """Fill `rows` with the place of each key + `shift` among the ascending `keys`, or -1."""
    found = 0
    for row in range(len(keys)):
        while found < len(keys) - 1 and keys[found] < keys[row] + shift:
            found += 1
        rows[row] = found if keys[found] == keys[row] + shift else -1


@kernel
def find_medians(values: np.ndarray, rows: np.ndarray, fewest: int, medians: np.ndarray) -> None:
    """Set the median of the values at each column of `rows`, where `fewest` of them are known."""
    ordered = np.empty(len(rows))
    for column in range(rows.shape[1]):
        known = 0
        for each in range(len(rows)):
            value = values[rows[each, column]]
            if rows[each, column] >= 0 and value == value:
                place, known = known, known + 1
                while place > 0 and ordered[place - 1] > value:
                    ordered[place], place = ordered[place - 1], place - 1
                ordered[place] = value
        if known >= fewest:
            medians[column] = (ordered[(known - 1) // 2] + ordered[known // 2]) / 2


@kernel
def add_weighted(total: np.ndarray, values: np.ndarray, weight: float) -> None:
    """In place, since a new array for each term costs more than the arithmetic."""
    for row in range(len(total)):
        total[row] += weight * values[row]
