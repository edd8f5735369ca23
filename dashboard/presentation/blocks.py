"""What a presentation is made of.

Every string here is plain text. The screen and each export escape it in their own way, so a
series can have any name.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import pandas as pd

from dashboard.presentation.figure import Figure
from dashboard.presentation.formats import NUMBER, Format

Tone = Literal["plain", "info", "warning", "low", "moderate", "high"]

# A shape as well as a colour, for readers who cannot tell the colours apart.
STATUS_LABELS = {"low": "● Low", "moderate": "◆ Moderate", "high": "▲ High"}
ALERT_LABELS = {"normal": "● Normal", "watch": "◆ Watch", "alert": "▲ Alert"}


def slug(text: str) -> str:
    """Safe in a file name."""
    return re.sub(r"[\W_]+", "-", text.lower()).strip("-")[:80] or "series"


@dataclass(frozen=True)
class Metric:
    """A headline figure. Programs read it by its label, or by `key` once the label has changed.

    One that is not `shown` is there for programs alone. Where the value's unit has changed,
    `released` is the value that programs still get.
    """

    label: str
    value: Any
    format: Format = NUMBER
    detail: str = ""
    key: str = ""
    shown: bool = True
    released: Any = None

    @property
    def for_programs(self) -> Any:
        return self.value if self.released is None else self.released

    @property
    def text(self) -> str:
        return self.format(self.value)


@dataclass(frozen=True)
class Text:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Chart:
    """`title` is unique on its page, and names the download.

    One that `is_wide` scrolls sideways on a phone, where its labels would leave it no room.
    `about` gives its series, dates, settings and source, for when it is exported alone, as does a
    Table's. An analysis puts there only what the settings do not say.
    `starts` is the first date of the whole chart, where `figure` holds only its latest years.
    In one that `is_clickable`, a click on a marker reports its `customdata`.
    """

    title: str
    figure: Figure
    caption: str = ""
    is_wide: bool = False
    about: str = ""
    starts: pd.Timestamp | None = None
    is_clickable: bool = False


@dataclass(frozen=True)
class Table:
    """`frame` has words for headers, and real numbers and dates in its cells; its index is ignored.

    `formats` goes by header. `row_formats` goes by the first cell of a row, and wins.
    Programs read a table by its title and headers. Once one of them changes or gains a unit, `key`
    holds the released title, and `column_keys` the released header for each that is shown.
    Where the cells have changed too, `released` is the frame that programs still get.
    A terminal prints only the `printed_rows`, where they are given. `opens` says what a click on a
    row leads to, which the frame's index then names.
    """

    title: str
    frame: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)
    caption: str = ""
    row_formats: Mapping[str, Format] = field(default_factory=dict)
    key: str = ""
    column_keys: Mapping[str, str] = field(default_factory=dict)
    printed_rows: Sequence[int] | None = None
    about: str = ""
    released: pd.DataFrame | None = None
    opens: str = ""

    def with_released_cells(self) -> "Table":
        return self if self.released is None else replace(self, frame=self.released, released=None)

    def for_programs(self) -> "Table":
        """With its released title, headers and cells, and without formats."""
        frame = self.with_released_cells().frame
        return Table(self.key or self.title, frame.rename(columns=self.column_keys))

    def cells(self) -> Iterator[list[tuple[Any, Format]]]:
        """Each row's values with their formats."""
        by_column = [self.formats.get(header, NUMBER) for header in self.frame.columns]
        for row in self.frame.itertuples(index=False, name=None):
            by_row = self.row_formats.get(row[0])
            yield [(value, by_row or own) for value, own in zip(row, by_column, strict=True)]

    def text_rows(self) -> list[list[str]]:
        return [[shown(value) for value, shown in row] for row in self.cells()]


Block = Text | Chart | Table


@dataclass(frozen=True)
class Section:
    """A tab. It is built only when it is opened or exported."""

    title: str
    build: Callable[[], Sequence[Block]]


@dataclass(frozen=True)
class Analysis:
    """One page's content.

    `answer` is at most two sentences and 50 words. `details` stand beneath it in quieter type, a
    line each, and `follow_up` gives a last one that takes longer, such as a backtest's. `method`
    holds paragraphs on the method and its limits. `notes` record what was done. `cautions` say
    that the answer may be wrong or out of date, and always stand beside it. `alert` is the price
    alert that the answer speaks of, and `light` its volatility light. `tone` only tints the box.

    `span` holds the first and last dates analysed, where they are not those of the series. An
    analysis that covers only the latest years, to be quick, has `in_full` to give all of them.
    `covers` names the series that are shown, where they are not just those chosen, and the analysis
    then gives their cautions itself. An answer that
    is about no single alert or light has a `tint`, and then no badges. One that can be handed in
    on its own has a `brief`: the titles of the tabs that go with it.
    """

    subject: str
    answer: str
    tone: Tone = "info"
    follow_up: Callable[[], str] | None = None
    metrics: Sequence[Metric] = ()
    main: Sequence[Block] = ()
    sections: Sequence[Section] = ()
    notes: Sequence[str] = ()
    method: Sequence[str] = ()
    cautions: tuple[str, ...] = ()
    alert: str | None = None
    details: tuple[str, ...] = ()
    light: str | None = None
    span: tuple[pd.Timestamp, pd.Timestamp] | None = None
    in_full: Callable[[], "Analysis"] | None = None
    covers: Sequence[str] = ()
    tint: Tone | None = None
    brief: tuple[str, ...] = ()

    def all_details(self) -> tuple[str, ...]:
        """The `details`, with the one that takes longer."""
        return tuple(filter(None, (*self.details, self.follow_up and self.follow_up())))

    def full_answer(self) -> str:
        """The answer and all that stands beneath it, as one text."""
        return " ".join((self.answer, *self.all_details()))
