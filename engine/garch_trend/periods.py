"""Splitting a history into policy periods."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import pandas as pd

from engine.data.text.typed_dates import first_day, last_day
from engine.errors import InputError
from engine.phrases import day

When = str | date
_ONE_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True)
class Period:
    """Both days are inside it."""

    label: str
    first: pd.Timestamp
    last: pd.Timestamp

    def of(self, prices: pd.Series) -> pd.Series:
        return prices[(prices.index >= self.first) & (prices.index < self.last + _ONE_DAY)]


@dataclass(frozen=True)
class Periods:
    """Each of `splits` is the first day of a new period. `start` and `end` follow the data.

    A year or a month given as `end` is included whole, so the paper's periods are
    `Periods(("1994", "2006"), start="1987", end="2014")`.
    """

    splits: tuple[When, ...] = ()
    start: When | None = None
    end: When | None = None

    def __post_init__(self) -> None:
        several = isinstance(self.splits, Iterable) and not isinstance(self.splits, str)
        splits = self.splits if several else [self.splits]
        days = {first_day(split).normalize() for split in splits}
        object.__setattr__(self, "splits", tuple(sorted(days)))
        if self.start is not None:
            object.__setattr__(self, "start", first_day(self.start).normalize())
        if self.end is not None:
            object.__setattr__(self, "end", last_day(self.end).normalize())

    def within(self, dates: pd.DatetimeIndex) -> tuple[Period, ...]:
        """The periods, cut to the span of `dates`."""
        first, last = dates.min().normalize(), dates.max().normalize()
        span = f"{day(first)} to {day(last)}"
        first = max(first, pd.Timestamp(self.start or first))
        last = min(last, pd.Timestamp(self.end or last))
        if first >= last:
            raise InputError(
                f"No prices lie between the start and the end chosen; they run from {span}. "
                "Choose a start before the end, inside those dates."
            )
        splits = [pd.Timestamp(split) for split in self.splits]
        for split in splits:
            if not first < split <= last:
                raise InputError(
                    f"The split on {day(split)} is not inside the dates used, {day(first)} to "
                    f"{day(last)}. Remove it, or widen the dates."
                )
        spans = [(a, b - _ONE_DAY) for a, b in pairwise([first, *splits, last + _ONE_DAY])]
        labels = _labels(spans, splits)
        return tuple(Period(label, *span) for label, span in zip(labels, spans, strict=True))


def _labels(
    spans: list[tuple[pd.Timestamp, pd.Timestamp]], splits: list[pd.Timestamp]
) -> list[str]:
    """As coarse as the splits allow."""
    if all(split.is_year_start for split in splits):
        return [f"{a:%Y}" if a.year == b.year else f"{a:%Y}–{b:%Y}" for a, b in spans]
    form = "%Y-%m" if all(split.is_month_start for split in splits) else "%Y-%m-%d"
    return [f"{a:{form}} to {b:{form}}" for a, b in spans]
