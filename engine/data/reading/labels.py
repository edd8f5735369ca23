"""What each series of a table is: its labels, its commodity and market, and its unit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.reading.columns import is_label
from engine.data.reading.former_names import Parts
from engine.data.reading.groups import Group, is_code
from engine.data.text.headers import (
    CALENDAR_ROLES,
    fold,
    is_row_number,
    without_brackets,
    word_set,
    words,
)
from engine.data.text.units import unit_of
from engine.data.text.vocabulary import COMMODITY_HEADERS, MARKET_HEADERS, NAMING_WORDS

_NOT_DESCRIBING = (CALENDAR_ROLES - {"time"}) | {"code", "updated", "change", "volume"}
_NAMING_WORDS = word_set(NAMING_WORDS)


class Description(NamedTuple):
    """The fields of `Prices` that say what it is."""

    unit: str
    labels: dict[str, str]
    commodity: str
    market: str


def descriptions(
    table: Table, groups: list[Group], prices: Sequence[Column]
) -> dict[Column, list[Description]]:
    """For each column of prices, one for each group."""
    columns = [
        column
        for column in table.columns
        if is_label(column) and column.kind != "dates" and column not in prices
        if column.role not in _NOT_DESCRIBING and not is_row_number(column.name)
    ]
    columns += [table.whole_years] if table.whole_years else []
    constant = _constant_labels(table, groups, columns)
    commodities, markets = _headed(columns, COMMODITY_HEADERS), _headed(columns, MARKET_HEADERS)

    def described(column: Column, labels: dict[str, str]) -> Description:
        return Description(
            unit_of((column.name, *column.aliases), labels),
            labels,
            next((labels[name] for name in commodities if name in labels), ""),
            next((labels[name] for name in markets if name in labels), ""),
        )

    return {column: [described(column, dict(one)) for one in constant] for column in prices}


def name_parts(table: Table, groups: list[Group]) -> list[Parts]:
    """What each series could be named by, where the table has codes or row numbers."""
    columns = [one for one in table.columns if is_label(one) and not one.is_part]
    codes = {one.name for one in columns if is_code(one) and one.role != "flag"}
    if not codes or len(groups) == 1:
        return []
    return [
        [(label, name in codes) for name, label in labels.items()]
        for labels in _constant_labels(table, groups, columns)
    ]


def _constant_labels(
    table: Table, groups: list[Group], columns: list[Column]
) -> list[dict[str, str]]:
    found: list[dict[str, str]] = [{} for _ in groups]
    if not columns:
        return found
    rows = np.concatenate([group.rows for group in groups])
    starts = np.cumsum([0, *(len(group.rows) for group in groups[:-1])])
    for column in columns:
        codes, labels = table.labels(column)
        lowest = highest = codes[rows[starts]]
        if len(labels) > 1 and not all(column.name in group.labels for group in groups):
            codes = codes[rows]
            lowest, highest = np.minimum.reduceat(codes, starts), np.maximum.reduceat(codes, starts)
        for i in np.flatnonzero(lowest == highest).tolist():
            if label := labels[lowest[i]]:
                found[i][column.name] = label
    return found


def _headed(columns: list[Column], listed: str) -> list[str]:
    """The names of the columns under one of these headers, in the order of the list."""
    bare = {
        column.name: " ".join(
            word for word in words(without_brackets(column.name)) if word not in _NAMING_WORDS
        )
        for column in columns
    }
    wanted = [fold(header).replace("_", " ") for header in listed.split()]
    return sorted(
        (name for name in bare if bare[name] in wanted), key=lambda name: wanted.index(bare[name])
    )
