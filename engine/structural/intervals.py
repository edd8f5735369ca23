"""How far a forecast's intervals reach, in the model's own standard errors.

The constants were chosen on the calibration half of benchmarks/structural/origins.py.
"""

import numpy as np
from scipy.special import stdtrit

from engine.structural.series import Sample

_RECENT_WEIGHT = 0.9
_SHORTEST_HALF_LIFE = 4  # periods; otherwise a year
_ESTIMATION = 8
_LONGEST_SHARE = 0.2  # of the horizon in the sample's length: the most that was calibrated
_FREEDOM = 6


def reach(sample: Sample, ahead: int, level: float) -> np.ndarray:
    """For each period ahead, and an interval that is to hold this percentage of prices."""
    # The fewer stretches as long as the horizon a sample holds, the less it says about them.
    share = np.minimum(np.arange(1, ahead + 1) / sample.observed.sum(), _LONGEST_SHARE)
    volatility = 1 + _RECENT_WEIGHT * (_recent_variance_ratio(sample) - 1)
    return stdtrit(_FREEDOM, 0.5 + level / 200) * np.sqrt(volatility * (1 + _ESTIMATION * share))


def _recent_variance_ratio(sample: Sample) -> float:
    """Recent squared moves over those of the whole sample, breaks and outliers included."""
    known = np.flatnonzero(sample.observed)
    squares = np.diff(sample.values[known]) ** 2 / np.diff(known)
    weights = 0.5 ** ((known[-1] - known[1:]) / max(sample.per_year, _SHORTEST_HALF_LIFE))
    return float(np.average(squares, weights=weights) / squares.mean())
