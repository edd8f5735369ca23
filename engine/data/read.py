"""Reading a file as prices, bars or a curve."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from engine.collector import without_collections
from engine.data.cells.container import Source
from engine.data.overrides import Ambiguity, Overrides
from engine.data.price_file import bars_of, curve_of, quoted_curve, whole_file
from engine.data.reading.climate import as_climate
from engine.data.reading.groups import Group
from engine.data.reading.labels import descriptions
from engine.data.reading.lineages import identities, lineages
from engine.data.reading.observations import column_numbers, is_intraday
from engine.data.reading.selection import Selection, grouped, one_series, select
from engine.data.reading.series import Timed, checked, daily_prices, usual_frequency
from engine.data.reading.table_series import column_series, group_prices, series_name
from engine.data.results import Bars, Curve, PriceFile, Prices
from engine.errors import InputError
from engine.phrases import listing

Filter = Mapping[str, object] | None


def read_prices(
    source: Source, column: str | None = None, where: Filter = None, **overrides: Any
) -> Prices:
    """Read one series of prices.

    source: a path, or the file's bytes.
    column: the header of its prices, where there are several.
    where: the labels that pick it out of a long table, such as `{"market": "Nairobi"}`.
    overrides: fields of `Overrides`, for what the reader cannot tell by itself.

    Returns `Prices`. An unusable file raises `InputError`, and an open choice `Ambiguity`.

    >>> from engine import data
    >>> where = {"market": "Capital (simulated)", "commodity": "Rice"}
    >>> rice = data.read_prices("sample_data/simulated_country.csv", where=where)
    >>> rice.frequency, rice.unit
    ('monthly', 'LCU/kg')
    """
    settings = _settings(column, where, overrides)
    chosen, group, timed = _timed(source, settings)
    (about,) = descriptions(chosen.table, [group], chosen.columns)[chosen.columns[0]]
    daily = daily_prices(timed, chosen.notes, settings)
    prices = checked(daily.as_series(), daily.notes, usual_frequency(chosen.table, group), about)
    return as_climate({daily.name: prices}).get(daily.name, prices)


def read_intraday(
    source: Source, column: str | None = None, where: Filter = None, **overrides: Any
) -> pd.Series:
    """Read one series at the times in the file, not reduced to days.

    The arguments are those of `read_prices`. Returns a Series of prices by time.

    >>> from engine import data
    >>> rows = "".join(f"2024-03-14 {hour}:00,{hour}.5\\n" for hour in range(10, 16))
    >>> data.read_intraday(f"time,price\\n{rows}".encode()).index.hour.tolist()
    [10, 11, 12, 13, 14, 15]
    """
    _, _, timed = _timed(source, _settings(column, where, overrides))
    if not is_intraday(timed.times):
        raise InputError("The file has about one price a day or fewer. Give one with times of day.")
    return timed.as_series()


def read_bars(
    source: Source, column: str | None = None, where: Filter = None, **overrides: Any
) -> Bars:
    """Read daily bars.

    The arguments are those of `read_prices`. Of several instruments, `column` names one's close.
    Returns `Bars`.

    >>> from engine import data
    >>> list(data.read_bars("sample_data/simulated_cocoa_bars.csv").frame)
    ['open', 'high', 'low', 'close']
    """
    settings = _settings(column, where, overrides)
    chosen = select(source, settings)
    quotes = [one for one in chosen.quotes if one.is_bars]
    if not quotes:
        names = listing([one.name for one in chosen.table.numbers], 12)
        raise InputError(
            f"Bars need columns for the open, high, low and close, and the table has {names}. "
            "Download daily bars, or read the file as prices."
        )
    if len(quotes) > 1:
        closes = [one.close.name for one in quotes]
        message = f"The file holds several sets of bars. Choose from {listing(closes, 12)}."
        raise Ambiguity(message, "columns", closes)
    chosen, group = one_series(*grouped(chosen))
    return bars_of(chosen, quotes[0], group, settings)


def read_curve(
    source: Source, column: str | None = None, where: Filter = None, **overrides: Any
) -> Curve:
    """Read futures prices by date and contract, from a long table or a wide one.

    The arguments are those of `read_prices`. Returns a `Curve`.

    >>> from engine import data
    >>> list(data.read_curve("sample_data/simulated_crude_curve.csv").frame)
    ['date', 'contract', 'expiry', 'price']
    """
    settings = _settings(column, where, overrides)
    chosen = select(source, settings)
    quoted = quoted_curve(chosen, settings)
    if quoted is None:
        raise InputError(
            "The table names no futures contracts. Give a column of expiry dates or of contracts "
            "(2024-12, CLZ24), or a column of prices for each contract or position (F1, F2)."
        )
    return curve_of(chosen, quoted, settings)


@without_collections()
def read_all(source: Source, **overrides: Any) -> PriceFile:
    """Read every series in a file.

    `source` and `overrides` are as in `read_prices`. Returns a `PriceFile`, with the `series` by
    name and the reason for each of the `failures`.

    >>> from engine import data
    >>> file = data.read_all("sample_data/simulated_fertilizer_weekly.csv")
    >>> len(file.series), file.failures
    (4, {})
    """
    settings = Overrides.of(overrides)
    return whole_file(select(source, settings), settings)


def _settings(column: str | None, where: Filter, overrides: dict[str, Any]) -> Overrides:
    named = {} if column is None else {"columns": (str(column),)}
    return Overrides.of({**overrides, **named, "where": where})


def _timed(source: Source, settings: Overrides) -> tuple[Selection, Group, Timed]:
    chosen = select(source, settings)
    if len(chosen.columns) > 1:
        names = [column.name for column in chosen.columns]
        message = (
            f"The file has {len(names):,} columns of prices. Choose from {listing(names, 100)}."
        )
        raise Ambiguity(message, "columns", names)
    column = chosen.columns[0]
    chosen, groups = grouped(chosen)
    if len(groups) > 1 and (whole := _as_one(chosen, groups, settings)):
        return chosen, *whole
    chosen, group = one_series(chosen, groups)
    values = column_numbers(chosen.table, column, settings.decimal)
    name = series_name(chosen, column, group)
    return chosen, group, group_prices(chosen, values, group, name, settings)


def _as_one(
    chosen: Selection, groups: list[Group], settings: Overrides
) -> tuple[Group, Timed] | None:
    """The latest group with the prices of all, where they are one series that was relabelled."""
    column, known = chosen.columns[0], identities(chosen.table, groups)
    units = [about.unit for about in descriptions(chosen.table, groups, [column])[column]]
    if [len(some) for some in lineages(known, units)] != [len(groups)]:
        return None
    values = column_numbers(chosen.table, column, settings.decimal)
    series, errors = column_series(chosen, values, groups, known, units, settings)
    if errors or len(series) != 1:
        return None
    ((latest, timed),) = series.items()
    return groups[latest], timed
