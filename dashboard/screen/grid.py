"""A table on the page. Streamlit's own clips long text, cannot drop columns, and is slow."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.presentation.formats import Format, is_missing, is_number

Cell = dict[str, Any]
"""`text`, and the `order` that it sorts by if that is not the text. None sorts last.

It may have a `tint`, a small text `under` it, a `line` to draw, and what a click `opens`.
"""

_SOURCES = {
    kind: Path(__file__).with_suffix(f".{kind}").read_text(encoding="utf-8")
    for kind in ("css", "js")
}


def show_grid(
    key: str, columns: dict[str, str], rows: Sequence[Sequence[Cell]], **more: Any
) -> list[str] | None:
    """`columns` gives each header's classes in grid.css. Returns what a click opened, and its row.

    `more` holds the table's `title`, its `total` of rows, how many are `shown` at first, the
    `style` of the whole, and whether it `can_search`.
    """
    grid = st.components.v2.component(
        "grid", html='<div class="grid"></div>', css=_SOURCES["css"], js=_SOURCES["js"]
    )
    headers = [{"title": title, "style": style} for title, style in columns.items()]
    data = {"columns": headers, "rows": rows, **more}
    return grid(data=data, key=f"grid-{key}", on_opened_change=lambda: None).opened


def cell(value: Any, shown: Format) -> Cell:
    if isinstance(value, str):
        return {"text": value}
    if is_number(value):
        return {"text": shown(value), "order": float(value)}
    return {"text": shown(value), **({"order": None} if is_missing(value) else {})}


def column_style(values: Sequence[Any]) -> str:
    if any(map(is_number, values)):
        return "number"
    return "date" if any(isinstance(value, date) for value in values) else "words"
