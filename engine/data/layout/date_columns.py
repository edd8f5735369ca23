"""Which columns hold the dates: written out, as numbers, or as year, month and day apart."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.data.cells.grid import EMPTY, Grid, column_name
from engine.data.layout.date_numbers import form_of_numbers, is_evenly_spaced
from engine.data.text.dates import CLOCK, parse_date, parse_period
from engine.data.text.headers import CALENDAR_ROLES, fold, is_whole_year, role, stem

_TOP_ROWS = 60
_SAMPLE_ROWS = 240
_FINENESS = {"day": 0, "week": 1, "month": 2, "quarter": 3, "half": 4, "year": 5}
SIDE_DATES = frozenset({"expiry", "contract", "updated"})


@dataclass(frozen=True)
class DateSource:
    """`form` is "text", "parts" or a form of date_numbers. `cells` counts dates in a sample.

    With "parts", `column` has the year, and `period` and `day` the rest. A `period` that is a
    bare number counts in `period_unit`.
    """

    column: int
    form: str
    role: str | None
    unit: str
    cells: int
    distinct: int
    period: int | None = None
    period_unit: str = ""
    day: int | None = None
    clock: int | None = None
    is_declared: bool = False

    @property
    def columns(self) -> tuple[int, ...]:
        parts = (self.column, self.period, self.day, self.clock)
        return tuple(sorted({column for column in parts if column is not None}))


@dataclass(frozen=True)
class _Sample:
    """Cells from the top of a column and from all the way down."""

    column: int
    headers: list[str]
    role: str | None
    texts: list[str]
    numbers: np.ndarray
    written_numbers: list[str]


def find_dates(grid: Grid, named: str | None = None, is_turned: bool = False) -> list[DateSource]:
    """Every source of dates, the likeliest for the table's rows first.

    In a grid that `is_turned` on its side, what stands above the dates heads other things.
    """
    height = len(grid.codes)
    size = max(20, min(_SAMPLE_ROWS, 100_000 // max(1, grid.codes.shape[1])))
    spread = np.linspace(0, height - 1, min(height, size // 2)).astype(int)
    rows = grid.codes[np.union1d(np.arange(min(height, size // 2)), spread)]
    samples = [_sample(grid, rows, column) for column in range(rows.shape[1])]

    def is_named(sample: _Sample) -> bool:
        names = [*sample.headers, column_name(grid.places[sample.column])]
        return named is not None and fold(named) in map(fold, names)

    if is_turned:
        samples = [
            one if one.role in CALENDAR_ROLES else replace(one, role=None) for one in samples
        ]
    found = (
        _years_among_periods(one) or _written(one) or _numeric(one, is_named(one), samples)
        for one in samples
    )
    sources = [_with_parts(source, samples) for source in found if source]
    if named is not None:
        chosen = [one for one in sources if any(is_named(samples[i]) for i in one.columns)]
        sources = chosen and chosen + [one for one in sources if one not in chosen]
    else:
        most = max((source.cells for source in sources), default=0)
        sources.sort(
            key=lambda source: (
                source.cells < most / 2,
                source.role in SIDE_DATES,
                source.distinct == 1,
                _FINENESS[source.unit],
                source.role != "date",
                source.role == "code",
                source.form not in ("text", "parts"),
            )
        )
    if is_turned and sources:  # a row of times further down is one of durations
        samples = [one for one in samples if abs(one.column - sources[0].column) <= 1]
    return [_with_clock(source, samples) for source in sources[:1]] + sources[1:]


def _sample(grid: Grid, rows: np.ndarray, column: int) -> _Sample:
    kinds = grid.texts.numbers
    codes = rows[:, column]
    top = grid.codes[:_TOP_ROWS, column]
    headers = grid.texts.of(top[kinds.is_text[top]])
    above = _header_cells(grid, top)
    roles = (role(text) for text in reversed(above) if len(text) < 40)
    numeric = codes[kinds.is_number[codes]]
    meaning = next(filter(None, roles), None)
    texts = grid.texts.of(codes[kinds.is_text[codes] & (codes != EMPTY)])
    if meaning in CALENDAR_ROLES and sum(map(is_whole_year, texts)) > len(texts) / 4 + 1:
        # Among so many whole years, a sample may miss the months.
        texts = grid.texts.of(pd.unique(grid.codes[:, column])[:_SAMPLE_ROWS])
        texts = [text for text in texts if text and not is_whole_year(text)]
    return _Sample(
        column,
        headers,
        meaning,
        texts,
        kinds.under_either(numeric),
        grid.texts.of(numeric[:20]),
    )


def _header_cells(grid: Grid, top: np.ndarray) -> list[str]:
    """The texts over a column's values, without the titles that an empty row sets apart."""
    kinds = grid.texts.numbers
    end = np.argmax(np.append(kinds.is_number[top], True))
    rows = np.flatnonzero(kinds.is_text[top[:end]])
    cells: list[str] = []
    last = 0
    for row, text in zip(rows.tolist(), grid.texts.of(top[rows]), strict=True):
        if (
            parse_date(text)
            or parse_period(text)
            or (cells and is_whole_year(text) and role(cells[-1]) in ("month", "quarter", "time"))
        ):
            if any(role(cell) in CALENDAR_ROLES for cell in cells):
                break
            continue
        is_set_apart = grid.lines[row] - grid.lines[last] > row - last
        cells, last = [text] if is_set_apart else [*cells, text], row
    if end < len(top) and grid.lines[end] - grid.lines[last] > end - last:
        return [cell for cell in cells if role(cell) in CALENDAR_ROLES]
    return cells


