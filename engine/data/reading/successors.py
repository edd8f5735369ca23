"""A series that begins as its like stops, where nothing proves that the two are one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from engine.data.reading.joins import follows
from engine.data.reading.lineages import Identities
from engine.data.reading.series import Timed
from engine.data.repairs.faults import iso
from engine.data.text.headers import words
from engine.data.text.money import money_and_measure
from engine.notes import Caution

# After a year, a series has enough of a past to be judged by itself.
_YOUNG = np.timedelta64(366, "D")
_LONGEST_PAUSE_DAYS = 70
_FEWEST_PRICES = 6
_NEAR = 2.0
_MOST_PAIRS = 500_000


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
    by_end = places[np.argsort(ends)[: np.count_nonzero(ends < ends.max())]].tolist()
    stopped = [i for i in by_end if len(series[i].times) >= _FEWEST_PRICES]
    found: dict[int, Caution] = {}
    # With no labels but a header, as in a wide table, that header is the name.
    named = {known.market, known.commodity} - {None} or range(known.labels.shape[1])
    for column in (None, *named):
        pairs = [
            (old, new)
            for old, new in _alike(known, column, stopped, young)
            if (units[old] != units[new]) == (column is None)
            if follows(series[old], series[new], _LONGEST_PAUSE_DAYS)
        ]
        if column is not None and pairs:
            spans = _spans(known.labels[places, column], starts, ends)
            pairs = _renamed(pairs, known, column, spans)
            steps = {pair: _step(series[pair[0]], series[pair[1]]) for pair in pairs}
            pairs = sorted((pair for pair in pairs if steps[pair] < _NEAR), key=steps.__getitem__)
        for old, new in pairs:
            if old not in found and new not in found:
                found[new] = found[old] = _caution(series[old], series[new], units[old], units[new])
    return found


def _step(old: Timed, new: Timed) -> float:
    lower, higher = sorted((old.prices[-1], new.prices[0]))
    return float(higher / lower) if lower > 0 else np.inf


def _alike(
    known: Identities, column: int | None, stopped: list[int], young: list[int]
) -> Iterator[tuple[int, int]]:
    """Pairs whose labels are the same, but for that column. The latest to stop count most."""
    rest = known.labels if column is None else np.delete(known.labels, column, axis=1)
    by_labels = defaultdict(list)
    for old, labels in zip(stopped, rest[stopped].tolist(), strict=True):
        by_labels[tuple(labels)].append(old)
    for new, labels in zip(young, rest[young].tolist(), strict=True):
        olds = by_labels.get(tuple(labels), [])[-_MOST_PAIRS // len(young) :]
        yield from ((old, new) for old in olds if old != new)


_Spans = dict[str, tuple[np.datetime64, np.datetime64]]


def _spans(names: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> _Spans:
    """When each name is first and last used, by any series."""
    rising, falling = np.argsort(ends), np.argsort(starts)[::-1]
    first = dict(zip(names[falling].tolist(), falling.tolist(), strict=True))
    last = dict(zip(names[rising].tolist(), rising.tolist(), strict=True))
    return {name: (starts[i], ends[last[name]]) for name, i in first.items()}


def _renamed(
    pairs: list[tuple[int, int]], known: Identities, column: int, spans: _Spans
) -> list[tuple[int, int]]:
    """They share an id, or one name holds the other, or the file swaps names one for one."""
    names, ids = known.labels[:, column], known.ids[:, column]
    related, swapped = [], []
    for old, new in pairs:
        shorter, longer = sorted((set(words(names[old])), set(words(names[new]))), key=len)
        if (ids[old] and ids[old] == ids[new]) or (shorter and shorter <= longer):
            related.append((old, new))
        elif not (ids[old] and ids[new]) and spans[names[old]][1] <= spans[names[new]][0]:
            swapped.append((old, new))
    # Where one market closes as several open, the survey has only moved on.
    ways = Counter(name for pair in {(names[a], names[b]) for a, b in swapped} for name in pair)
    return related + [(old, new) for old, new in swapped if ways[names[old]] == ways[names[new]]]


def _caution(old: Timed, new: Timed, old_unit: str, new_unit: str) -> Caution:
    before, after = (money_and_measure(unit)[0] for unit in (old_unit, new_unit))
    if before and after and before != after:  # without names, it is told once for a whole file
        return Caution(
            f"The currency changes from {before} to {after} on {iso(new.times[0])}. The prices in "
            "each are kept apart, so a move across that date goes unseen.",
            "successor",
            "To join them, convert the earlier prices in the file.",
        )
    return Caution(
        f"“{old.name}” stops on {iso(old.times[-1])} as “{new.name}” begins. If they are one "
        "series, a move across that date goes unseen.",
        "successor",
        "To join them, give both one name, unit and currency in the file.",
    )
