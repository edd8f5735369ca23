"""A series that begins as its like stops, where nothing proves that the two are one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.data.reading.joins import follows
from engine.data.reading.lineages import Identities
from engine.data.reading.series import Timed
from engine.data.repairs.faults import iso
from engine.data.text.headers import words
from engine.notes import Caution

# After a year, a series has enough of a past to be judged by itself.
_YOUNG = np.timedelta64(366, "D")
_LONGEST_PAUSE_DAYS = 70
_FEWEST_PRICES = 6
_NEAR = 2.0
_MOST_COMPARED = 2000


def successor_cautions(
    series: Mapping[int, Timed], known: Identities, units: Sequence[str]
) -> dict[int, Caution]:
    """For the old series and the new, by their place in `known`."""
    if len(series) < 2:
        return {}
    places = np.array(list(series))
    starts, ends = (np.array([each.times[i] for each in series.values()]) for i in (0, -1))
    is_young = ends - starts < _YOUNG
    if not is_young.any():
        return {}
    young = places[is_young].tolist()
    stopped = [
        i for i in places[ends < ends.max()].tolist() if len(series[i].times) >= _FEWEST_PRICES
    ]
    found = {}
    # With no labels but a header, as in a wide table, that header is the name.
    named = {known.market, known.commodity} - {None} or range(known.labels.shape[1])
    for column in (None, *named):
        spans = _spans(known.labels[places, column], starts, ends) if column is not None else {}
        for old, new in _alike(known, column, stopped, young):
            before, after = series[old], series[new]
            if column is None:
                is_like = units[old] != units[new]
            else:
                is_like = units[old] == units[new] and _is_renamed(known, column, old, new, spans)
                is_like &= before.prices[-1] / _NEAR < after.prices[0] < before.prices[-1] * _NEAR
            if is_like and new not in found and follows(before, after, _LONGEST_PAUSE_DAYS):
                found[new] = found[old] = _caution(before, after)
    return found


def _alike(
    known: Identities, column: int | None, stopped: list[int], young: list[int]
) -> Iterator[tuple[int, int]]:
    """Pairs whose labels are the same, but for that column."""
    rest = known.labels if column is None else np.delete(known.labels, column, axis=1)
    by_labels = defaultdict(list)
    for old, labels in zip(stopped, rest[stopped].tolist(), strict=True):
        by_labels[tuple(labels)].append(old)
    for new, labels in zip(young, rest[young].tolist(), strict=True):
        olds = by_labels.get(tuple(labels), ())
        if len(olds) * len(young) <= _MOST_COMPARED**2:
            yield from ((old, new) for old in olds if old != new)


_Spans = dict[str, tuple[np.datetime64, np.datetime64]]


def _spans(names: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> _Spans:
    """When each name is first and last used, by any series."""
    rising, falling = np.argsort(ends), np.argsort(starts)[::-1]
    first = dict(zip(names[falling].tolist(), falling.tolist(), strict=True))
    last = dict(zip(names[rising].tolist(), rising.tolist(), strict=True))
    return {name: (starts[i], ends[last[name]]) for name, i in first.items()}


def _is_renamed(known: Identities, column: int, old: int, new: int, spans: _Spans) -> bool:
    """One name holds the other, or the file drops the one as it takes up the other."""
    before, after = known.labels[old, column], known.labels[new, column]
    if before == after:
        return False
    ids = known.ids[old, column], known.ids[new, column]
    if all(ids) and ids[0] == ids[1]:
        return True
    if before in after or after in before:
        shorter, longer = sorted((set(words(before)), set(words(after))), key=len)
        if shorter and shorter <= longer:
            return True
    return not all(ids) and bool(spans[before][1] <= spans[after][0])


def _caution(old: Timed, new: Timed) -> Caution:
    return Caution(
        f"“{old.name}” stops on {iso(old.times[-1])} as “{new.name}” begins. If they are one "
        "series, a move across that date goes unseen.",
        "successor",
        "To join them, give both one name, unit and currency in the file.",
    )
