"""Watchlist: what is happening to prices, and where."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values
from dashboard.analyses.cvar.analysis import METHOD as LIGHT_METHOD
from dashboard.analyses.price_outlook.analysis import METHOD as ALERT_METHOD
from dashboard.analyses.watchlist import baskets, headline, lights, pictures, rows
from dashboard.analyses.watchlist.country import index, outlook, places, story, tables
from dashboard.analyses.watchlist.scope import Scope
from dashboard.presentation.blocks import Analysis, Block, Chart, Section, Text
from dashboard.presentation.language import ENGLISH, Language
from engine import country
from engine.compute import Compute
from engine.notes import gathered

_INDEX_METHOD = (
    "The food price index links each item's markets, and then the items, to their own last year, "
    "so that a market or an item that joins or leaves does not move it. It is never revised. A "
    "region or a food is named only where more of its prices are lit than chance explains, judged "
    "by the rest of the country and the file's own past."
)


def limits(values: Values, compute: Compute) -> Limits:
    return {}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    scope = Scope(values, loaded, compute)
    overview, tail, result = scope.overview, scope.tail, None if scope.filters else scope.country
    of_list = Analysis(
        subject="Watchlist",
        answer=headline.answer(overview, tail, scope.filters),
        tone=headline.tone(overview),
        alert=overview.alert if overview.alert != "normal" or overview.all_clear else None,
        light=overview.status,
        details=(
            *headline.details(overview, tail),
            *headline.of_parts(
                scope.parts, overview.current, None if scope.chosen else scope.focus
            ),
        ),
        metrics=headline.metrics(overview, tail, shown=not (result and result.speaks_for_food)),
        main=[
            *(() if result else rows.by_part(scope)),
            *rows.grouped(overview.current, scope.shown, values["group_by"]),
            rows.current(overview.current, tail),
            *(() if result else pictures.grid(overview.current, tail)),
        ],
        sections=list(_sections(scope, result)),
        notes=gathered({each.name: each.described.notes for each in scope.shown})
        if scope.filters or scope.chosen
        else scope.result.notes,
        cautions=headline.cautions(overview, len(result.doubtful) if result else 0),
        method=(*ALERT_METHOD[1:], LIGHT_METHOD[2]),
        covers=[each.name for each in scope.shown],
    )
    return _with_country(of_list, result, scope) if result else of_list


def country_map(say: Language, scope: Scope, height: int = 400) -> Chart | None:
    assert scope.country is not None
    assert scope.focus is not None
    is_imaginary = scope.focus.datasets[0].is_simulated
    return places.chart(say, scope.country, is_imaginary, height)


def _with_country(of_list: Analysis, result: country.Result, scope: Scope) -> Analysis:
    """The country comes first. An index of one or two items does not give the answer."""
    assert scope.focus is not None
    blocks = (
        index.chart(ENGLISH, result),
        country_map(ENGLISH, scope),
        tables.items(ENGLISH, result),
    )
    about = f"The food prices of {scope.focus.name}."
    analysis = replace(
        of_list,
        main=[*(replace(each, about=about) for each in blocks if each), *of_list.main],
        notes=(*result.notes, *of_list.notes),
        method=(_INDEX_METHOD, *of_list.method),
    )
    if not result.speaks_for_food:
        return analysis
    return replace(
        analysis,
        answer=story.headline(ENGLISH, result),
        tint="info" if result.is_calm else "warning",
        details=(*story.highlights(ENGLISH, result), *of_list.details),
        metrics=[*story.metrics(result), *of_list.metrics],
        cautions=(*result.cautions, *of_list.cautions),
    )


def _sections(scope: Scope, result: country.Result | None) -> Iterator[Section]:
    overview, tail = scope.overview, scope.tail

    def lights_tab() -> list[Block]:
        whole = scope.run(history=True)
        return lights.blocks(scope.labelled(whole.table), whole)

    if result:
        yield Section("Regions and markets", lambda: _places(result, overview.current))
        yield Section("Index and outlook", lambda: _outlook(result, scope.compute))
    if any(each.basket and each.market for each in scope.shown):
        none = Text("No basket has current prices in these markets.")
        yield Section("Baskets", lambda: [*baskets.tables(ENGLISH, scope)] or [none])
    names = scope.table.index
    yield Section("Alerts through time", lambda: pictures.shares(scope.result.alerts, names, tail))
    yield Section("Volatility lights", lights_tab)
    if len(overview.stopped):
        yield Section("Stopped reporting", lambda: [rows.stopped(overview.stopped)])


def _places(result: country.Result, current: pd.DataFrame) -> list[Block]:
    regions = [tables.regions(ENGLISH, result)] if len(result.regions) else []
    return [*regions, *pictures.grid(current, result.tail), tables.markets(ENGLISH, result)]


def _outlook(result: country.Result, compute: Compute) -> list[Block]:
    ahead = outlook.of_index(result, compute)
    if ahead is None:
        return [Text("The index is too short for an outlook."), index.table(result, ENGLISH)]
    told = Text(" ".join(outlook.sentences(ENGLISH, ahead)))
    doubts = [Text(each, "warning") for each in ahead.cautions]
    return [told, *doubts, outlook.table(ENGLISH, ahead), index.table(result, ENGLISH)]
