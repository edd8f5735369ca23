"""What a file looks like and what can be chosen in it, even when it cannot be read as prices."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from engine.data.cells.container import Source
from engine.data.cells.grid import Grid, column_letters, column_name
from engine.data.cells.sheets import read_sheets
from engine.data.layout.hidden_labels import with_hidden_labels
from engine.data.layout.table import Table
from engine.data.overrides import Overrides
from engine.data.reading.columns import is_label
from engine.data.reading.groups import with_merged_labels
from engine.data.reading.sheet_choice import choose_table
from engine.errors import InputError

_FIRST_ROWS, _LAST_ROWS, _COLUMNS = 20, 3, 40
_MOST_LABELS = 2000


@dataclass(frozen=True)
class Outline:
    """`preview` has the first and last cells as text, by row number and column letter.

    `date_columns` could be named as the date column, `columns` hold numbers, and `labels` are
    the values to filter by. `date_column` is the one in use.
    """

    sheets: tuple[str, ...]
    sheet: str
    preview: pd.DataFrame
    date_columns: tuple[str, ...]
    header_row: int | None = None
    date_column: str = ""
    columns: tuple[str, ...] = ()
    labels: dict[str, list[str]] = field(default_factory=dict)


def outline(source: Source, **overrides: Any) -> Outline:
    settings = Overrides.of(overrides)
    sheets = read_sheets(source, replace(settings, sheet=None))
    wanted = (settings.sheet or "").strip().casefold()
    offered = {name: grid for name, grid in sheets.items() if name.strip().casefold() == wanted}
    offered = offered or sheets
    try:
        sheet, table = choose_table(offered, settings)
    except InputError:
        sheet, table = max(offered, key=lambda name: offered[name].codes.size), None
    grid = sheets[sheet].without_empty()
    letters = tuple(column_name(place) for place in grid.places[:_COLUMNS])
    found = Outline(tuple(filter(None, sheets)), sheet, _preview(grid), letters)
    return (
        found
        if table is None
        else _with_columns(found, with_hidden_labels(with_merged_labels(table)))
    )


def _preview(grid: Grid) -> pd.DataFrame:
    every = np.arange(len(grid.codes))
    rows = np.union1d(every[:_FIRST_ROWS], every[-_LAST_ROWS:])
    cells = [grid.texts.of(grid.codes[row, :_COLUMNS]) for row in rows]
    return pd.DataFrame(cells, grid.lines[rows], [*map(column_letters, grid.places[:_COLUMNS])])


def _with_columns(found: Outline, table: Table) -> Outline:
    labels = {one.name: table.labels(one)[1] for one in table.columns if is_label(one)}
    others = [one.name for one in table.columns if one.kind == "dates"]
    return replace(
        found,
        date_columns=tuple(dict.fromkeys([*others, *found.date_columns])),
        header_row=table.header_line,
        date_column=table.date_name,
        columns=tuple(one.name for one in table.numbers),
        labels={
            name: sorted(filter(None, values), key=str.casefold)
            for name, values in labels.items()
            if 1 < len(values) <= _MOST_LABELS and name not in others
        },
    )
