"""One-step prediction errors, with each regression effect estimated from earlier prices only."""

import numpy as np

from engine.kernels import kernel
from engine.structural.form import Parameters
from engine.structural.likelihood import Likelihood

_RIDGE = 1e-13  # makes an effect that no price has shown yet all but infinitely uncertain
_MOST_INFLATION = 100


def one_step_errors(
    likelihood: Likelihood, parameters: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """The errors, and the same standardised.

    They are missing where earlier prices say next to nothing: at the start and at interventions.
    """
    filtered = likelihood.filter(parameters)
    rows = filtered.innovations
    errors, inflation = _recursive_residuals(rows, _RIDGE * (rows**2).sum(axis=0))
    errors[~likelihood.observed | ~(inflation < 1 + _MOST_INFLATION)] = np.nan
    return errors * np.sqrt(filtered.variances), errors / np.sqrt(inflation)


@kernel(error_model="numpy")
def _recursive_residuals(rows: np.ndarray, ridge: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of the last column on the others, and their variances, by Gentleman's rotations."""
    periods, width = rows.shape
    upper, row = np.zeros((width, width)), np.zeros(width)
    errors, inflation = np.zeros(periods), np.ones(periods)
    for t in range(periods):
        for j in range(width):
            row[j] = rows[t, j]
        for i in range(width - 1):
            before = ridge[i]
            ridge[i] += row[i] ** 2 / inflation[t]
            step = row[i] / (inflation[t] * ridge[i])
            inflation[t] *= ridge[i] / before
            for j in range(i + 1, width):
                row[j] -= row[i] * upper[i, j]
                upper[i, j] += step * row[j]
        errors[t] = row[width - 1]
    return errors, inflation
