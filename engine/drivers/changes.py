"""The regression's rows: the price's yearly log change, and each driver's at three lags."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.data.repairs.checks import dated_values
from engine.data.repairs.prices import repaired_prices
from engine.data.transforms.exchange_rates import sound_rate
from engine.data.transforms.monthly import monthly_means
from engine.errors import InputError
from engine.notes import Caution, Note, with_subject
from engine.phrases import count

WORLD, RATE, OTHER = "world", "rate", "other"
LAGS = {1: range(2), 6: range(2, 6), 12: range(6, 12)}
"""By the months within which they have passed through, the lags that are averaged."""

_YEAR, _LONGEST_CARRY = 12, 2
_LEAD = pd.DateOffset(years=2)
_STRONGEST_CURRENCY = 0.25  # none buys more than four dollars


@dataclass(frozen=True)
class Monthly:
    """Log prices for every month of a span, NaN where there is none."""

    logs: pd.Series
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Changes:
    """A row for each month in which all is known.

    `terms` has a column for the constant, and then one for each of the `LAGS` of each driver.
    """

    months: pd.DatetimeIndex
    price: np.ndarray
    terms: np.ndarray
    drivers: tuple[str, ...]


def named(driver: str) -> str:
    return {WORLD: "The world price", RATE: "The exchange rate"}.get(driver, driver)


def monthly_price(prices: pd.Series) -> Monthly:
    repaired = repaired_prices(prices).unfrozen()
    if repaired.frequency in ("quarterly", "annual") and len(repaired.dates) > 4:
        raise InputError(
            f"The prices are {repaired.frequency}, and this needs monthly, weekly or daily ones."
        )
    finer = Note(f"Each month takes the mean of its {repaired.frequency} prices.", "monthly prices")
    notes = repaired.notes if repaired.frequency == "monthly" else (*repaired.notes, finer)
    return Monthly(np.log(_by_month(repaired.prices)), notes, repaired.cautions)


def monthly_driver(driver: str, values: pd.Series, first: pd.Timestamp | None = None) -> Monthly:
    """A short gap takes the value before. What lies long before the `first` price is left out."""
    try:
        if first is not None and len(needed := dated_values(values)[first - _LEAD :]) > _YEAR:
            values = needed
        own = _monthly_rate(values) if driver == RATE else monthly_price(values)
    except InputError as error:
        raise InputError(f"{named(driver)}: {error}") from None
    logs, notes = own.logs.ffill(limit=_LONGEST_CARRY), own.notes
    if carried := logs.count() - own.logs.count():
        told = f"Its last value was carried forward in {count(carried, 'month')}."
        notes += (Note(told, "carried forward"),)
    return Monthly(
        logs,
        tuple(with_subject(named(driver), each) for each in notes),
        tuple(with_subject(named(driver), each) for each in own.cautions),
    )


def yearly_changes(price: pd.Series, drivers: Mapping[str, pd.Series]) -> Changes:
    """From log prices. Row t uses months up to t only."""
    columns = [np.ones(len(price))]
    for logs in drivers.values():
        span = pd.date_range(min(logs.index[0], price.index[0]), price.index[-1], freq="MS")
        change = logs.reindex(span).diff(_YEAR)
        for lags in LAGS.values():
            mean = sum(change.shift(lag).to_numpy() for lag in lags) / len(lags)
            columns.append(np.asarray(mean)[-len(price) :])
    terms, own = np.column_stack(columns), price.diff(_YEAR).to_numpy()
    is_known = np.isfinite(own) & np.isfinite(terms).all(axis=1)
    return Changes(price.index[is_known], own[is_known], terms[is_known], tuple(drivers))


def _by_month(values: pd.Series) -> pd.Series:
    months, means = monthly_means([values])
    return pd.Series(means[:, 0], months)


def _monthly_rate(values: pd.Series) -> Monthly:
    given = dated_values(values)
    if not (given > 0).any():
        raise InputError("It has no value above zero. Choose another.")
    rate, notes = sound_rate(_by_month(given).dropna())
    upside_down = Caution(
        f"It stands at {rate.iloc[-1]:.3g}, so it may be dollars for one unit of local money.",
        "inverted rate",
        "Give local money for one dollar.",
    )
    cautions = (upside_down,) if rate.iloc[-1] < _STRONGEST_CURRENCY else ()
    return Monthly(np.log(rate.asfreq("MS")), notes, cautions)
