"""The sheets of any file, as grids."""

import re

from engine.data.cells.container import WAY_OUT, Source, contents
from engine.data.cells.decoding import utf8_text
from engine.data.cells.delimited import delimited_grid, unpacked
from engine.data.cells.grid import Grid
from engine.data.cells.markup import is_markup, markup_grids
from engine.data.cells.parquet import parquet_grid
from engine.data.cells.workbook import workbook_grids
from engine.data.overrides import Ambiguity, Overrides
from engine.errors import InputError
from engine.phrases import listing


def read_sheets(source: Source, overrides: Overrides) -> dict[str, Grid]:
    """The sheet asked for, or else all. A file without sheets gives one, named ''."""
    sheets = _sheets(source, overrides)
    wanted = None if overrides.sheet is None or "" in sheets else overrides.sheet.strip().casefold()
    chosen = {
        name: unpacked(grid)
        for name, grid in sheets.items()
        if grid is not None and wanted in (None, name.strip().casefold())
    }
    if wanted is not None and not chosen:
        message = f"There is no sheet {overrides.sheet}. The file has {listing(list(sheets), 20)}."
        raise Ambiguity(message, "sheet", list(sheets))
    if not any(grid.codes.max(initial=0) for grid in chosen.values()):
        what = "file" if wanted is None else "sheet"
        raise InputError(f"The {what} is empty. Download or save it again.")
    return chosen


def _sheets(source: Source, overrides: Overrides) -> dict[str, Grid | None]:
    data, form = contents(source, overrides.member)
    if form == "workbook":
        return workbook_grids(data, overrides.sheet)
    if form == "parquet":
        return {"": parquet_grid(data)}
    data, notes = utf8_text(data, overrides.encoding)
    if is_markup(data):
        return {name: grid.noting(*notes) for name, grid in markup_grids(data).items()}
    if re.match(rb'\s*(\[\s*)?(\{\s*"|\[\s*[\["\d])', data[:1000]):
        raise InputError(f"The file is JSON, which is not a table. {WAY_OUT}")
    return {"": delimited_grid(data, overrides.separator).noting(*notes)}
