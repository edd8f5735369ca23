"""One row a series: its price, its alert and its light."""

import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any

import numpy as np
import pandas as pd

from engine import cvar, price_outlook
from engine.backtest.status import STATUSES
from engine.compute import Compute, afresh
from engine.data.repairs.prices import repairs_of
from engine.data.repairs.staleness import STALE_AFTER_DAYS
from engine.phrases import count, listing
from engine.price_outlook.coefficients import shipped_coefficients
from engine.price_outlook.model import judged
from engine.price_outlook.preparation import prepared
from engine.progress import Progress
from engine.watchlist.latest import latest_prices
from engine.watchlist.lights import reading_lights
from engine.watchlist.reading import Light
from engine.watchlist.result import COLUMNS, Result

_NO_RECENT_PRICE = "It has no price in the 12 months before its last, to judge that one against."
_BLANKS = {"last_violation": False, "stale": False, "sticky": False, "problem": "", "caution": ""}
_OTHER_TAIL = {
    "alert": "opposite_alert",
    "alert_horizon": "opposite_horizon",
    "alert_move": "opposite_move",
}
_OTHER_TAIL |= {opposite: own for own, opposite in _OTHER_TAIL.items()}
_NOT_POSITIVE = "Its last price is not above zero, and cannot be judged."


def run(
    series: Mapping[str, pd.Series],
    settings: cvar.Settings = cvar.Settings(),
    progress: Progress | None = None,
    executor: Executor | None = None,
    groups: Mapping[str, str] | None = None,
    *,
    outlooks: Sequence[price_outlook.Panel] | None = None,
    newest: Mapping[str, pd.Timestamp] | None = None,
    history: bool = True,
    compute: Compute | None = None,
) -> Result:
    """Read each series' price alert, light and next threshold. One that fails keeps its row.

    settings: those of `cvar.assess`. Their `tail` is the alert's too.
    executor: by default a thread on each core. One that is passed in is left running.
    groups: each name's commodity, so that its markets inform each other's alert.
    outlooks: in place of `groups`, for series from several files: each file's price outlook.
    newest: the date that a series is stale against; by default the newest in the list.
    history: False is far quicker. It gives today's lights alone, without `statuses`, `since`,
        `sticky`, the last move or any threshold.
    compute: a cache that threads can share.
    """
    kept = compute or afresh
    repairs = kept(repairs_of, series)
    # The kernels release the GIL, so the alerts are read while they run.
    with (
        nullcontext(executor) if executor else ThreadPoolExecutor(os.cpu_count()) as workers,
        reading_lights(series, repairs, settings, workers, compute, history) as wait_for_lights,
    ):
        if not outlooks:
            briefly = price_outlook.Settings((1,), (0.5,), settings.tail)
            outlooks = [judged(prepared(repairs, groups or {}), briefly, shipped_coefficients())]
        of_rises = kept(_alerts, outlooks, list(series))
        alerts, last_alerts = (_turned(each, settings.tail) for each in of_rises)
        latest = kept(latest_prices, repairs)
        lights = wait_for_lights(progress)
    table = _worst_first(_table(lights, latest, last_alerts, newest or {}))
    table["caution"] = _cautions(table.index, lights, outlooks)
    in_order = table.index.tolist()
    statuses = {n: lights[n].statuses for n in in_order if lights[n].statuses is not None}
    return Result(
        table=table,
        statuses=(
            pd.concat(statuses, axis=1, sort=True)
            if statuses
            else pd.DataFrame(index=pd.DatetimeIndex([]))
        ),
        series_notes={name: light.notes for name, light in lights.items()},
        settings=settings,
        notes=_notes(table),
        alerts=alerts.drop(columns="opposite_alert"),
    )


