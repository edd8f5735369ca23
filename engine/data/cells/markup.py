"""Tables in HTML or in Excel's 2003 XML, which many sites send under the name .xls."""

import re
from html.parser import HTMLParser

from engine.data import limits
from engine.data.cells.container import WAY_OUT
from engine.data.cells.grid import Grid, grid_of_rows
from engine.errors import InputError

_WIDEST_SPAN = 500


def is_markup(text: bytes) -> bool:
    tags = rb"\s*<(\?xml|!doctype|!--|(html|head|body|table|meta|style|div|svg|workbook)[\s>])"
    after_a_title = rb"<table[\s>][^\x00]{0,1500}?<t[dh][\s>]"
    return bool(re.match(tags, text[:1000], re.IGNORECASE)) or bool(
        re.search(after_a_title, text[:4000], re.IGNORECASE) and text.rstrip().endswith(b">")
    )


def markup_grids(text: bytes) -> dict[str, Grid]:
    parser = _Tables()
    try:
        parser.feed(text.decode())
    except AssertionError:  # the parser's way of refusing a broken declaration
        parser.tables.clear()
    if not any(parser.tables.values()):
        raise InputError(f"The file is a web page, XML or a drawing without a table. {WAY_OUT}")
    return {name: grid_of_rows(rows) for name, rows in parser.tables.items() if rows}


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: dict[str, list[list[object]]] = {}
        self._rows: list[list[object]] = []
        self._sheet: str | None = None
        self._cell: list[str] | None = None
        self._is_number = False
        self._across = self._down = 1
        self._cells = 0
        self._spanning: dict[int, tuple[int, object]] = {}  # column: last row covered, and value

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        given = {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if tag in ("table", "tr", "row", "td", "th", "cell"):
            self._close_cell()
        if tag == "worksheet":
            self._sheet = given.get("name")
        elif tag == "table":
            self._rows = self.tables[self._sheet or f"Table {len(self.tables) + 1}"] = []
            self._spanning = {}
        elif tag in ("tr", "row"):
            self._rows.append([])
        elif tag in ("td", "th", "cell") and self._rows:
            row = self._rows[-1]
            row += [""] * (_span(given.get("index"), 0) - 1 - len(row))
            while self._spanning.get(len(row), (0, ""))[0] >= len(self._rows):
                row.append(self._spanning[len(row)][1])
            self._across = _span(given.get("colspan"), 1) + _span(given.get("mergeacross"), 0)
            self._down = _span(given.get("rowspan"), 1)
            self._cell, self._is_number = [], False
        elif tag == "data":
            self._is_number = given.get("type") == "Number"
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("table", "tr", "row", "td", "th", "cell"):
            self._close_cell()

    def handle_data(self, data: str) -> None:
        if self._cell is not None:
            self._cell.append(data)

    def _close_cell(self) -> None:
        if self._cell is None:
            return
        text = " ".join("".join(self._cell).split())
        is_number = self._is_number and re.fullmatch(r"-?\d+(\.\d+)?([eE][-+]?\d+)?", text)
        value = float(text) if is_number else text
        row = self._rows[-1]
        if self._down > 1:
            self._spanning[len(row)] = (len(self._rows) + self._down - 1, value)
        row += [value, *[""] * (self._across - 1)]
        self._cell = None
        self._cells += len(row) if self._across > 1 else 1
        limits.check_cells(self._cells)


def _span(text: str | None, default: int) -> int:
    return min(int(text[:6]), _WIDEST_SPAN) if text and text.isdecimal() else default
