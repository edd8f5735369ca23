"""Least squares on every training window at once, from running sums."""

import numpy as np

from engine.har.history import Windows

# Enough to solve a window in which the price never moved, and too little to alter any other.
_RIDGE = 1e-12


def fit_least_squares(
    design: np.ndarray, target: np.ndarray, windows: Windows
) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients and the residual standard deviation of each window."""
    columns = np.column_stack([design, target])[windows.rows]
    sums = np.zeros((len(columns) + 1, columns.shape[1], columns.shape[1]))
    np.cumsum(columns[:, :, None] * columns[:, None, :], axis=0, out=sums[1:])
    moments = sums[windows.stops] - sums[windows.starts]
    gram, cross = moments[:, :-1, :-1], moments[:, :-1, -1]
    diagonal = np.eye(design.shape[1])
    ridge = diagonal * np.where(gram > 0, _RIDGE * gram, 1.0)
    coefficients = np.linalg.solve(gram + ridge, cross[:, :, None])[:, :, 0]
    squares = np.maximum(moments[:, -1, -1] - np.sum(coefficients * cross, axis=1), 0.0)
    return coefficients, np.sqrt(squares / (windows.stops - windows.starts - design.shape[1]))
