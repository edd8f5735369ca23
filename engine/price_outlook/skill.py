"""How far a series' own record bears out the middle of its range."""

import numpy as np
from scipy.special import expit

from engine.price_outlook.months import Months
from engine.price_outlook.own_inputs import Inputs

_FIRST_LOG_ODDS = 3.0  # a new series is trusted 95%, as its like have earned
_LEAST_SKILL = 0.05  # the share of a usual move by which the middle must beat no change
_CLEAR_SEASON = 0.2


def trust_in_middle(months: Months, own: Inputs, next_middle: np.ndarray) -> np.ndarray:
    """From 0 to 1 by row, given each row's forecast of next month's log change.

    The errors saved so far, in usual moves, are the log likelihood ratio of the middle against no
    change under Laplace shocks. Months without a move say nothing about direction, and are left
    out. The one-month record speaks for every horizon, since a longer one holds few separate
    periods. A steady drift or a clear season keeps its trust whatever the record.
    """
    change = months.change_ahead(1)
    saved = (np.abs(change) - np.abs(change - next_middle)) / own.location["usual_size"]
    evidence = np.where(np.abs(change) > 1e-9, saved - _LEAST_SKILL, 0)
    earned = expit(_FIRST_LOG_ODDS + months.running_sum(months.at(evidence, -1)))
    seasonal = np.minimum(own.scale["season_clarity"] / _CLEAR_SEASON, 1)
    return earned + (1 - earned) * np.maximum(own.scale["drift_belief"] ** 2, seasonal)