def _written(sample: _Sample) -> DateSource | None:
    dates = [parse_date(text) for text in sample.texts]
    places = [i for i, date in enumerate(dates) if date]
    if not places or len(places) < (places[-1] - places[0] + 1) / 3:
        return None
    if len(places) < len(sample.numbers) / 10:
        return None
    years_and_serials = (sample.numbers % 1 == 0) & (sample.numbers >= 1700)
    if len(places) < (~years_and_serials).sum():
        return None
    units = [date.unit for date in dates if date]
    unit = max(dict.fromkeys(units), key=units.count)
    distinct = len({sample.texts[i] for i in places})
    cells = len(places) + int(years_and_serials.sum())
    return DateSource(sample.column, "text", sample.role, unit, cells, distinct)


def _numeric(sample: _Sample, is_named: bool, samples: list[_Sample]) -> DateSource | None:
    """Prices can look like years or serials, so numbers need a date's header or even spacing."""
    is_declared = is_named or _is_headed_as_time(sample)
    found = form_of_numbers(sample.numbers, sample.written_numbers, sample.role, is_declared)
    if found is None:
        return None
    form, unit = found
    distinct = len(np.unique(sample.numbers))
    source = DateSource(sample.column, form, sample.role, unit, len(sample.numbers), distinct)
    source = _with_parts(replace(source, is_declared=is_declared), samples)
    is_stepwise = source.form == "parts" and np.ptp(sample.numbers) < 2 * distinct
    may_be_time = sample.role is None or sample.role in CALENDAR_ROLES
    is_even = may_be_time and is_evenly_spaced(sample.numbers[:_TOP_ROWS], form)
    return source if is_declared or is_stepwise or is_even else None


def _is_headed_as_time(sample: _Sample) -> bool:
    """'Trade date' and 'Month' are, but '3-month' and 'Day ahead' head prices."""
    if sample.role not in CALENDAR_ROLES | {"expiry", "updated"}:
        return False
    spare_words = 2 if sample.role in ("date", "expiry", "updated") else 0
    return any(
        role(text) == sample.role and len(stem(text, sample.role, *CALENDAR_ROLES)) <= spare_words
        for text in sample.headers
    )


def _with_parts(years: DateSource, samples: list[_Sample]) -> DateSource:
    if years.unit != "year":
        return years
    nearest = sorted(samples, key=lambda one: (abs(one.column - years.column - 0.1), one.column))
    for sample in nearest[:12]:
        unit = _named_periods(sample)
        bare_unit = None if unit or sample.column == years.column else _bare_periods(sample, years)
        if unit or bare_unit:
            source = replace(
                years,
                form="parts",
                unit=unit or bare_unit or "",
                cells=max(years.cells, len(sample.texts), len(sample.numbers)),
                distinct=years.distinct + 1,
                period=sample.column,
                period_unit=bare_unit or "",
            )
            return _with_day(source, samples)
    return years


def _named_periods(sample: _Sample, share: float = 0.4) -> str | None:
    periods = [found for text in sample.texts if (found := parse_period(text))]
    is_enough = len(periods) >= share * len(sample.texts) and sample.role not in SIDE_DATES
    if periods and is_enough and (len(set(periods)) > 1 or sample.role in CALENDAR_ROLES):
        return periods[len(periods) // 2].unit
    return None


def _bare_periods(sample: _Sample, years: DateSource) -> str | None:
    if sample.role in ("month", "quarter", "week"):
        return sample.role if _counts_to(sample, 53 if sample.role == "week" else 13) else None
    is_beside = abs(sample.column - years.column) == 1 and years.distinct <= years.cells / 2
    if (is_beside and sample.role is None) or sample.role == "time":
        for unit, last in (("quarter", 4), ("month", 12), ("week", 53)):
            if _counts_to(sample, last) and sample.numbers.max() >= last - (unit == "week"):
                return unit
    return None


def _with_day(source: DateSource, samples: list[_Sample]) -> DateSource:
    for sample in samples if source.unit == "month" else []:
        is_beside = min(abs(sample.column - column) for column in source.columns) == 1
        if is_beside and not sample.headers and _counts_to(sample, 31):
            is_day = np.mean(np.abs(np.diff(sample.numbers[:20])) == 1) > 0.6
        else:
            is_day = sample.role == "day" and _counts_to(sample, 31)
        if is_day:
            return replace(source, unit="day", day=sample.column)
    return source


def _counts_to(sample: _Sample, last: int) -> bool:
    return len(sample.numbers) > 1 and np.isin(sample.numbers, range(1, last + 1)).mean() > 0.95


def _years_among_periods(sample: _Sample) -> DateSource | None:
    """One column that names the year now and then: 2020, Jan, Feb, or 'Jan 2020', Feb, Mar."""
    unit = _named_periods(sample, share=0.25)
    if unit and any((date := parse_date(text)) and date.unit == unit for text in sample.texts):
        cells = len(sample.texts)
        return DateSource(sample.column, "parts", sample.role, unit, cells, cells, sample.column)
    return None


def _with_clock(source: DateSource, samples: list[_Sample]) -> DateSource:
    for sample in samples if source.unit == "day" else []:
        if sample.column in source.columns or sample.role in SIDE_DATES:
            continue
        clocks = sum(bool(re.match(CLOCK, text)) for text in sample.texts)
        is_numbered = sample.role == "time" and _is_headed_as_time(sample)
        is_numbered &= len(sample.numbers) > len(sample.texts)
        if clocks >= source.cells / 2 or (is_numbered and (sample.numbers % 1 == 0).all()):
            return replace(source, clock=sample.column)
    return source
