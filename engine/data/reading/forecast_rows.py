"""Rows that their publisher flags as forecasts. They are never prices."""

from dataclasses import replace

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.reading.groups import Group
from engine.data.text.headers import fold, word_set, words
from engine.data.text.vocabulary import FORECAST_WORDS
from engine.errors import InputError
from engine.phrases import count

_FORECAST_WORDS = word_set(FORECAST_WORDS)
_MOST_FLAGS = 50
_YES = {"1", "true", "yes", "y"}


def without_forecasts(table: Table, groups: list[Group]) -> tuple[list[Group], tuple[str, ...]]:
    """The groups keep their labels, so a series has one name with its forecasts and without."""
    flags = {one.name: flagged_rows(table, one, _FORECAST_WORDS, "f") for one in table.columns}
    flags = {name: is_so for name, is_so in flags.items() if is_so.any()}
    if not flags:
        return groups, ()
    is_forecast = np.any(list(flags.values()), axis=0)
    kept = [replace(group, rows=group.rows[~is_forecast[group.rows]]) for group in groups]
    left_out = sum(len(old.rows) - len(new.rows) for old, new in zip(groups, kept, strict=True))
    kept = [group for group in kept if group.rows.size]
    name = next(iter(flags))
    if not kept:
        raise InputError(
            f"Every row is flagged as a forecast under {name}, and forecasts are not prices. "
            "Change the filter, or download the observed prices."
        )
    rows = count(left_out, "row flagged as a forecast", "rows flagged as forecasts")
    return kept, (f"Left out {rows} under {name}.",) if left_out else ()


def flagged_rows(table: Table, column: Column, flags: frozenset[str], letter: str) -> np.ndarray:
    """Where the column holds one of the `flags`, or their `letter` in SDMX. May be empty."""
    header = words(column.name)
    asks = _says(column.name, flags)  # is_forecast
    if not asks and (column.kind != "labels" or column.role not in ("flag", "kind", None)):
        return np.zeros(0, bool)
    labels = table.labels(column)
    if len(labels[1]) > _MOST_FLAGS:
        return np.zeros(0, bool)
    texts = [fold(text) for text in labels[1]]
    if asks and set(texts) <= _YES | {"", "0", "false", "no", "n"}:
        is_so = [text in _YES for text in texts]
    else:
        is_sdmx = header in (["obs", "status"], ["obs", "flag"])
        is_so = [_says(text, flags) or (is_sdmx and text == letter) for text in texts]
    return np.array(is_so)[labels[0]] if any(is_so) else np.zeros(0, bool)


def _says(text: str, flags: frozenset[str]) -> bool:
    said = words(text)
    is_named = not flags.isdisjoint([*said, " ".join(said)])
    return len(said) <= 2 and is_named and {"no", "not", "non"}.isdisjoint(said)
