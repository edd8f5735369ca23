"""The Watchlist's rows, which open a market when they are clicked."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dashboard.export.markup import ALERT_TINTS
from dashboard.presentation.blocks import ALERT_LABELS, STATUS_LABELS, Table
from dashboard.screen.blocks import table_frame
from dashboard.screen.grid import Cell, show_grid
from dashboard.series.sources import Dataset, prices_of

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


def show_listing(table: Table, subject: str, datasets: Mapping[str, Dataset]) -> list[str] | None:
    """Returns what was clicked: "alert" or "light", and the series' name."""

    def cells_of(shown: Table) -> list[list[Cell]]:
        rows = (dict(zip(shown.frame, cells, strict=True)) for cells in shown.cells())
        return [_cells(row, datasets) for row in rows]

    with table_frame(table, subject):
        return show_grid(table, _COLUMNS, cells_of, is_listing=True)


def _cells(row: Mapping[str, Any], datasets: Mapping[str, Dataset]) -> list[Cell]:
    cells: dict[str, Cell] = {name: {"text": shown(value)} for name, (value, shown) in row.items()}
    cells["Recent"] = {"text": ""}
    for header in ("Alert", "Volatility"):
        if tint := _TINTS.get(cells[header]["text"]):
            cells[header]["tint"] = tint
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
