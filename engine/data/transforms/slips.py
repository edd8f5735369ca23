"""Changes of unit, taken out as they happen.

The models' own repair waits for three later prices, and so revises the past. An index must not.
"""

import numpy as np

_TENFOLD = np.log(10)
_NEAR = 0.2  # how close to a power of ten, in logs, the step must be
_CALM = 0.4  # and the largest move before it, since hyperinflation builds up


def without_unit_changes(logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The logs in each series' first unit, and which cells follow a step that was taken out."""
    mended, is_step = logs.copy(), np.zeros(logs.shape, bool)
    for column in np.flatnonzero(np.fmax.reduce(logs) - np.fmin.reduce(logs) > _TENFOLD - _NEAR):
        rows = np.flatnonzero(np.isfinite(logs[:, column]))
        moves = np.diff(logs[rows, column])
        powers = np.round(moves / _TENFOLD)
        is_near = (powers != 0) & (np.abs(moves - powers * _TENFOLD) < _NEAR) & (np.diff(rows) <= 3)
        for i in np.flatnonzero(is_near):
            if i and abs(moves[i - 1]) < _CALM:
                moves[i] -= powers[i] * _TENFOLD
                mended[rows[i + 1] :, column] -= powers[i] * _TENFOLD
                is_step[rows[i + 1], column] = True
    return mended, is_step
