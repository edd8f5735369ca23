"""Finding the table in a sheet: its dates, its first and last rows, and its header."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from engine.data import limits
from engine.data.cells.grid import EMPTY, Grid, column_name
from engine.data.layout.alignment import aligned
from engine.data.layout.date_cells import date_cells
from engine.data.layout.date_columns import SIDE_DATES, DateSource, find_dates
from engine.data.layout.date_parts import whole_year_codes, whole_years
from engine.data.layout.dating import Dating, dating
from engine.data.layout.decimal_mark import evidence
from engine.data.layout.header import Header, read_header
from engine.data.layout.lost_rows import newest_lost
from engine.data.layout.reshaping import lengthened
from engine.data.layout.sections import next_table, section_titles
from engine.data.layout.table import Column, Table, filled_down, kind_of
from engine.data.layout.title_year import with_title_year
from engine.data.layout.undated import refuse_undated, with_business_days
from engine.data.overrides import Overrides
from engine.data.text.dates import parse_date
from engine.data.text.headers import CALENDAR_ROLES, names_several_keys, role
from engine.errors import InputError
from engine.phrases import count

_MOST_UNDATED = 0.2
_TOP_ROWS = 60


def find_table(grid: Grid, overrides: Overrides) -> Table:
    grid = _from_header_row(grid.without_empty(), overrides.header_row)
    sources = find_dates(grid, overrides.date_column)
    if (dated := with_title_year(grid, next(iter(sources), None))) is not None:
        grid, sources = dated, find_dates(dated, overrides.date_column)
    long = lengthened(grid, sources, overrides)
    if long is not None:
        plain = replace(overrides, header_row=None, date_column=None)
        time = "Date" if long.row(0)[-2] == "Date" else "Year"
        table = _table(long, find_dates(long, time)[:1] or refuse_undated(grid, plain), plain)
        if not table.columns:
            raise InputError("The table has dates but no numbers. Add the prices.")
        *labels, values = table.columns
        columns = (*(_as_label(one, table) for one in labels), values)
        return replace(table, columns=columns, date_name="", header_line=None)
    if not sources and overrides.dated_from is not None:
        grid = with_business_days(grid, overrides.dated_from)
        sources = find_dates(grid)
    limits.check_rows(len(grid.codes) - _TOP_ROWS)
    table = _table(grid, sources or refuse_undated(grid, overrides), overrides)
    limits.check_rows(len(table.times))
    return table


def _as_label(column: Column, table: Table) -> Column:
    """Its header may also span the years beside it, as 'Market and year' does."""
    if table.whole_years is not None and column.name == table.whole_years.name:
        return column
    if names_several_keys(column.name):  # saved filters may know it as a column without a name
        column = replace(column, aliases=(*column.aliases, "Label 1"))
    is_of_time = column.role in CALENDAR_ROLES - {"day"}
    return replace(column, kind="labels", role=None if is_of_time else column.role)


def _from_header_row(grid: Grid, header_row: int | None) -> Grid:
    if not len(grid.codes):
        raise InputError("The sheet is empty. Choose another.")
    if not header_row:
        return grid
    if header_row not in grid.lines[:-1]:
        raise InputError(
            f"Row {header_row:,} is empty or has no rows below it, so it cannot be the header. "
            f"The file's rows run from {grid.lines[0]:,} to {grid.lines[-1]:,}."
        )
    return grid.rows(grid.lines >= header_row)


def _table(grid: Grid, sources: list[DateSource], overrides: Overrides) -> Table:
    main, own = sources[0], _series_dates(grid, sources)
    grid = _with_merged_dates(grid, main)
    cells = {source.column: date_cells(grid, source) for source in [main, *own]}
    is_data = np.any([one.is_dated for one in cells.values()], axis=0)
    time_columns = tuple(sorted({i for source in [main, *own] for i in source.columns}))
    start = _first_data_row(grid, is_data, main, time_columns, overrides.header_row)
    is_data[:start] = False

    chosen_row = 0 if overrides.header_row else None
    top = 0 if overrides.header_row == 0 else start
    header = read_header(grid, top, time_columns, chosen_row)
    is_table = np.ones(len(is_data), bool)
    if header.row is not None:
        if (end := next_table(grid, header.row, is_data, main.column)) is not None:
            is_data[end:] = is_table[end:] = False
            grid = grid.noting(
                f"Another table starts in row {grid.lines[end]:,}. To read it, set the header row."
            )
        grid = aligned(grid, header.row, is_data, main)
        header = read_header(grid, top, time_columns, chosen_row)

    dated = dating(cells[main.column], is_data, grid.lines, overrides)
    own_times = {
        one.column: dating(cells[one.column], is_data, grid.lines, overrides, dated.order).times
        for one in own
    }
    is_kept = np.any([~np.isnat(times) for times in (dated.times, *own_times.values())], axis=0)
    is_table[: 0 if header.row is None else header.row + 1] = False
    for row in range(max(0, start - _TOP_ROWS), start) if header.row is not None else ():
        is_table[row] &= not grid.row(row)[main.column].replace(" ", "").rstrip(":").isalpha()
    if grid.separator == " " and is_kept.sum() < 0.3 * np.count_nonzero(is_table[start:]) + 1:
        raise InputError("The file is running text, not a table. Give one with dates and prices.")
    notes = grid.notes + dated.notes + _undated_notes(grid, main, dated, is_kept, is_table)

    kept = slice(start, None) if is_kept[start:].all() else is_kept  # a slice copies nothing
    body, times = grid.rows(kept), dated.times[kept]
    own_times = {i: some[is_kept] for i, some in own_times.items()} | {main.column: times}
    columns = _columns(body, header, sources, time_columns, own_times if own else {}, times)
    titled = section_titles(grid, is_data)
    if titled is not None and pd.Index(times).duplicated().mean() > 0.2:
        texts, added = body.texts.extended(titled[0])
        body = replace(body, texts=texts)
        columns.append(Column("Section", (), None, "labels", added[titled[1][is_kept]], times))
    yearly = None
    if main.period is not None and (codes := whole_years(body, main)) is not None:
        name = header.names[main.period]
        yearly = Column(name, (), "kind", "labels", codes, times)
        last_numbers = max((i for i, one in enumerate(columns) if one.kind == "numbers"), default=0)
        period = Column(name, (), "month", "labels", body.codes[:, main.period], times)
        columns.insert(last_numbers, period)
    elif main.form != "parts":
        yearly = _whole_years_beside(body, columns)
    marks = sum(
        (evidence(body, one.codes) for one in columns if one.kind == "numbers"), np.zeros(2)
    )
    example = cells[main.column].texts[cells[main.column].codes[is_kept.argmax()]]
    return Table(
        body,
        times,
        tuple(columns),
        " and ".join(header.names[i] for i in main.columns),
        dated.order,
        None if header.row is None else int(grid.lines[header.row]),
        marks,
        "." in example[:3],
        notes,
        yearly,
    )


def _whole_years_beside(body: Grid, columns: list[Column]) -> Column | None:
    """Beside full dates, a column of months may still mark some rows as "Annual value"."""
    for column in columns:
        is_of_periods = column.kind == "labels" and column.role in ("month", "quarter", "time")
        if is_of_periods and (codes := whole_year_codes(body, column.codes)) is not None:
            return Column(column.name, (), "kind", "labels", codes, column.times)
    return None


def _series_dates(grid: Grid, sources: list[DateSource]) -> list[DateSource]:
    """Date columns that each date the numbers to their right, as terminals export them."""
    main = sources[0]
    alike = [
        one
        for one in sources
        if (one.form, one.role) == (main.form, main.role) and one.role not in SIDE_DATES
        if one.form not in ("year", "parts") and one.distinct > 0.9 * one.cells
    ]
    if main not in alike or len(alike) < 2:
        return []
    edges = [*sorted(one.column for one in alike), grid.codes.shape[1]]
    has_numbers = grid.texts.numbers.is_number[grid.codes].any(axis=0)
    if all(has_numbers[left + 1 : right].any() for left, right in pairwise(edges)):
        return [one for one in alike if one != main]
    return []


def _with_merged_dates(grid: Grid, source: DateSource) -> Grid:
    """A date written once for a group of labelled rows holds for them all."""
    dates = grid.codes[:, source.column]
    if source.form == "parts" or np.mean(dates == EMPTY) < 0.4:
        return grid
    kinds = grid.texts.numbers
    is_bare = (dates == EMPTY) & kinds.is_number[grid.codes].any(axis=1)
    if is_bare.mean() < 0.4 or kinds.is_text[grid.codes[is_bare]].any(axis=1).mean() < 0.9:
        return grid
    if any(parse_date(cell) for cell in grid.row(int(np.flatnonzero(is_bare)[-1]))):
        return grid
    codes = grid.codes.copy()
    codes[is_bare, source.column] = filled_down(dates)[is_bare]
    return replace(grid, codes=codes).noting("Rows without a date took the one above them.")


def _first_data_row(
    grid: Grid,
    is_dated: np.ndarray,
    source: DateSource,
    time_columns: tuple[int, ...],
    header_row: int | None,
) -> int:
    """A date in the titles, such as that of the download, is not the first row."""
    dated = np.flatnonzero(is_dated[: is_dated.argmax() + 10_000])
    dated = dated[dated > 0] if header_row else dated
    if not dated.size:
        raise InputError(
            f"{column_name(grid.places[source.column])} holds no dates that can be read. "
            "Choose another date column."
        )
    if header_row is not None:
        return int(dated[0])
    kinds = grid.texts.numbers
    titles = grid.texts.of(grid.codes[: dated[0], source.column][-_TOP_ROWS:])
    is_headed = any(len(text) < 20 and role(text) in CALENDAR_ROLES for text in titles)
    while len(dated) > 2 and _is_title(grid, dated[0], dated[1], time_columns):
        dated = dated[1:]
    start = dated[0]
    for before, after in pairwise(dated[:4]):
        above = np.delete(grid.codes[dated[0] : before + 1], time_columns, 1)
        for row in range(max(before + 1, after - _TOP_ROWS), after):
            has_names = kinds.is_text[np.delete(grid.codes[row], time_columns)].any()
            is_first_header = role(grid.row(row)[source.column]) in CALENDAR_ROLES and not is_headed
            if has_names and (is_first_header or not (is_headed or kinds.is_number[above].any())):
                start = after
    return int(start)


def _is_title(grid: Grid, row: int, following: int, time_columns: tuple[int, ...]) -> bool:
    has_numbers = grid.texts.numbers.is_number[np.delete(grid.codes[row], time_columns)].any()
    return row < _TOP_ROWS and not has_numbers and grid.lines[following] > grid.lines[row] + 1


def _undated_notes(
    grid: Grid, source: DateSource, dated: Dating, is_kept: np.ndarray, is_table: np.ndarray
) -> tuple[str, ...]:
    """Rows with numbers and no date: totals, or dates that could not be read."""
    rows = np.flatnonzero(is_table & ~is_kept & ~dated.is_other_period)
    if not rows.size:
        return ()
    has_number = grid.texts.numbers.is_number[np.delete(grid.codes[rows], source.columns, 1)]
    is_numeric = grid.texts.numbers.is_number[
        np.delete(grid.codes[np.flatnonzero(is_kept[:100_000])], source.columns, 1)
    ]
    rows = rows[has_number[:, is_numeric.any(axis=0)].any(axis=1)]
    if not rows.size:
        return ()
    cells = [
        " ".join(filter(None, grid.texts.of(grid.codes[row, source.columns])))
        for row in rows[:2000]
    ]
    places = [
        f"row {line:,}" + (f", “{cell[:30]}”" if cell else "")
        for line, cell in zip(grid.lines[rows], cells, strict=False)
    ]
    like_dates = np.mean([not cell or any(map(str.isdigit, cell)) for cell in cells]) * len(rows)
    if source.form != "parts" and like_dates > max(2, _MOST_UNDATED * (is_kept.sum() + len(rows))):
        raise InputError(
            f"{count(len(rows), 'row')} with numbers have no date that can be read, starting "
            f"with {places[0]}. Write the dates in one form, such as 2024-01-31, or choose "
            "another date column."
        )
    shown = "; ".join(places[:3]) + ("; and more" if len(rows) > 3 else "")
    note = f"Left out {count(len(rows), 'row')} with numbers but no date ({shown})."
    return note, *newest_lost(dated.times, rows, cells, grid.lines)


def _columns(
    body: Grid,
    header: Header,
    sources: list[DateSource],
    time_columns: tuple[int, ...],
    own_times: dict[int, np.ndarray],
    times: np.ndarray,
) -> list[Column]:
    side_dates = {
        source.column
        for source in sources
        if source.form == "text" or source.is_declared
        if role(header.names[source.column]) != "subject"  # a fertilizer is called 04-14-08
    }
    columns = []
    for i, name in enumerate(header.names):
        times = own_times.get(i, times)
        if i in time_columns:
            continue
        codes = np.ascontiguousarray(body.codes[:, i])
        kind = "dates" if i in side_dates else kind_of(body, codes)
        if kind != "empty" or name != column_name(body.places[i]):
            meaning = role(name) if header.aliases[i] else None
            columns.append(Column(name, header.aliases[i], meaning, kind, codes, times))
    return columns
