"""The light counts large moves, so a few enormous ones leave it low. This measures their size."""

import numpy as np

from engine.data.repairs.moves import median
from engine.data.transforms.returns import Returns

_RARE = 0.95
_TIMES_THE_USUAL = 1.5


def turbulence(returns: Returns, window: int) -> float | None:
    """The yearly volatility of the last `window` returns, if it is rare for this series."""
    squares = returns.values**2
    if len(squares) < 2 * window:
        return None
    spells = np.sqrt(np.convolve(squares, np.full(window, 1 / window), "valid"))
    if spells[-1] <= _TIMES_THE_USUAL * median(spells) or spells[-1] <= np.quantile(spells, _RARE):
        return None
    return float(spells[-1] * np.sqrt(returns.calendar.per_year))
