"""A distributed-lag regression of a price's yearly change on its drivers', shrunk to a pool."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.data.repairs.checks import dated_values
from engine.data.text.typed_dates import last_day
from engine.drivers import doubts, record
from engine.drivers.changes import (
    LAGS,
    OTHER,
    RATE,
    WORLD,
    Changes,
    monthly_driver,
    monthly_price,
    yearly_changes,
)
from engine.drivers.priors import Prior, prior_for, shipped_priors
from engine.drivers.result import Result, summed
from engine.drivers.settings import Settings
from engine.drivers.shrinking import shrunk
from engine.errors import InputError
from engine.progress import Progress, report

_PRICE = "price"


def run(
    prices: pd.Series,
    settings: Settings = Settings(),
    progress: Progress | None = None,
    *,
    world: pd.Series | None = None,
    rate: pd.Series | None = None,
    others: Mapping[str, pd.Series] | None = None,
) -> Result:
    """Split a price's last yearly change among its drivers, and estimate what each passes through.

    prices: the local price by date, monthly or finer, with any gaps. One yearly change is enough.
    settings: the month to explain.
    progress: called with the share that is done, and a few words.
    world: the world price, in dollars.
    rate: local money for one dollar. One that never moves is left out, with a caution.
    others: further drivers by name, such as diesel. At least one driver is needed, and each for
        two years.

    Returns a `Result`. These are associations, and no proof of cause.

    >>> sample = pd.read_csv("sample_data/simulated_imports.csv", index_col=0, parse_dates=True)
    >>> flour, wheat, rate = (sample.iloc[:, column] for column in range(3))
    >>> result = run(flour, world=wheat, rate=rate)
    >>> result.split.idxmax()
    'rate'
    >>> result.what_if({"world": 0.3})["months"].tolist()
    [1, 6, 12]
    """
    report(progress, 0, "Taking each month's prices")
    price = monthly_price(_until(prices, settings))
    given = {
        name: monthly_driver(name, _until(values, settings), price.logs.index[0])
        for name, values in _by_name(world, rate, others or {}).items()
    }
    if doubts.is_fixed(price.logs):
        raise InputError("The price does not move, so there is nothing to explain. Pick another.")
    drivers = {name: each.logs for name, each in given.items() if not doubts.is_fixed(each.logs)}
    fixed = [doubts.left_out(name) for name in given if name not in drivers]
    if not drivers:
        raise InputError("No driver moves, so none can explain the price. Choose another.")
    changes = yearly_changes(price.logs, drivers)
    if changes.months.empty:
        raise doubts.nothing_to_fit(price.logs, drivers)

    report(progress, 0.5, "Estimating the pass-through")
    prior = prior_for(changes.drivers, shipped_priors())
    (mean,), (covariance,), _ = shrunk(changes, prior, np.array([len(changes.months)]))
    history, past = _history(changes, mean), record.forecasts(changes, prior)
    month, logs = changes.months[-1], pd.DataFrame({_PRICE: price.logs, **drivers})
    used = [price, *(given[name] for name in drivers)]
    report(progress, 1, "Done")
    return Result(
        month,
        _pass_through(changes, prior, mean, covariance),
        history.iloc[-1],
        history,
        logs[list(drivers)].diff(12).loc[month],
        past,
        *record.judged(past),
        np.exp(logs.reindex(price.logs.index)),
        settings,
        tuple(note for each in used for note in each.notes),
        (
            *(caution for each in used for caution in each.cautions),
            *fixed,
            *doubts.cautions_on(price.logs, drivers, changes),
        ),
        mean,
        covariance,
    )


def _by_name(
    world: pd.Series | None, rate: pd.Series | None, others: Mapping[str, pd.Series]
) -> dict[str, pd.Series]:
    if taken := others.keys() & {WORLD, RATE, OTHER, _PRICE}:
        raise InputError(f"A further driver cannot be called “{min(taken)}”. Rename it.")
    every = {WORLD: world, RATE: rate, **others}
    if not (given := {name: each for name, each in every.items() if each is not None}):
        raise InputError("Give a world price, an exchange rate or another driver.")
    return given


def _until(values: pd.Series, settings: Settings) -> pd.Series:
    if settings.until is None:
        return values
    end, dated = last_day(settings.until) + pd.offsets.MonthEnd(0), dated_values(values)
    if dated[:end].empty:
        raise InputError(f"A series has no value up to {end:%B %Y}. Choose a later month.")
    return dated[:end]


def _history(changes: Changes, mean: np.ndarray) -> pd.DataFrame:
    parts = (changes.terms * mean)[:, 1:].reshape(len(changes.months), -1, len(LAGS)).sum(axis=2)
    history = pd.DataFrame(parts, changes.months, list(changes.drivers))
    history[OTHER] = changes.price - parts.sum(axis=1)
    return history


def _pass_through(
    changes: Changes, prior: Prior, mean: np.ndarray, covariance: np.ndarray
) -> pd.DataFrame:
    tables = {}
    for driver, alone in zip(changes.drivers, np.eye(len(changes.drivers)), strict=True):
        table = summed(alone, mean, covariance)
        before = summed(alone, prior.mean, np.diag(prior.deviation**2))["variance"]
        tables[driver] = table.assign(pooled=table.pop("variance") / before)
    return pd.concat(tables, names=["driver"]).reset_index()
