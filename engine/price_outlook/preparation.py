"""From a file's series to their monthly prices, with a reason for each that cannot be judged."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.repairs.faults import iso
from engine.data.repairs.prices import Repaired, Repairs
from engine.phrases import count, day
from engine.price_outlook.alerts import FIRST_ALERT
from engine.price_outlook.months import YEAR, Months, stacked

_QUARTER = 3
_LONG_GAP, _LATELY = np.timedelta64(200, "D"), np.timedelta64(75, "D")
_DAYS_TO_MONTH_END = {"daily": 3, "weekly": 7}
_STAND_IN = np.array(["2000-01-01"], "datetime64[D]"), np.ones(1)


@dataclass(frozen=True)
class Prepared:
    """`names` go by the series' numbers in `months`.

    A series with a problem stays in `months` if it has prices: whether it will prove too short is
    not known at the time, so leaving it out would be a look ahead for the other markets.
    """

    months: Months
    names: list[str]
    problems: dict[str, str]
    notes: dict[str, tuple[str, ...]]
    cautions: dict[str, tuple[str, ...]]


def prepared(repairs: Repairs, groups: Mapping[str, str]) -> Prepared:
    usable, problems, notes, cautions = {}, dict(repairs.problems), {}, {}
    for name, each in repairs.repaired.items():
        repaired = each.unfrozen()  # that a price will prove frozen is not known at the time
        usable[name] = repaired.dates, repaired.values
        notes[name] = repaired.notes + _month_notes(repaired)
        cautions[name] = repaired.cautions + _gap_cautions(repaired)
    if not usable:  # one stand-in row gives the empty tables their columns
        return Prepared(stacked([_STAND_IN], [-1]), [""], problems, notes, cautions)
    commodities = pd.Series([groups.get(name) or None for name in usable], dtype=object)
    months = stacked(list(usable.values()), pd.factorize(commodities)[0].tolist())
    problems |= _problems(months, list(usable))
    return Prepared(months, list(usable), problems, notes, cautions)


def _month_notes(repaired: Repaired) -> tuple[str, ...]:
    if repaired.frequency not in _DAYS_TO_MONTH_END:
        return ()
    last = pd.Timestamp(repaired.dates[-1])
    note = f"Each month takes the last of its {repaired.frequency} prices."
    if last.days_in_month - last.day < _DAYS_TO_MONTH_END[repaired.frequency]:
        return (note,)
    return (f"{note} They end on {day(last)}, so that month's reading is provisional.",)


def _gap_cautions(repaired: Repaired) -> tuple[str, ...]:
    dates = repaired.dates
    if len(dates) < FIRST_ALERT:
        return ()
    recent = dates[max(dates.searchsorted(dates[-1] - _LATELY) - 1, 0) :]
    after = (recent[1:] - recent[:-1] > _LONG_GAP).nonzero()[0] + 1
    if not after.size:
        return ()
    return (
        f"There are no prices between {iso(recent[after[-1] - 1])} and {iso(recent[after[-1]])}, "
        "so a move across that gap can go unseen. Fill the gap if you can.",
    )


def _problems(months: Months, names: list[str]) -> dict[str, str]:
    starts = np.flatnonzero(months.count == 1)
    shortest_step = np.fmin.reduceat(months.step, starts)
    largest_change = np.fmax.reduceat(np.abs(months.change), starts)
    problems = {}
    for name, prices, step, change, last in zip(
        names,
        months.count[months.is_last].tolist(),
        shortest_step.tolist(),
        largest_change.tolist(),
        months.price[months.is_last].tolist(),
        strict=True,
    ):
        if prices >= FIRST_ALERT and step >= _QUARTER:
            problems[name] = (
                f"The prices are {'annual' if step >= YEAR else 'quarterly'}, and the price "
                "outlook needs monthly, weekly or daily ones."
            )
        elif prices < FIRST_ALERT:
            problems[name] = (
                f"The series is too short: it has prices in {count(prices, 'month')}, and needs "
                f"{FIRST_ALERT}."
            )
        elif change < 1e-12:
            problems[name] = (
                f"The price is constant at {last:g}, so there is no movement to judge. "
                "Pick another series or a wider date range."
            )
    return problems
