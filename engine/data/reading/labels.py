"""What each series of a table is: its labels, its commodity, its place and its unit."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from engine.data.layout.table import Column, Table
from engine.data.reading.columns import is_label
from engine.data.reading.former_names import Parts
from engine.data.reading.groups import Group, is_code, is_period_code
from engine.data.text.foods import OTHER_FOOD, staple_rank
from engine.data.text.headers import (
    CALENDAR_ROLES,
    fold,
    is_row_number,
    without_brackets,
    word_set,
    words,
)
from engine.data.text.kinds import Kind, kind_named
from engine.data.text.units import unit_of
from engine.data.text.vocabulary import (
    COMMODITY_HEADERS,
    COUNTRY_HEADERS,
    LATITUDE_HEADERS,
    LONGITUDE_HEADERS,
    MARKET_HEADERS,
    NAMING_WORDS,
    REGION_HEADERS,
)

_NOT_DESCRIBING = (CALENDAR_ROLES - {"time"}) | {"code", "updated", "change", "volume"}
_PRICE_COLUMN = "Price column"
_MOST_LABELS_READ = 200
_NAMING_WORDS = word_set(NAMING_WORDS)


class Description(NamedTuple):
    """The fields of `Prices` that say what it is."""

    unit: str
    labels: dict[str, str]
    commodity: str
    market: str
    kind: Kind
    country: str
    region: str
    coordinates: tuple[float, float] | None


def descriptions(
    table: Table, groups: list[Group], prices: Sequence[Column]
) -> dict[Column, list[Description]]:
    """What each series is: for each column of prices, a description for each group of rows."""
    columns = [
        column
        for column in table.columns
        if is_label(column) and column.kind != "dates" and column not in prices
        if column.role not in _NOT_DESCRIBING and not is_row_number(column.name)
    ]
    columns += [table.whole_years] if table.whole_years else []
    constant = _constant_labels(table, groups, columns)
    commodities, markets = headed(columns, COMMODITY_HEADERS), headed(columns, MARKET_HEADERS)
    commodities = commodities or _holding_foods(table, columns)
    if commodities and not markets:
        markets = _unexplained_keys(columns, groups, commodities)
    countries, regions = headed(columns, COUNTRY_HEADERS), headed(columns, REGION_HEADERS)
    if any(words(column.name)[:2] == ["area", "code"] for column in table.columns):  # FAOSTAT
        countries = headed(columns, "area") + countries
    # A market without a region, such as a national average, must not take its district for one.
    regions = regions[:1]
    places = _coordinates(table, groups)

    def described(column: Column, labels: dict[str, str], i: int) -> Description:
        commodity, market, country, region = (
            next((labels[name] for name in names if name in labels), "")
            for names in (commodities, markets, countries, regions)
        )
        unit = unit_of((column.name, *column.aliases), labels)
        if market and len(prices) > 1 and commodity:
            labels[_PRICE_COLUMN] = column.name  # such as Wholesale and Retail, side by side
        elif market and len(prices) > 1 and column.role is None:
            commodity = column.name
        kind = kind_named(commodity or " ".join([column.name, *groups[i].labels.values()]))
        return Description(unit, labels, commodity, market, kind, country, region, places[i])

    return {
        column: [described(column, dict(one), i) for i, one in enumerate(constant)]
        for column in prices
    }


def _holding_foods(table: Table, columns: list[Column]) -> list[str]:
    """The column of commodities, where no header names one: most of its labels are foods."""
    for column in columns:
        labels = table.labels(column)[1][:_MOST_LABELS_READ]
        known = [label for label in labels if label and staple_rank(label) < OTHER_FOOD]
        if column.role in (None, "symbol") and len(known) > 1 and 2 * len(known) >= len(labels):
            return [column.name]
    return []


def _unexplained_keys(columns: list[Column], groups: list[Group], taken: list[str]) -> list[str]:
    """The column of markets, where no header names one: the only other that tells series apart."""
    keys = [
        column.name
        for column in columns
        if column.role is None and column.name in groups[0].labels and column.name not in taken
    ]
    return keys if len(keys) == 1 else []


def _coordinates(table: Table, groups: list[Group]) -> list[tuple[float, float] | None]:
    """Each group's longitude and latitude in its last row, where those lie on the globe."""
    names = [headed(table.numbers, each) for each in (LONGITUDE_HEADERS, LATITUDE_HEADERS)]
    if not all(names):
        return [None] * len(groups)
    by_name, last = {one.name: one for one in table.numbers}, [group.rows[-1] for group in groups]
    east, north = (
        table.grid.texts.numbers.under_either(by_name[each[0]].codes[last]).tolist()
        for each in names
    )
    # Some files write 0, 0 for a place that is not known.
    return [
        (x, y) if abs(x) <= 180 and abs(y) <= 90 and (x or y) else None
        for x, y in zip(east, north, strict=True)
    ]


def name_parts(table: Table, groups: list[Group]) -> list[Parts]:
    """What each series could be named by, where the table has codes or row numbers."""
    columns = [one for one in table.columns if is_label(one) and not one.is_part]
    codes = {one.name for one in columns if is_code(one) and one.role != "flag"}
    if not codes or len(groups) == 1:
        return []
    return [
        [(label, name in codes) for name, label in labels.items()]
        for labels in _constant_labels(table, groups, columns)
    ]


def by_period_codes(table: Table, names: Iterable[str]) -> dict[str, str]:
    """Saved work may name one calendar month of a series, by that month's code."""
    columns = [one for one in table.columns if is_period_code(one)]
    codes = [code for one in columns if len(own := table.labels(one)[1]) <= 13 for code in own]
    return {f"{name}, {code}": name for name in names for code in codes}


def by_own_labels(described: Mapping[str, Description]) -> dict[str, str]:
    """Saved work may name a row in a block by its own label, without the block's heading."""
    own = {
        name: label
        for name, about in described.items()
        if not (about.commodity or about.market) and len(about.labels) > 1
        for label in list(about.labels.values())[-1:]
    }
    uses = Counter(own.values())
    return {label: name for name, label in own.items() if uses[label] == 1}


def _constant_labels(
    table: Table, groups: list[Group], columns: list[Column]
) -> list[dict[str, str]]:
    found: list[dict[str, str]] = [{} for _ in groups]
    if not columns:
        return found
    rows = np.concatenate([group.rows for group in groups])
    starts = np.cumsum([0, *(len(group.rows) for group in groups[:-1])])
    for column in columns:
        codes, labels = table.labels(column)
        lowest = highest = codes[rows[starts]]
        if len(labels) > 1 and not all(column.name in group.labels for group in groups):
            codes = codes[rows]
            lowest, highest = np.minimum.reduceat(codes, starts), np.maximum.reduceat(codes, starts)
        for i in np.flatnonzero(lowest == highest).tolist():
            if label := labels[lowest[i]]:
                found[i][column.name] = label
    return found


def headed(columns: Sequence[Column], listed: str) -> list[str]:
    """The names of the columns under one of these headers, in the order of the list."""
    bare = {
        column.name: " ".join(
            word for word in words(without_brackets(column.name)) if word not in _NAMING_WORDS
        )
        for column in columns
    }
    wanted = [fold(header).replace("_", " ") for header in listed.split()]
    return sorted(
        (name for name in bare if bare[name] in wanted), key=lambda name: wanted.index(bare[name])
    )
