"""What a bulletin is made of, whichever format it is written in. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from dashboard.presentation.blocks import Chart, Table
from dashboard.presentation.formats import Format, is_number
from dashboard.presentation.language import Language


@dataclass(frozen=True)
class Heading:
    text: str
    starts_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """A "lead" is the headline, and a "quiet" one is small print."""

    text: str
    style: Literal["plain", "lead", "bullet", "caution", "quiet"] = "plain"


@dataclass(frozen=True)
class Pictures:
    """Charts side by side across the page, so many millimetres high."""

    charts: Sequence[Chart]
    height: float


@dataclass(frozen=True)
class Grid:
    """A table as text. `is_number` marks the columns that are set to the right."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    is_number: Sequence[bool]


Element = Heading | Paragraph | Pictures | Grid


@dataclass(frozen=True)
class Bulletin:
    """`paper` is "a4" or "letter"."""

    title: str
    subtitle: str
    elements: Sequence[Element]
    say: Language
    paper: str = "a4"


def tabled(say: Language, table: Table, most: int | None = None) -> list[Element]:
    """The table's first rows, and its caption. A column with nothing in it is left out."""
    frame = table.frame.head(most) if most else table.frame
    filled = [header for header in frame if frame[header].notna().any()]
    shown = Table(table.title, frame[filled], table.formats)
    rows = [[_cell(say, *cell) for cell in row] for row in shown.cells()]
    numbers = [any(map(is_number, frame[header].tolist())) for header in filled]
    caption = table.caption
    if len(frame) < len(table.frame):
        counts = {"shown": say.count(len(frame)), "all": say.count(len(table.frame))}
        caption = " ".join((say("The first {shown} of {all} rows.", **counts), caption))
    return [Grid(filled, rows, numbers), Paragraph(caption.strip(), "quiet")]


def _cell(say: Language, value: object, shown: Format) -> str:
    if isinstance(value, pd.Timestamp):
        return say.date(value, "medium")
    return say.number(value, shown)
