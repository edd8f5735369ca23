"""Tables stacked in one sheet, with titles or repeated headers between them."""

import numpy as np

from engine.data.cells.grid import Grid
from engine.data.text.headers import fold

_MOST_SECTIONS = 2000
_MOST_TITLE_ROWS = 12


def next_table(grid: Grid, header: int, is_data: np.ndarray, date_column: int) -> int | None:
    """The row where the same date header returns over other names."""
    names = [fold(cell) for cell in grid.row(header)]
    kinds = grid.texts.numbers
    rows = np.flatnonzero(~is_data)
    rows = rows[(rows > is_data.argmax()) & (rows < np.flatnonzero(is_data)[-1])]
    for row in rows[:_MOST_SECTIONS]:
        cells = [fold(cell) for cell in grid.row(row)]
        is_header = (
            cells[date_column] == names[date_column] and kinds.is_text[grid.codes[row]].sum() > 1
        )
        if (
            is_header
            and cells != names
            and (names[date_column] or all(map(names.__contains__, cells)))
        ):
            return int(row)
    return None


def section_titles(grid: Grid, is_data: np.ndarray) -> tuple[list[str], np.ndarray] | None:
    """The title of each run of data rows, and the run of each row. None unless titles differ."""
    starts = np.flatnonzero(is_data & ~np.append(False, is_data[:-1]))
    if not 1 < len(starts) <= _MOST_SECTIONS:
        return None
    runs = np.cumsum(np.isin(np.arange(len(is_data)), starts)) - 1
    for back in range(1, _MOST_TITLE_ROWS):
        rows = starts - back
        if (rows[1:] < 0).any() or is_data[rows[1:]].any():
            return None
        cells = [grid.row(row) if row >= 0 else [] for row in rows.tolist()]
        shared = set.intersection(*map(set, cells))
        titles = [" ".join(cell for cell in row if cell and cell not in shared) for row in cells]
        if any(titles):
            return titles, runs
    return None
