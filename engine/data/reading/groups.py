"""The series of a long table: filtering its rows, and finding the labels that tell them apart."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.data import limits
from engine.data.cells.grid import EMPTY
from engine.data.layout.table import Column, Table, filled_down
from engine.data.overrides import Ambiguity
from engine.data.reading.columns import is_label, matching, nearest_first
from engine.data.text.headers import CALENDAR_ROLES, fold, is_row_number, role, stem
from engine.errors import InputError
from engine.phrases import listing

# These make a new series even where dates do not clash: shillings must not follow dollars.
_ALWAYS_KEYS = ("subject", "unit", "kind")
_NEVER_KEYS = CALENDAR_ROLES | {"updated", "volume", "change"}
# Of two labels that say the same, the one whose role comes later here names the series.
_NAMING_ORDER = ("code", "flag", "expiry", "unit", "kind", None, "symbol", "contract", "subject")
_MANY_REPEATS = 0.1
_SAMPLE_ROWS = 5000
_DENSE = 4  # up to this many possible numbers a row, marking them beats hashing them


@dataclass(frozen=True)
class Group:
    """`rows` are the table's rows of one series, by date and then as in the file."""

    labels: dict[str, str]
    rows: np.ndarray
    is_of_whole_years: bool = False


def with_merged_labels(table: Table) -> Table:
    """A label written once above a block of rows holds for the block."""
    sparse = [
        column
        for column in table.columns
        if column.kind == "labels" and column.role != "flag" and column.codes[0] != EMPTY
        if np.mean(column.codes == EMPTY) >= 0.5
    ]
    if not sparse:
        return table
    columns = tuple(
        replace(one, codes=filled_down(one.codes)) if one in sparse else one
        for one in table.columns
    )
    times = pd.factorize(table.times)[0]

    def repeats(some: Sequence[Column]) -> int:
        return _repeats(times, *(one.codes for one in some if is_label(one)))

    if repeats(columns) >= repeats(table.columns) / 2:
        return table
    note = f"Empty cells under {listing([one.name for one in sparse])} took the label above them."
    return replace(table, columns=columns, notes=(*table.notes, note))


def filtered_rows(
    table: Table,
    where: Sequence[tuple[str, str]],
    widened: Callable[[Table, Column, np.ndarray], np.ndarray],
) -> np.ndarray:
    """`widened` adds to the rows that match a label those that mean the same."""
    is_kept = np.ones(len(table.times), bool)
    for name, wanted in where:
        found = matching(table.columns, name)
        if len(found) != 1:
            names = [column.name for column in table.columns if is_label(column)]
            way_out = f"Filter by {listing(names, 12)}." if names else "Remove the filter."
            raise InputError(f"There is no one column {name} to filter by. {way_out}")
        codes, labels = table.labels(found[0])
        spellings = {fold(wanted).rstrip("."), fold(wanted).removesuffix(".0")}
        is_wanted = np.array([fold(label).rstrip(".") in spellings for label in labels])[codes]
        if is_wanted.any():
            is_wanted = widened(table, found[0], is_wanted)
        if not (is_kept & is_wanted).any():
            there = nearest_first([labels[i] for i in pd.unique(codes[is_kept])[:2000]], wanted)
            raise InputError(
                f"No row has {wanted} under {found[0].name}"
                f"{'' if is_kept.all() else ' and passes the other filters'}. "
                f"Choose from {listing([label or '(empty)' for label in there], 12)}."
            )
        is_kept &= is_wanted
    return np.flatnonzero(is_kept)


