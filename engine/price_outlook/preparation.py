"""From a file's series to their monthly prices, with a reason for each that cannot be judged."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data import Prices
from engine.data.repairs.faults import iso
from engine.data.repairs.prices import Repaired, Repairs
from engine.notes import Caution, Note
from engine.phrases import count, day
from engine.price_outlook.alerts import FIRST_ALERT
from engine.price_outlook.festivals import festival_cautions
from engine.price_outlook.months import YEAR, Months, stacked
from engine.price_outlook.ranges import FIRST_RANGE, SETTLED

_QUARTER = 3
_LONG_GAP, _LATELY = np.timedelta64(200, "D"), np.timedelta64(75, "D")
_DAYS_TO_MONTH_END = {"daily": 3, "weekly": 7}
_STAND_IN = np.array(["2000-01-01"], "datetime64[D]"), np.ones(1)
_NO_RECENT_PRICE = Note(
    "It has no price in the 12 months before its last, to judge that one against.", "gap"
)
_NOT_POSITIVE = Note("Its last price is not above zero, and cannot be judged.", "not positive")
_TOO_SHORT_TO_READ = Note(
    f"It has prices in {FIRST_RANGE} months, and a reading needs {FIRST_ALERT}.", "too short"
)


@dataclass(frozen=True)
class Prepared:
    """`names` go by the series' numbers in `months`.

    A series with one of the `problems` has no outlook. It stays in `months` if it has prices:
    whether it will prove too short is not known at the time, so leaving it out would be a look
    ahead for the other markets. One that is `unread` has an outlook, but its last price cannot be
    judged against a bound.
    """

    months: Months
    names: list[str]
    problems: dict[str, str]
    unread: dict[str, str]
    notes: dict[str, tuple[str, ...]]
    cautions: dict[str, tuple[str, ...]]


def split(
    series: Mapping[str, pd.Series | Prices], groups: Mapping[str, str] | None = None
) -> tuple[dict[str, pd.Series], Mapping[str, str], dict[str, Hashable]]:
    """Each name's plain prices, its commodity unless `groups` gives them, and its pool.

    Series inform each other only within a pool: one country, one currency and one kind.
    """
    described = {name: each for name, each in series.items() if isinstance(each, Prices)}
    commodities = {name: each.commodity for name, each in described.items() if each.commodity}
    return (
        {name: each.series if isinstance(each, Prices) else each for name, each in series.items()},
        commodities if groups is None else groups,
        {name: (each.country, each.currency, each.kind) for name, each in described.items()},
    )


def prepared(
    repairs: Repairs,
    groups: Mapping[str, str],
    pools: Mapping[str, Hashable] | None = None,
    given: Mapping[str, pd.Series | Prices] | None = None,
) -> Prepared:
    """`groups` and `pools` are as `split` gives them. Names without a pool share one.

    The `given` series add the reader's cautions.
    """
    usable, problems, notes, cautions = {}, dict(repairs.problems), {}, {}
    for name, each in repairs.repaired.items():
        repaired = each.unfrozen()  # that a price will prove frozen is not known at the time
        usable[name] = repaired.dates, repaired.values
        notes[name] = repaired.notes + _month_notes(repaired)
        as_read = source.cautions if isinstance(source := (given or {}).get(name), Prices) else ()
        cautions[name] = as_read + repaired.cautions + _gap_cautions(repaired)
        cautions[name] += festival_cautions(repaired.dates, repaired.values)
    if not usable:  # one stand-in row gives the empty tables their columns
        return Prepared(stacked([_STAND_IN], [-1], [0]), [""], problems, {}, notes, cautions)
    names = list(usable)
    pool = _numbered((pools or {}).get(name, ()) for name in names)
    commodities = zip(pool, map(groups.get, names), strict=True)
    group = _numbered(each if each[1] else None for each in commodities)
    months = stacked(list(usable.values()), group, pool)
    problems |= _problems(months, names)
    unread = _unread(months, names)
    unread |= {n: _NOT_POSITIVE for n, each in repairs.repaired.items() if each.last_price <= 0}
    return Prepared(months, names, problems, unread, notes, cautions)


def _numbered(keys: Iterable[Hashable]) -> list[int]:
    """Equal keys get the same number, from 0, and None gets -1."""
    numbers: dict[Hashable, int] = {None: -1}
    return [numbers.setdefault(key, len(numbers) - 1) for key in keys]


def _month_notes(repaired: Repaired) -> tuple[str, ...]:
    if repaired.frequency not in _DAYS_TO_MONTH_END:
        return ()
    last = pd.Timestamp(repaired.dates[-1])
    note = f"Each month takes the last of its {repaired.frequency} prices, and IFPA their mean."
    if last.days_in_month - last.day >= _DAYS_TO_MONTH_END[repaired.frequency]:
        note += f" They end on {day(last)}, so that month's reading is provisional."
    return (Note(note, "monthly prices"),)


def _gap_cautions(repaired: Repaired) -> tuple[str, ...]:
    dates = repaired.dates
    if len(dates) < FIRST_ALERT or repaired.frequency == "annual":
        return ()
    recent = dates[max(dates.searchsorted(dates[-1] - _LATELY) - 1, 0) :]
    after = (recent[1:] - recent[:-1] > _LONG_GAP).nonzero()[0] + 1
    if not after.size:
        return ()
    start, end = iso(recent[after[-1] - 1]), iso(recent[after[-1]])
    told = (
        f"There are no prices between {start} and {end}, so a move across that gap can go unseen."
    )
    return (Caution(told, "gap", "Fill the gap if you can."),)


def _unread(months: Months, names: list[str]) -> dict[str, str]:
    steps, counts = months.step[months.is_last], months.count[months.is_last]
    short = {names[i]: _TOO_SHORT_TO_READ for i in np.flatnonzero(counts < FIRST_ALERT)}
    return {**{names[i]: _NO_RECENT_PRICE for i in np.flatnonzero(steps > YEAR)}, **short}


def _rhythm(months: float) -> str:
    return "annual" if months >= YEAR else "half-yearly" if months >= YEAR / 2 - 1 else "quarterly"


def _problems(months: Months, names: list[str]) -> dict[str, str]:
    starts = np.flatnonzero(months.count == 1)
    shortest_step = np.fmin.reduceat(months.step, starts)
    largest_change = np.fmax.reduceat(np.abs(months.change), starts)
    problems: dict[str, str] = {}
    for name, prices, step, change, last in zip(
        names,
        months.count[months.is_last].tolist(),
        shortest_step.tolist(),
        largest_change.tolist(),
        months.price[months.is_last].tolist(),
        strict=True,
    ):
        if prices >= SETTLED and step >= _QUARTER:  # fewer may be a monthly market with gaps
            problems[name] = Note(
                f"The prices are {_rhythm(step)}, and the price "
                "outlook needs monthly, weekly or daily ones.",
                "frequency",
            )
        elif prices < FIRST_RANGE:
            problems[name] = Note(
                f"The series is too short: it has prices in {count(prices, 'month')}, and needs "
                f"{FIRST_RANGE} for a range and {FIRST_ALERT} for a reading.",
                "too short",
            )
        elif change < 1e-12:
            problems[name] = Note(
                f"The price is constant at {last:g}, so there is no movement to judge.",
                "constant",
                "Pick another series or a wider date range.",
            )
    return problems
