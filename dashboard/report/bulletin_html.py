"""The bulletin as HTML with no script, which reads the same on a phone and on paper."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape
from itertools import groupby
from pathlib import Path

from dashboard.report.document import Bulletin, Element, Grid, Heading, Paragraph, Pictures
from dashboard.report.pictures import png

STYLE = Path(__file__).with_name("bulletin.css").read_text(encoding="utf-8")
_WIDTH = 180  # millimetres, as in Word


def bulletin_markup(bulletin: Bulletin, title_tag: str = "h1") -> str:
    """One element, which needs `STYLE`. Within a page, its title is no first-level heading."""
    parts = [
        f'<{title_tag} class="title">{escape(bulletin.title)}</{title_tag}>',
        _paragraph(Paragraph(bulletin.subtitle, "quiet")),
    ]
    for is_list, elements in groupby(bulletin.elements, _is_bullet):
        inner = "\n".join(part for element in elements for part in _markup(element, bulletin))
        parts.append(f"<ul>{inner}</ul>" if is_list else inner)
    return f'<article class="bulletin" lang="{bulletin.say.code}">{"".join(parts)}</article>'


def _is_bullet(element: Element) -> bool:
    return isinstance(element, Paragraph) and element.style == "bullet"


def _markup(element: Element, bulletin: Bulletin) -> Iterator[str]:
    match element:
        case Heading(text, starts_page):
            kind = ' class="new-page"' if starts_page else ""
            yield f"<h2{kind}>{escape(text)}</h2>"
        case Paragraph():
            yield _paragraph(element)
        case Pictures(charts, height):
            yield '<div class="pictures">'
            for chart in charts:
                image = b64encode(png(bulletin.say, chart, _WIDTH / len(charts) - 3, height))
                source = f"data:image/png;base64,{image.decode()}"
                yield (
                    f"<figure><figcaption>{escape(chart.title)}</figcaption>"
                    f'<img alt="{escape(chart.title)}" src="{source}">'
                    f"{_paragraph(Paragraph(chart.caption, 'quiet'))}</figure>"
                )
            yield "</div>"
        case Grid(headers, rows, is_number):
            body = "".join(_row("td", cells, is_number) for cells in rows)
            head = _row("th", headers, is_number)
            yield f'<div class="scrolls"><table><thead>{head}</thead>{body}</table></div>'


def _paragraph(paragraph: Paragraph) -> str:
    tag = "li" if paragraph.style == "bullet" else "p"
    return f'<{tag} class="{paragraph.style}">{escape(paragraph.text)}</{tag}>'


def _row(tag: str, cells: Iterable[str], is_number: Iterable[bool]) -> str:
    starts = (f'<{tag} class="number">' if each else f"<{tag}>" for each in is_number)
    inner = (f"{start}{escape(text)}</{tag}>" for start, text in zip(starts, cells, strict=True))
    return f"<tr>{''.join(inner)}</tr>"
