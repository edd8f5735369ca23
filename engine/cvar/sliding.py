"""A window kept in ascending order as it moves along a series."""

import numpy as np

from engine.kernels import kernel


def first_order(values: np.ndarray, window: int) -> np.ndarray:
    """The positions of the first window's values, from the least to the greatest, by row."""
    return np.argsort(values[..., :window], kind="stable")


@kernel
def slide(order: np.ndarray, values: np.ndarray, leaving: int) -> None:
    """Drop position `leaving` from `order`, and take in the one just after the window."""
    entering = leaving + order.size
    place = 0
    while order[place] != leaving:
        place += 1
    while place > 0 and values[order[place - 1]] > values[entering]:
        order[place] = order[place - 1]
        place -= 1
    while place < order.size - 1 and values[order[place + 1]] <= values[entering]:
        order[place] = order[place + 1]
        place += 1
    order[place] = entering
