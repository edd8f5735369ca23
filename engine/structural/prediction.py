"""One-step prediction errors, with each regression effect estimated from earlier prices only."""

import numpy as np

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
    rows, width = filtered.innovations, filtered.innovations.shape[1] - 1
    products = _RIDGE * np.diag((rows**2).sum(axis=0))
    errors, inflation = np.full((2, len(rows)), np.nan)
    for t in np.flatnonzero(likelihood.observed):
        weights = np.linalg.solve(products[:width, :width], rows[t, :width])
        leverage = weights @ rows[t, :width]
        if 0 <= leverage < _MOST_INFLATION:
            errors[t], inflation[t] = rows[t, -1] - weights @ products[:width, -1], 1 + leverage
        products += np.outer(rows[t], rows[t])
    return errors * np.sqrt(filtered.variances), errors / np.sqrt(inflation)
