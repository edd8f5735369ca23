"""Running totals down the rows of many series. pandas spends its time on the grouping."""

import numpy as np

from engine.kernels import kernel


@kernel
def add_up(values: np.ndarray, groups: np.ndarray, sums: np.ndarray, lost: np.ndarray) -> None:
    """Replace each row by its group's sum so far. `sums` and `lost` are zeros, a row a group.

    Kahan's method keeps the last digits, since differences of these sums are taken.
    """
    for row in range(len(values)):
        group = groups[row]
        for column in range(values.shape[1]):
            value = values[row, column]
            added = (value if value == value else 0.0) - lost[group, column]
            total = sums[group, column] + added
            lost[group, column] = total - sums[group, column] - added
            values[row, column] = sums[group, column] = total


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
