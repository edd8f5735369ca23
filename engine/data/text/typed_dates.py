"""Dates that a user types. A year, a quarter or a month stands for all of its days."""

import re
from contextlib import suppress
from datetime import date

import pandas as pd

from engine.errors import InputError

_YEAR_FIRST = re.compile(r"([12]\d{3})(?:[ -]?[Qq]([1-4])|-(\d\d?)(?:-(\d\d?))?)?")


def first_day(typed: object, strict: bool = True) -> pd.Timestamp:
    """Of "2014", "2014 Q3", "2014-07" or "2014-07-15". A date or a time stands for itself.

    Without `strict`, other text is read as pandas reads it, which takes 03/04/2014 month first.
    """
    found = _read(typed, strict)
    return found.start_time if isinstance(found, pd.Period) else found


def last_day(typed: object, strict: bool = True) -> pd.Timestamp:
    """As `first_day`, for the end of a span: "2014" gives 31 December."""
    found = _read(typed, strict)
    return found.end_time.normalize() if isinstance(found, pd.Period) else found


def _read(typed: object, strict: bool) -> pd.Period | pd.Timestamp:
    if isinstance(typed, pd.Period):
        return typed
    with suppress(TypeError, ValueError):
        if parts := _YEAR_FIRST.fullmatch(str(typed).strip()):
            year, quarter, month, day = (int(part) if part else None for part in parts.groups())
            if quarter:
                return pd.Period(year=year, quarter=quarter, freq="Q")
            start = pd.Timestamp(year, 1 if month is None else month, 1 if day is None else day)
            return start.to_period("D" if day else "M" if month else "Y")
        # pandas would take a number for nanoseconds since 1970.
        if isinstance(typed, date) or not (strict or pd.api.types.is_number(typed)):
            moment = pd.Timestamp(typed)
            if moment.year >= 1000:
                return moment.tz_localize(None)
    raise InputError(f"'{typed}' is not a date. Write it like 1994, 1994-07 or 1994-07-15.")