def find_groups(table: Table, rows: np.ndarray, not_keys: Sequence[Column]) -> list[Group]:
    """One group where no label varies, or none is needed to keep the dates unique."""
    labels = {
        column: table.labels(column)
        for column in table.columns
        if is_label(column) and column not in not_keys and column.role not in _NEVER_KEYS
        if not column.is_part and not is_period_code(column)
    }
    yearly = table.whole_years
    if yearly is not None:
        labels[yearly] = table.labels(yearly)
    codes = {column: one[rows] for column, (one, _) in labels.items()}
    codes = {column: one for column, one in codes.items() if np.ptp(one) > 0}
    times = _ranks(table.times[rows])
    keys = _keys(times, codes) or _interleaved(table, rows, times, codes, not_keys)
    if (
        yearly in codes
        and yearly not in keys
        and _is_mixed(codes[yearly], [codes[k] for k in keys])
    ):
        keys.append(yearly)
    group = _combined(np.zeros(len(rows), int), *(codes[key] for key in keys))
    if group.max() >= limits.MOST_SERIES:
        raise InputError(
            f"The table holds {group.max() + 1:,} series, over the limit of "
            f"{limits.MOST_SERIES:,}. Filter it by {listing([key.name for key in keys])}."
        )
    order = np.argsort(times, kind="stable")
    narrow = group.astype(np.min_scalar_type(group.max()))  # 16 bits sort far faster
    order = order[np.argsort(narrow[order], kind="stable")]
    groups = [
        Group({key.name: labels[key][1][labels[key][0][some[0]]] for key in keys}, some)
        for some in np.split(rows[order], np.cumsum(np.bincount(group))[:-1])
    ]
    clashes = np.flatnonzero(np.diff(times[order]) == 0)
    before, after = group[order[clashes]], group[order[clashes + 1]]
    for i in np.unique(before[before == after])[::-1].tolist():
        groups[i : i + 1] = _parted(table, groups[i], not_keys)
    if any(map(is_code, keys)) and not all(map(is_code, keys)):
        groups = _with_fewer_codes(groups, {key.name for key in keys if key.role == "code"})
    if yearly is not None:
        groups = [_with_span(one, yearly) for one in groups]
    return sorted(groups, key=lambda one: [label.casefold() for label in one.labels.values()])


def _with_fewer_codes(groups: list[Group], codes: set[str]) -> list[Group]:
    """A code stays only in the names that would be alike without it."""
    plain = [{k: v for k, v in one.labels.items() if k not in codes} for one in groups]
    alike = Counter(tuple(labels.values()) for labels in plain)
    return [
        Group(labels, one.rows) if alike[tuple(labels.values())] == 1 else one
        for one, labels in zip(groups, plain, strict=True)
    ]


def _is_mixed(codes: np.ndarray, keys: list[np.ndarray]) -> bool:
    """Whether it varies within some group."""
    groups = _combined(np.zeros(len(codes), int), *keys)
    return _repeats(groups, codes) < _repeats(groups)


def _with_span(group: Group, yearly: Column) -> Group:
    labels = {name: label for name, label in group.labels.items() if label or name != yearly.name}
    return Group(labels, group.rows, bool(yearly.codes[group.rows[0]] != EMPTY))


def _parted(table: Table, group: Group, prices: Sequence[Column]) -> list[Group]:
    """Where one series has different prices on a date, any label that fully separates them.

    A remark or a date of revision does not: those rows are versions of one price.
    """
    rows, times = group.rows, _ranks(table.times[group.rows])
    values = [column.codes[rows] for column in prices if column.kind == "numbers"]
    repeats = _repeats(times, *values)
    if repeats == _repeats(times):
        return [group]
    varying = [
        column
        for column in table.columns
        if column.kind == "labels" and column not in prices
        if column.role not in ("flag", "updated")
        if np.count_nonzero(column.codes[rows] != column.codes[rows[0]])
    ]
    for column in sorted(varying, key=_rank, reverse=True):
        codes, labels = table.labels(column)
        distinct, own = np.unique(codes[rows], return_inverse=True)
        is_a_name = len(distinct) <= max(len(rows) / 2, np.bincount(times).max())
        if (
            is_a_name
            and all(labels[i] for i in distinct)
            and _repeats(times, own) == _repeats(times, own, *values)
        ):
            return [
                Group({**group.labels, column.name: labels[code]}, rows[own == i])
                for i, code in enumerate(distinct)
            ]
    return [group]


def only_group(groups: list[Group]) -> Group:
    if len(groups) == 1:
        return groups[0]
    labels: dict[str, dict[str, None]] = {}
    for name, label in (pair for one in groups for pair in one.labels.items()):
        labels.setdefault(name, {})[label] = None
    options = [f"{name} ({listing(list(some), 20)})" for name, some in labels.items()]
    raise Ambiguity(
        f"The table holds {len(groups):,} series. Filter it by {' and '.join(options)}.",
        "where",
        [one.labels for one in groups],
    )


