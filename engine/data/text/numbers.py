"""What a cell is worth under each decimal mark. The choice between them is made by column."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data.text.vocabulary import CURRENCIES, MEASURES, MISSING_MARKERS

_CURRENCY = rf"(?:[a-z]{{0,3}}\p{{Sc}}|(?:{'|'.join(CURRENCIES.split())})\.?)"
PER_MEASURE = rf"/ ?(?:\d+ ?)?(?:{'|'.join(MEASURES.split())})(?: ?bags?)?"
_FLAG = r"(?:\*+|[†‡]| ?\((?:[a-z]{1,4}|\d)\)| ?\[\w{1,4}\]| [bdefprsu]{1,3}|[eprs])"
_DRESSED = (
    rf"^'?(?P<before>\(?[-+]? ?{_CURRENCY}? ?[-+(]?)"
    r"(?P<digits>\d(?:[\d.,' ]*\d)?|[.,]\d+)(?:[.,]-)?\.?(?P<exponent>e[-+]?\d{1,3})?"
    rf"(?P<after> ?(?:{_CURRENCY}(?: ?/ ?\pL+)?| ?{PER_MEASURE}|%|k)?[-)]?){_FLAG}?$"
)
_UNDER_POINT = r"^(\d*|[1-9]\d{0,2}(,\d\d)*(,\d{3})+|[1-9]\d{0,2}([ ']\d{3})+)(\.\d+)?$"
_UNDER_COMMA = r"^(\d*|[1-9]\d{0,2}(\.\d{3})+|[1-9]\d{0,2}([ ']\d{3})+)(,\d+)?$"
# Grain exchanges write 450 2/8 cents as 450'2 or 450-2.
_EIGHTHS = r"^(?P<whole>\d{3}|1[0-7]\d\d)['-](?P<eighths>[0246])s?$"
_FRACTION = r"^(?P<whole>\d{1,6})[ -](?P<over>[1-9]\d?)/(?P<under>2|4|8|16|32|64)s?$"
_MARKERS = "|".join(map(re.escape, MISSING_MARKERS.split()))
_MISSING = rf"^([-–—.,…:_*?/ ]*|: ?[a-z]{{1,2}}|#n/a .*|{_MARKERS})$"


@dataclass(frozen=True)
class Numbers:
    """One entry a text. `point` and `comma` are NaN where the text is no number under that mark."""

    point: np.ndarray
    comma: np.ndarray
    is_missing: np.ndarray
    is_percent: np.ndarray
    is_forecast: np.ndarray

    @cached_property
    def is_number(self) -> np.ndarray:
        return ~(np.isnan(self.point) & np.isnan(self.comma))

    @cached_property
    def is_text(self) -> np.ndarray:
        return ~self.is_number & ~self.is_missing

    @cached_property
    def only_under(self) -> np.ndarray:
        """1 for a number only under a decimal point, -1 only under a comma, and otherwise 0."""
        return np.isnan(self.comma).astype(np.int8) - np.isnan(self.point)

    def under_either(self, codes: np.ndarray) -> np.ndarray:
        return np.where(np.isnan(self.point[codes]), self.comma[codes], self.point[codes])


def parse_numbers(strings: pa.Array, stored: np.ndarray) -> Numbers:
    point, comma = np.full(len(strings), np.nan), np.full(len(strings), np.nan)
    is_missing, is_percent = np.zeros(len(strings), bool), np.zeros(len(strings), bool)

    is_plain = _matches(strings, r"^-?[0-9]+(\.[0-9]+)?$")
    plain = strings.filter(is_plain)
    point[is_plain] = values = plain.cast(pa.float64()).to_numpy()
    dot = pc.find_substring(plain, ".").to_numpy()
    could_be_thousands = (pc.binary_length(plain).to_numpy() - dot == 4) & (np.abs(values) >= 1)
    could_be_thousands &= np.abs(values) < 1000
    thousands = np.round(np.where(could_be_thousands, values, np.nan) * 1000)
    comma[is_plain] = np.where(dot < 0, values, thousands)

    rest = np.flatnonzero(~is_plain)
    rest = rest[~_matches(strings.take(rest), r"\d:\d\d")]  # times can be as many as the rows
    texts = _normalised(strings.take(rest))
    is_missing[rest] = _matches(texts, _MISSING)
    point[rest], comma[rest], is_percent[rest] = _dressed(texts)

    is_forecast = np.zeros(len(strings), bool)
    is_forecast[rest] = _matches(texts, r"\d( [bdeprsu]*f[bdeprsu]*| ?\(f\))$")

    is_stored = ~np.isnan(stored)
    point[is_stored] = comma[is_stored] = stored[is_stored]
    point[np.isinf(point)] = comma[np.isinf(comma)] = np.nan
    return Numbers(point, comma, is_missing, is_percent, is_forecast)


def _normalised(texts: pa.Array) -> pa.Array:
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        texts = pc.replace_substring_regex(texts, r"(\d) ?([¼½¾⅛⅜⅝⅞])", r"\1 \2")
        texts = pc.replace_substring(pc.utf8_normalize(texts, "NFKC"), "\u2044", "/")
        texts = pc.replace_substring_regex(texts, "[−–‐‑]", "-")
        texts = pc.replace_substring(texts, "’", "'")
        texts = pc.replace_substring(texts, "c\u030c", "č")
    return pc.utf8_lower(texts)


def _dressed(texts: pa.Array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Numbers with signs, thousands marks, currencies, exponents and footnote flags."""
    point, comma = np.full(len(texts), np.nan), np.full(len(texts), np.nan)
    is_percent = np.zeros(len(texts), bool)
    is_bare = _matches(texts, r"^[\d.,]*\d$")  # most are, and matching is faster than extracting
    point[is_bare], comma[is_bare] = _under_each_mark(texts.filter(is_bare), "")

    found = ~is_bare & _matches(texts, _DRESSED)
    before, digits, exponent, after = pc.extract_regex(texts.filter(found), _DRESSED).flatten()
    is_negative = _matches(before, r"[-(]") | _matches(after, "-")
    factor = np.where(is_negative, -1, 1) * np.where(_matches(after, "^ ?k$"), 1000, 1)
    point[found], comma[found] = (factor * one for one in _under_each_mark(digits, exponent))
    is_percent[found] = _matches(after, "%")

    found = _matches(texts, _EIGHTHS)
    whole, eighths = pc.extract_regex(texts.filter(found), _EIGHTHS).flatten()
    point[found] = comma[found] = _floats(whole) + _floats(eighths) / 8

    rows = np.flatnonzero(_matches(texts, _FRACTION))
    whole, over, under = map(_floats, pc.extract_regex(texts.take(rows), _FRACTION).flatten())
    is_proper = over < under
    point[rows[is_proper]] = comma[rows[is_proper]] = (whole + over / under)[is_proper]
    return point, comma, is_percent


def _under_each_mark(digits: pa.Array, exponent: pa.Array | str) -> tuple[np.ndarray, np.ndarray]:
    def value(pattern: str, thousands: str) -> np.ndarray:
        bare = pc.if_else(pc.match_substring_regex(digits, pattern), digits, None)
        for mark in (thousands, " ", "'"):
            bare = pc.replace_substring(bare, mark, "")
        return _floats(
            pc.binary_join_element_wise(pc.replace_substring(bare, ",", "."), exponent, "")
        )

    return value(_UNDER_POINT, ","), value(_UNDER_COMMA, ".")


def _floats(strings: pa.Array) -> np.ndarray:
    return strings.cast(pa.float64()).to_numpy(zero_copy_only=False)


def _matches(strings: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(strings, pattern).to_numpy(zero_copy_only=False)
