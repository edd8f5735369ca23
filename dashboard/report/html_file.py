"""The report as one HTML file that opens offline and prints to PDF."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from html import escape
from pathlib import Path

from plotly.offline import get_plotlyjs

from dashboard.export.figures import chart_markup
from dashboard.export.markup import STYLE, answer_box, callout, metric_cards
from dashboard.presentation.blocks import Block, Chart, Table
from dashboard.report import bulletin_html
from dashboard.report.appendix import Entry
from dashboard.report.document import Bulletin
from dashboard.version import __version__

_REPORT_STYLE = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
_PAGE_STYLE = "@media screen { body { margin: 1.5rem 1rem; } } @page { margin: 13mm 12mm; }"
_MOST_MAIN_ROWS = 1000
_MOST_TAB_ROWS = 40
_MOST_ROWS_KEPT_TOGETHER = 20


def report_html(entries: Sequence[Entry], front: Bulletin | None = None) -> bytes:
    """Behind a bulletin, the entries are its appendix. A bulletin alone holds no script."""
    title = escape(front.title if front else "Commodity Risk report")
    styles = [_PAGE_STYLE, *([STYLE, _REPORT_STYLE] if entries else ()), bulletin_html.STYLE]
    parts = [
        f'<!doctype html><html lang="{front.say.code if front else "en"}"><head>',
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{''.join(styles)}</style>",
        f"<script>{get_plotlyjs()}</script>" if entries else "",
        "</head><body>",
        bulletin_html.bulletin_markup(front) if front else "",
        *(_analyses(entries, front is not None) if entries else ()),
        "</body></html>",
    ]
    return "\n".join(parts).encode()


def _analyses(entries: Sequence[Entry], is_appendix: bool) -> Iterator[str]:
    yield '<div class="analyses" lang="en">'
    yield '<h1 class="appendix">Appendix</h1>' if is_appendix else "<h1>Commodity Risk report</h1>"
    yield _quiet(f"Made on {date.today()} with Commodity Risk {__version__}.")
    yield from _summary(entries) if len(entries) > 1 else ()
    yield from (part for number, entry in enumerate(entries) for part in _entry(entry, number))
    yield "</div>"


def _summary(entries: Sequence[Entry]) -> Iterator[str]:
    yield "<section>"
    for number, entry in enumerate(entries):
        yield f'<h4><a href="#part-{number}">{escape(entry.title)}</a></h4>'
        yield answer_box(entry.analysis, large=False)
    yield "</section>"


def _entry(entry: Entry, number: int) -> Iterator[str]:
    analysis = entry.analysis
    yield f'<section id="part-{number}"><h2>{escape(entry.title)}</h2>'
    yield _quiet(entry.request.model.method)
    yield answer_box(analysis)
    yield metric_cards(analysis.metrics)
    yield from _blocks(analysis.main, _MOST_MAIN_ROWS)
    if analysis.notes:
        items = "".join(f"<li>{escape(note)}</li>" for note in analysis.notes)
        yield f"<h3>Notes</h3><ul>{items}</ul>"
    for title, blocks in entry.tabs.items():
        yield f"<h3>{escape(title)}</h3>"
        yield from _blocks(blocks, _MOST_TAB_ROWS)
    yield '<div class="provenance"><h3>The method, settings and data</h3>'
    yield from (f"<p>{escape(paragraph)}</p>" for paragraph in analysis.method)
    yield from _blocks([entry.settings(), entry.sources()], _MOST_MAIN_ROWS)
    yield "</div></section>"


def _blocks(blocks: Iterable[Block], most_rows: int) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Chart):
            chart = chart_markup(block, "light", with_library=False)
            yield f"<figure><h4>{escape(block.title)}</h4>{chart}{_quiet(block.caption)}</figure>"
        elif isinstance(block, Table):
            yield _table(block, most_rows)
        elif block.tone == "plain":
            yield f"<p>{escape(block.text)}</p>"
        else:
            yield callout(block.text, block.tone)


def _table(table: Table, most_rows: int) -> str:
    aligned = set(table.frame.select_dtypes(["number", "datetime"]).columns)
    classes = [' class="number"' if header in aligned else "" for header in table.frame.columns]

    def row(tag: str, cells: Iterable[str]) -> str:
        pairs = zip(classes, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{escape(text)}</{tag}>' for kind, text in pairs)}</tr>"

    shown = replace(table, frame=table.frame.head(most_rows))
    box = "scrolls short" if len(shown.frame) <= _MOST_ROWS_KEPT_TOGETHER else "scrolls"
    body = "".join(row("td", cells) for cells in shown.text_rows())
    caption = table.caption
    if len(table.frame) > most_rows:
        caption += (
            f" The first {most_rows} of {len(table.frame):,} rows; the workbook holds them all."
        )
    return (
        f'<h4>{escape(table.title)}</h4><div class="{box}"><table>'
        f"<thead>{row('th', map(str, table.frame.columns))}</thead><tbody>{body}</tbody></table>"
        f"</div>{_quiet(caption)}"
    )


def _quiet(text: str) -> str:
    return f'<p class="quiet">{escape(text)}</p>' if text else ""
