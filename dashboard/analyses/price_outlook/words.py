"""The price alert in a sentence, for every page that mentions it."""

import pandas as pd

from dashboard.presentation.formats import WHOLE_PERCENT, period

LIT = ("watch", "alert")
_SPANS = {1: "a month", 3: "three months", 6: "six months", 12: "a year"}


def span(months: int) -> str:
    return _SPANS.get(months, f"{months} months")


def month(date: pd.Timestamp) -> str:
    return period(date, "monthly")


def moved(move: float, horizon: int) -> str:
    """'88% dearer than six months before'."""
    way = "dearer" if move > 0 else "cheaper"
    return f"{WHOLE_PERCENT(abs(move))} {way} than {span(horizon)} before"


def abnormal_move(reading: pd.Series, prefix: str = "") -> str:
    """A row of a result's alerts that is lit, in the tail that `prefix` picks."""
    move, bound = reading[f"{prefix}move"], reading[f"{prefix}bound"]
    if move * bound > 0 and abs(bound) >= 0.005:
        expected = f"up to {WHOLE_PERCENT(abs(bound))} was expected"
    else:
        expected = f"no {'rise' if move > 0 else 'fall'} was expected"
    return f"{moved(move, reading[f'{prefix}horizon'])}, where {expected}"
