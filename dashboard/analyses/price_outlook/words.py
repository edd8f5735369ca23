"""The price alert in a sentence, for every page that mentions it."""

import pandas as pd

from dashboard.presentation.formats import WHOLE_PERCENT

LIT = ("watch", "alert")
FITTED_ON = "WFP's prices for 47 countries, and on the World Bank's to 2005"
_SPANS = {1: "a month", 3: "three months", 6: "six months", 12: "a year"}


def span(months: int) -> str:
    return _SPANS.get(months, f"{months} months")


def moved(move: float, horizon: int, is_price: bool = True) -> str:
    """'88% dearer than six months before'. What is no price is 'higher' or 'lower'."""
    up, down = ("dearer", "cheaper") if is_price else ("higher", "lower")
    return f"{WHOLE_PERCENT(abs(move))} {up if move > 0 else down} than {span(horizon)} before"


def abnormal_move(reading: pd.Series, prefix: str = "", is_price: bool = True) -> str:
    """A row of a result's alerts that is lit, in the tail that `prefix` picks."""
    return moved(reading[f"{prefix}move"], reading[f"{prefix}horizon"], is_price)


def why_abnormal(reading: pd.Series, prefix: str = "") -> str:
    """The sentence that says what such a row's move has passed."""
    move, bound = reading[f"{prefix}move"], reading[f"{prefix}bound"]
    way, share = ("rise", "half") if move > 0 else ("fall", "a third")
    if reading[f"{prefix}rule"] == "half":
        foreseen = "" if pd.isna(bound) else ", even where it was foreseeable"
        return f"A {way} of {share} within six months is never normal{foreseen}."
    if move * bound <= 0 or abs(bound) < 0.005:
        return f"Any {way} at all had been given no more than a 1 in 20 chance."
    if round(move, 2) == round(bound, 2):
        return f"That is just past the {way} that had been given a 1 in 20 chance."
    return f"A {way} of over {WHOLE_PERCENT(abs(bound))} had been given a 1 in 20 chance."
