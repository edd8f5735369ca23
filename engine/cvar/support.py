"""What a series supports."""

from dataclasses import dataclass, replace

import pandas as pd

from engine.cvar.defaults import resolve_for, sizing_method
from engine.cvar.settings import SHORTEST_WINDOW, Settings
from engine.data.transforms.returns import log_returns


@dataclass(frozen=True)
class Limits:
    window: int
    status_window: int
    longest_window: int
    sizing_window: int


def limits(prices: pd.Series, settings: Settings = Settings()) -> Limits:
    """The `window` and `status_window` of a run, and the `longest_window` that leaves a light.

    `sizing_window` is the window behind the next move of `assess`.
    """
    returns = log_returns(prices)
    used = resolve_for(returns, settings)
    longest = max(len(returns.prices) - 2 - used.status_window, SHORTEST_WINDOW)
    sizing = resolve_for(returns, replace(settings, method=sizing_method(settings)))
    return Limits(used.window, used.status_window, longest, sizing.window)
