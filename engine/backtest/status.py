"""Yao and Hernandez's status light, which counts recent violations of the 95% threshold."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy.special import bdtrc, ndtr

from engine.data.calendar.frequency import Frequency

LIGHT_LEVEL = 0.95
STATUSES = ("low", "moderate", "high")
STATUS_WINDOW: dict[Frequency, int] = {
    "daily": 60,
    "weekly": 13,
    "monthly": 12,
    "quarterly": 12,
    "annual": 12,
}
_LIGHT_PROBABILITY = 0.05
_MODERATE_P_VALUE = 0.05
_HIGH_P_VALUE = 0.025


@dataclass(frozen=True)
class LightRule:
    """The counts that turn the light, and how often a calm market reaches each."""

    window: int
    expected: float
    moderate_from: int
    high_from: int
    calm_moderate: float
    calm_high: float

    def status(self, counts: np.ndarray) -> np.ndarray:
        rank = (counts >= self.moderate_from).astype(int) + (counts >= self.high_from)
        return np.array(STATUSES)[rank]


def excess_p_value(
    violations: int, observations: int, probability: float = _LIGHT_PROBABILITY
) -> float:
    """The paper's one-sided normal approximation: are there too many violations?

    `violations` is their count among `observations` forecasts, and `probability` the promise.
    """
    expected = observations * probability
    return float(ndtr((expected - violations) / np.sqrt(expected * (1 - probability))))


def light_rule(window: int) -> LightRule:
    """The counts of violations that turn the light, over a status window of this length."""
    return _light_rule(window)


@lru_cache
def _light_rule(window: int) -> LightRule:
    p_values = np.array([excess_p_value(hits, window) for hits in range(window + 1)])
    moderate_from = int(np.argmax(p_values <= _MODERATE_P_VALUE))
    high_from = int(np.argmax(p_values < _HIGH_P_VALUE))
    return LightRule(
        window=window,
        expected=window * _LIGHT_PROBABILITY,
        moderate_from=moderate_from,
        high_from=high_from,
        calm_moderate=float(bdtrc(moderate_from - 1, window, _LIGHT_PROBABILITY)),
        calm_high=float(bdtrc(high_from - 1, window, _LIGHT_PROBABILITY)),
    )


def status_light(violations: pd.Series, window: int) -> pd.Series:
    """The status on each date, its own violation included; missing until the window is full.

    `violations` is true on each date that passed its 95% threshold, and `window` is how many dates
    are counted. A status is "low", "moderate" or "high".
    """
    totals = np.append(0, violations.to_numpy(dtype=float).cumsum())
    status = np.full(len(violations), None)
    status[window - 1 :] = light_rule(window).status(totals[window:] - totals[:-window])
    return pd.Series(status, index=violations.index, name="status", dtype="str")


def status_spells(status: pd.Series) -> pd.DataFrame:
    """Each unbroken run of one status: `status`, `start`, `end` and `periods`."""
    known = status.dropna()
    starts = np.flatnonzero(known != known.shift())
    periods = np.diff(starts, append=len(known))
    return pd.DataFrame(
        {
            "status": known.to_numpy()[starts],
            "start": known.index[starts],
            "end": known.index[starts + periods - 1],
            "periods": periods,
        }
    )
