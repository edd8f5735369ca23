"""One series from those that follow each other under a new name or in a new unit."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise

import numpy as np

from engine.data.calendar.frequency import steps_in_days
from engine.data.reading.lineages import Identities, lineages
from engine.data.reading.series import Part, Timed
from engine.data.repairs.faults import iso
from engine.data.repairs.moves import median
from engine.data.text.measures import size_of
from engine.data.text.money import money_and_measure
from engine.data.text.replaced_money import latest_money
from engine.notes import Note
from engine.phrases import count, listing

_DAY = np.timedelta64(1, "D")
_LONGEST_PAUSE_DAYS = 130
_MOST_SHARED_DATES, _SAME_PRICE = 3, 0.01
_MOST_IN_A_LINEAGE = 12
_NEAR, _FAR = np.log(1.5), np.log(2.5)


def joined(
    series: Mapping[int, Timed], known: Identities, units: Sequence[str]
) -> dict[int, Timed]:
    """By their place in `known`. A joined series takes the place of its latest part."""
    found = dict(series)
    chains = [
        sorted((i for i in some if i in series), key=lambda i: series[i].times[0])
        for some in lineages(known, units)
        if len(some) <= _MOST_IN_A_LINEAGE
    ]
    # Two names that run side by side anywhere are two things, whatever their id says.
    rivals = {
        frozenset(names)
        for chain in chains
        for old, new in combinations(chain, 2)
        if _shared(series[old], series[new]) > _MOST_SHARED_DATES
        for names in _renamed(known, old, new)
    }
    for chain in chains:
        alone = [
            i
            for i in chain
            if not any(_runs_beside(series[i], series[other]) for other in chain if other != i)
        ]
        for old, new in pairwise(alone):
            names = _renamed(known, old, new)
            if not _may_be_one(known, old, new, units) or not rivals.isdisjoint(
                map(frozenset, names)
            ):
                continue
            if whole := _whole(found[old], found[new], old, names, units[old], units[new]):
                found[new] = whole
                del found[old]
    return found


def follows(old: Timed, new: Timed, longest_pause_days: float) -> bool:
    """The new one begins about where the old one ends, and goes on beyond it."""
    if new.times[-1] <= old.times[-1] or new.times[0] <= old.times[0]:
        return False
    step = median(steps_in_days(old.times[-13:])) if len(old.times) > 1 else 0
    pause = (new.times[0] - old.times[-1]) / _DAY
    is_soon = pause <= max(longest_pause_days, 1.1 * step)
    return bool(is_soon and _shared(old, new) <= _MOST_SHARED_DATES)


def _shared(old: Timed, new: Timed) -> int:
    """How many of the old one's prices come after the new one began."""
    return len(old.times) - int(old.times.searchsorted(new.times[0]))


def _runs_beside(one: Timed, other: Timed) -> bool:
    old, new = (one, other) if one.times[0] <= other.times[0] else (other, one)
    return _shared(old, new) > _MOST_SHARED_DATES and len(other.times) > _MOST_SHARED_DATES


def _renamed(known: Identities, old: int, new: int) -> list[tuple[str, str]]:
    pairs = zip(known.labels[old], known.labels[new], strict=True)
    return [(before, after) for before, after in pairs if before != after]


def _may_be_one(known: Identities, old: int, new: int, units: Sequence[str]) -> bool:
    differs = known.labels[old] != known.labels[new]
    if known.market is not None and differs[known.market] and differs[known.regions].any():
        return False  # each region may number its markets from 1
    before, after = (money_and_measure(units[i])[0] for i in (old, new))
    if after not in (before, latest_money(before)[0]):
        return False
    if units[old] == units[new]:
        return bool(differs.any() and (known.measures[old] == known.measures[new]).all())
    return True


def _whole(
    old: Timed, new: Timed, place: int, names: list[tuple[str, str]], old_unit: str, new_unit: str
) -> Timed | None:
    """None unless the prices bear the join out. `place` is the old one's."""
    factor = _factor(old_unit, new_unit)
    if not follows(old, new, _LONGEST_PAUSE_DAYS) or min(old.prices[-1], new.prices[0]) <= 0:
        return None
    shared = _shared(old, new)
    kept = len(old.times) - shared
    if shared and not (
        np.array_equal(old.times[kept:], new.times[:shared])
        and np.allclose(factor * old.prices[kept:], new.prices[:shared], _SAME_PRICE, 0)
    ):
        return None
    as_given = np.log(new.prices[0] / old.prices[-1])
    step = abs(as_given - np.log(factor))
    # A large step that the new unit would only make is a label put right, not a new unit.
    if step > (_FAR if factor == 1 or step < abs(as_given) / 2 else _NEAR):
        return None
    when, told = iso(new.times[0]), []
    if names:
        renamings = listing([f"“{first}” became “{second}”" for first, second in names])
        text = f"{renamings} on {when} and kept its id, so the prices are one series."
        told.append(Note(text, "joined"))
    if old_unit != new_unit:
        is_money = money_and_measure(old_unit)[0] != money_and_measure(new_unit)[0]
        what = "currency" if is_money else "unit"
        text = (
            f"The {what} changed from {old_unit} to {new_unit} on {when}. "
            f"Multiplied the earlier prices by {factor:,.6g} to make one series."
        )
        told.append(Note(text, "joined"))
    if shared:
        told.append(Note(f"Counted {count(shared, 'price')} given both ways once.", "joined"))
    return Timed(
        np.append(old.times[:kept], new.times),
        np.append(factor * old.prices[:kept], new.prices),
        new.name,
        tuple(dict.fromkeys((*old.notes, *new.notes, *told))),
        (
            *(part._replace(factor=part.factor * factor) for part in old.parts),
            Part(old.name, place, factor),
        ),
    )


def _factor(old_unit: str, new_unit: str) -> float:
    """What puts a price in the new unit."""
    (old_money, old_measure), (new_money, new_measure) = map(
        money_and_measure, (old_unit, new_unit)
    )
    before, after = size_of(old_measure), size_of(new_measure)
    sizes = after[1] / before[1] if before and after else 1.0
    return sizes * latest_money(new_money)[1] / latest_money(old_money)[1]
