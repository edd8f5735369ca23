"""The bulletin's parts about the country as a whole."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from dashboard.analyses.watchlist.analysis import country_map
from dashboard.analyses.watchlist.country import index, story, tables
from dashboard.analyses.watchlist.country import outlook as ahead
from dashboard.analyses.watchlist.scope import Scope
from dashboard.presentation.blocks import Table
from dashboard.presentation.language import Language
from dashboard.report import list_part
from dashboard.report.cautions import worded
from dashboard.report.document import Element, Heading, Paragraph, Pictures, tabled

_PICTURE_HEIGHT = 66
_MOST_ITEMS, _MOST_REGIONS = 12, 5
_MOST_LINES, _LONGEST_ON_A_LINE = 16, 14


def first_page(say: Language, scope: Scope) -> Iterator[Element]:
    result = scope.country
    assert result is not None
    yield Heading(say("Highlights"))
    if result.speaks_for_food:
        yield Paragraph(story.headline(say, result), "lead")
        yield from (Paragraph(line, "bullet") for line in story.highlights(say, result))
    else:
        yield Paragraph(list_part.headline(say, scope), "lead")
    yield from (Paragraph(worded(say, each), "caution") for each in result.cautions)
    if result.doubtful:
        yield Paragraph(list_part.doubt(say, len(result.doubtful)), "caution")
    charts = (index.chart(say, result), country_map(say, scope))
    yield Pictures([each for each in charts if each], _PICTURE_HEIGHT)
    items = tables.items(say, result)
    yield Heading(items.title)
    shown = replace(items, frame=items.frame.drop(columns=say("Markets")))
    yield from tabled(say, shown, _items_that_fit(result.items))


def _items_that_fit(items: pd.DataFrame) -> int:
    """A long market name takes a second line, and the page has room for only so many."""
    longest = np.maximum(items["cheapest"].str.len(), items["dearest"].str.len())
    lines = np.where(longest > _LONGEST_ON_A_LINE, 2, 1).cumsum()
    return min(int((lines <= _MOST_LINES).sum()), _MOST_ITEMS)


def regions(say: Language, scope: Scope) -> Iterator[Element]:
    """The table of regions, which opens the second page. A line says which are in trouble."""
    result = scope.country
    assert result is not None
    if len(result.regions) > 1:
        yield Heading(say("Regions"), starts_page=True)
        if names := list(result.regions["region"][result.regions["stands_out"]]):
            told = say.counted(
                "Only {regions} stands out from the rest of the country.",
                "Only {regions} stand out from the rest of the country.",
                len(names),
                regions=say.listing(names),
            )
            yield Paragraph(told)
        else:
            yield Paragraph(say("No region stands out from the rest of the country."))
        yield from tabled(say, tables.regions(say, result), _MOST_REGIONS)


def outlook(say: Language, scope: Scope) -> Iterator[Element]:
    assert scope.country is not None
    if found := ahead.of_index(scope.country, scope.compute):
        table = ahead.table(say, found)
        yield Heading(table.title)
        yield Paragraph(" ".join(ahead.sentences(say, found)))
        yield from (Paragraph(worded(say, each), "caution") for each in found.cautions)
        yield from tabled(say, table)


def all_tables(say: Language, scope: Scope) -> list[Table]:
    result = scope.country
    return [each(say, result) for each in (tables.items, tables.regions, tables.markets) if result]
