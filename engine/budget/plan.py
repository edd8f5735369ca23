"""The months that a plan covers, and how much of each item is bought in each."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd

from engine.budget.items import UNDATED, YEAR, Items, is_constant, is_fixed
from engine.budget.settings import Settings
from engine.data.text.typed_dates import first_day
from engine.errors import InputError, require_between
from engine.notes import Caution, Note, with_subject
from engine.phrases import count, listing
from engine.price_outlook.inner import Bounds

Quantity: TypeAlias = float | pd.Series

LATE = 2
"""By how many months an item's last price may trail the others' without shortening the plan."""

_LARGEST_QUANTITY = 1e15


@dataclass(frozen=True)
class Plan:
    """`quantities` has a row for each of the `items`, in the order of their names.

    It has a column for each of the `horizons`, which count from `origin`, the month of the newest
    price. Months count from January 1970. `left_out` holds those that are wanted but not covered,
    and `beyond` is the cost, at the last prices, of those that are only too far ahead.
    """

    items: dict[str, Bounds]
    origin: int
    horizons: np.ndarray
    quantities: np.ndarray
    left_out: np.ndarray
    beyond: float
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def months(self) -> pd.DatetimeIndex:
        return dates_of(self.origin + self.horizons)


def dates_of(months: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(months.astype("datetime64[M]").astype("datetime64[us]"), name="month")


def by_month(values: pd.Series, what: str) -> pd.Series:
    """On months that count from January 1970, from dates, periods or text such as "2026-07"."""
    try:
        months = [_month_of(str(each)[:10]) for each in values.index]
        return pd.Series(values.to_numpy(float), months).dropna().sort_index()
    except (TypeError, ValueError):
        raise InputError(f"Give {what} as numbers by month, such as 2026-07.") from None


def plan_of(items: Items, quantities: Mapping[str, Quantity], settings: Settings) -> Plan:
    given = {name: _checked(name, quantities[name]) for name in sorted(quantities)}
    given = {name: each for name, each in given.items() if np.sum(each) > 0}
    if not given:
        raise InputError("A plan needs at least one item with a quantity above zero.")
    for name in given.keys() & items.problems.keys():
        raise InputError(with_subject(name, items.problems[name]))
    bought = {name: items.bounds[name] for name in given}
    origin, oldest = newest_and_oldest(bought)
    last = min(origin, oldest + LATE) + YEAR
    asked = months_asked(origin, settings)
    months = asked[(asked > origin) & (asked <= last)]
    if not len(months):
        raise _out_of_reach(bought, origin, last, asked)
    table = np.array([_in_months(each, months) for each in given.values()])
    if not table.any():
        raise InputError(
            f"Nothing is bought in {_span(months)}. Give quantities for those months, or change "
            "the first month."
        )
    dated = [each.index[each > 0] for each in given.values() if isinstance(each, pd.Series)]
    left_out = np.setdiff1d(np.concatenate([asked, *dated]), months)
    notes, cautions = _on_items(bought, origin)
    beyond = sum(
        bought[name].prices[-1] * _in_months(each, asked[asked > last]).sum()
        for name, each in given.items()
    )
    cautions = [*_on_left_out(left_out, asked, origin, settings), *cautions]
    return Plan(
        bought,
        origin,
        months - origin,
        table,
        left_out,
        float(beyond),
        tuple(notes),
        tuple(cautions),
    )


def months_asked(origin: int, settings: Settings) -> np.ndarray:
    first = origin + 1 if settings.first_month is None else _month_of(settings.first_month)
    return first + np.arange(settings.months)


def newest_and_oldest(items: Mapping[str, Bounds]) -> tuple[int, int]:
    """The months of the last prices. Those that never move count only where no other does."""
    moving = [int(each.months[-1]) for each in items.values() if not is_fixed(each.prices)]
    if moving:
        return max(moving), min(moving)
    if (newest := max(int(each.months[-1]) for each in items.values())) == UNDATED:
        raise InputError("Every price in the plan is fixed. Add an item that has a price series.")
    return newest, newest


def _month_of(text: str) -> int:
    day = first_day(text)
    return (day.year - 1970) * YEAR + day.month - 1


def _named(month: int) -> str:
    return f"{dates_of(np.array([month]))[0]:%B %Y}"


def _span(months: np.ndarray) -> str:
    return " to ".join(dict.fromkeys(map(_named, (months[0], months[-1]))))


def _checked(name: str, quantity: Quantity) -> Quantity:
    if isinstance(quantity, pd.Series):
        quantity = by_month(quantity, f"the quantities of {name}")
        for each in quantity:
            require_between(f"quantity of {name}", each, 0, _LARGEST_QUANTITY)
        return quantity.groupby(level=0).sum()
    require_between(f"quantity of {name}", quantity, 0, _LARGEST_QUANTITY)
    return quantity


def _in_months(quantity: Quantity, months: np.ndarray) -> np.ndarray:
    if isinstance(quantity, Real | float):
        return np.full(len(months), float(quantity))
    return np.asarray(quantity.reindex(months, fill_value=0.0))


def _out_of_reach(
    items: Mapping[str, Bounds], origin: int, last: int, asked: np.ndarray
) -> InputError:
    if last <= origin:
        name = min(
            items, key=lambda n: np.inf if is_fixed(items[n].prices) else items[n].months[-1]
        )
        return InputError(
            f"{name} has no price since {_named(items[name].months[-1])}, while other items run to "
            f"{_named(origin)}. Add newer prices, or take it out of the plan."
        )
    return InputError(
        f"The plan is for {_span(asked)}, but these prices give a budget only for "
        f"{_span(np.array([origin + 1, last]))}. Change the first month, or add newer prices."
    )


def _on_left_out(
    left_out: np.ndarray, asked: np.ndarray, origin: int, settings: Settings
) -> list[str]:
    is_total = settings.allowance is not None and settings.allowance_per == "plan"
    is_asked = np.isin(left_out, asked)
    reasons = {
        "already past" + ". The allowance is taken as what is left" * is_total: left_out[
            is_asked & (left_out <= origin)
        ],
        "over a year from the last price": left_out[is_asked & (left_out > origin)],
        "before the first month": left_out[left_out < asked[0]],
        "after the months to cover": left_out[left_out > asked[-1]],
    }
    return [
        Caution(f"The budget leaves out {_span(months)}, which is {why}.", "months left out")
        for why, months in reasons.items()
        if len(months)
    ]


def _on_items(items: Mapping[str, Bounds], origin: int) -> tuple[list[str], list[str]]:
    notes: list[str] = []
    cautions: list[str] = []
    for name, item in items.items():
        if is_fixed(item.prices):
            told = f"{name} is taken to stay at {item.prices[-1]:,.6g}"
            if item.months[-1] != UNDATED and len(item.prices) < YEAR:
                few = count(len(item.prices), "month")
                cautions.append(Caution(f"{told}, on the prices of only {few}.", "too short"))
            else:
                notes.append(Note(f"{told}.", "constant"))
            continue
        notes += [with_subject(name, each) for each in item.notes]
        cautions += [with_subject(name, each) for each in item.cautions]
        if age := origin - item.months[-1]:
            told = f"{name} has no price since {_named(item.months[-1])}, so its range is wider."
            if age > LATE:
                cautions.append(Caution(told, "stopped"))
            else:
                notes.append(Note(told, "stopped"))
    if still := [n for n, i in items.items() if is_constant(i.prices) and not is_fixed(i.prices)]:
        told = f"The range is a guess for {listing(still, 3)}, whose few prices have never moved."
        cautions.append(Caution(told, "constant", "Give an administered one a fixed price."))
    return notes, cautions
