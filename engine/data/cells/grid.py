"""A sheet of cells. Each distinct text is held once, so that it is parsed once."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data import limits
from engine.data.text.numbers import Numbers, parse_numbers

EMPTY = 0


@dataclass(frozen=True)
class Texts:
    """`stored` is the value of a cell that its file holds as a number, and NaN for text.

    `is_from_1904` where a workbook says that its dates count from that year.
    """

    strings: pa.Array
    stored: np.ndarray
    is_from_1904: bool = False

    @cached_property
    def numbers(self) -> Numbers:
        return parse_numbers(self.strings, self.stored)

    def of(self, codes: np.ndarray) -> list[str]:
        return self.strings.take(codes).to_pylist()

    def extended(self, more: Sequence[str]) -> tuple["Texts", np.ndarray]:
        """With `more` added, and the codes of those."""
        strings = pa.concat_arrays([self.strings, pa.array(more, pa.string())])
        stored = np.concatenate([self.stored, np.full(len(more), np.nan)])
        codes = np.arange(len(self.strings), len(strings), dtype=np.int32)
        return replace(self, strings=strings, stored=stored), np.where(
            [bool(text) for text in more], codes, EMPTY
        )


@dataclass(frozen=True)
class Grid:
    """`codes` point into `texts`. `lines` and `places` number rows and columns as in the file.

    For separated text, `widths` counts the fields of each row.
    """

    texts: Texts
    codes: np.ndarray
    lines: np.ndarray
    places: np.ndarray
    widths: np.ndarray | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()

    def row(self, index: int) -> list[str]:
        return self.texts.of(self.codes[index])

    def rows(self, which: np.ndarray | slice) -> "Grid":
        widths = None if self.widths is None else self.widths[which]
        return replace(self, codes=self.codes[which], lines=self.lines[which], widths=widths)

    def noting(self, *notes: str) -> "Grid":
        return replace(self, notes=self.notes + notes)

    def transposed(self) -> "Grid":
        return Grid(self.texts, self.codes.T, self.places, self.lines, None, self.separator)

    def without_empty(self) -> "Grid":
        if self.codes.all():
            return self
        filled = self.codes != EMPTY
        rows, columns = filled.any(axis=1), filled.any(axis=0)
        grid = self if rows.all() else self.rows(rows)
        if columns.all():
            return grid
        return replace(grid, codes=grid.codes[:, columns], places=grid.places[columns])


def column_name(place: int) -> str:
    """'Column C', as a spreadsheet would letter it."""
    return f"Column {column_letters(place)}"


def column_letters(place: int) -> str:
    letters = ""
    while place:
        place, last = divmod(place - 1, 26)
        letters = chr(ord("A") + last) + letters
    return letters


def grid_of(strings: pa.Array, stored: np.ndarray, codes: np.ndarray, widths: np.ndarray) -> Grid:
    """From the codes of all cells, row after row, and the number of cells in each row."""
    height, width = len(widths), int(widths.max(initial=0))
    limits.check_shape(height, width)
    strings = pc.utf8_trim(strings, " \t\n\r\x0b\x0c\xa0\u200b\u200e\u200f\u202f\u3000")
    recoded = np.arange(1, len(strings) + 1, dtype=np.int32)
    recoded[pc.binary_length(strings).to_numpy() == 0] = EMPTY
    if len(codes) == height * width:
        matrix = recoded[codes].reshape(height, width)
    else:
        matrix = np.full((height, width), EMPTY, np.int32)
        matrix[np.arange(width) < widths[:, None]] = recoded[codes]
    texts = Texts(pa.concat_arrays([pa.array([""]), strings]), np.append(np.nan, stored))
    return Grid(texts, matrix, np.arange(1, height + 1), np.arange(1, width + 1))


def grid_of_rows(rows: Iterable[Sequence[object]]) -> Grid:
    """From cells that are texts or floats."""
    seen: dict[object, int] = {}
    coded = [np.array([seen.setdefault(cell, len(seen)) for cell in row], np.int32) for row in rows]
    codes = np.concatenate([np.empty(0, np.int32), *coded])
    return grid_of_cells(list(seen), codes, np.array([len(row) for row in coded], int))


def grid_of_cells(distinct: list[object], codes: np.ndarray, widths: np.ndarray) -> Grid:
    strings = [str(one).removesuffix(".0") if isinstance(one, float) else one for one in distinct]
    stored = np.array([one if isinstance(one, float) else np.nan for one in distinct])
    return grid_of(pa.array(strings, pa.string()), stored, codes, widths)
