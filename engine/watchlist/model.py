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
from engine.collector import without_collections
from engine.compute import Compute, afresh
from engine.data import Prices
from engine.data.repairs.prices import repairs_of
from engine.data.repairs.quality import without_findings
from engine.data.repairs.staleness import STALE_AFTER_DAYS
from engine.data.text.kinds import NOT_PRICES
from engine.notes import as_note, gathered
from engine.phrases import count, listing
from engine.price_outlook.inner import judged, prepared, split
from engine.progress import Progress, portion
from engine.watchlist.latest import latest_prices
from engine.watchlist.lights import reading_lights
from engine.watchlist.reading import Light
from engine.watchlist.result import COLUMNS, Result
from engine.watchlist.standing import LIT, is_shared, was_lit

_LONG_LIST = 1000
_BLANKS = {name: False for name, kind in COLUMNS.items() if kind == "bool"} | {
    "problem": "",
    "caution": "",
}
_OTHER_TAIL = {
    "alert": "opposite_alert",
    "alert_horizon": "opposite_horizon",
    "alert_move": "opposite_move",
}
_OTHER_TAIL |= {opposite: own for own, opposite in _OTHER_TAIL.items()}
_NOT_A_PRICE = {k: f"It is {name}, so it has no price alert." for k, name in NOT_PRICES.items()}
_NOT_POSITIVE = "Its last price is not above zero, and cannot be judged."


