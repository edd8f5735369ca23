"""Daily bars with the repairs of their closes."""

from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data.repairs.checks import dated_values
from engine.data.repairs.choices import chosen_repairs
from engine.data.repairs.faults import REDO, UNDO
from engine.data.transforms.returns import Returns, log_returns
from engine.notes import Caution
from engine.phrases import count, days

_FAR_FROM_THE_CLOSE = 8


def repaired_bars(
    bars: pd.DataFrame, repair: bool = True, without_rolls: bool = False
) -> tuple[pd.DataFrame, Returns]:
    """Open, high, low, close and previous_close on the dates of the returns' prices.

    `bars` needs a close. What is missing or not above zero is NaN. Measure overnight moves from
    `previous_close`, since the row above may lie across a gap or a roll.
    """
    repair, without_rolls = chosen_repairs(bars, repair, without_rolls)
    returns = log_returns(bars["close"], repair, without_rolls)
    closes = returns.prices
    given = bars.reindex(columns=["open", "high", "low", "close"])
    given = given.apply(pd.to_numeric, errors="coerce").astype(float)
    given = given[np.isfinite(given["close"])]
    frame = pd.DataFrame({name: dated_values(given[name]).reindex(closes.index) for name in given})
    frame = frame.where(frame > 0).mul(closes / frame["close"], axis=0).assign(close=closes)
    previous = closes.shift()
    is_adjacent = np.isclose(np.log(closes / previous).iloc[1:], returns.series, rtol=0, atol=1e-12)
    previous.iloc[1:] = np.where(
        is_adjacent, previous.iloc[1:], closes.iloc[1:] / np.exp(returns.series)
    )

    is_slip = np.abs(np.log(frame.div(closes, axis=0))) > np.log(_FAR_FROM_THE_CLOSE)
    is_slip &= np.abs(np.log(frame.div(previous.fillna(closes), axis=0))) > np.log(2)
    slips = frame.index[is_slip.any(axis=1)]
    if len(slips):
        text = (
            f"{count(len(slips), 'bar has', 'bars have')} an open, a high or a low that is off the "
            f"close by a factor of over {_FAR_FROM_THE_CLOSE} ({days(slips, 3)})."
            + (" Those values were left out." if repair else "")
        )
        caution = Caution(text, "bad quote", UNDO if repair else REDO)
        faults = (*returns.faults, caution)
        returns = replace(returns, cautions=(*returns.cautions, caution), faults=faults)
        frame = frame.mask(is_slip) if repair else frame
    return frame.assign(previous_close=previous), returns
