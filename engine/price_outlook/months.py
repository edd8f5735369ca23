"""Many series' monthly log prices in one set of rows, so that every step runs on all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.price_outlook.kernels import add_up, find_shifted

YEAR = 12
MONTHS_APART = 2**20  # keeps one series' keys clear of the next one's


@dataclass(frozen=True)
class Months:
    """A row for each month with a price, by series and then by month.

    `series` numbers the series, and `month` counts from January 1970. `group` numbers each row's
    commodity, and is -1 where none is known. `pool` numbers the sets of series that may inform
    each other: one country's prices in one currency. No group spans two pools. `price` is the
    month's last, and `mean_price` the mean of its daily or weekly ones.
    """

    series: np.ndarray
    month: np.ndarray
    price: np.ndarray
    group: np.ndarray
    pool: np.ndarray
    mean_price: np.ndarray

    def __len__(self) -> int:
        return len(self.series)

    def only(self, rows: slice | np.ndarray) -> "Months":
        columns = (self.series, self.month, self.price, self.group, self.pool, self.mean_price)
        return Months(*(each[rows] for each in columns))

    @cached_property
    def log_price(self) -> np.ndarray:
        """Against the series' first price, so that the unit leaves no trace."""
        return np.log(self.price / self.price[self.first_row])

    @cached_property
    def first_row(self) -> np.ndarray:
        starts = np.flatnonzero(np.diff(self.series, prepend=-1))
        return starts.repeat(np.diff(starts, append=len(self)))

    @cached_property
    def count(self) -> np.ndarray:
        """How many prices the series has had, this one included."""
        return np.arange(len(self)) - self.first_row + 1

    @cached_property
    def is_last(self) -> np.ndarray:
        return np.diff(self.series, append=-1) != 0

    @cached_property
    def step(self) -> np.ndarray:
        """Months since the series' last price; NaN at its first."""
        return self.month - taken(self.month, self.previous_row)

    @cached_property
    def change(self) -> np.ndarray:
        """The log change since the series' last price; NaN at its first."""
        return self.change_over(self.previous_row)

    @cached_property
    def previous_row(self) -> np.ndarray:
        return np.where(self.count > 1, np.arange(len(self)) - 1, -1)

    @cached_property
    def dates(self) -> np.ndarray:
        return self.month.astype("datetime64[M]").astype("datetime64[us]")

    @cached_property
    def _keys(self) -> np.ndarray:
        return self.series * MONTHS_APART + self.month

    def row_at(self, months: int) -> np.ndarray:
        """The series' row so many months later (earlier, if negative), or -1."""
        rows = np.empty(len(self), np.int64)
        find_shifted(self._keys, months, rows)
        return rows

    def at(self, values: np.ndarray, months: int) -> np.ndarray:
        return taken(values, self.row_at(months))

    def change_over(self, earlier_rows: np.ndarray) -> np.ndarray:
        return self.log_price - taken(self.log_price, earlier_rows)

    def change_ahead(self, months: int) -> np.ndarray:
        return self.at(self.log_price, months) - self.log_price

    def running_sum(self, values: np.ndarray) -> np.ndarray:
        return running_sum(values, self.series)

    def above_recent_mean(self, months: int) -> tuple[np.ndarray, np.ndarray]:
        """The log price less its mean over the last `months` months, and those prices' mean age."""
        start = np.searchsorted(self._keys, self._keys - months + 1)
        prices = np.arange(len(self)) - start + 1

        def above(values: np.ndarray) -> np.ndarray:
            sums = self.running_sum(values)
            return values - (sums - sums[start] + values[start]) / prices

        return above(self.log_price), above(self.month - self.month[self.first_row])


def taken(values: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """`values` at `rows`, and NaN where the row is -1."""
    return np.where(rows >= 0, values[rows], np.nan)


def running_sum(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Each group's sum so far, down the rows. Groups count from 0; what is missing adds nothing."""
    totals = values.astype(float)
    add_up(totals, groups, *np.zeros((2, groups.max() + 1)))
    return totals


def stacked(
    series: Sequence[tuple[np.ndarray, np.ndarray]], groups: Sequence[int], pools: Sequence[int]
) -> Months:
    """Each month's last price, from each series' ascending dates and positive prices."""
    lengths = [len(dates) for dates, _ in series]
    number = np.repeat(np.arange(len(series)), lengths)
    month = np.concatenate([dates for dates, _ in series], dtype="datetime64[M]", casting="unsafe")
    price = np.concatenate([prices for _, prices in series])
    is_last = np.append((month[1:] != month[:-1]) | (number[1:] != number[:-1]), True)
    starts = np.flatnonzero(np.roll(is_last, 1))
    return Months(
        number[is_last],
        month[is_last].astype(np.int64),
        price[is_last],
        np.repeat(groups, lengths)[is_last],
        np.repeat(pools, lengths)[is_last],
        np.add.reduceat(price, starts) / np.diff(starts, append=len(price)),
    )
