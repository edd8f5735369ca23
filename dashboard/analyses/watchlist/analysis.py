"""Watchlist: which series need attention now, and where they are."""

from collections.abc import Mapping, Sequence

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.cvar.analysis import METHOD as LIGHT_METHOD
from dashboard.analyses.price_outlook.analysis import METHOD as ALERT_METHOD
from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.watchlist import headline, lights, pictures, rows
from dashboard.analyses.watchlist.selection import described, selected
from dashboard.presentation.blocks import Analysis, Block, Section
from dashboard.series.sources import Dataset
from engine import cvar, watchlist
from engine.compute import Compute


def limits(values: Values, compute: Compute) -> Limits:
    return {}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    shown, filters = selected(values), described(values)
    unread = {} if filters else loaded.unread
    result = _run(values, loaded, shown, compute, history=False)
    table = _labelled(result.table, shown, unread)
    overview, tail = result.overview(table), result.settings.tail

    def lights_tab() -> list[Block]:
        whole = _run(values, loaded, shown, compute, history=True)
        return lights.blocks(_labelled(whole.table, shown, unread), whole)

    sections = [
        Section("Alerts through time", lambda: pictures.shares(result.alerts, table.index, tail)),
        Section("Volatility lights", lights_tab),
    ]
    if len(overview.stopped):
        sections.append(Section("Stopped reporting", lambda: [rows.stopped(overview.stopped)]))
    return Analysis(
        subject="Watchlist",
        answer=headline.answer(overview, tail, filters),
        tone=headline.tone(overview),
        alert=None if overview.alert == "normal" and overview.opposite_alerts else overview.alert,
        light=overview.status,
        metrics=headline.metrics(overview, tail),
        main=[
            rows.current(overview.current, tail),
            *rows.grouped(overview.current, shown, values["group_by"]),
            *pictures.grid(overview.current, tail),
        ],
        sections=sections,
        notes=() if filters else result.notes,
        cautions=(*headline.older_files(overview, shown), *headline.cautions(overview)),
        method=(*ALERT_METHOD[1:], LIGHT_METHOD[2]),
    )


def _run(
    values: Values, loaded: Loaded, shown: Sequence[Dataset], compute: Compute, history: bool
) -> watchlist.Result:
    listed: Sequence[Dataset] = values["series"]
    files = {each.source.name: each for each in listed}.values()
    end = max((d.file_end for d in shown if d.file_end and not d.is_sample), default=None)
    # The samples end in different years, and none of them has stopped reporting.
    newest = {each.name: end if end and not each.is_sample else each.file_end for each in listed}
    return compute(
        watchlist.run,
        {each.name: each.prices for each in listed},
        engine_settings(cvar.Settings, values),
        outlooks=[file_outlook(each, loaded.datasets, compute) for each in files],
        newest=newest,
        history=history,
    )


def _labelled(
    table: pd.DataFrame, shown: Sequence[Dataset], unread: Mapping[str, str]
) -> pd.DataFrame:
    """The shown rows with what the reader told of them, real samples before simulated ones.

    A series that could not even be read keeps a row too.
    """
    told = pd.DataFrame(
        [(d.unit, d.commodity, d.market, d.is_sample, d.is_simulated) for d in shown],
        [each.name for each in shown],
        ["unit", "commodity", "market", "sample", "simulated"],
    )
    table = table.join(told, how="inner").sort_values("simulated", kind="stable")
    inherited = table.index.map({each.name: " ".join(each.cautions) for each in shown})
    table["caution"] = (inherited + " " + table["caution"]).str.strip()
    if not unread:
        return table
    flags = dict.fromkeys(table.select_dtypes(bool), False)
    texts = dict.fromkeys(("unit", "commodity", "market", "caution"), "")
    reasons = dict.fromkeys(("problem", "alert_problem"), pd.Series(unread, dtype="str"))
    return pd.concat([table, pd.DataFrame(reasons | flags | texts)])
