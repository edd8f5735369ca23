"""What is known of each item's price, and what was known in each earlier month."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from engine.price_outlook import Panel
from engine.price_outlook.inner import KNOTS, Bounds, bounds_of

YEAR, _FEWEST_FOR_A_RANGE = 12, 3
UNDATED = -(2**30)
"""The month of a price that was given without one."""


@dataclass(frozen=True)
class Items:
    """`problems` gives the reason for each name that has no usable `bounds`."""

    bounds: dict[str, Bounds]
    problems: dict[str, str]


class Quote(NamedTuple):
    """An item as of one month. `age` counts the months since its last `price`.

    `log_bounds` goes by horizon and knot, and is None for a price that has never moved.
    """

    price: float
    age: int
    log_bounds: np.ndarray | None


def items_of(panel: Panel, names: Collection[str]) -> Items:
    """A price that never moves has no outlook, and needs none."""
    bounds = bounds_of(panel, names)
    problems = {
        name: panel.problems.get(name, f"There is no series {name}.")
        for name in names
        if name not in bounds or (name in panel.problems and not is_constant(bounds[name].prices))
    }
    return Items({name: each for name, each in bounds.items() if name not in problems}, problems)


def _fixed_at(price: float) -> Bounds:
    """An item whose price is given, and is the same in every month."""
    unknown = np.full((1, YEAR, len(KNOTS)), np.nan)
    return Bounds(np.array([UNDATED]), np.array([price]), unknown, np.zeros(1, bool), (), ())


def joined(
    parts: Iterable[Items], factors: Mapping[str, float], fixed: Mapping[str, float]
) -> Items:
    """`factors` multiply some items' prices, as from cents. `fixed` prices replace any others."""
    every = Items({}, {})
    for part in parts:
        every.bounds.update(part.bounds)
        every.problems.update({n: why for n, why in part.problems.items() if n not in fixed})
    for name in factors.keys() & every.bounds.keys():
        own = every.bounds[name]
        every.bounds[name] = replace(own, prices=own.prices * factors[name])
    every.bounds.update({name: _fixed_at(price) for name, price in fixed.items()})
    return every


def is_constant(prices: np.ndarray) -> bool:
    return bool(np.ptp(prices) <= 1e-12 * prices[0])


def is_fixed(prices: np.ndarray) -> bool:
    """Many a market stands still for some months, and then has the range of a sticky price.

    One or two equal prices have no range, and can only be taken to stay.
    """
    return not _FEWEST_FOR_A_RANGE <= len(prices) < YEAR and is_constant(prices)


def quote_of(item: Bounds, month: int) -> Quote:
    """A fixed price that is first known later still counts, since it is no forecast."""
    row = max(int(item.months.searchsorted(month, side="right")) - 1, 0)
    bounds = None if is_fixed(item.prices[: row + 1]) else item.log_bounds[row]
    return Quote(float(item.prices[row]), int(month - item.months[row]), bounds)
