"""What one cell could mean as a date. The choice between readings is made by column."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from engine.data.text.headers import fold, word_set
from engine.data.text.vocabulary import DATE_FILLERS, MONTH_NAMES, PERIOD_WORDS

Reading = tuple[int, int, int]
NO_READING: Reading = (0, 0, 0)
FIRST_YEAR, LAST_YEAR = 1700, 2199
# Written for Python's re and for Arrow's RE2 alike.
CLOCK = (
    r"(?:^|[ T_,]+)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2}(?:\.[0-9]+)?))? ?(?P<half>[AaPp]\.?[Mm]\.?)? ?"
    r"(?P<zone>(?:Z|[A-Z]{3,4})? ?(?:[-+][0-9]{1,2}:?(?:[0-9]{2})?)?)"
    r"(?: ?\([^)]*\)| [A-Z]{2,4}| Uhr)?$"
)
# A span of time in one cell is dated by its start, which is the first group.
SPAN = (
    r"([0-9]:[0-9]{2}(?:Z| ?[AaPp][Mm])?)(?: ?\([A-Z]+\))?(?: (?:-|–|to) |/|–)[0-9].*:[0-9]{2}.*$"
)
_MONTHS_IN = {"month": 1, "quarter": 3, "half": 6}
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ROMAN = {numeral: number for number, numeral in enumerate(_NUMERALS, 1)}
_FILLERS = word_set(DATE_FILLERS)
_PERIODS = {word: unit for unit, listed in PERIOD_WORDS.items() for word in word_set(listed)}
_LONGEST_DATE = 60


class DateText(NamedTuple):
    """`readings` are (year, month, day) with the day, the month or the year written first.

    A period is read as its first day. A year under 100 still needs its century.
    """

    unit: str
    readings: tuple[Reading, Reading, Reading]


def _month_table() -> dict[str, int]:
    """Full names, then each abbreviation that is clear in the first language to have it."""
    languages = [fold(line).split() for line in MONTH_NAMES.strip().split("\n")]
    table = {name: month for names in languages for month, name in enumerate(names, 1)}
    for names in languages:
        for month, name in enumerate(names, 1):
            for start in (name[:size] for size in range(3, len(name))):
                if sum(other.startswith(start) for other in names) == 1:
                    table.setdefault(start, month)
    return table


_MONTHS = _month_table()


def parse_date(text: str) -> DateText | None:
    """A bare number is never a date here, since only its column can tell."""
    if len(text) > _LONGEST_DATE:
        return None
    return _parse(re.sub(CLOCK, "", re.sub(SPAN, r"\1", text)) if ":" in text else text)


def parse_period(text: str) -> DateText | None:
    """A month, quarter, week or season without its year: 'Jan', 'M01', 'Q3', 'DJF'."""
    if text.isdecimal() or re.search(r"\d{3}", text):
        return None
    found = parse_date(f"2020 {text}")
    return found if found and found.unit not in ("day", "year") else None


@lru_cache(maxsize=2**16)
def _parse(text: str) -> DateText | None:
    if iso := re.fullmatch(r"([0-9]{4})-([0-9]{2})-([0-9]{2})", text):
        return _fixed("day", int(iso[1]), int(iso[2]), int(iso[3]))
    if tagged := re.fullmatch(r"\D*\b(\d{4}[MQK]\d\d?)\b\D*|.*\[YR(\d{4})\]", text):
        text = tagged[1] or f"y{tagged[2]}"  # statistics offices add the measure's name
    text = re.sub(r"[(\[](\w{1,4}|[a-z]+)[)\]]$|\*+$", "", fold(text)).strip()
    ends = re.split(r" (?:-|–|to|bis|au|al|a) ", text)
    if len(ends) == 2 and (start := _parse(ends[0])) and start.unit == "day":
        return _parse(ends[1])
    if re.search(r"[^\w\s./,'’°-]|\d,\d{1,3}\b|[,./-]$(?<![a-zа-я\d]\.)|^[-,.]", text):
        return None
    numbers = re.findall(r"[0-9]+", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word not in _FILLERS]
    if not numbers or len(numbers) > 3 or any(len(number) in (3, 5) for number in numbers):
        return None
    if not names:
        marks = {mark.strip() for mark in re.findall(r"(?<=\d)[^\w]+(?=\d)", text)}
        return _from_numbers(numbers, text) if len(marks) <= 1 else None
    if len(numbers) == 2 and len(names) == 2 and names[0] == "mar":  # Tuesday, in three languages
        names = names[1:]
    if len(numbers) == 3 and (
        names[0] in ("mar", "m", "月", "월") or _PERIODS.get(names[0]) == "week"
    ):
        if re.fullmatch(r"\d{4}-?w\d\d-[1-7]", text):
            return _week(*map(int, numbers))
        return _from_numbers(numbers, text) if len(names) == 1 else None
    if len(names) == 1 and (month := _MONTHS.get(names[0]) or _roman_month(names[0], numbers)):
        return _with_month(month, numbers)
    return _period(names, numbers, text)


def _roman_month(name: str, numbers: list[str]) -> int | None:
    is_week = name == "v" and len(numbers) == 2 and len(numbers[0]) == 4
    return None if is_week or max(map(len, numbers)) != 4 else _ROMAN.get(name)


def _from_numbers(numbers: list[str], text: str) -> DateText | None:
    sizes, values = [len(number) for number in numbers], [int(number) for number in numbers]
    if sizes == [4]:
        return None if text.rstrip(".").isdecimal() else _fixed("year", values[0], 1, 1)
    if len(numbers) == 2:
        is_next_year = values[1] in (values[0] + 1, (values[0] + 1) % 100)
        if sizes[0] == 4 and is_next_year and not 1 <= values[1] <= 12:
            return _fixed("year", values[0], 1, 1)
        if sizes[0] == 4 and sizes[1] <= 2:
            return _fixed("month", values[0], values[1], 1)
        if sizes[0] <= 2 and (sizes[1] == 4 or (sizes == [2, 2] and "/" in text)):
            return _fixed("month", values[1], values[0], 1, short=sizes[1] == 2)
    if len(numbers) != 3 or sizes[1] > 2:
        return None
    first, second, third = values
    if sizes[0] == 4 and sizes[2] <= 2:
        return _fixed("day", first, second, third)
    if sizes[0] > 2 or sizes[2] > 4 or (sizes[2] == 4 and third < FIRST_YEAR):
        return None
    year_first = (first, second, third) if sizes[0] == 2 and sizes[2] <= 2 else NO_READING
    if sizes[2] == 1:
        return _any_of(NO_READING, NO_READING, year_first)
    return _any_of((third, second, first), (third, first, second), year_first)


def _with_month(month: int, numbers: list[str]) -> DateText | None:
    sizes, values = [len(number) for number in numbers], [int(number) for number in numbers]
    if len(numbers) == 1:
        return _fixed("month", values[0], month, 1, short=sizes[0] <= 2)
    if len(numbers) != 2:
        return None
    if 4 in sizes:
        return _fixed("day", max(values), month, min(values))
    if sizes[1] != 2:
        return None
    year_last = (values[1], month, values[0])
    return _any_of(year_last, year_last, (values[0], month, values[1]))


def _period(names: list[str], numbers: list[str], text: str) -> DateText | None:
    """1960M01, 2020-Q1, 1T2020, Q1 20, III kw. 2020, 2020-W05, KW 5/2020."""
    if re.search(r"\b[ivx]+\d\d\b", text):  # a code, such as Eurostat's unit in "Q,I15,DE"
        return None
    romans = [str(_ROMAN[name]) for name in names if name in _ROMAN and len(names) == 2]
    names = [name for name in names if not (romans and name in _ROMAN)]
    numbers = romans + numbers
    if len(names) != 1 or names[0] not in _PERIODS or len(numbers) != 2:
        return None
    unit = _PERIODS[names[0]]
    # KW is a German calendar week, and CBS's Dutch or a Polish quarter.
    if names[0] == "kw" and not romans and not re.fullmatch(r"\d{4}kw0[1-4]|[1-4] ?kw.*", text):
        unit = "week"
    position, year = sorted(numbers, key=len)
    if len(year) not in (2, 4) or len(position) == len(year):
        return None
    if unit == "week":
        return _week(int(year), int(position), 1) if len(year) == 4 else None
    month = (int(position) - 1) * _MONTHS_IN[unit] + 1
    return _fixed(unit, int(year), month, 1, short=len(year) == 2)


def _week(year: int, week: int, weekday: int) -> DateText | None:
    try:
        date = datetime.date.fromisocalendar(year, week, weekday)
    except (ValueError, OverflowError):
        return None
    return _fixed("week", date.year, date.month, date.day)


def _fixed(unit: str, year: int, month: int, day: int, short: bool = False) -> DateText | None:
    reading = (year, month, day)
    if (year < 100) != short or not _exists(reading):
        return None
    return DateText(unit, (reading, reading, reading))


def _any_of(*readings: Reading) -> DateText | None:
    first, second, third = (one if _exists(one) else NO_READING for one in readings)
    if first == second == third == NO_READING:
        return None
    return DateText("day", (first, second, third))


def _exists(reading: Reading) -> bool:
    year, month, day = reading
    try:
        datetime.date(year + 2000 if year < 100 else year, month, day)
    except (ValueError, OverflowError):
        return False
    return year < 100 or FIRST_YEAR <= year <= LAST_YEAR
