"""Random forecast origins on the Pink Sheet, in two halves that share no series."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.measure import shared_frame

AHEAD = 24
_HISTORY = 120
_TURBULENT = 1.5


class Origin(NamedTuple):
    name: str
    known: pd.Series
    later: pd.Series
    is_turbulent: bool  # the last two years moved 1.5 times as much as the whole past
    is_random: bool  # otherwise drawn from the turbulent ones alone


def origins(half: str, random: int, turbulent: int) -> list[Origin]:
    """half: "calibration", on which the intervals' constants were chosen, or "test"."""
    first = ("calibration", "test").index(half)
    frame, every = shared_frame("pink_sheet_2026.csv").iloc[:, first::2], []
    for name, column in frame.items():
        prices = column.dropna()
        squares = np.log(prices).diff() ** 2
        ratio = (squares.rolling(24).mean() / squares.expanding().mean()).to_numpy() ** 0.5
        is_moving = (squares.rolling(12).max() > 0).to_numpy()
        every += [
            (str(name), prices, last + 1, bool(ratio[last] > _TURBULENT))
            for last in range(_HISTORY - 1, len(prices) - AHEAD)
            if is_moving[last]
        ]
    shuffled = [every[i] for i in np.random.default_rng(first).permutation(len(every))]
    drawn = shuffled[:random] + [each for each in shuffled[::-1] if each[3]][:turbulent]
    return [
        Origin(name, prices.iloc[:size], prices.iloc[size : size + AHEAD], wild, number < random)
        for number, (name, prices, size, wild) in enumerate(drawn)
    ]
