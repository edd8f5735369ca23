"""Dates written as numbers: years, 20200131, spreadsheet serials, Unix time."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data.text.dates import FIRST_YEAR, LAST_YEAR, parse_date

SERIALS = (LAST_YEAR + 1, 73_050)
DAYS_TO_1904 = 1462
_SERIAL_OF_1970 = 25_569
_SECONDS_A_DAY = 86_400
_UNIX_TICKS = {"unix seconds": 1, "unix ms": 10**3, "unix µs": 10**6, "unix ns": 10**9}
_USUAL_STEPS_IN_DAYS = [1, 2, 3, 7, 14, 28, 29, 30, 31, 90, 91, 92, 365, 366]
# Each form that is digits run together: how many digits, their groups, and those written apart.
_RUN_TOGETHER = {
    "yyyyq": (5, r"(\d{4})(\d)", r"\1Q\2"),
    "yyyyww": (6, r"(\d{4})(\d\d)", r"\1W\2"),
    "yyyymm": (6, r"(\d{4})(\d\d)", r"\1-\2"),
    "yyyymmdd": (8, r"(\d{4})(\d\d)(\d\d)", r"\1-\2-\3"),
    "ddmmyyyy": (8, r"(\d\d)(\d\d)(\d{4})", r"\1/\2/\3"),
    "ddmmyy": (6, r"(\d\d)(\d\d)(\d\d)", r"\1/\2/\3"),
    "yyyymmddhhmm": (12, r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5"),
    "yyyymmddhhmmss": (14, r"(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)", r"\1-\2-\3 \4:\5:\6"),
}


def form_of_numbers(
    numbers: np.ndarray, written: list[str], role: str | None, is_declared: bool
) -> tuple[str, str] | None:
    """The form in which nearly all these numbers are dates, and its unit."""
    if not len(numbers):
        return None

    def mostly(is_so: np.ndarray | list[bool]) -> bool:
        return bool(np.mean(is_so) >= 0.9)

    def within(low: float, high: float) -> bool:
        return mostly((numbers >= low) & (numbers <= high))

    if within(FIRST_YEAR, LAST_YEAR + 1):
        return _form_of_years(numbers % 1)
    if within(1, 13) and all(len(text.partition(".")[2]) == 4 for text in written):
        return ("mm.yyyy", "month") if all(map(parse_date, written)) else None
    if mostly(numbers % 1 == 0):
        for form, (digits, _, _) in _RUN_TOGETHER.items():
            only_under = {"yyyyq": "quarter", "yyyyww": "week"}.get(form, role)
            if role != only_under or not within(10 ** (digits - 2), 10**digits):
                continue
            if form == "ddmmyy" and (not is_declared or within(*SERIALS)):
                continue
            dates = [parse_date(text) for text in written_out(numbers, form).to_pylist()]
            if mostly([date is not None for date in dates]):
                return form, next(filter(None, dates)).unit
    if within(*SERIALS) if is_declared else within(15_000, 60_000):
        return "serial", "day"
    for form, ticks in _UNIX_TICKS.items():
        if 1e8 * ticks < np.median(numbers) and within(-2e9 * ticks, 4.2e9 * ticks):
            return form, "day"
    return None


def _form_of_years(fractions: np.ndarray) -> tuple[str, str] | None:
    hundredths = np.round(100 * fractions, 6)
    if (hundredths == 0).mean() >= 0.9:
        return "year", "year"
    if np.isin(hundredths, [10, 20, 30, 40]).all() and len(set(hundredths)) > 1:
        return "yyyy.q", "quarter"
    if np.isin(hundredths, range(1, 13)).all():
        return "yyyy.mm", "month"
    twenty_fourths = 24 * fractions
    if np.abs(twenty_fourths - np.round(twenty_fourths)).max() < 0.15:
        return "fractional year", "month"
    return None


def is_evenly_spaced(numbers: np.ndarray, form: str) -> bool:
    steps = np.diff(numbers)
    moves = steps[steps != 0]
    if not len(moves) or len(numbers) < 3:
        return form == "yyyymmdd" and len(numbers) > 1
    if form == "year":
        return max(np.mean(moves == 1), np.mean(moves == -1)) >= 0.8
    is_ordered = max(np.mean(moves > 0), np.mean(moves < 0)) >= 0.85
    if form == "serial":
        is_usual = np.isin(np.abs(moves), _USUAL_STEPS_IN_DAYS) | (np.abs(moves) < 1)
        return is_ordered and is_usual.mean() >= 0.8 and len(moves) > 3
    return is_ordered and (form in _RUN_TOGETHER or len(moves) > 7)


def counts_from_1904(serials: np.ndarray) -> bool:
    """Counted from 1900, their Mondays to Fridays would be Tuesdays to Saturdays."""
    days = np.unique(serials[(serials > SERIALS[0]) & (serials < SERIALS[1])].astype(int))
    saturday, sunday, monday, *others = np.bincount(days % 7, minlength=7)
    return bool(min(saturday, *others) >= 3 and sunday + monday <= saturday / 50)


def written_out(numbers: np.ndarray, form: str) -> pa.Array:
    """As text that date_text reads, and '' where a number is no date."""
    is_date = np.abs(numbers) < 9e18
    if form == "serial":
        is_date &= (numbers >= SERIALS[0]) & (numbers <= SERIALS[1])
    numbers = np.where(is_date, numbers, 0)
    if form in _RUN_TOGETHER:
        digits, groups, apart = _RUN_TOGETHER[form]
        padded = pc.utf8_lpad(pa.array(numbers.astype(np.int64)).cast(pa.string()), digits, "0")
        texts = pc.replace_substring_regex(padded, f"^{groups}$", apart)
    elif form == "serial":
        texts = _clock_times((numbers - _SERIAL_OF_1970) * _SECONDS_A_DAY, "")
    elif form in _UNIX_TICKS:
        is_date &= np.abs(numbers / _UNIX_TICKS[form]) < 7e9
        texts = _clock_times(np.where(is_date, numbers / _UNIX_TICKS[form], 0), "Z")
    else:
        texts = pa.array([_year_and_part(number, form) for number in numbers], pa.string())
    return pc.if_else(is_date, texts, "")


def _clock_times(seconds: np.ndarray, zone: str) -> pa.Array:
    stamps = pa.array(np.round(seconds).astype(np.int64), pa.timestamp("s"))
    return pc.binary_join_element_wise(stamps.cast(pa.string()), zone, "")


def _year_and_part(number: float, form: str) -> str:
    whole, fraction = int(number), number % 1
    return {
        "year": "" if fraction else f"{whole}年",
        "yyyy.q": f"{whole}Q{round(10 * fraction)}",
        "yyyy.mm": f"{whole}M{round(100 * fraction)}",
        "mm.yyyy": f"{round(10_000 * fraction)}M{whole}",
        "fractional year": f"{whole}M{round(24 * fraction) // 2 + 1}",
    }[form]
