"""What a series supports."""

from dataclasses import dataclass

import pandas as pd

from engine.structural.interventions import most_detected
from engine.structural.series import prepare
from engine.structural.settings import FEWEST_PRICES, Settings, Step


@dataclass(frozen=True)
class Limits:
    frequency: Step
    horizon: int
    longest_horizon: int
    longest_holdout: int
    most_detected: int


def limits(
    prices: pd.Series, settings: Settings = Settings(), *, deflator: pd.Series | None = None
) -> Limits:
    """The `frequency` of a run, and its `horizon` and `most_detected` by default.

    `longest_horizon` and `longest_holdout` are the most periods that are worth asking for.
    """
    sample, _ = prepare(prices, settings, deflator)
    return Limits(
        frequency=sample.frequency,
        horizon=sample.usual_horizon,
        longest_horizon=max(5 * sample.per_year, 10),
        longest_holdout=min(len(sample) - FEWEST_PRICES, 10 * sample.per_year),
        most_detected=most_detected(sample, Settings()),
    )
