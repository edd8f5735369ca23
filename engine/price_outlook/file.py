"""A file's series, worked on a few pools at a time, since their inputs take much memory."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.price_outlook.coefficients import Coefficients
from engine.price_outlook.preparation import Prepared
from engine.price_outlook.ranges import Origins, Ranges
from engine.price_outlook.record import backtest
from engine.price_outlook.tables import Tables

_ROWS_A_BATCH = 30_000


class Pool:
    """The series that inform each other, and their record as a whole."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._records: dict[int, pd.DataFrame] = {}

    def record(self, horizons: tuple[int, ...]) -> pd.DataFrame | None:
        """None where it would be that of one series."""
        if self.tables.series_shown < 2:
            return None
        for horizon in set(horizons) - self._records.keys():
            self._records[horizon] = backtest(self.tables.scores([horizon]), (horizon,))
        return pd.concat([self._records[horizon] for horizon in horizons], ignore_index=True)


@dataclass(frozen=True)
class File:
    """No setting changes it."""

    data: Prepared
    coefficients: Coefficients

    @cached_property
    def names(self) -> pd.Index:
        return pd.Index(self.data.names, tupleize_cols=False)

    def batches(self) -> Iterator[Tables]:
        """Whole pools in turn. Small ones go together, which changes none of their figures."""
        pool = self.data.months.pool
        sizes = np.bincount(pool)
        batch = ((sizes.cumsum() - sizes) // _ROWS_A_BATCH)[pool]
        for number in np.unique(batch):
            yield self._tables(Origins.of(self.data.months.only(batch == number)))

    def tables_of(self, name: str) -> tuple[Tables, Pool]:
        """One series' tables, and its pool, which is kept for the next series that is asked for."""
        number, months = self._numbers.get(name), self.data.months
        if number is None or not self._is_shown[number]:
            raise InputError(self.data.problems.get(name, f"There is no series {name}."))
        pool = self.pool(int(months.pool[months.series.searchsorted(number)]))
        origins = pool.tables.ranges.origins
        rows = slice(*origins.months.series.searchsorted([number, number + 1]))
        return self._tables(origins.only(rows)), pool

    def pool(self, number: int) -> Pool:
        if (pool := self._last_pool.get(number)) is None:
            months = self.data.months
            pool = Pool(self._tables(Origins.of(months.only(months.pool == number))))
            self._last_pool.clear()
            self._last_pool[number] = pool
        return pool

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.data.names)}

    @cached_property
    def _is_shown(self) -> np.ndarray:
        shown = self.data.notes.keys() - self.data.problems.keys()
        return np.array([name in shown for name in self.data.names])

    @cached_property
    def _last_pool(self) -> dict[int, Pool]:
        return {}

    def _tables(self, origins: Origins) -> Tables:
        return Tables(Ranges(origins, self.coefficients), self.names, self._is_shown)
