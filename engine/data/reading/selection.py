"""What to read from a file: its table, the rows that pass the filters, and the price columns."""

from dataclasses import dataclass, replace

import numpy as np

from engine.data.cells.container import Source
from engine.data.cells.sheets import read_sheets
from engine.data.layout.hidden_labels import with_hidden_labels
from engine.data.layout.table import Column, Table
from engine.data.overrides import Ambiguity, Overrides
from engine.data.reading.bar_columns import Quotes, find_quotes, refuse_missing_close
from engine.data.reading.columns import is_label, matching, named_columns, price_columns
from engine.data.reading.forecast_rows import without_forecasts
from engine.data.reading.groups import (
    Group,
    filtered_rows,
    find_groups,
    only_group,
    with_merged_labels,
)
from engine.data.reading.imputed_rows import imputed_rows
from engine.data.reading.lineages import under_other_names
from engine.data.reading.other_measures import without_other_measures
from engine.data.reading.sheet_choice import choose_table
from engine.data.text.headers import fold, stem
from engine.data.text.units import unit_in
from engine.phrases import count, listing


@dataclass(frozen=True)
class Selection:
    """`quotes` are the instruments whose close is among `columns`. `filters` gave the `rows`."""

    sheet: str
    table: Table
    rows: np.ndarray
    filters: tuple[Column, ...]
    columns: list[Column]
    quotes: list[Quotes]
    notes: tuple[str, ...]
    is_imputed: np.ndarray | None = None


def select(source: Source, overrides: Overrides) -> Selection:
    sheet, table = choose_table(read_sheets(source, overrides), overrides)
    table = with_hidden_labels(with_merged_labels(table))
    overrides = _with_label_as_filter(table, overrides)
    rows = filtered_rows(table, overrides.where, under_other_names)
    filters = tuple(matching(table.columns, name)[0] for name, _ in overrides.where)
    prices = price_columns(table, are_returns=overrides.values != "prices")
    quotes = find_quotes(table, prices)
    if overrides.columns:
        named = (one for name in overrides.columns for one in _named(table, name, quotes))
        columns = list(dict.fromkeys(named))
        quotes = _quotes_for(columns, quotes)
        return Selection(sheet, table, rows, filters, columns, quotes, table.notes)

    beside = {column for one in quotes for column in one.members if column is not one.close}
    columns = [column for column in prices if column not in beside]
    refuse_missing_close(columns)
    if not columns:
        names = [column.name for column in table.numbers]
        message = f"No column looks like prices. To read {listing(names, 12)}, choose the column."
        raise Ambiguity(message, "columns", names)
    notes = table.notes + tuple(note for one in quotes[:1] for note in one.notes)
    empty = [
        one.name
        for one in table.columns
        if one.kind == "empty" and one.role == "price" and not stem(one.name, "price")
    ]
    if empty:
        read = listing([one.name for one in columns])
        notes += (f"The column {empty[0]} is empty, so the prices are those under {read}.",)
    skipped = [one.name for one in table.numbers if one not in prices and not is_label(one)]
    if skipped and not quotes:
        notes += (f"Did not take {listing(skipped)} for prices. Choose a column to read it.",)
    return Selection(sheet, table, rows, filters, columns, quotes, notes)


def grouped(chosen: Selection) -> tuple[Selection, list[Group]]:
    """The rows of each series, and the selection with a note on any rows left out."""
    groups = find_groups(chosen.table, chosen.rows, chosen.columns)
    if len(groups) == 2 and len(filled := [g for g in groups if not _is_blank(g, chosen)]) == 1:
        groups = [replace(filled[0], labels={})]
    groups, notes = without_forecasts(chosen.table, groups)
    groups, unpriced = without_other_measures(chosen.table, groups)
    notes, is_imputed = notes + unpriced, imputed_rows(chosen.table)
    return replace(chosen, notes=chosen.notes + notes, is_imputed=is_imputed), groups


def one_series(chosen: Selection, groups: list[Group]) -> tuple[Selection, Group]:
    """The one series selected: its months rather than its years, its price rather than an index."""
    priced = [one for one in groups if not _is_an_index(one)]
    if len(groups) == 2 and len(priced) == 1 and _differ_in_one_label(*groups):
        note = "Read the prices, and not their index. To read that instead, filter by its label."
        return replace(chosen, notes=(*chosen.notes, note)), priced[0]
    finer = [one for one in groups if not one.is_of_whole_years]
    if chosen.table.whole_years is None or len(finer) != 1 or len(groups) == 1:
        return chosen, only_group(groups)
    name = chosen.table.whole_years.name
    years = [one for one in groups if one.is_of_whole_years]
    if any({**finer[0].labels, name: ""} != {**one.labels, name: ""} for one in years):
        return chosen, only_group(groups)
    rows = count(sum(len(one.rows) for one in years), "row")
    note = f"Left out {rows} for whole years. To read those instead, filter by {name}."
    return replace(chosen, notes=(*chosen.notes, note)), finer[0]


def _is_blank(group: Group, chosen: Selection) -> bool:
    """Rows with a date and nothing else, as for the hour that summer time skips."""
    is_number = chosen.table.grid.texts.numbers.is_number
    has_prices = any(is_number[one.codes[group.rows]].any() for one in chosen.columns)
    return not (has_prices or any(group.labels.values()))


def _is_an_index(group: Group) -> bool:
    return any(fold(label) in ("price index", "price indices") for label in group.labels.values())


def _differ_in_one_label(one: Group, other: Group) -> bool:
    """And that label gives the price's unit, so it names a measure and not other goods."""
    unlike = set(one.labels.values()) ^ set(other.labels.values())
    return len(unlike) == 2 and any(map(unit_in, unlike))


def _named(table: Table, name: str, quotes: list[Quotes]) -> list[Column]:
    """A ticker that heads a whole set of bars means their close."""
    found = named_columns(table, name)
    closes = [one.close for one in quotes if one.close in found]
    return closes if closes and len(found) > 1 else found


def _quotes_for(columns: list[Column], quotes: list[Quotes]) -> list[Quotes]:
    return [
        replace(one, close=column)
        for column in columns
        for one in quotes
        if column is one.close
        or (column in one.members and column.role in ("settle", "close", "last"))
    ]


def _with_label_as_filter(table: Table, overrides: Overrides) -> Overrides:
    """Where series run across or are stacked, what the user sees as a header is a row's label."""
    if len(overrides.columns) != 1 or matching(table.columns, overrides.columns[0]):
        return overrides
    name = overrides.columns[0]
    for column in filter(is_label, table.columns):
        if fold(name) in map(fold, table.labels(column)[1]):
            return replace(overrides, columns=(), where=(*overrides.where, (column.name, name)))
    return overrides
