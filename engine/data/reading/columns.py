"""Finding a column by name, and telling prices from the other numbers in a table."""

import difflib
from collections.abc import Callable, Sequence

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.overrides import Ambiguity
from engine.data.text.headers import (
    CALENDAR_ROLES,
    fold,
    role,
    stem,
    without_brackets,
    word_set,
    words,
)
from engine.data.text.kinds import names_no_price
from engine.data.text.vocabulary import COUNTER_WORDS
from engine.errors import InputError
from engine.phrases import listing

CLOSING_ROLES = ("settle", "close", "last")
BESIDE_A_CLOSE = frozenset({*CLOSING_ROLES, "open", "high", "low", "adjusted", "previous", "quote"})
LABEL_ROLES = frozenset({"subject", "kind", "unit", "symbol", "contract", "code"})
_COUNTER_WORDS = word_set(COUNTER_WORDS)
_SPELLINGS: tuple[Callable[[str], object], ...] = (
    str,
    fold,
    lambda text: words(text) or text,
    lambda text: words(without_brackets(text)) or text,
)


def matching(columns: Sequence[Column], name: str) -> list[Column]:
    """The columns with this header, spelt as nearly as any is. Any header row will do."""
    for spelt in _SPELLINGS:
        wanted = spelt(name)
        found = [column for column in columns if spelt(column.name) == wanted] or [
            column
            for column in columns
            if wanted in map(spelt, [*column.aliases, " ".join(column.aliases[:2])])
        ]
        if found:
            return found
    return []


def nearest_first(names: Sequence[str], wanted: str) -> list[str]:
    def distance(name: str) -> tuple[bool, bool]:
        likeness = difflib.SequenceMatcher(None, fold(wanted), fold(name)).quick_ratio()
        return fold(wanted) not in fold(name), likeness < 0.8

    return sorted(names, key=distance)


def named_columns(table: Table, name: str) -> list[Column]:
    found = matching(table.columns, name)
    if not found:
        names = nearest_first([column.name for column in table.numbers], name)
        message = f"There is no column {name}. The columns with numbers are {listing(names, 12)}."
        raise Ambiguity(message, "columns", names)
    numeric = [column for column in found if column.kind == "numbers"]
    if not numeric:
        raise InputError(f"The column {found[0].name} holds no prices. Choose another.")
    return numeric


def price_columns(table: Table, are_returns: bool) -> list[Column]:
    """Every column of numbers that is not a code, a count, a change or the like."""
    if are_returns:
        changes = [column for column in table.numbers if _is_change(table, column)]
        if changes:
            return changes
    prices = [column for column in table.numbers if not _is_auxiliary(table, column)]
    if prices:
        return prices
    changes = [column for column in table.numbers if _is_change(table, column)]
    return changes if changes == table.numbers else []


def is_label(column: Column) -> bool:
    """Text, or numbers under a name such as 'market_id' or 'contract'."""
    if column.kind != "numbers":
        return column.kind != "empty"
    return column.role == "code" or (
        column.role in LABEL_ROLES and not stem(column.name, column.role)
    )


def _is_change(table: Table, column: Column) -> bool:
    kinds = table.grid.texts.numbers
    is_percent = kinds.is_percent[column.codes].sum() > kinds.is_number[column.codes].sum() / 2
    return column.role == "change" or is_percent


def _is_auxiliary(table: Table, column: Column) -> bool:
    if _is_change(table, column) or _is_counter(table, column):
        return True
    if names_no_price(column.name) and len(table.numbers) > 1:
        return True
    if is_label(column):
        return len(table.numbers) > 1 or column.role == "code"
    if column.role == "volume":
        return not any(role(word) == "price" and word != "px" for word in words(column.name))
    if column.role in CALENDAR_ROLES | {"flag", "updated", "expiry"}:
        return _COUNTER_WORDS.issuperset(stem(column.name, str(column.role), *CALENDAR_ROLES))
    return False


def _is_counter(table: Table, column: Column) -> bool:
    name_words = [word for word in words(column.name) if not word.isdecimal()]
    if len(table.numbers) == 1 or (column.aliases and not _COUNTER_WORDS.issuperset(name_words)):
        return False
    steps = np.diff(table.grid.texts.numbers.point[column.codes[:1000]])
    return len(steps) > 1 and bool(np.mean(np.abs(steps) == 1) > 0.8) and np.median(steps) != 0
