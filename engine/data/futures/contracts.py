"""Naming a futures contract: by its delivery month, or by its position on the curve.

A month is a whole number here, counted from January 1970 as NumPy counts it.
"""

import re

import numpy as np

from engine.data.overrides import MONTH_LETTERS
from engine.data.text.dates import parse_date

_CODE = re.compile(
    rf"(?:^|[^a-z])[@/]?[A-Z0-9]{{0,4}}[ _.-]?([{MONTH_LETTERS}]) ?(\d{{4}}|\d\d?)"
    r"(?:$|[ .^_:,-]|=F)"
)
_YEAR_AND_MONTH = re.compile(r"^(?:[A-Za-z]{1,3}(\d\d)|(\d{4}))(0[1-9]|1[0-2])(?:00|\.[A-Z]+)?$")
# Zhengzhou writes the year with one digit: SR501 is January 2025.
_SHORT_CODE = re.compile(r"^[A-Za-z]{2}(\d)(0[1-9]|1[0-2])(?:\.[A-Z]+)?$")
# Three capitals and a year are a code, unless they are a month as exchanges' own sites write it.
_MONTHS_LIKE_CODES = (
    "JAN",
    "JUN",
    "AUG",
    "NOV",
    "MRZ",
    "DEZ",
    "FEV",
    "MAJ",
    "GEN",
    "MAG",
    "GIU",
    "LUG",
)
_POSITION = re.compile(
    r"(?i)^(?:[a-z]{1,2}|[a-z]{1,3}c?(?=\d)"
    r"|.*\b(?:contract|month|nearby|position|pos|future|futures|generic))"
    r"[ _+.-]?0?(?P<place>[1-9]\d?)(?:!| comdty| \(.*\)|[ _,]+(?:settle|close|last|px_last))?$"
    r"|^(?:.*\s)?(?P<ordinal>[1-9]\d?)(?:st|nd|rd|th)\b.*$|^(?P<bare>[1-9]\d?) ?(?:m|mo|months?)?$"
)
_EXPIRED_MONTHS = 3


def months_of(dates: np.ndarray) -> np.ndarray:
    return dates.astype("datetime64[M]").astype(int)


def month_names(months: np.ndarray) -> np.ndarray:
    return months.astype("datetime64[M]").astype(str)


def delivery(label: str) -> tuple[int, int] | None:
    """For '2024-12', 'Dec 24', 'CLZ24' or 'CLZ4': a month, and how often its label recurs.

    A one-digit year recurs every 120 months, and a two-digit year every 1,200.
    """
    label = label.strip()
    if found := _YEAR_AND_MONTH.match(label):
        return _month(found[1] or found[2], int(found[3]))
    if found := _SHORT_CODE.match(label):
        return _month(found[1], int(found[2]))
    found = re.fullmatch(rf"([A-Z]{{2}}([{MONTH_LETTERS}]))(\d\d?|\d{{4}})", label)
    if found and found[1] not in _MONTHS_LIKE_CODES:
        return _month(found[3], MONTH_LETTERS.index(found[2]) + 1)
    parts = re.split(r"[\s,_()]+", label.strip("()"))
    pairs = (" ".join(parts[i : i + 2]) for i in range(len(parts) - 1))
    for text in (label, *parts, *pairs):
        date = parse_date(text)
        if date and date.unit in ("month", "day") and not re.fullmatch(r"(?i)m\d+", text):
            year, month, _ = max(date.readings[:2], key=lambda one: (one[2] == 1, one[1] > 0))
            if month:
                return _month(f"{year:02d}", month)
    if found := _CODE.search(label.upper() if label.islower() else label):
        return _month(found[2], MONTH_LETTERS.index(found[1]) + 1)
    return None


def is_short_code(label: str) -> bool:
    return bool(_SHORT_CODE.match(label))


def _month(year: str, month: int) -> tuple[int, int] | None:
    if len(year) == 4 and not 1900 < int(year) < 2200:
        return None
    full = int(year) if len(year) == 4 else 2000 + int(year)
    return (full - 1970) * 12 + month - 1, {1: 120, 2: 1200}.get(len(year), 0)


def delivery_months(months: np.ndarray, recurrence: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """A short year means the first such contract that had not expired on the date of the price."""
    earliest = months_of(dates) - np.where(recurrence > 120, 240, _EXPIRED_MONTHS)
    return np.where(
        recurrence > 0, earliest + (months - earliest) % np.maximum(recurrence, 1), months
    )


def position(label: str) -> int | None:
    """For 'F1', 'CL02', 'LCOc3', 'Contract 4' or '2nd month'."""
    found = _POSITION.match(label.strip())
    return int(found["place"] or found["ordinal"] or found["bare"]) if found else None


def are_positions(labels: list[str]) -> bool:
    """F1 could be January of a year ending in 1, but F1, F2, F3 are positions."""
    shapes = {re.sub(r"\d+(st|nd|rd|th)?", "#", label.casefold()) for label in labels}
    places = [position(label) for label in labels]
    if len(shapes) != 1 or None in places or len(set(places)) != len(places):
        return False
    return min(place or 0 for place in places) <= 3 or delivery(labels[0]) is None