def _keys(times: np.ndarray, codes: dict[Column, np.ndarray]) -> list[Column]:
    if not codes:
        return []
    has_repeats = _repeats(times) > _MANY_REPEATS * len(times)
    keys = [
        column
        for column, one in codes.items()
        if column.role in _ALWAYS_KEYS and (has_repeats or len(pd.unique(one)) <= len(one) / 2)
    ]
    so_far = _combined(times, *(codes[key] for key in keys))
    others = [column for column in codes if column not in keys]
    while others and (left := len(so_far) - so_far.max() - 1):
        after = {column: _repeats(so_far, codes[column]) for column in others}
        # A row number or a stray remark would also part two rows, without being a series' name.
        helpful = [
            column
            for column in others
            if after[column] < left
            and (
                len(pd.unique(codes[column])) <= len(times) / 2
                or len(times) <= 2 * (times.max() + 1) <= 4
            )
            and (
                left - after[column] > _MANY_REPEATS * len(times)
                or _is_telling(column, has_repeats)
            )
        ]
        if not helpful:
            break
        best = min(helpful, key=lambda one: (is_code(one), after[one], -_rank(one)))
        keys.append(best)
        others.remove(best)
        so_far = _combined(so_far, codes[best])
    return _without_redundant([column for column in codes if column in keys], codes)


def _interleaved(
    table: Table,
    rows: np.ndarray,
    times: np.ndarray,
    codes: dict[Column, np.ndarray],
    prices: Sequence[Column],
) -> list[Column]:
    """Markets that are visited in turn never share a date, but their prices do not line up."""
    candidates = [column for column in codes if column.role in (None, "symbol", "code")]
    if not candidates or not prices:
        return []
    order = np.argsort(times, kind="stable")[:_SAMPLE_ROWS]
    values = pd.Series(table.grid.texts.numbers.under_either(prices[0].codes[rows[order]]))
    for column in candidates:
        within = values.groupby(codes[column][order]).diff().abs()
        if within.count() > len(order) / 2 and within.mean() < values.diff().abs().mean() / 3:
            return [column]
    return []


def _is_telling(column: Column, has_repeats: bool) -> bool:
    return column.role in ("symbol", "contract") or (has_repeats and column.role != "flag")


def is_period_code(column: Column) -> bool:
    """Such as 'Months Code', which is part of the date and names no series."""
    rest = " ".join(stem(column.name, "code")) if column.role == "code" else ""
    return role(rest) in ("year", "quarter", "month", "week", "day")


def is_code(column: Column) -> bool:
    return column.role in ("flag", "code") or is_row_number(column.name)


def _rank(column: Column) -> int:
    if is_row_number(column.name):
        return 0
    return _NAMING_ORDER.index(column.role if column.role in _NAMING_ORDER else None)


def _without_redundant(keys: list[Column], codes: dict[Column, np.ndarray]) -> list[Column]:
    """A province adds nothing to the name of its market."""
    if len(keys) < 2:
        return keys
    group = _combined(*(codes[key] for key in keys))
    examples = np.zeros(group.max() + 1, int)
    examples[group] = np.arange(len(group))
    for key in sorted(keys, key=_rank):
        rest = [other for other in keys if other is not key]
        # A code never stands in for a name. A flag such as "actual" is a word, and may.
        naming = (one for one in rest if is_code(key) or one.role == "flag" or not is_code(one))
        telling = [codes[one][examples] for one in naming]
        if telling and _repeats(*telling) == _repeats(*telling, codes[key][examples]):
            keys = rest
    return keys


def _combined(first: np.ndarray, *others: np.ndarray) -> np.ndarray:
    """Numbers the distinct combinations from 0."""
    combined = first.astype(np.int64)
    for codes in others:
        if int(combined.max()) * int(codes.max() + 1) > 2**61:
            combined = pd.factorize(combined)[0]
        combined *= int(codes.max() + 1)
        combined += codes
    if combined.max() > _DENSE * len(combined):
        return pd.factorize(combined)[0]
    is_there = np.zeros(combined.max() + 1, bool)
    is_there[combined] = True
    return combined if is_there.all() else (np.cumsum(is_there, dtype=np.int32) - 1)[combined]


def _repeats(*codes: np.ndarray) -> int:
    return len(codes[0]) - int(_combined(*codes).max()) - 1


def _ranks(times: np.ndarray) -> np.ndarray:
    is_ascending = (times[1:] >= times[:-1]).all()
    if is_ascending:
        return np.cumsum(np.append(False, times[1:] != times[:-1]), dtype=np.int32)
    return pd.factorize(times.view(np.int64), sort=True)[0]
