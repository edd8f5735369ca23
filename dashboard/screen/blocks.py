"""Draws a presentation's figures, charts and tables, each with its downloads."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.export.figures import chart_html
from dashboard.export.markup import metric_cards
from dashboard.export.tables import about_sheet, table_csv, with_source, workbook
from dashboard.presentation.blocks import Block, Chart, Metric, Table, slug
from dashboard.screen.grid import Cell, as_viewed, column_style, plain_cells, show_grid
from dashboard.screen.plot import show_plot
from dashboard.screen.text import literal, say
from engine.phrases import count

_LINK: dict[str, Any] = {"type": "tertiary", "icon": ":material/download:"}


def show_blocks(
    blocks: Iterable[Block], subject: str = "", ask_for_more: Callable[[], None] = lambda: None
) -> None:
    """`subject` goes into the names and headings of downloads. `ask_for_more` is `show_plot`'s."""
    for block in blocks:
        if isinstance(block, Chart):
            show_chart(block, subject, ask_for_more)
        elif isinstance(block, Table):
            show_table(block, subject)
        else:
            say(block.text, block.tone)


def show_metrics(metrics: Sequence[Metric]) -> None:
    st.html(metric_cards(metrics))


def show_notes(notes: Sequence[str], is_open: bool = False) -> None:
    if notes:
        with st.expander(f"{count(len(notes), 'note')} to keep in mind", expanded=is_open):
            st.markdown("\n".join(f"- {literal(note)}" for note in notes))


def show_chart(
    chart: Chart, subject: str, ask_for_more: Callable[[], None] = lambda: None
) -> str | None:
    """Returns the `customdata` of a marker that was just clicked."""
    key, filename = slug(chart.title), _filename(subject, chart.title)
    heading = f"{subject}: {chart.title}" if subject else chart.title
    theme = st.context.theme.type or "light"
    image = {"heading": heading, "about": chart.about, "filename": filename}
    with st.container(key=f"chart-{key}", gap="xxsmall"):
        with _title_row(chart.title):
            for kind in ("png", "svg"):  # images.js answers these
                st.button(kind.upper(), key=f"image-{kind}-{key}", **_LINK)
            download("HTML", f"{filename}.html", lambda: chart_html(chart, heading, theme), **_LINK)
        clicked = show_plot(chart, image, ask_for_more)
        _caption(
            f"Click a marker to open it. {chart.caption}" if chart.is_clickable else chart.caption
        )
    return clicked


def show_table(table: Table, subject: str = "") -> None:
    columns = {str(header): column_style(column) for header, column in table.frame.items()}
    with table_frame(table, subject):
        show_grid(table, columns, plain_cells)


def show_opening_table(table: Table, subject: str) -> Any:
    """A table whose rows can be clicked. Returns the index of one that just was."""
    columns = {str(header): column_style(column) for header, column in table.frame.items()}
    columns[str(table.frame.columns[0])] = "name words"
    numbered = replace(table, frame=table.frame.reset_index(drop=True))

    def cells_of(shown: Table) -> list[list[Cell]]:
        rows = zip(shown.frame.index, plain_cells(shown), strict=True)
        return [[first | {"opens": str(row)}, *rest] for row, (first, *rest) in rows]

    with table_frame(table, subject):
        opened = show_grid(numbered, columns, cells_of, is_listing=True, can_fold=True)
    row = int(opened[0]) if opened else len(table.frame)
    return table.frame.index[row] if row < len(table.frame) else None


@contextmanager
def table_frame(table: Table, subject: str) -> Iterator[None]:
    """The title, downloads and caption around a table."""
    key, filename = slug(table.title), _filename(subject, table.title)
    shown = as_viewed(table)
    with st.container(key=f"table-{key}", gap="xxsmall"):
        with _title_row(table.title):
            download("CSV", f"{filename}.csv", lambda: table_csv(with_source(shown)), **_LINK)
            download(
                "Excel", f"{filename}.xlsx", lambda: workbook([shown, about_sheet(shown)]), **_LINK
            )
        yield
        if len(shown.frame) < len(table.frame):
            _caption(f"The downloads hold only the {count(len(shown.frame), 'row')} found.")
        _caption(table.caption)


def download(label: str, filename: str, content: Callable[[], bytes], **style: Any) -> None:
    """`content` runs on the click, in another thread, where it cannot read session state."""
    st.download_button(
        label, content, filename, key=f"download-{filename}", on_click="ignore", **style
    )


def _filename(subject: str, title: str) -> str:
    """A long subject is cut, and never the title, which keeps a page's downloads apart."""
    return f"{slug(subject)}-{slug(title)}" if subject else slug(title)


def _title_row(title: str) -> Any:
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(f"**{literal(title)}**", width="stretch")
    return row.container(horizontal=True, wrap=False, width="content")  # buttons stay together


def _caption(text: str) -> None:
    if text:
        st.caption(literal(text))
