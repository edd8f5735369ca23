"""The bulletin: two pages for someone who will not open the dashboard.

It writes its own sentences from the engine's fields, in the reader's language, and takes its
tables from the functions that give the Watchlist's.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd

from dashboard.analyses.catalog import MODELS
from dashboard.analyses.contract import Values
from dashboard.analyses.watchlist import baskets
from dashboard.analyses.watchlist.scope import Scope
from dashboard.presentation.language import Language
from dashboard.report import country_part, list_part, series_part
from dashboard.report.document import Bulletin, Element, Heading, Paragraph, tabled
from dashboard.report.translations import language
from dashboard.series.provenance import files_of
from dashboard.series.sources import Dataset
from dashboard.workspace.request import Request, prepare
from dashboard.workspace.state import Workspace
from engine.compute import Compute

_MOST_BASKET_ROWS = 8


def watchlist_scope(workspace: Workspace, compute: Compute) -> Scope:
    """What the Watchlist shows now. Of several countries, with none chosen, it is the first."""
    request = prepare(MODELS["watchlist"], workspace.stored("watchlist"), workspace, compute)
    scope = Scope(request.values, request.loaded, compute)
    if scope.chosen or len(scope.countries) < 2:
        return scope
    return replace(scope, values={**scope.values, "country": scope.countries[0].name})


def bulletin(
    report: Request, workspace: Workspace, compute: Compute, quoted: Request | None = None
) -> Bulletin:
    """About the Watchlist's country or list, and the report's series or else the one `quoted`."""
    values, say = report.values, language(report.values["language"])
    scope = watchlist_scope(workspace, compute)
    has_list = len(scope.listed) > 1
    shown = scope.shown if has_list else scope.listed  # refuses a search that matches nothing
    of_country = has_list and scope.country is not None
    requests = [quoted] if quoted else series_part.requests(values, scope, workspace, of_country)
    elements = [
        *(_front(say, scope, of_country) if has_list else ()),
        *(each for request in requests for each in series_part.elements(say, request, compute)),
        *_commentary(say, values),
        Paragraph(_key(say, scope.tail if has_list else _tail_of(requests)), "quiet"),
    ]
    used = [each for request in requests for each in request.datasets()]
    if has_list:
        used += scope.focus.datasets if scope.focus else shown
        used += [each for name in ("deflator", "rate") if (each := scope.values[name])]
    elements.append(Paragraph(_sources(say, used), "quiet"))
    if values["all_rows"] and has_list:
        elements += _appendix(say, scope)
    title = values["title"] or _title(say, scope if has_list else None)
    return Bulletin(title, _subtitle(say, scope, used), elements, say, values["paper"])


def _front(say: Language, scope: Scope, of_country: bool) -> Iterator[Element]:
    if of_country:
        yield from country_part.first_page(say, scope)
        yield from country_part.regions(say, scope)
    else:
        yield from list_part.summary(say, scope)
    tables = list(baskets.tables(say, scope))
    for table in tables:
        yield Heading(table.title)
        yield from tabled(say, table, max(_MOST_BASKET_ROWS // len(tables), 2))
    if of_country:
        yield from list_part.worst(say, scope, 4 if tables else 8)
        yield from country_part.outlook(say, scope)


def _appendix(say: Language, scope: Scope) -> Iterator[Element]:
    tables = [*country_part.all_tables(say, scope), *baskets.tables(say, scope)]
    tables = [each for each in (*tables, list_part.lit_table(say, scope)) if len(each.frame)]
    for number, table in enumerate(tables):
        yield Heading(say("Appendix: {title}", title=table.title), starts_page=not number)
        yield from tabled(say, table)


def _commentary(say: Language, values: Values) -> Iterator[Element]:
    if lines := [
        line.strip() for line in (values["commentary"] or "").splitlines() if line.strip()
    ]:
        yield Heading(say("Commentary"))
        yield from map(Paragraph, lines)


def _title(say: Language, scope: Scope | None) -> str:
    if scope is None or scope.country is None:
        return say("Price bulletin")
    month = say.month(scope.country.month)
    if name := scope.country.name:
        return say("{country}: food prices, {month}", country=name, month=month)
    return say("Food prices, {month}", month=month)


def _subtitle(say: Language, scope: Scope, used: Sequence[Dataset]) -> str:
    told = [say("Made on {date}.", date=say.date(pd.Timestamp(date.today()), "long"))]
    if any(each.is_simulated for each in used):
        told.append(say("These are simulated prices, not those of a real market."))
    if scope.filters and len(scope.listed) > 1:
        wanted = [scope.values["search"], *scope.values["labels"].values()]
        filters = say.listing([each for each in wanted if each], 12)
        told.append(
            say("The lists of series and baskets are filtered to: {filters}.", filters=filters)
        )
    return " ".join(told)


def _tail_of(requests: Sequence[Request]) -> str:
    return next((each.values["tail"] for each in requests if "tail" in each.values), "upper")


def _key(say: Language, tail: str) -> str:
    if tail == "upper":
        return say(
            "A price is on watch (◆) when it has risen more than was forecast 19 times in 20, and "
            "on alert (▲) past 39 times in 40, after allowing for the season. A rise of half in "
            "six months, beyond the season's, is at least a watch."
        )
    return say(
        "A price is on watch (◆) when it has fallen more than was forecast 19 times in 20, and "
        "on alert (▲) past 39 times in 40, after allowing for the season. A fall of a third in "
        "six months, beyond the season's, is at least a watch."
    )


def _sources(say: Language, used: Sequence[Dataset]) -> str:
    names = []
    for source in files_of(used):
        if source.sample and source.sample.is_simulated:
            names.append(say("a simulation"))
        elif source.download:
            told = {"credit": source.download.publisher_credit, "date": source.download.date}
            names.append(say("{credit}, downloaded on {date}", **told))
        else:
            names.append(source.credit or source.name)
    return say("Source: {sources}.", sources="; ".join(dict.fromkeys(names)))
