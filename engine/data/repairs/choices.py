"""Whether faults are repaired is a choice about the data, so it travels with the data.

It is kept in pandas' `attrs`, and so reaches every model, and each series of a watchlist, without
an argument for it on each of their functions.
"""

from typing import TypeVar

import pandas as pd

Data = TypeVar("Data", pd.Series, pd.DataFrame)

_KEY = "commodity_risk_repairs"


def with_repairs(data: Data, repair: bool = True, without_rolls: bool = False) -> Data:
    """The same prices, bars or curve, marked for how every model is to treat their faults.

    repair: False leaves each fault in, and only tells of it. Unmarked data is repaired.
    without_rolls: True takes out the jumps of a futures price that rolls on a calendar.
    """
    marked = data.copy(deep=False)
    marked.attrs = {key: value for key, value in data.attrs.items() if key != _KEY}
    if not repair or without_rolls:
        marked.attrs[_KEY] = (repair, without_rolls)
    return marked


def chosen_repairs(data: object, repair: bool, without_rolls: bool = False) -> tuple[bool, bool]:
    """A caller's `repair` and `without_rolls`, unless the data is marked otherwise."""
    marked_repair, marked_rolls = getattr(data, "attrs", {}).get(_KEY, (True, False))
    return repair and marked_repair, without_rolls or marked_rolls
