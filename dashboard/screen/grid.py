"""A table on the page. Streamlit's own clips long text, cannot drop columns, and is slow."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.presentation.blocks import Table, slug
from dashboard.presentation.formats import is_number
from dashboard.presentation.table_view import found, in_order

Cell = dict[str, Any]
"""`text`, and perhaps a `tint`, a small text `under` it, a `line`, and what a click `opens`."""

_MOST_SHOWN_WHOLE, _MOST_SHOWN = 30, 1000
_AT_FIRST: dict[str, Any] = {"wanted": "", "by": None, "is_rising": False, "shown": 15}
_STYLES = {"f": "number", "i": "number", "u": "number", "M": "date"}
_SOURCES = {
    kind: Path(__file__).with_suffix(f".{kind}").read_text(encoding="utf-8")
    for kind in ("css", "js")
}


def show_grid(
    table: Table,
    columns: dict[str, str],
    cells_of: Callable[[Table], Iterable[list[Cell]]],
    is_listing: bool = False,
    can_fold: bool = False,
) -> list[str] | None:
    """Returns what a click opened, and its row. `columns` gives each header's classes in grid.css.

    The browser says how it wants the rows, and is sent only those that it shows. A long table
    shows its first rows, as does any that `can_fold`.
    """
    is_long, view, frame = _is_long(table), _view(table), as_viewed(table).frame
    can_search = is_long and not is_listing  # the Watchlist has a search of its own
    shown = frame.head(min(view["shown"], _MOST_SHOWN)) if is_long or can_fold else frame
    data = {
        "columns": [
            {"title": title, "style": classes, "can_sort": title in frame}
            for title, classes in columns.items()
        ],
        # As text, or Streamlit would walk through every cell.
        "rows": json.dumps(list(cells_of(replace(table, frame=shown)))),
        "view": view,
        "total": len(frame),
        "most": _MOST_SHOWN,
        "title": table.title,
        "can_search": can_search,
        "is_listing": is_listing,
    }
    grid = st.components.v2.component(
        "grid", html='<div class="grid"></div>', css=_SOURCES["css"], js=_SOURCES["js"]
    )
    return grid(data=data, key=_key(table), on_opened_change=_rerun, on_view_change=_rerun).opened


def as_viewed(table: Table) -> Table:
    """The rows that the user has searched for, in the order that the user has sorted them."""
    view = _view(table)
    if _is_long(table) and (wanted := view["wanted"].strip()):
        frame = found(table.frame, wanted)
        searched = f"The {len(frame):,} of {len(table.frame):,} rows that hold “{wanted}”."
        table = replace(table, frame=frame, about=f"{searched} {table.about}")
    if view["by"] in table.frame:
        table = replace(table, frame=in_order(table.frame, view["by"], view["is_rising"]))
    return table


def _key(table: Table) -> str:
    return f"grid-{slug(table.title)}"


def _view(table: Table) -> dict[str, Any]:
    return _AT_FIRST | (st.session_state.get(_key(table), {}).get("view") or {})


def _is_long(table: Table) -> bool:
    return len(table.frame) > _MOST_SHOWN_WHOLE


def _rerun() -> None:
    """A component reports only the values that have a callback."""


def plain_cells(table: Table) -> list[list[Cell]]:
    return [[{"text": text} for text in row] for row in table.text_rows()]


def column_style(column: pd.Series) -> str:
    if column.dtype.kind != "O" or isinstance(column.dtype, pd.StringDtype):
        return _STYLES.get(column.dtype.kind, "words")
    values = column.tolist()
    if any(map(is_number, values)):
        return "number"
    return "date" if any(isinstance(value, date) for value in values) else "words"
