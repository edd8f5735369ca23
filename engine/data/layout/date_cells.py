"""Each row's date cell, or cells, parsed as far as they can be without knowing the order."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.data.cells.grid import Grid
from engine.data.layout.date_columns import DateSource
from engine.data.layout.date_numbers import DAYS_TO_1904, counts_from_1904, written_out
from engine.data.layout.date_parts import joined_parts
from engine.data.text.dates import (
    CLOCK,
    FIRST_YEAR,
    LAST_YEAR,
    NO_READING,
    SPAN,
    DateText,
    parse_date,
)
from engine.phrases import count

_YEAR_AND_NUMERAL = re.compile(r"(?P<before>[IVX]+)\W+\d{4}|\d{4}\W+(?P<after>[IVX]+)")
_TWO_YEARS = re.compile(r"(\d{4}) ?[-/–] ?(\d\d|\d{4})\*?")
_BUDDHIST, _BUDDHIST_LEAD = re.compile(r"(?<!\d)25\d\d(?!\d)"), 543
_SLOT_SECONDS = {48: 1800, 50: 1728, 96: 900, 100: 864}  # a day is longer when the clocks go back
_FROM_1904 = (
    "1904, since from 1900 the week would run from Tuesday to Saturday. If it does, format the "
    "column as dates and save the file again."
)
_NO_DATE = DateText("", (NO_READING, NO_READING, NO_READING))


@dataclass(frozen=True)
class DateCells:
    """`codes`, `seconds` and `offsets` have an entry a row. The rest have one a distinct day.

    `units` is '' for a cell that is no date, and `offsets` is NaN where no zone is written.
    Without any times or zones, `seconds` and `offsets` are None.
    """

    codes: np.ndarray
    seconds: np.ndarray | None
    offsets: np.ndarray | None
    texts: list[str]
    units: np.ndarray
    readings: np.ndarray
    notes: tuple[str, ...]

    @cached_property
    def is_dated(self) -> np.ndarray:
        return (self.units != "")[self.codes]


def date_cells(grid: Grid, source: DateSource) -> DateCells:
    notes: tuple[str, ...] = ()
    if source.form == "parts":
        joined, codes, notes = joined_parts(grid, source)
        strings = pa.array(joined, pa.string())
    else:
        strings, codes, notes = _cells(grid, source)
    days, seconds, offsets = strings, None, None
    if pc.any(pc.match_substring(strings, ":")).as_py():
        some = strings.take(np.arange(0, len(strings), 1 + len(strings) // 100))
        if pc.any(pc.match_substring_regex(some, SPAN)).as_py():
            strings = pc.replace_substring_regex(strings, SPAN, r"\1")
        days, clock, zones = _split_off_clock(strings)
        seconds, offsets = clock[codes], None if np.isnan(zones).all() else zones[codes]
    encoded = days.dictionary_encode()
    texts = encoded.dictionary.to_pylist()
    crop_years = _as_crop_years(texts)
    if crop_years != texts:
        notes = ("A year such as 2019/20 was dated 1 January of its first year.",)
    dates = [parse_date(text) or _NO_DATE for text in _as_quarters(crop_years)]
    notes += _from_buddhist_era(texts, dates)
    return DateCells(
        encoded.indices.to_numpy()[codes],
        seconds if source.clock is None else _clock_column(grid, source.clock),
        offsets,
        texts,
        np.array([date.unit for date in dates]),
        np.array([date.readings for date in dates]),
        notes,
    )


def _cells(grid: Grid, source: DateSource) -> tuple[pa.Array, np.ndarray, tuple[str, ...]]:
    codes, distinct = pd.factorize(grid.codes[:, source.column])
    strings, kinds = grid.texts.strings.take(distinct), grid.texts.numbers
    numbers = kinds.under_either(distinct)
    is_number = ~np.isnan(numbers)
    later = DAYS_TO_1904 * grid.texts.is_from_1904
    notes: tuple[str, ...] = ()
    if source.form == "serial":
        start = "1904." if later else "1900."
        if not later and counts_from_1904(numbers[is_number]):
            later, start = DAYS_TO_1904, _FROM_1904
        notes = (f"The dates were read as spreadsheet serial numbers, counted from {start}",)
    if source.form != "text":
        written = written_out(numbers + later * (source.form == "serial"), source.form)
        return pc.if_else(is_number, written, strings), codes, notes
    # A spreadsheet turns only some of a column into serials, and yearly rows can precede months.
    is_year = (numbers >= FIRST_YEAR) & (numbers <= LAST_YEAR) & (numbers % 1 == 0)
    for form, is_so in (("year", is_year), ("serial", (numbers > 15_000) & (numbers < 60_000))):
        if is_so.any():
            written = written_out(numbers[is_so] + later * (form == "serial"), form)
            strings = pc.replace_with_mask(strings, is_so, written)
    return strings, codes, notes


def _from_buddhist_era(texts: list[str], dates: list[DateText]) -> tuple[str, ...]:
    """Fills in the `dates` that a Thai computer wrote, where they carry on from the others."""
    unread = [i for i, date in enumerate(dates) if not date.unit and _BUDDHIST.search(texts[i])]
    if not unread:
        return ()
    newest, changed = max(max(date.readings)[0] for date in dates), []
    for i in unread:
        date = parse_date(_BUDDHIST.sub(lambda year: str(int(year[0]) - _BUDDHIST_LEAD), texts[i]))
        if date and newest - 1 <= max(date.readings)[0] <= min(newest + 5, pd.Timestamp.now().year):
            dates[i] = date
            changed.append(texts[i])
    if not changed:
        return ()
    return (
        f"Took {count(len(changed), 'date')} such as {changed[0]} to be in the Buddhist era, and "
        f"went back {_BUDDHIST_LEAD} years.",
    )


def _as_crop_years(texts: list[str]) -> list[str]:
    """2010/11 alone is November, but among 2011/12 and 2012/13 it is a year."""
    pairs = list(map(_TWO_YEARS.fullmatch, texts))
    follows = [(int(pair[1]) + 1) % 100 == int(pair[2]) % 100 for pair in pairs if pair]
    if len(follows) < 2 or not all(follows):
        return texts
    return [f"{pair[1]}年" if pair else text for pair, text in zip(pairs, texts, strict=True)]


def _as_quarters(texts: list[str]) -> list[str]:
    """Roman numerals are months, unless they stop at IV year after year."""
    found = list(map(_YEAR_AND_NUMERAL.fullmatch, texts))
    numerals = [one["before"] or one["after"] for one in found if one]
    if len(numerals) < 3 or not {"IV"} <= set(numerals) <= {"I", "II", "III", "IV"}:
        return texts
    return [f"{text} Q" if one else text for one, text in zip(found, texts, strict=True)]


def _split_off_clock(strings: pa.Array) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    """The day's text, the seconds since midnight, and the zone's offset in seconds."""
    # Days and times repeat far more than stamps do, so each half is parsed once. The cut is
    # made at a fixed place where it can be, since a regular expression is ten times slower.
    is_fixed = pc.match_substring_regex(strings, r"^[0-9./-]{10}[ T][0-9]{1,2}:")
    is_loose = pc.invert(is_fixed)
    loose = strings.filter(is_loose)
    loose_days = pc.replace_substring_regex(loose, CLOCK, "")
    loose_clocks = pc.extract_regex(
        loose, r"(?P<clock>(?:^|[ T_,])[0-9]{1,2}:[0-9]{2}.*)"
    ).flatten()
    days = pc.replace_with_mask(pc.utf8_slice_codeunits(strings, 0, 10), is_loose, loose_days)
    clocks = pc.utf8_slice_codeunits(strings, 10)
    clocks = pc.replace_with_mask(
        clocks, is_loose, loose_clocks[0].fill_null("")
    ).dictionary_encode()
    times = np.array([_time(text) for text in clocks.dictionary.to_pylist()])
    return days, *times[clocks.indices.to_numpy()].T


def _time(text: str) -> tuple[float, float]:
    found = re.search(CLOCK, text)
    if not found:
        return 0, np.nan
    hour = int(found["hour"])
    if found["half"]:
        hour = hour % 12 + (12 if found["half"][0] in "Pp" else 0)
    seconds = min(3600 * hour + 60 * int(found["minute"]) + float(found["second"] or 0), 86_399.999)
    if zone := re.search(r"([-+])(\d\d?):?(\d\d)?$", found["zone"]):
        return seconds, int(f"{zone[1]}1") * (3600 * int(zone[2]) + 60 * int(zone[3] or 0))
    return seconds, 0 if found["zone"].strip() in ("Z", "UTC", "GMT") else np.nan


def _clock_column(grid: Grid, column: int) -> np.ndarray:
    """Times as 10:30, as the numbers 103000, 1030 or 10, or as numbered half or quarter hours."""
    codes, distinct = pd.factorize(grid.codes[:, column])
    numbers = grid.texts.numbers.point[distinct]
    if np.isnan(numbers).mean() > 0.5:
        return np.array([_time(text)[0] for text in grid.texts.of(distinct)], float)[codes]
    numbers = np.nan_to_num(numbers).clip(0, 240_000)
    last = int(numbers.max())
    if last in _SLOT_SECONDS and np.isin(np.arange(1, last + 1), numbers).all():
        return np.clip((numbers - 1) * _SLOT_SECONDS[last], 0, 86_399)[codes]
    numbers *= 10_000 if numbers.max() <= 25 else 100 if numbers.max() <= 2400 else 1
    seconds = numbers // 10_000 * 3600 + numbers // 100 % 100 * 60 + numbers % 100
    return np.minimum(seconds, 86_399)[codes]
