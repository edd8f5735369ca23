"""Jumps that keep to a calendar, as when a front-month price rolls to the next contract."""

from calendar import month_abbr
from typing import NamedTuple

import numpy as np
from scipy.special import rel_entr

from engine.data.repairs.staleness import STICKY_SHARE
from engine.phrases import listing

_JUMP_IN_USUAL_MOVES = 2.5
_BLOCK = 60
_FEWEST_ROLLS = 5
_LEAST_SHARE = 0.5
# Chance gives one pattern this log likelihood ratio under once in 10^7 times. Some 10^4 are tried.
_LEAST_EVIDENCE = 17.0
_CYCLES = {1: "every month", 2: "every second month", 3: "every third month"}
_LISTINGS = ((3, 5, 7, 9, 12), (1, 3, 5, 7, 8, 9, 11), (3, 5, 7, 10), (3, 5, 7, 10, 12))
_MONTH_SETS = {
    tuple(range(first, 12, cycle)): name
    for cycle, name in _CYCLES.items()
    for first in range(cycle)
} | {
    months: listing([month_abbr[month + 1] for month in months], 12)
    for listed in _LISTINGS
    for months in (tuple(sorted((month - back) % 12 for month in listed)) for back in (0, 1, 2))
}
_IS_IN_SET = np.array([[month in months for months in _MONTH_SETS] for month in range(12)], float)


class Rolls(NamedTuple):
    """`rows` are the moves that fall on a roll day. `pattern` says when that is."""

    evidence: float
    rows: np.ndarray
    pattern: str


def find_rolls(dates: np.ndarray, moves: np.ndarray) -> Rolls | None:
    if len(moves) < 2 * _BLOCK or np.mean(moves == 0) > STICKY_SHARE:
        return None
    is_jump = _jumps(moves)
    if np.count_nonzero(is_jump) < _FEWEST_ROLLS:
        return None
    found = (_by_date(dates.astype("datetime64[D]"), is_jump), _by_count(is_jump))
    best = max(found, key=lambda one: one.evidence)
    return best if best.evidence > _LEAST_EVIDENCE else None


def _jumps(moves: np.ndarray) -> np.ndarray:
    """Against the moves of their own few months, so that a crisis is not one long jump."""
    sizes, blocks = np.abs(moves), len(moves) // _BLOCK
    usual = 1.4826 * np.median(sizes[: blocks * _BLOCK].reshape(blocks, _BLOCK), axis=1)
    usual = usual[np.minimum(np.arange(len(moves)) // _BLOCK, blocks - 1)]
    return (sizes > _JUMP_IN_USUAL_MOVES * usual) & (usual > 0)


def _evidence(hits: np.ndarray, tries: np.ndarray, chance: float) -> np.ndarray:
    share = hits / np.maximum(tries, 1)
    evidence = tries * (rel_entr(share, chance) + rel_entr(1 - share, 1 - chance))
    return np.where((share >= _LEAST_SHARE) & (hits >= _FEWEST_ROLLS), evidence, 0)


def _by_date(days: np.ndarray, is_jump: np.ndarray) -> Rolls:
    """A day of the month or a third Friday, and so many trading days before or after it."""
    months = np.arange(days[0].astype("datetime64[M]"), days[-1].astype("datetime64[M]") + 2)
    firsts = months.astype("datetime64[D]")
    anchors = np.vstack(
        [firsts + np.arange(28)[:, None], np.busday_offset(firsts, 2, "forward", "Fri")]
    )
    rows = np.searchsorted(days, anchors)
    rows = np.where((rows > 0) & (rows < len(days)), rows - 1, -len(days))
    rows = np.vstack(
        [rows + shift for shift in (0, -1, -2, -3, 1)]
        + [rows[:1] + shift for shift in range(-10, 16)]
    )
    is_inside = (rows >= 0) & (rows < len(is_jump))
    is_in_set = _IS_IN_SET[months.view(np.int64) % 12]
    hits = (is_jump[np.where(is_inside, rows, 0)] & is_inside) @ is_in_set
    evidence = _evidence(hits, is_inside @ is_in_set, is_jump.mean())
    anchor, listed = np.unravel_index(evidence.argmax(), evidence.shape)
    if not evidence[anchor, listed]:
        return Rolls(0.0, np.empty(0, int), "")
    found = np.unique(rows[anchor, is_inside[anchor] & (is_in_set[:, listed] > 0)])
    when = days[found + 1]
    day = int(np.median((when - when.astype("datetime64[M]")).astype(int))) + 1
    on = "on the first trading day" if anchor == 0 else f"around day {day}"
    return Rolls(evidence[anchor, listed], found, f"{on} of {list(_MONTH_SETS.values())[listed]}")


def _by_count(is_jump: np.ndarray) -> Rolls:
    cycles = np.arange(15, 131)[:, None]
    places = np.flatnonzero(is_jump) % cycles + cycles.max() * (cycles - cycles.min())
    hits = np.bincount(places.ravel(), minlength=cycles.size * cycles.max())
    hits = hits.reshape(cycles.size, -1)
    firsts = hits.argmax(axis=1)
    tries = np.ceil((len(is_jump) - firsts) / cycles[:, 0])
    evidence = _evidence(hits.max(axis=1), tries, is_jump.mean())
    best = evidence.argmax()
    cycle = int(cycles[best, 0])
    rows = np.arange(firsts[best], len(is_jump), cycle)
    return Rolls(evidence[best], rows, f"once in every {cycle} prices")
