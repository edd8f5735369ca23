"""Which sheet of a workbook holds the prices."""

from dataclasses import replace

from engine.data.cells.grid import Grid
from engine.data.layout.finding import find_table
from engine.data.layout.table import Table
from engine.data.overrides import Ambiguity, Overrides
from engine.data.reading.columns import matching
from engine.errors import InputError
from engine.notes import Note
from engine.phrases import listing

# A contents page or a summary holds a small part of what the data sheet does.
_LEAST_SHARE = 0.2


def choose_table(sheets: dict[str, Grid], overrides: Overrides) -> tuple[str, Table]:
    """The first sheet with the columns asked for, or else with a fair share of the numbers."""
    if len(sheets) == 1:
        ((name, grid),) = sheets.items()
        return name, _with_numbers(find_table(grid, overrides))
    sizes = {
        name: int(grid.texts.numbers.is_number[grid.codes].sum()) for name, grid in sheets.items()
    }
    tables: dict[str, Table] = {}
    errors: dict[str, InputError] = {}
    for name, grid in sheets.items():
        try:
            tables[name] = _with_numbers(find_table(grid, overrides))
        except InputError as error:
            errors[name] = error
    least = _LEAST_SHARE * max(sizes.values())
    in_doubt = [name for name, error in errors.items() if isinstance(error, Ambiguity)]
    ranked = [name for name in sheets if name in tables or name in in_doubt]
    ranked.sort(
        key=lambda name: (not _has_columns(tables.get(name), overrides), sizes[name] < least)
    )
    is_scrap = ranked and ranked[0] in tables and len(tables[ranked[0]].times) < 3
    if not ranked or (is_scrap and sizes[ranked[0]] < least):
        ranked = [max(sheets, key=lambda name: (sizes[name], sheets[name].codes.size))]
    best = ranked[0]
    if best in errors:
        raise errors[best]
    others = [name for name in ranked[1:] if name in in_doubt or len(tables[name].times) > 2]
    if not others:
        return best, tables[best]
    remedy = f"To read {listing(others)} instead, choose the sheet."
    note = Note(f"Read the sheet {best}.", "chosen sheet", remedy)
    return best, replace(tables[best], notes=(note, *tables[best].notes))


def _with_numbers(table: Table) -> Table:
    if table.numbers:
        return table
    texts = [column for column in table.columns if column.kind != "empty"]
    example = ""
    if texts:
        row = int((texts[-1].codes != 0).argmax())
        cell = table.grid.texts.of(texts[-1].codes[row : row + 1])[0]
        example = f": row {table.grid.lines[row]:,} has “{cell[:40]}” under {texts[-1].name}"
    raise InputError(f"The table has dates but no numbers{example}. Add a column of prices.")


def _has_columns(table: Table | None, overrides: Overrides) -> bool:
    wanted = [*overrides.columns, *(name for name, _ in overrides.where)]
    return (
        table is not None and bool(wanted) and all(matching(table.columns, one) for one in wanted)
    )
