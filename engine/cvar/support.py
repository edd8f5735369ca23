"""What a series supports."""

from dataclasses import dataclass

import pandas as pd

from engine.cvar.defaults import resolve_for
from engine.cvar.settings import SHORTEST_WINDOW, Settings
from engine.data.transforms.returns import log_returns


@dataclass(frozen=True)
class Limits:
    window: int
    status_window: int
    longest_window: int


def limits(prices: pd.Series, settings: Settings = Settings()) -> Limits:
    """The `window` and `status_window` of a run, and the `longest_window` that leaves a light."""
    returns = log_returns(prices)
    used = resolve_for(returns, settings)
    longest = max(len(returns.prices) - 2 - used.status_window, SHORTEST_WINDOW)
    return Limits(used.window, used.status_window, longest)
