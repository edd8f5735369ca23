"""What a history of prices supports."""

from dataclasses import dataclass

import pandas as pd

from engine.compute import Compute
from engine.data.calendar.trading_days import Calendar
from engine.har.history import prepare, prices_needed
from engine.har.settings import Settings


@dataclass(frozen=True)
class Limits:
    horizons: tuple[int, ...]
    longest_horizon: int
    has_ranges: bool
    repairs: pd.DataFrame
    calendar: Calendar


def limits(
    data: pd.DataFrame | pd.Series,
    settings: Settings = Settings(),
    *,
    compute: Compute | None = None,
) -> Limits:
    """Those of the settings' `horizons` that the history supports, and the `longest_horizon`.

    Without `has_ranges`, only the close-to-close estimator applies. `repairs` marks, by date, the
    bars that were `flat`, `widened`, `inverted` or `incomplete`.
    """
    history = prepare(data, settings, compute)
    bars = history.bars
    longest = len(bars.closes) - prices_needed(0, history.settings, bars.calendar)
    return Limits(history.settings.horizons, longest, bars.has_ranges, bars.repairs, bars.calendar)
