"""The early warning over many series, worst first."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine import cvar
from engine.backtest.status import STATUSES, excess_p_value
from engine.cvar.model import next_forecast
from engine.cvar.notes import no_light_note
from engine.cvar.prediction import STICKY
from engine.data.frequency import Frequency
from engine.errors import InputError
from engine.phrases import count, day, listing
from engine.progress import Progress, report

__all__ = ["Result", "run"]

# A month is dated its 1st and published some weeks after it ends, so in a list that also holds
# daily prices it is up to three months behind and still current.
STALE_AFTER_DAYS: dict[Frequency, int] = {
    "daily": 10,
    "weekly": 24,
    "monthly": 100,
    "quarterly": 280,
    "annual": 920,
}
_COLUMNS = {
    "status": "str",
    "since": "datetime64[us]",
    "violations": "Int64",
    "status_window": "Int64",
    "p_value": "float",
    "last_price": "float",
    "last_date": "datetime64[us]",
    "last_move": "float",
    "last_threshold": "float",
    "last_violation": "bool",
    "next_threshold": "float",
    "frequency": "str",
    "stale": "bool",
    "sticky": "bool",
    "problem": "str",
}


@dataclass(frozen=True)
class Result:
    """`table` has a row a series, worst first, and `statuses` a column a series in that order.

    `violations` counts the last `status_window` forecasts, and `p_value` is the light's. The last
    move and the thresholds are log returns; `last_threshold` is that of the light's method.
    `problem` is empty, or the reason why the series has no light. `series_notes` holds each
    series' own notes.
    """

    table: pd.DataFrame
    statuses: pd.DataFrame
    series_notes: dict[str, tuple[str, ...]]
    settings: cvar.Settings
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Reading:
    row: dict[str, object]
    statuses: pd.Series | None = None
    notes: tuple[str, ...] = ()


def run(
    series: Mapping[str, pd.Series],
    settings: cvar.Settings = cvar.Settings(),
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> Result:
    """Read each series' light and next threshold. A series that fails keeps its row.

    With no method chosen, the light comes from each frequency's default method and the next
    threshold from the filtered one. An `executor` that is passed in is left running.
    """
    if executor is None:
        with ThreadPoolExecutor(os.cpu_count()) as threads:  # the kernels release the GIL
            return run(series, settings, progress, threads)
    readings = _read_all(series, settings, progress, executor)
    table = _worst_first(_table(readings))
    statuses = {
        name: readings[name].statuses for name in table.index if readings[name].statuses is not None
    }
    return Result(
        table=table,
        statuses=(
            pd.concat(statuses, axis=1, sort=True)
            if statuses
            else pd.DataFrame(index=pd.DatetimeIndex([]))
        ),
        series_notes={name: reading.notes for name, reading in readings.items()},
        settings=settings,
        notes=_notes(table),
    )


def _read_all(
    series: Mapping[str, pd.Series],
    settings: cvar.Settings,
    progress: Progress | None,
    executor: Executor,
) -> dict[str, _Reading]:
    futures = {name: executor.submit(_read, prices, settings) for name, prices in series.items()}
    try:
        for done, _ in enumerate(as_completed(futures.values()), start=1):
            report(progress, done / len(futures), f"Checked {done:,} of {len(futures):,} series")
    finally:  # a page that is left mid-run interrupts `progress`, and must not wait for the rest
        for future in futures.values():
            future.cancel()
    return {name: future.result() for name, future in futures.items()}


def _read(prices: pd.Series, settings: cvar.Settings) -> _Reading:
    try:
        result = cvar.run(prices, settings)
        coming = (
            result.next_forecast
            if settings.method
            else next_forecast(prices, replace(settings, method="filtered"))
        )
    except InputError as error:
        return _Reading({"problem": str(error)})
    last, statuses = result.forecasts.iloc[-1], result.forecasts["status"].dropna()
    row = {
        "last_price": result.prices.iloc[-1],
        "last_date": result.prices.index[-1],
        "last_move": last["return"],
        "last_threshold": last["var"],
        "last_violation": last["violation"],
        "next_threshold": coming.var,
        "frequency": result.frequency,
        "sticky": result.next_forecast.fallback == STICKY,
    }
    window = result.settings.status_window
    if statuses.empty:
        problem = no_light_note(len(result.forecasts), window)
        return _Reading({**row, "problem": problem}, notes=result.notes)
    lights = statuses.to_numpy()
    spell_start = np.flatnonzero(lights != lights[-1]).max(initial=-1) + 1
    violations = int(result.light_violations.iloc[-window:].sum())
    light = {
        "status": lights[-1],
        "since": statuses.index[spell_start],
        "violations": violations,
        "status_window": window,
        "p_value": excess_p_value(violations, window),
    }
    return _Reading(row | light, statuses, result.notes)


def _table(readings: Mapping[str, _Reading]) -> pd.DataFrame:
    blank = {"last_violation": False, "stale": False, "sticky": False, "problem": ""}
    table = pd.DataFrame(
        [blank | reading.row for reading in readings.values()],
        index=pd.Index(list(readings), name="series", tupleize_cols=False),
        columns=list(_COLUMNS),
    ).astype(_COLUMNS)
    days_behind = (table["last_date"].max() - table["last_date"]).dt.days
    return table.assign(stale=days_behind > table["frequency"].map(STALE_AFTER_DAYS).astype(float))


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    """By light, with no light last. Within one light, stale series follow the current ones."""
    keys = pd.DataFrame(
        {
            "status": table["status"].map({name: -rank for rank, name in enumerate(STATUSES)}),
            "stale": table["stale"],
            "p_value": table["p_value"],
            "within": ~table["last_violation"],
        }
    )
    return table.loc[keys.sort_values(list(keys), kind="stable").index]


def _notes(table: pd.DataFrame) -> tuple[str, ...]:
    stale, sticky, failed = (
        table.index[marked] for marked in (table["stale"], table["sticky"], table["problem"] != "")
    )
    notes = []
    if len(stale):
        notes.append(
            f"{_series(stale, 'ends', 'end')} well before the newest date in the list, "
            f"{day(table['last_date'].max())}, so the light may be out of date ({_names(stale)})."
        )
    if len(sticky):
        notes.append(
            f"{_series(sticky, 'has', 'have')} a sticky price, so the thresholds come from past "
            f"moves and not from the model ({_names(sticky)})."
        )
    if len(failed):
        notes.append(
            f"{_series(failed, 'has', 'have')} no light, for the reason in the table "
            f"({_names(failed)})."
        )
    return tuple(notes)


def _series(names: pd.Index, verb: str, plural_verb: str) -> str:
    return count(len(names), f"series {verb}", f"series {plural_verb}")


def _names(names: Iterable[object]) -> str:
    return listing([str(name) for name in names])
