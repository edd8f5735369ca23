"""What a panel supports."""

from dataclasses import dataclass

import pandas as pd

from engine.curve.panel import read_panel
from engine.curve.settings import SHORTEST_WINDOW, Settings
from engine.curve.shocks import longest_window
from engine.phrases import count

_FEWEST_FORECASTS = 60


@dataclass(frozen=True)
class Limits:
    window: int
    longest_window: int
    dates: pd.DatetimeIndex
    positions: int
    quotes: pd.DataFrame
    notes: tuple[str, ...]


def limits(data: pd.DataFrame, horizon: int = Settings.horizon) -> Limits:
    """The `window` that the page takes, which leaves room for a backtest, and the `longest_window`.

    `notes` say so if that window is shorter than the usual one. `dates` are the panel's,
    `positions` counts its nearby positions, and `quotes` has `nearby, expiry, maturity, price` for
    each contract on the last date.
    """
    panel, _ = read_panel(data)
    usable, window = longest_window(panel, horizon), Settings.window
    notes: tuple[str, ...] = ()
    if usable < window + _FEWEST_FORECASTS:
        window = max(2 * usable // 3, SHORTEST_WINDOW)
        notes = (
            f"The history of {count(usable, 'usable date')} is too short for the usual window of "
            f"{Settings.window} and a backtest, so the window is {window}.",
        )
    longest, positions = max(usable, SHORTEST_WINDOW), panel.price.shape[1]
    return Limits(window, longest, panel.dates, positions, panel.quotes_on(-1), notes)
