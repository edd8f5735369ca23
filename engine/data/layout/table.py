"""A sheet as dated rows and named columns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency, infer_frequency
from engine.data.cells.grid import EMPTY, Grid
from engine.data.layout.decimal_mark import column_values
from engine.data.text.headers import fold

_MOST_TIDIED_LABELS = 50_000


@dataclass(frozen=True, eq=False)
class Column:
    """`kind` is "numbers", "labels", "dates" or "empty", and `role` what its name suggests.

    `times` differ between columns only where each series has its own dates beside it. A column
    that `is_part` of another can be filtered by, and does not name a series.
    """

    name: str
    aliases: tuple[str, ...]
    role: str | None
    kind: str
    codes: np.ndarray
    times: np.ndarray
    is_part: bool = False


@dataclass(frozen=True)
class Table:
    """`grid` holds the data rows alone.

    `whole_years` is the column of months or quarters, where it also has rows for whole years. It
    is empty in every other row.
    """

    grid: Grid
    times: np.ndarray
    columns: tuple[Column, ...]
    date_name: str
    date_order: str | None
    header_line: int | None
    marks: np.ndarray
    has_dotted_dates: bool
    notes: tuple[str, ...]
    whole_years: Column | None = None

    @cached_property
    def numbers(self) -> list[Column]:
        return [column for column in self.columns if column.kind == "numbers"]

    @cached_property
    def frequency(self) -> Frequency:
        """Of all its dates together."""
        times = pd.unique(self.times.view(np.int64)).view(self.times.dtype)
        return infer_frequency(np.unique(times[~np.isnat(times)].astype("datetime64[D]")))

    @cached_property
    def _labels(self) -> dict[Column, tuple[np.ndarray, list[str]]]:
        return {}

    def values(
        self, column: Column, decimal: str | None
    ) -> tuple[np.ndarray, str | None, tuple[str, ...]]:
        """The column's numbers, its decimal mark, and notes."""
        return column_values(
            self.grid, column.codes, column.name, decimal, self.marks, self.has_dotted_dates
        )

    def labels(self, column: Column) -> tuple[np.ndarray, list[str]]:
        """A number for each row, and each number's label. Case and full stops do not count."""
        if column not in self._labels:
            self._labels[column] = self._numbered(column)
        return self._labels[column]

    def _numbered(self, column: Column) -> tuple[np.ndarray, list[str]]:
        is_there = np.zeros(len(self.grid.texts.strings), bool)
        is_there[column.codes] = True
        distinct = np.flatnonzero(is_there)
        texts = self.grid.texts.of(distinct)
        numbers = np.zeros(len(is_there), np.int32)
        if len(texts) > _MOST_TIDIED_LABELS:
            numbers[distinct] = np.arange(len(texts))
            return numbers[column.codes], texts
        numbers[distinct], _ = pd.factorize(
            np.array([fold(text).rstrip(".") for text in texts], object)
        )
        firsts = np.unique(numbers[distinct], return_index=True)[1]
        return numbers[column.codes], [" ".join(texts[i].split()) for i in firsts]


def kind_of(grid: Grid, codes: np.ndarray) -> str:
    """A few kinds of remark, such as 'holiday', may fill many cells of a column of numbers."""
    kinds = grid.texts.numbers
    is_text = kinds.is_text[codes]
    if is_text.all():
        return "labels"
    is_number = kinds.is_number[codes]
    if not is_number.any():
        return "labels" if is_text.any() else "empty"
    if np.count_nonzero(is_number) >= np.count_nonzero(is_text):
        return "numbers"
    has_few_remarks = len(pd.unique(codes[is_number])) > 3 * len(pd.unique(codes[is_text]))
    return "numbers" if has_few_remarks else "labels"


def filled_down(codes: np.ndarray) -> np.ndarray:
    """As merged cells read: an empty cell takes the value above it."""
    return codes[np.maximum.accumulate(np.where(codes != EMPTY, np.arange(len(codes)), 0))]
