"""When the split cannot be made, or may mislead."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.drivers.changes import RATE, Changes, named
from engine.errors import InputError
from engine.notes import Caution

_STILL = 0.01
_SURGE = np.log(1.3)


def is_fixed(logs: pd.Series) -> bool:
    return bool(logs.max() - logs.min() < _STILL)


def left_out(driver: str) -> Caution:
    told = f"{named(driver)} never moves, so it was left out."
    remedy = "If the currency is not pegged, choose another rate." if driver == RATE else ""
    return Caution(told, "constant driver", remedy)


def nothing_to_fit(price: pd.Series, drivers: Mapping[str, pd.Series]) -> InputError:
    if not price.diff(12).count():
        return InputError(
            "The series has no two prices a year apart, so there is no yearly change to explain. "
            "Choose a longer one."
        )
    spans = [
        f"{name} runs from {logs.first_valid_index():%Y-%m} to {logs.last_valid_index():%Y-%m}."
        for name, logs in {"The price": price, **{named(d): v for d, v in drivers.items()}}.items()
    ]
    return InputError(
        f"Each driver is needed for the two years up to a month with a price. {' '.join(spans)} "
        "Choose drivers that cover the price's dates."
    )


def cautions_on(price: pd.Series, drivers: Mapping[str, pd.Series], changes: Changes) -> list[str]:
    month, last, found = changes.months[-1], price.last_valid_index(), []
    if month < last:
        ends = {name: logs.last_valid_index() for name, logs in drivers.items()}
        first = min(ends, key=ends.__getitem__)
        why, remedy = "Later months lack a price a year before, or a driver's.", ""
        if ends[first] < last:
            why, remedy = f"{named(first)} ends in {ends[first]:%B %Y}.", "Add a newer one."
        told = f"The price runs to {last:%B %Y}, but the answer is for {month:%B %Y}. {why}"
        found.append(Caution(told, "earlier month", remedy))
    if RATE in drivers and changes.price[-1] > _SURGE and is_fixed(drivers[RATE][:month][-13:]):
        found.append(
            Caution(
                "The exchange rate stood still while the price surged. An official rate misses a "
                "parallel market, whose part would then be among the other causes.",
                "official rate",
            )
        )
    return list(found)
