"""Tables as CSV and Excel, unrounded. Percentages are stored as decimals."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd
import xlsxwriter

from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import Format, is_missing, is_number, plain

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_LONGEST_SHEET_NAME = 31
_FIRST_EXCEL_YEAR = 1900
_WIDEST_COLUMN = 60
_ROWS_THAT_SET_WIDTHS = 200


def stored(value: Any) -> float | int | str | None:
    """A cell as CSV and JSON hold it."""
    if is_number(value):
        return value.item() if hasattr(value, "item") else value
    return None if is_missing(value) else plain(value)


def table_csv(table: Table) -> bytes:
    text = io.StringIO()
    rows = [table.frame.columns, *table.frame.itertuples(index=False, name=None)]
    csv.writer(text).writerows([_inert(stored(cell)) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8


def with_source(table: Table) -> Table:
    """The table with its `about` line at the top of a last column, where it shifts no cell."""
    lines = [table.about if row == 0 else None for row in range(len(table.frame))]
    return replace(table, frame=table.frame.assign(**{"About this table": lines}))


def about_sheet(table: Table) -> Table:
    return Table("About", pd.DataFrame({"About": [table.title, table.about, table.caption]}))


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula, quoted or not."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def workbook(tables: Iterable[Table]) -> bytes:
    """A sheet for each table, with real dates and numbers."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        styles = _Styles(book)
        tables = list(tables)
        for name, table in zip(sheet_names(t.title for t in tables), tables, strict=True):
            _fill(book.add_worksheet(name), table, styles)
    return content.getvalue()


def sheet_names(titles: Iterable[str]) -> list[str]:
    """Short, distinct, and without the characters that Excel forbids."""
    names: dict[str, str] = {}
    for title in titles:
        base = re.sub(r"[\[\]:*?/\\'\s]+", " ", title).strip() or "Table"
        name, copy = base[:_LONGEST_SHEET_NAME].strip(), 1
        while name.lower() in names:
            copy += 1
            name = f"{base[: _LONGEST_SHEET_NAME - 1 - len(str(copy))].strip()} {copy}"
        names[name.lower()] = name
    return list(names.values())


class _Styles:
    """A workbook allows only so many formats, so each is made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._numbers: dict[str, Any] = {}
        self.header = book.add_format({"bold": True, "bottom": 1})
        self.date = book.add_format({"num_format": "yyyy-mm-dd"})

    def number(self, value: float, shown: Format) -> Any:
        decimals = shown.decimals_for(value)
        code = ("#,##0" if shown.grouped else "0") + ("." + "0" * decimals if decimals else "")
        code += "%" if shown.percent else ""
        if code not in self._numbers:
            self._numbers[code] = self._book.add_format({"num_format": code})
        return self._numbers[code]


def _fill(sheet: Any, table: Table, styles: _Styles) -> None:
    widths = [len(str(header)) for header in table.frame.columns]
    for column, header in enumerate(table.frame.columns):
        sheet.write_string(0, column, str(header), styles.header)
    for row, cells in enumerate(table.cells(), start=1):
        for column, (value, shown) in enumerate(cells):
            if is_missing(value):
                continue
            if is_number(value):
                sheet.write_number(row, column, value, styles.number(value, shown))
            elif isinstance(value, date) and value.year >= _FIRST_EXCEL_YEAR:
                sheet.write_datetime(row, column, value, styles.date)
            else:
                sheet.write_string(row, column, plain(value))  # never taken for a formula
            if row <= _ROWS_THAT_SET_WIDTHS:
                widths[column] = max(widths[column], len(shown(value)))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 3, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