@without_collections()
def run(
    series: Mapping[str, pd.Series | Prices],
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

    series: by name. With the reader's `Prices`, each country stands alone, a wage, an exchange
        rate or a ratio gets no price alert, and a deflator or a climate index is left out.
    settings: those of `cvar.assess`. Their `tail` is the alert's too.
    executor: by default a thread on each core. One that is passed in is left running.
    groups: each name's commodity, so that its markets inform each other's alert.
    outlooks: in place of `groups`, for series from several files: each file's price outlook.
    newest: the date that a series is stale against; by default the newest of its country.
    history: False is far quicker. It gives today's lights alone, without `statuses`, `since`,
        `sticky`, the last move or any threshold.
    compute: a cache that threads can share.

    Returns a `Result`, whose `table` has a row a series, worst first.

    >>> from engine import data, watchlist
    >>> file = data.read_all("sample_data/simulated_country.csv")
    >>> table = watchlist.run(file.series, history=False).table
    >>> table.iloc[0]["alert"]
    'alert'
    """
    kept, series = compute or afresh, _watched(series)
    described = {name: each for name, each in series.items() if isinstance(each, Prices)}
    plain, groups, pools = split(series, groups or None)
    # In a short list the lights take nearly all the time, and in a long one the least.
    before_lights, lights_from = (progress, 0.8) if len(plain) >= _LONG_LIST else (None, 0.0)
    repairs = kept(repairs_of, plain, progress=portion(before_lights, 0, 0.3))
    # The kernels release the GIL, so the alerts are read while they run.
    with (
        nullcontext(executor) if executor else ThreadPoolExecutor(os.cpu_count()) as workers,
        reading_lights(plain, repairs, settings, workers, compute, history) as wait_for_lights,
    ):
        if not outlooks:
            briefly = price_outlook.Settings((1,), (0.5,), settings.tail)
            told = portion(before_lights, 0.3, lights_from)
            outlooks = [judged(prepared(repairs, groups, pools, series), briefly, progress=told)]
        of_prices = [n for n in series if n not in described or described[n].kind == "price"]
        of_rises = kept(_alerts, outlooks, of_prices)
        alerts, last_alerts = (_turned(each, settings.tail) for each in of_rises)
        latest = kept(latest_prices, repairs)
        lights = wait_for_lights(portion(progress, lights_from, 1))
    table = _table(lights, latest, last_alerts, described, newest or {})
    table["caution"] = _cautions(table.index, lights, outlooks, described)
    table = _worst_first(_with_standing(table, alerts, groups, described, settings.tail))
    in_order = table.index.tolist()
    as_read = {name: without_findings(each.notes) for name, each in described.items()}
    statuses = {n: lights[n].statuses for n in in_order if lights[n].statuses is not None}
    return Result(
        table=table,
        statuses=(
            pd.concat(statuses, axis=1, sort=True)
            if statuses
            else pd.DataFrame(index=pd.DatetimeIndex([]))
        ),
        series_notes={name: as_read.get(name, ()) + light.notes for name, light in lights.items()},
        settings=settings,
        notes=(*gathered(as_read), *_notes(table)),
        alerts=alerts.drop(columns="opposite_alert"),
    )


def _watched(series: Mapping[str, pd.Series | Prices]) -> Mapping[str, pd.Series | Prices]:
    """The series to list: all but deflators and climate indices, unless there is nothing else."""
    return {
        name: each
        for name, each in series.items()
        if not (isinstance(each, Prices) and each.kind in ("index", "climate"))
    } or series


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
    """Swap the two tails' columns when falls are watched, so that `alert` is the watched one."""
    return readings if tail == "upper" else readings.rename(columns=_OTHER_TAIL)


def _last_alerts(alerts: pd.DataFrame, outlooks: Iterable[price_outlook.Panel]) -> pd.DataFrame:
    last = alerts.drop_duplicates("series", keep="last").set_index("series").drop(columns="date")
    read = set(last.index[last["alert"].notna()].tolist())
    problems = {n: why for each in outlooks for n, why in each.reasons.items() if n not in read}
    reasons = pd.DataFrame(
        {"alert_problem": list(problems.values())}, pd.Index(list(problems), tupleize_cols=False)
    )
    return pd.concat([last, reasons], axis=1)


def _table(
    lights: Mapping[str, Light],
    latest: pd.DataFrame,
    alerts: pd.DataFrame,
    described: Mapping[str, Prices],
    newest: Mapping[str, pd.Timestamp],
) -> pd.DataFrame:
    names = pd.Index(list(lights), name="series", tupleize_cols=False)
    known = {**latest.reindex(names), **alerts.reindex(names)}
    is_unseen = (known["last_price"] <= 0) & (known["alert"] == "normal")
    known["alert"] = known["alert"].mask(is_unseen)
    problems = known["alert_problem"].astype("str").mask(is_unseen, _NOT_POSITIVE)
    kinds = [described[name].kind if name in described else "price" for name in lights]
    known["kind"] = pd.Series(kinds, names, "str")
    known["alert_problem"] = known["kind"].map(_NOT_A_PRICE).fillna(problems).fillna("")
    # The many series that are too short share a few lights.
    distinct = {id(light): light.row for light in lights.values()}
    rows, which = list(distinct.values()), pd.factorize(np.array([*map(id, lights.values())]))[0]
    columns = {
        name: known[name].astype(kind).values if name in known else _column(rows, name)[which]
        for name, kind in COLUMNS.items()
    }
    table = pd.DataFrame(columns, names, copy=False)
    countries = [described[name].country if name in described else "" for name in lights]
    against = pd.Series([newest.get(name) for name in lights], names, "datetime64[us]")
    against = against.fillna(table["last_date"].groupby(np.array(countries)).transform("max"))
    allowed = table["frequency"].map(STALE_AFTER_DAYS).astype(float)
    # A light from before the last price is an old one, and a low one may miss a move since.
    age = (table["last_date"] - table["status_date"]).dt.days
    is_imputed = names.isin([name for name, each in described.items() if _is_imputed(each)])
    is_old = (age > allowed) | (((age > 0) | is_imputed) & (table["status"] == "low"))
    return table.assign(
        stale=(against - table["last_date"]).dt.days > allowed, light=table["light"].mask(is_old)
    )


def _is_imputed(prices: Prices) -> bool:
    return any(as_note(each).kind == "imputed" for each in prices.cautions)


def _with_standing(
    table: pd.DataFrame,
    alerts: pd.DataFrame,
    groups: Mapping[str, str],
    described: Mapping[str, Prices],
    tail: str,
) -> pd.DataFrame:
    goods = {
        name: f"{described[name].country if name in described else ''}|{commodity}"
        for name, commodity in groups.items()
    }
    lasts = was_lit(alerts).reindex(table.index, fill_value=False)
    return table.assign(
        is_new=table["alert"].isin(LIT) & ~lasts,
        is_shared=is_shared(table, pd.Series(table.index.map(goods), table.index), tail),
    )


def _column(rows: list[dict[str, object]], name: str) -> Any:
    blank = _BLANKS.get(name)
    return pd.Series([row.get(name, blank) for row in rows], dtype=COLUMNS[name]).values


def _cautions(
    names: pd.Index,
    lights: Mapping[str, Light],
    outlooks: Iterable[price_outlook.Panel],
    described: Mapping[str, Prices],
) -> pd.Series:
    """Those that came with the series, the light's, and the alert's of any other kind."""
    of_alerts = {name: told for each in outlooks for name, told in each.series_cautions.items()}

    def of(name: str) -> str:
        first = (*(described[name].cautions if name in described else ()), *lights[name].cautions)
        kinds = {as_note(each).kind for each in first}
        others = (each for each in of_alerts.get(name, ()) if as_note(each).kind not in kinds)
        return " ".join((*first, *others))

    told = [*map(of, names.tolist())]
    return pd.Series(told, names, "str")


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    """Current price alerts, lone jumps after the rest; then by light, stale series last."""
    alert = table["alert"].where(~table["stale"]).map({"alert": 0, "watch": 1})
    keys = pd.DataFrame(
        {
            "alert": alert,
            "lone": table["is_new"] & ~table["is_shared"] & alert.notna(),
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
            f"of moves ({_names(failed)})."
        )
    return tuple(notes)


def _series(names: pd.Index, verb: str, plural_verb: str) -> str:
    return count(len(names), f"series {verb}", f"series {plural_verb}")


def _names(names: pd.Index) -> str:
    return listing(list(map(str, names.tolist())))
