"""Counts, lists and dates as they read in a sentence."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # --help does not wait for it
    import pandas as pd


def count(number: int, noun: str, plural: str | None = None) -> str:
    """'1 price', '1,200 prices'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Sequence[str], most: int = 5) -> str:
    """'a, b and c', or 'a, b and 7 more' past `most` items. Semicolons part items with commas."""
    shown = list(items[:most])
    mark = "; " if any(", " in item for item in shown) else ", "
    if len(items) > most:
        shown.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [mark.join(shown[:-1]), *shown[-1:]]))


def day(date: "pd.Timestamp") -> str:
    return f"{date:%Y-%m-%d}"


def days(dates: Iterable["pd.Timestamp"], most: int = 5) -> str:
    return listing([day(date) for date in dates], most)


def period_label(date: "pd.Timestamp", frequency: str) -> str:
    """As a user would type it: '2008-10', '2008 Q4'."""
    if frequency == "quarterly":
        return f"{date.year} Q{date.quarter}"
    return date.strftime({"weekly": "%Y-%m-%d", "monthly": "%Y-%m", "annual": "%Y"}[frequency])
