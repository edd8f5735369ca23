"""Some series' whole forecast distributions from every origin, as arrays to simulate from."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from engine.price_outlook.coefficients import HORIZONS
from engine.price_outlook.panel import Panel
from engine.price_outlook.ranges import FIRST_RANGE

_LOWER_KNOTS = (0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4)
KNOTS = (*_LOWER_KNOTS, 0.5, *(round(1 - each, 3) for each in reversed(_LOWER_KNOTS)))
"""Between these quantiles a log bound is all but a straight line in the normal score."""


@dataclass(frozen=True)
class Bounds:
    """One series, with a row for each month that has a price. `months` count from January 1970.

    `log_bounds` holds the log change's quantiles by row, horizon (1 to 12) and knot, and is NaN
    before the first range. `is_inflating` says whether its country's prices are rising fast.
    """

    months: np.ndarray
    prices: np.ndarray
    log_bounds: np.ndarray
    is_inflating: np.ndarray
    notes: tuple[str, ...]
    cautions: tuple[str, ...]


def bounds_of(panel: Panel, names: Collection[str]) -> dict[str, Bounds]:
    """For each of the names that has prices, even one that is among the panel's `problems`."""
    file, found = panel._file, {}
    data, numbers = file.data, file.names.get_indexer(list(names))
    is_wanted = np.isin(data.months.series, numbers[numbers >= 0])
    for pool in np.unique(data.months.pool[is_wanted]):
        ranges = file.pool(int(pool)).tables.ranges
        months = ranges.origins.months
        rows = np.flatnonzero(np.isin(months.series, numbers))
        bounds = np.stack([ranges.log_bounds("price", h, KNOTS, rows) for h in HORIZONS], axis=1)
        bounds[months.count[rows] < FIRST_RANGE] = np.nan
        month, price = months.month[rows], months.price[rows]
        is_inflating = ranges.origins.is_inflating[rows]
        for number in np.unique(months.series[rows]):
            own, name = months.series[rows] == number, data.names[number]
            told = data.notes[name], data.cautions[name]
            found[name] = Bounds(month[own], price[own], bounds[own], is_inflating[own], *told)
    return found
