"""Which series of a table are the same goods in the same place, under another name or unit."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.reading.columns import is_label
from engine.data.reading.groups import Group
from engine.data.reading.labels import headed
from engine.data.text.headers import stem, word_set
from engine.data.text.measures import size_of
from engine.data.text.money import money_and_measure
from engine.data.text.replaced_money import latest_money
from engine.data.text.vocabulary import (
    COMMODITY_HEADERS,
    MARKET_HEADERS,
    NAMING_WORDS,
    REGION_HEADERS,
)

_NAMING_WORDS = word_set(NAMING_WORDS)


class Identities(NamedTuple):
    """The labels that tell the series apart, with a row a series and a column a label.

    `ids` are those that the file gives the labels, and are empty where it gives none. `market` and
    `commodity` are columns, and so are the `regions` around the market. `measures` are the labels
    that state the unit.
    """

    labels: np.ndarray
    ids: np.ndarray
    measures: np.ndarray
    market: int | None
    commodity: int | None
    regions: list[int]


def id_column(table: Table, column: Column) -> Column | None:
    """'market_id' for 'market', and 'Item Code' for 'Item name'."""
    named = _subject(column)
    is_named = named and column.kind == "labels" and column.role not in ("code", "unit")
    codes = (one for one in table.columns if is_named and one.role == "code")
    return next((one for one in codes if _subject(one) == named), None)


def _subject(column: Column) -> set[str]:
    return set(stem(column.name, "code")) - _NAMING_WORDS


def identities(table: Table, groups: Sequence[Group]) -> Identities:
    keys = {name for group in groups for name in group.labels}
    every = [one for one in table.columns if is_label(one)]
    columns = [
        one
        for one in every
        if one.role in ("subject", "kind") or (one.name in keys and one.role != "unit")
        if table.whole_years is None or one.name != table.whole_years.name
    ]
    columns += [table.whole_years] if table.whole_years else []
    last = np.array([group.rows[-1] for group in groups])

    def texts(some: Sequence[Column | None]) -> np.ndarray:
        found = np.full((len(groups), len(some)), "", object)
        for i, column in enumerate(some):
            if column is not None:
                codes, labels = table.labels(column)
                found[:, i] = np.array(labels, object)[codes[last]]
        return found

    names = [one.name for one in columns]
    markets, commodities, regions = (
        [names.index(name) for name in headed(columns, listed)]
        for listed in (MARKET_HEADERS, COMMODITY_HEADERS, REGION_HEADERS)
    )
    return Identities(
        texts(columns),
        texts([id_column(table, one) for one in columns]),
        texts([one for one in every if one.role == "unit"]),
        next(iter(markets), None),
        next(iter(commodities), None),
        [i for i in regions if i not in markets[:1]],
    )


def lineages(known: Identities, units: Sequence[str]) -> list[list[int]]:
    """Sets of series that differ only in names that share an id, in the size of their unit, or
    in a currency that has a fixed rate to the other.
    """
    has_id = known.ids != ""
    same = np.where(has_id, known.ids, known.labels)
    if known.market is not None:  # a market keeps its id when the borders are redrawn
        same[np.ix_(has_id[:, known.market], known.regions)] = ""
    kinds = {unit: _kind_of(unit) for unit in set(units)}
    found = defaultdict(list)
    for i, (labels, unit) in enumerate(zip(same.tolist(), units, strict=True)):
        found[kinds[unit], *labels].append(i)
    return [some for some in found.values() if len(some) > 1]


def _kind_of(unit: str) -> tuple[str, str]:
    money, measure = money_and_measure(unit)
    size = size_of(measure)
    return latest_money(money)[0], size[0] if size else measure


def under_other_names(table: Table, column: Column, is_wanted: np.ndarray) -> np.ndarray:
    """The wanted rows, and those in which the same id has an earlier or a later name."""
    if (ids := id_column(table, column)) is None:
        return is_wanted
    codes, labels = table.labels(ids)
    own = np.unique(codes[is_wanted])
    if len(own) > 1 or not labels[own[0]]:
        return is_wanted
    is_other, times = (codes == own[0]) & ~is_wanted, table.times[is_wanted]
    others = table.times[is_other]
    is_apart = ((others < times.min()) | (others > times.max())).all()
    return is_wanted | is_other if is_apart else is_wanted
