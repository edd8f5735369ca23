"""Early warning: each forecast beside the move that followed."""

import numpy as np
import pandas as pd

from dashboard.analyses.cvar.options import METHODS
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, FINE_PERCENT, PRICE, in_unit, level
from engine import cvar
from engine.data.calendar.frequency import PERIOD_NAME
from engine.phrases import count, day

_MOVES = {"return": "Change", "var": "Threshold", "es": "Mean move past it"}


def made_by(result: cvar.Result) -> str:
    """The method and window in use, which "Automatic" in the settings does not tell."""
    settings = result.settings
    return (
        f"{METHODS[settings.method]} {level(settings.level)} CVaR, on a window of "
        f"{count(settings.window, PERIOD_NAME[result.frequency])}, forecast from "
        f"{day(result.forecasts.index[0])}."
    )


def moves_to_next(result: cvar.Result) -> pd.DataFrame:
    """Each return, threshold and shortfall as ordinary changes, ending with the period to come."""
    coming = result.next_forecast
    last = pd.DataFrame([(np.nan, coming.var, coming.es)], [result.next_date], list(_MOVES))
    return np.expm1(pd.concat([result.forecasts[list(_MOVES)], last]))


def thresholds(sized: cvar.Result, unit: str) -> Table:
    moves, price = moves_to_next(sized)[::-1], in_unit("Price", unit)
    frame = pd.DataFrame(
        {
            "Date": moves.index,
            price: sized.prices.reindex(moves.index),
            **{header: moves[column] for column, header in _MOVES.items()},
            "Passed": sized.forecasts["violation"].astype(object).reindex(moves.index),
        }
    )
    return Table(
        "Thresholds",
        frame,
        {price: PRICE} | dict.fromkeys(_MOVES.values(), CHANGE),
        f"The {level(sized.settings.level)} CVaR of the answer, from the next forecast back. Each "
        "was made one period before its date.",
        column_keys={price: "Price"},
        about=made_by(sized),
        released=frame.iloc[1:],
    )


def forecasts(result: cvar.Result, unit: str) -> Table:
    forecasts, price = result.forecasts[::-1], in_unit("Price", unit)
    returns = {
        "return": "Return",
        "var": "CVaR",
        "es": "Expected shortfall",
        "mean": "Mean",
        "sd": "Deviation",
    }
    frame = pd.DataFrame(
        {
            "Date": forecasts.index,
            price: result.prices[forecasts.index],
            **{header: forecasts[column] for column, header in returns.items()},
            "Violation": forecasts["violation"],
            "Status": forecasts["status"].str.capitalize(),
            "Fallback": forecasts["fallback"].str.capitalize(),
        }
    )
    return Table(
        "The light's forecasts, in log returns",
        frame,
        {price: PRICE} | dict.fromkeys(returns.values(), FINE_PERCENT),
        f"{METHODS[result.settings.method]} at {level(result.settings.level)}, newest first. "
        "A log return of −69% is a halving, and one of 69% a doubling.",
        about=made_by(result),
        key="Forecasts",
        column_keys={price: "Price"},
    )
