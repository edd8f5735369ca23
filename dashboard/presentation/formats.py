"""Numbers and dates as people read them."""

import math
from dataclasses import dataclass, replace
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from engine.data.calendar.frequency import Frequency

MISSING = "–"
_SIGNIFICANT_DIGITS = 4
_MOST_DECIMALS = 12
_LARGE = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


@dataclass(frozen=True)
class Format:
    """Call it on a value. `significant` adds decimals until four digits show.

    A value under `floor` reads "<floor". A `unit` follows the number.
    """

    decimals: int = 0
    significant: bool = False
    percent: bool = False
    signed: bool = False
    grouped: bool = True
    floor: float | None = None
    unit: str = ""

    def __call__(self, value: Any) -> str:
        if not is_number(value):
            return plain(value)
        if self.floor is not None and value < self.floor:
            return f"<{self(self.floor)}"
        shown = value * (100 if self.percent else 1)
        decimals = self.decimals_for(value)
        sign = "+" if self.signed and round(shown, decimals) > 0 else ""
        digits = f"{shown:z{',' if self.grouped else ''}.{decimals}f}".replace("-", "−")
        return f"{sign}{digits}{'%' if self.percent else ''} {self.unit}".rstrip()

    def decimals_for(self, value: float) -> int:
        if not self.significant or isinstance(value, int | np.integer):
            return self.decimals
        size = abs(value) * (100 if self.percent else 1)
        if size < 10**-_MOST_DECIMALS:
            return self.decimals
        needed = _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(size))
        return min(max(needed, self.decimals), _MOST_DECIMALS)


NUMBER = Format(significant=True)
PRICE = Format(2, significant=True)
COUNT = Format()
YEAR = Format(grouped=False)
RATIO = Format(2)
PERCENT = Format(1, percent=True)
FINE_PERCENT = Format(2, percent=True)
WHOLE_PERCENT = Format(percent=True)
CHANGE = Format(1, percent=True, signed=True)
WHOLE_CHANGE = Format(percent=True, signed=True)
P_VALUE = Format(3, floor=0.001)


def price_in(unit: str) -> Format:
    """For a price in a sentence or a figure: '857.00 $/mt'."""
    return replace(PRICE, unit=unit)


def rounded(value: float, unit: str = "") -> str:
    """A forecast or a sum of money, to three significant digits: '14.7 million SOS', '2,280'."""
    if not is_number(value):
        return plain(value)
    value = float(f"{value:.3g}")
    size, word = next((each for each in _LARGE if abs(value) >= each[0]), (1.0, ""))
    magnitude = math.floor(math.log10(abs(value) / size)) if value else 2
    digits = Format(min(max(2 - magnitude, 0), _MOST_DECIMALS))(value / size)
    return " ".join(filter(None, (digits, word, unit)))


class _Rounded(Format):
    def __call__(self, value: Any) -> str:
        return rounded(value, self.unit)


def rounded_in(unit: str = "") -> Format:
    """`rounded`, for a headline figure or a column."""
    return _Rounded(significant=True, unit=unit)


def in_unit(label: str, unit: str) -> str:
    """For a header or an axis: 'Price ($/mt)'."""
    return f"{label} ({unit})" if unit else label


def is_missing(value: Any) -> bool:
    return bool(pd.isna(value)) or (isinstance(value, float) and math.isinf(value))


def is_number(value: Any) -> bool:
    if isinstance(value, float):  # these come by the thousand
        return math.isfinite(value)
    return isinstance(value, Real) and not isinstance(value, bool) and not is_missing(value)


def plain(value: Any) -> str:
    """Anything that is not a number."""
    if is_missing(value):
        return MISSING
    if isinstance(value, bool | np.bool_):
        return "Yes" if value else "No"
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)


def p_value(value: float) -> str:
    """'p = 0.042', 'p < 0.001'."""
    floor = P_VALUE.floor or 0.0
    return f"p < {P_VALUE(floor)}" if value < floor else f"p = {P_VALUE(value)}"


def level(probability: float) -> str:
    """'95%', '97.5%'."""
    return f"{100 * probability:g}%"


def period(when: pd.Timestamp, frequency: Frequency = "daily") -> str:
    """A date in a sentence, no finer than the data: '3 March 2025', 'March 2025', '2025 Q1'."""
    if frequency == "annual":
        return str(when.year)
    if frequency == "quarterly":
        return f"{when.year} Q{when.quarter}"
    month = f"{when.month_name()} {when.year}"
    return month if frequency == "monthly" else f"{when.day} {month}"


def month(date: pd.Timestamp) -> str:
    return period(date, "monthly")
