"""Which columns are an open, a high, a low and a close."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.reading.columns import BESIDE_A_CLOSE, CLOSING_ROLES
from engine.data.text.headers import stem, words
from engine.errors import InputError

_SAMPLE_ROWS = 5000
_PLAIN_WORDS = {"plus", "du", "de", "di", "jour", "day", "daily", "en", "trade", "traded", "modal"}


@dataclass(frozen=True)
class Quotes:
    """One instrument's columns. `members` are all that belong to it, the close among them."""

    close: Column
    open: Column | None
    high: Column | None
    low: Column | None
    members: tuple[Column, ...]
    notes: tuple[str, ...] = ()

    @property
    def is_bars(self) -> bool:
        return None not in (self.open, self.high, self.low)


def find_quotes(table: Table, prices: list[Column]) -> list[Quotes]:
    """By name, with 'WTI High' and 'Brent High' apart, or else by how the numbers behave."""
    instruments: dict[tuple[str, ...], list[Column]] = defaultdict(list)
    for column in prices:
        if column.role in BESIDE_A_CLOSE | {"price"} or column.role is None:
            instruments[_instrument(column)].append(column)
    if [sum(column.role == one for column in prices) for one in ("high", "low")] == [1, 1]:
        whole = _by_name(table, prices, is_whole_table=True)
        if whole is not None and whole.high is not None:
            guess = None if whole.open else _by_behaviour(table, prices)
            return [guess if guess and guess.close is whole.close else whole]
    found = [quotes for group in instruments.values() if (quotes := _by_name(table, group))]
    if not found and (quotes := _by_behaviour(table, prices)):
        return [quotes]
    return found


def _instrument(column: Column) -> tuple[str, ...]:
    return tuple(w for w in stem(column.name, "price", *BESIDE_A_CLOSE) if w not in _PLAIN_WORDS)


def _sample(table: Table, column: Column) -> np.ndarray:
    """Any one decimal mark will do for comparing columns, so no question is asked here."""
    kinds, codes = table.grid.texts.numbers, column.codes[:_SAMPLE_ROWS]
    return (kinds.comma if table.marks[1] > table.marks[0] else kinds.point)[codes]


def _mostly_at_least(upper: np.ndarray, lower: np.ndarray, share: float) -> bool:
    is_known = ~np.isnan(upper + lower) & (upper != 0) & (lower != 0)
    return not is_known.any() or np.mean(upper[is_known] >= lower[is_known]) >= share


def _by_name(table: Table, group: list[Column], is_whole_table: bool = False) -> Quotes | None:
    def having(*roles: str | None) -> list[Column]:
        return [column for role in roles for column in group if column.role == role]

    if len(group) < 2 or any(len(having(role)) > 1 for role in ("open", "high", "low")):
        return None
    first, high, low = (next(iter(having(role)), None) for role in ("open", "high", "low"))
    closes = having(*CLOSING_ROLES)
    if high is None or low is None:
        if not closes or len(closes) > len({column.role for column in closes}):
            return None
        return _quotes(table, closes, first, None, None, having(*BESIDE_A_CLOSE))
    highs, lows = _sample(table, high), _sample(table, low)
    if not _mostly_at_least(highs, lows, 0.5):
        return None

    def is_within(column: Column) -> bool:
        values = _sample(table, column)
        return _mostly_at_least(highs, values, 0.6) and _mostly_at_least(values, lows, 0.6)

    if is_whole_table:
        closes = [one for one in closes if is_within(one) or _instrument(one) == _instrument(high)]
    if not closes:
        closes = [one for one in having("price", None) if is_within(one)]
        bare = [one for one in closes if one.role == "price" and not _instrument(one)]
        closes = bare or closes or having("adjusted")
        if len(closes) != 1:
            return None
    members = group if first is not None else [*having(*BESIDE_A_CLOSE), *closes]
    return _quotes(table, closes, first, high, low, members)


def _quotes(
    table: Table,
    closes: list[Column],
    first: Column | None,
    high: Column | None,
    low: Column | None,
    members: list[Column],
) -> Quotes:
    filled = [np.count_nonzero(np.nan_to_num(_sample(table, column))) for column in closes]
    close = next(one for one, size in zip(closes, filled, strict=True) if size >= 0.9 * max(filled))
    others = [column.name for column in closes if column is not close]
    notes = (f"The price is {close.name}, not {' or '.join(others)}.",) if others else ()
    return Quotes(close, first, high, low, tuple(members), notes)


def _by_behaviour(table: Table, prices: list[Column]) -> Quotes | None:
    """Find the bar's columns from their values, where the header is missing or not understood.

    A high and a low enclose the other two, and an open stays near the close before it.
    """
    is_wide = len(prices) > 7 and table.header_line is not None
    if len(prices) < 4 or is_wide or len(table.times) < 20:
        return None
    order = np.argsort(table.times[:_SAMPLE_ROWS], kind="stable")
    samples = [_sample(table, column)[order] for column in prices[:5]]
    for first, high, low, close in permutations(range(len(samples)), 4):
        o, h, lo, c = samples[first], samples[high], samples[low], samples[close]
        is_known = ~np.isnan(o + h + lo + c)
        if is_known.sum() < 20 or {first, high, low, close} not in ({0, 1, 2, 3}, {1, 2, 3, 4}):
            continue
        o, h, lo, c = o[is_known], h[is_known], lo[is_known], c[is_known]
        if np.mean((h >= np.maximum(o, c)) & (lo <= np.minimum(o, c))) < 0.8:
            continue
        overnight, within_day = np.abs(o[1:] - c[:-1]).mean(), np.abs(c - o).mean()
        is_two_sided = 0.2 < np.mean(c > o) / max(np.mean(c != o), 1e-9) < 0.8
        if is_two_sided and overnight < 0.6 * np.abs(c[1:] - o[:-1]).mean() and within_day > 0:
            chosen = [prices[i] for i in (close, first, high, low)]
            names = [column.name for column in chosen]
            note = (
                f"From how they move, {names[1]}, {names[2]}, {names[3]} and {names[0]} were "
                "taken as the open, high, low and close."
            )
            return Quotes(chosen[0], chosen[1], chosen[2], chosen[3], tuple(prices), (note,))
    return None


def refuse_missing_close(prices: list[Column]) -> None:
    if {column.role for column in prices} == {"open", "high", "low"} and all(
        len(words(column.name)) < 3 for column in prices
    ):
        raise InputError(
            "The table has an open, a high and a low, but no closing or settlement prices. "
            "Download it again with them, or choose one of the other columns."
        )
