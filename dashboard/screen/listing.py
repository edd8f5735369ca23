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
    "3 months": "number spare",
    "12 months": "number wide",
    "Against 5 years": "number wide",
}
_TINTS = {text: name for name, text in STATUS_LABELS.items()} | {
    text: ALERT_TINTS[name] for name, text in ALERT_LABELS.items()
}


def show_listing(table: Table, subject: str, datasets: Mapping[str, Dataset]) -> list[str] | None:
    """Returns what was clicked: "alert" or "light", and the series' name."""

    # A column of dashes says nothing, so the light is left to its tab where most series lack one.
    has_lights = 2 * table.frame["Volatility"].notna().sum() >= len(table.frame)
    columns = {
        name: style for name, style in _COLUMNS.items() if has_lights or name != "Volatility"
    }

    def cells_of(shown: Table) -> list[list[Cell]]:
        rows = (dict(zip(shown.frame, cells, strict=True)) for cells in shown.cells())
        return [[cells[name] for name in columns] for cells in (_cells(r, datasets) for r in rows)]

    with table_frame(table, subject):
        return show_grid(table, columns, cells_of, is_listing=True)


def _cells(row: Mapping[str, Any], datasets: Mapping[str, Dataset]) -> dict[str, Cell]:
    cells: dict[str, Cell] = {name: {"text": shown(value)} for name, (value, shown) in row.items()}
    cells["Recent"] = {"text": ""}
    for header in ("Alert", "Volatility"):
        if tint := _TINTS.get(cells[header]["text"]):
            cells[header]["tint"] = tint
    cells["Series"]["under"], cells["Last price"]["under"] = row["Remarks"][0], row["Unit"][0]
    if row["New"][0]:
        cells["Alert"]["under"] = "New"
    if dataset := datasets.get(row["Series"][0]):
        has_light = "tint" in cells["Volatility"]
        cells["Series"]["opens"] = (
            "light" if has_light and "tint" not in cells["Alert"] else "alert"
        )
        cells["Volatility"]["opens"] = "light" if has_light else None
        recent = prices_of(dataset).to_numpy()[-_SPARKLINE_PRICES:]
        cells["Recent"]["line"] = np.round(recent / (np.abs(recent).max() or 1), 3).tolist()
    return cells
