"""The Watchlist's rows. Streamlit's own grid clips long text, and cannot drop columns."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from dashboard.export.markup import ALERT_TINTS
from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Table
from dashboard.presentation.formats import is_number
from dashboard.screen.blocks import table_frame
from dashboard.workspace.sources import Dataset, prices_of

_MOST_ROWS = 600
_SPARKLINE_PRICES = 36
# A "wide" column is dropped on a phone, and a "spare" one on a small laptop.
_COLUMNS = {
    "Series": "name",
    "Alert": "",
    "Volatility": "wide",
    "Recent": "spare",
    "Last price": "number wide",
    "Last date": "date",
    "1 month": "number wide",
    "3 months": "number wide",
    "12 months": "number wide",
}
_TINTS = {text: name for name, text in STATUS_LABELS.items()} | {
    text: ALERT_TINTS[name] for name, text in ALERT_LABELS.items()
}
_SOURCES = {
    kind: Path(__file__).with_suffix(f".{kind}").read_text(encoding="utf-8")
    for kind in ("css", "js")
}


def show_listing(table: Table, subject: str, datasets: Mapping[str, Dataset]) -> list[str] | None:
    """Returns what was clicked: "alert" or "light", and the series' name."""
    headers = list(table.frame.columns)
    rows = [
        _cells(dict(zip(headers, cells, strict=True)), datasets)
        for cells, _ in zip(table.cells(), range(_MOST_ROWS), strict=False)
    ]
    columns = [{"title": title, "style": style} for title, style in _COLUMNS.items()]
    listing = st.components.v2.component(
        "listing", html='<div class="listing"></div>', css=_SOURCES["css"], js=_SOURCES["js"]
    )
    with table_frame(table, subject, _MOST_ROWS):
        data = {"columns": columns, "rows": rows, "total": f"{len(table.frame):,}"}
        return listing(data=data, key="listing", on_opened_change=lambda: None).opened


def _cells(row: Mapping[str, Any], datasets: Mapping[str, Dataset]) -> list[dict[str, Any]]:
    cells: dict[str, dict[str, Any]] = {"Recent": {"text": ""}}
    for header, (value, shown) in row.items():
        text = shown(value)
        cells[header] = {"text": text, "order": float(value) if is_number(value) else None}
        if text in _TINTS:
            cells[header] |= {
                "tint": _TINTS[text],
                "order": list(STATUS_LABELS).index(_TINTS[text]),
            }
    for header in ("Series", "Last date"):
        cells[header]["order"] = cells[header]["text"].casefold()
    cells["Series"]["under"], cells["Last price"]["under"] = row["Remarks"][0], row["Unit"][0]
    if dataset := datasets.get(row["Series"][0]):
        has_light = "tint" in cells["Volatility"]
        cells["Series"]["opens"] = (
            "light" if has_light and "tint" not in cells["Alert"] else "alert"
        )
        cells["Volatility"]["opens"] = "light" if has_light else None
        recent = prices_of(dataset).to_numpy()[-_SPARKLINE_PRICES:]
        cells["Recent"]["line"] = np.round(recent / (np.abs(recent).max() or 1), 3).tolist()
    return [cells[header] for header in _COLUMNS]
