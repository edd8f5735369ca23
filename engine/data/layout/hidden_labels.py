"""Labels that have no column of their own: keys that share a cell, and units beside prices."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data.cells.grid import EMPTY
from engine.data.layout.table import Column, Table
from engine.data.text.headers import names_several_keys, role
from engine.data.text.numbers import PER_MEASURE
from engine.data.text.units import unit_in

_SAMPLE_ROWS, _MONEY_SAMPLE_ROWS = 200, 20
_MONEY = re.compile(
    r"-?([^\d\s(+.,-]{1,4}\.?) ?-?\d.*|-?\d[\d.,' ]*([^\d\s.,/]{2,4}|[€£$¥₹₽])(?:/.*)?"
)
_MEASURE = re.compile(rf"(?<=[\d ])({PER_MEASURE})$", re.IGNORECASE)


def with_hidden_labels(table: Table) -> Table:
    for column in table.columns:
        if column.kind == "labels" and names_several_keys(column.name):
            table = _with_keys_apart(table, column)
    table = _with_cell_units(table)
    return replace(table, columns=tuple(_with_cell_money(table, one) for one in table.columns))


def _with_cell_money(table: Table, column: Column) -> Column:
    """The "Rs" of "Rs 43.33" counts as a row of units would."""
    if column.kind != "numbers":
        return column
    sample = column.codes[:: 1 + len(column.codes) // _MONEY_SAMPLE_ROWS]
    sample = sample[table.grid.texts.numbers.is_number[sample]]
    found = (_MONEY.fullmatch(text) for text in table.grid.texts.of(sample))
    signs = [(one[1] or one[2]).rstrip(".") for one in found if one]
    if len(set(signs)) != 1 or 2 * len(signs) < len(sample) or not unit_in(f"({signs[0]})"):
        return column
    return replace(column, aliases=(*(column.aliases or [column.name]), f"({signs[0]})"))


def _with_keys_apart(table: Table, column: Column) -> Table:
    """Eurostat heads 'EUR,AT' with 'currency,geo\\time'. The whole cell still names the series."""
    names = column.name.partition("\\")[0].split(",")
    codes, distinct = pd.factorize(column.codes)
    keys = [text.split(",") for text in table.grid.texts.of(distinct)]
    if any(len(one) != len(names) for one in keys):
        return table
    for name, parts in zip(names, zip(*keys, strict=True), strict=True):
        table = _with_label(table, name, [part.strip() for part in parts], codes, is_part=True)
    return table


def _with_cell_units(table: Table) -> Table:
    """From '64.00/Kg', so that a price by the bag never follows one by the kilogram."""
    measures: dict[str, int] = {}
    found = np.full(len(table.times), -1)
    for column in table.numbers:
        sample = column.codes[:: 1 + len(column.codes) // _SAMPLE_ROWS]
        if not any("/" in text and _MEASURE.search(text) for text in table.grid.texts.of(sample)):
            continue
        codes, distinct = pd.factorize(column.codes)
        matches = map(_MEASURE.search, table.grid.texts.of(distinct))
        own = [
            measures.setdefault(one[1].strip("/ "), len(measures)) if one else -1 for one in matches
        ]
        found = np.where(found < 0, np.array(own)[codes], found)
    if not measures:
        return table
    found[found < 0] = np.bincount(found[found >= 0]).argmax()
    is_taken = any(column.name.casefold() == "unit" for column in table.columns)
    return _with_label(table, "Price unit" if is_taken else "Unit", list(measures), found)


def _with_label(
    table: Table, name: str, labels: list[str], which: np.ndarray, is_part: bool = False
) -> Table:
    places, distinct = pd.factorize(np.array(labels, object))
    texts, added = table.grid.texts.extended(list(distinct))
    codes = added[places][which]
    kind = "labels" if (codes != EMPTY).any() else "empty"
    column = Column(name, (name,), role(name), kind, codes, table.times, is_part)
    return replace(table, grid=replace(table.grid, texts=texts), columns=(*table.columns, column))
