"""One page's answer as a short report of its own, such as a budget."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from dashboard.presentation.blocks import Analysis, Block, Chart, Table
from dashboard.presentation.formats import period
from dashboard.presentation.language import ENGLISH
from dashboard.report.cautions import worded
from dashboard.report.document import Bulletin, Element, Heading, Paragraph, Pictures, tabled
from dashboard.workspace.request import Request
from engine.notes import as_note

_PANEL_HEIGHT, _LEGEND_HEIGHT = 36, 20


def brief(request: Request, analysis: Analysis) -> Bulletin:
    subtitle = f"Made on {period(pd.Timestamp.today())}."
    if any(each.is_simulated for each in request.datasets()):
        subtitle += " These are simulated prices, not those of a real market."
    about = next((each.about for each in analysis.main if isinstance(each, Chart)), "")
    small_print = (*analysis.method, *(as_note(each).statement for each in analysis.notes), about)
    elements = [
        Paragraph(analysis.answer, "lead"),
        *body(analysis),
        Heading("Method, notes and sources"),
        *(Paragraph(each, "quiet") for each in small_print),
    ]
    return Bulletin(f"{request.model.title}: {analysis.subject}", subtitle, elements, ENGLISH)


def body(analysis: Analysis) -> Iterator[Element]:
    """What follows the answer: cautions, details, the main part, and the tabs of its `brief`."""
    yield from (Paragraph(worded(ENGLISH, each), "caution") for each in analysis.cautions)
    yield from (Paragraph(as_note(each).statement, "bullet") for each in analysis.all_details())
    for block in analysis.main:
        if isinstance(block, Table):
            yield Heading(block.title)
        yield from _elements(block)
    for section in analysis.sections:
        if section.title in analysis.brief:
            yield Heading(section.title)
            for block in section.build():  # a tab's chart only draws its table again
                if isinstance(block, Table) and block.title != section.title:
                    yield Heading(block.title)
                yield from () if isinstance(block, Chart) else _elements(block)


def _elements(block: Block) -> list[Element]:
    if isinstance(block, Table):
        return tabled(ENGLISH, block)
    if isinstance(block, Chart):
        panels = len({trace.get("yaxis", "y") for trace in block.figure.data})
        return [Pictures([replace(block, caption="")], _LEGEND_HEIGHT + _PANEL_HEIGHT * panels)]
    return [Paragraph(as_note(block.text).statement)]
