"""A table on the page. Streamlit's own clips long text, cannot drop columns, and is slow."""

import json
from collections.abc import Iterable
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.presentation.blocks import Table, slug
from dashboard.presentation.formats import Format, is_missing, is_number

Cell = dict[str, Any]
"""`text`, and the `order` that it sorts by if that is not the text. None sorts last.

It may have a `tint`, a small text `under` it, a `line` to draw, and what a click `opens`.
"""

_MOST_SHOWN_WHOLE, _FIRST_SHOWN = 30, 15
_STYLES = {"f": "number", "i": "number", "u": "number", "M": "date"}
_SOURCES = {
    kind: Path(__file__).with_suffix(f".{kind}").read_text(encoding="utf-8")
    for kind in ("css", "js")
}


def show_grid(
    table: Table, columns: dict[str, str], rows: Iterable[list[Cell]], style: str = ""
) -> list[str] | None:
    """Returns what a click opened, and its row. `columns` gives each header's classes in grid.css.

    Of a long table only the first `rows` are read, until the user sorts, searches or asks for more.
    """
    key, total = f"grid-{slug(table.title)}", len(table.frame)
    is_long = total > _MOST_SHOWN_WHOLE
    is_whole = not is_long or bool(st.session_state.get(key, {}).get("whole"))
    data = {
        "columns": [{"title": title, "style": classes} for title, classes in columns.items()],
        # As text, or Streamlit would walk through every cell.
        "rows": json.dumps(list(islice(rows, None if is_whole else _FIRST_SHOWN))),
        "first": _FIRST_SHOWN if is_long else _MOST_SHOWN_WHOLE,
        "is_long": is_long,
        "is_whole": is_whole,
        "total": f"{total:,}",
        "title": table.title,
        "style": style,
    }
    grid = st.components.v2.component(
        "grid", html='<div class="grid"></div>', css=_SOURCES["css"], js=_SOURCES["js"]
    )
    return grid(data=data, key=key, on_opened_change=_rerun, on_whole_change=_rerun).opened


def _rerun() -> None:
    """A component reports only the values that have a callback."""


def cell(value: Any, shown: Format) -> Cell:
    if isinstance(value, str):
        return {"text": value}
    if is_number(value):
        return {"text": shown(value), "order": float(value)}
    return {"text": shown(value), **({"order": None} if is_missing(value) else {})}


def column_style(column: pd.Series) -> str:
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.StringDtype):
        return _STYLES.get(column.dtype.kind, "words")
    values = column.tolist()
    if any(map(is_number, values)):
        return "number"
    return "date" if any(isinstance(value, date) for value in values) else "words"