def _alerts(
    outlooks: Sequence[price_outlook.Panel], names: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Every month's reading, and each series' last in full, as when rises are watched for."""
    alerts = pd.concat([_readings(each) for each in outlooks], ignore_index=True)
    which, held = pd.factorize(alerts["series"])
    alerts = alerts[held.astype(object).isin(names)[which]]  # text is compared more slowly
    read = alerts.loc[alerts["alert"].notna(), ["series", "date", "alert", "opposite_alert"]]
    return read, _last_alerts(alerts, outlooks)


def _readings(outlook: price_outlook.Panel) -> pd.DataFrame:
    named = outlook.alerts.rename(columns={"horizon": "alert_horizon", "move": "alert_move"})
    return _turned(named[["series", "date", *_OTHER_TAIL]], outlook.settings.tail)


def _turned(readings: pd.DataFrame, tail: str) -> pd.DataFrame:
    """From those of rises to those of `tail`, or back."""
    return readings if tail == "upper" else readings.rename(columns=_OTHER_TAIL)


def _last_alerts(alerts: pd.DataFrame, outlooks: Iterable[price_outlook.Panel]) -> pd.DataFrame:
    last = alerts.drop_duplicates("series", keep="last").set_index("series").drop(columns="date")
    problems = {name: reason for each in outlooks for name, reason in each.problems.items()}
    problems |= dict.fromkeys(last.index[last["alert"].isna()], _NO_RECENT_PRICE)
    reasons = pd.DataFrame(
        {"alert_problem": list(problems.values())}, pd.Index(list(problems), tupleize_cols=False)
    )
    return pd.concat([last, reasons], axis=1)


def _table(
    lights: Mapping[str, Light],
    latest: pd.DataFrame,
    alerts: pd.DataFrame,
    newest: Mapping[str, pd.Timestamp],
) -> pd.DataFrame:
    names = pd.Index(list(lights), name="series", tupleize_cols=False)
    known = {**latest.reindex(names), **alerts.reindex(names)}
    is_unseen = (known["last_price"] <= 0) & (known["alert"] == "normal")
    known["alert"] = known["alert"].mask(is_unseen)
    problems = known["alert_problem"].astype("str").mask(is_unseen, _NOT_POSITIVE)
    known["alert_problem"] = problems.fillna("")
    # The many series that are too short share a few lights.
    distinct = {id(light): light.row for light in lights.values()}
    rows, which = list(distinct.values()), pd.factorize(np.array([*map(id, lights.values())]))[0]
    columns = {
        name: known[name].astype(kind).values if name in known else _column(rows, name)[which]
        for name, kind in COLUMNS.items()
    }
    table = pd.DataFrame(columns, names, copy=False)
    in_list = table["last_date"].max()
    against = pd.Series([newest.get(name, in_list) for name in lights], names, "datetime64[us]")
    allowed = table["frequency"].map(STALE_AFTER_DAYS).astype(float)
    return table.assign(stale=(against - table["last_date"]).dt.days > allowed)


def _column(rows: list[dict[str, object]], name: str) -> Any:
    blank = _BLANKS.get(name)
    return pd.Series([row.get(name, blank) for row in rows], dtype=COLUMNS[name]).values


def _cautions(
    names: pd.Index, lights: Mapping[str, Light], outlooks: Iterable[price_outlook.Panel]
) -> pd.Series:
    """The light's, which cover more faults, or else the alert's."""
    of_alerts = {name: told for each in outlooks for name, told in each.series_cautions.items()}
    told = [" ".join(lights[name].cautions or of_alerts.get(name, ())) for name in names.tolist()]
    return pd.Series(told, names, "str")


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    """Current price alerts, and then by light. Within one light, stale series come last."""
    alert = table["alert"].where(~table["stale"]).map({"alert": 0, "watch": 1})
    keys = pd.DataFrame(
        {
            "alert": alert,
            "move": -table["alert_move"].abs().where(alert.notna()),
            "status": table["status"].map({name: -rank for rank, name in enumerate(STATUSES)}),
            "stale": table["stale"] & table["status"].notna(),
            "p_value": table["p_value"],
            "within": ~table["last_violation"],
            "unjudged": table["alert"].isna(),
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
            f"{_series(stale, 'ends', 'end')} well before the newest price, so the reading is out "
            f"of date ({_names(stale)})."
        )
    if len(sticky):
        notes.append(
            f"{_series(sticky, 'has', 'have')} a sticky price, so the thresholds come from past "
            f"moves and not from the model ({_names(sticky)})."
        )
    if len(failed):
        notes.append(
            f"{_series(failed, 'has', 'have')} no volatility light, which takes a long history "
            f"({_names(failed)})."
        )
    return tuple(notes)


def _series(names: pd.Index, verb: str, plural_verb: str) -> str:
    return count(len(names), f"series {verb}", f"series {plural_verb}")


def _names(names: pd.Index) -> str:
    return listing(list(map(str, names.tolist())))
