"""Forecasts from the window's own returns: historical simulation and the sticky rule."""

import numpy as np

from engine.cvar.sliding import first_order, slide
from engine.data.repairs.staleness import STICKY_SHARE
from engine.kernels import kernel

FEWEST_FOLLOWERS = 30
# Returns closer than this are equal. Rounded prices repeat their ratios, and the last digit of
# such a tie changes with the price's unit.
TIE = 1e-12


def sticky_windows(returns: np.ndarray, window: int) -> np.ndarray:
    """Whether over a third of each window's returns are zero."""
    zeros = np.cumsum(returns == 0)
    return zeros[window:] - zeros[:-window] > STICKY_SHARE * window


def historical_simulation(returns: np.ndarray, window: int, level: float) -> np.ndarray:
    """Each window's quantile and tail mean, as two columns."""
    return _historical(returns[1:], first_order(returns[1:], window), level)


def sticky_rule(returns: np.ndarray, window: int, level: float, wanted: np.ndarray) -> np.ndarray:
    """The mean, deviation, quantile and tail mean of what followed a return like the last one.

    There is a row for each window that is `wanted`.
    """
    order = first_order(returns[1:], window)
    return _sticky(returns[1:], np.sign(returns), order, level, np.flatnonzero(wanted))


@kernel
def quantile_and_tail_mean(
    values: np.ndarray, order: np.ndarray, size: int, level: float
) -> tuple[float, float]:
    """Of a sample of `size`, given the ascending `order` of at least its upper end."""
    position = (size - 1) * level
    below = order.size - size + int(position)
    low, high = values[order[below]], values[order[below + 1]]
    quantile = low + (position - int(position)) * (high - low)
    total, beyond = 0.0, 0
    for i in range(below + 1, order.size):
        if values[order[i]] > quantile + TIE:
            total += values[order[i]]
            beyond += 1
    return quantile, total / beyond if beyond else quantile


@kernel
def _historical(outcomes: np.ndarray, order: np.ndarray, level: float) -> np.ndarray:
    rows = np.empty((outcomes.size - order.size + 1, 2))
    for start in range(len(rows)):
        if start > 0:
            slide(order, outcomes, start - 1)
        rows[start, 0], rows[start, 1] = quantile_and_tail_mean(outcomes, order, order.size, level)
    return rows


@kernel
def _sticky(
    outcomes: np.ndarray, signs: np.ndarray, order: np.ndarray, level: float, starts: np.ndarray
) -> np.ndarray:
    """`outcomes[i]` followed a return with `signs[i]`."""
    rows = np.empty((starts.size, 4))
    followers = np.empty_like(order)
    start = 0
    for row in range(starts.size):
        while start < starts[row]:
            slide(order, outcomes, start)
            start += 1
        size = 0
        for i in order:
            followers[size] = i
            size += signs[i] == signs[start + order.size]
        sample = followers[:size] if size >= FEWEST_FOLLOWERS else order
        mean = square = 0.0
        for i in sample:
            mean += outcomes[i]
        mean /= sample.size
        for i in sample:
            square += (outcomes[i] - mean) ** 2
        rows[row, 0], rows[row, 1] = mean, np.sqrt(square / (sample.size - 1))
        rows[row, 2], rows[row, 3] = quantile_and_tail_mean(outcomes, sample, sample.size, level)
    return rows
