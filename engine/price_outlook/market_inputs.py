"""What the other markets of a commodity, and the whole file, say at each origin."""

import numpy as np
import pandas as pd

from engine.price_outlook.months import MONTHS_APART, Months
from engine.price_outlook.own_inputs import Inputs
from engine.price_outlook.season import season_so_far

# A mean over few series is drawn toward zero, as if so many more had not moved.
_MARKET_DOUBT, _FILE_DOUBT = 0.5, 5
_INFLATION_MEMORY = 36  # a half-life, in months
_USUAL_INFLATION = 0.008


def with_other_markets(months: Months, own: Inputs) -> tuple[Inputs, np.ndarray]:
    """The inputs with the other markets' added, and the rows for which any had a price."""
    when = months.month - months.month.min()
    cell = pd.factorize(months.group * MONTHS_APART + when, sort=True)[0]
    markets = np.bincount(cell)[cell]
    has_markets = (markets > 1) & (months.group >= 0)
    if not has_markets.any():
        return own, has_markets

    def among_others(values: np.ndarray) -> np.ndarray:
        return (np.bincount(cell, values)[cell] - values) / (markets - 1 + _MARKET_DOUBT)

    def in_file(values: np.ndarray) -> np.ndarray:
        return (np.bincount(when, values) / (np.bincount(when) + _FILE_DOUBT))[when]

    # Each month's mean move across the file, remembered over the years.
    moves = pd.Series(in_file(own.location["last_move"])).groupby(when).first()
    inflation = moves.ewm(halflife=_INFLATION_MEMORY).mean()[when].to_numpy()
    # A month's last market has seen them all.
    shared = season_so_far(months, cell.argsort(kind="stable"), months.group, 1 / markets)
    season = shared.ahead[np.bincount(cell).cumsum()[cell] - 1]
    gap_12 = among_others(own.location["gap_12"])
    location = {
        "markets_season": season,
        "markets_season_level": -season.mean(axis=1),
        "markets_last_move": among_others(own.location["last_move"]),
        "markets_move_before": among_others(own.location["move_before"]),
        "markets_gap_12": gap_12,
        "markets_gap_48": among_others(own.location["gap_48"]),
        "markets_gap_12_x_size": gap_12 * own.scale["log_usual_size"],
        "file_inflation": inflation,
        "file_fast_inflation": np.maximum(inflation - _USUAL_INFLATION, 0),
        "file_steady_drift": in_file(own.location["steady_drift"]),
        "file_last_move": in_file(own.location["last_move"]),
        "file_gap_12": in_file(own.location["gap_12"]),
    }
    scale = {
        "markets_log_usual_size": among_others(own.scale["log_usual_size"]),
        "markets_log_recent_size": among_others(own.scale["log_recent_size"]),
    }
    return Inputs(own.location | location, own.scale | scale), has_markets
