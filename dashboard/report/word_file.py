"""The bulletin as a Word document, with real headings and tables that can be edited."""

import io
import re
from datetime import UTC, datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor

from dashboard.report.document import Bulletin, Grid, Heading, Paragraph, Pictures
from dashboard.report.pictures import png

_PAPERS = {"a4": (210, 297), "letter": (215.9, 279.4)}
_WIDTH, _MARGIN = 180, 13  # millimetres. The text is as wide on either paper.
_INK, _QUIET, _BLUE = "1B2430", "5A6472", "0B5C94"
_LANGUAGES = {"en": "en-GB", "fr": "fr-FR", "es": "es-ES"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_PARAGRAPHS = {
    "plain": "Normal",
    "lead": "Lead",
    "bullet": "List Bullet",
    "caution": "Caution",
    "quiet": "Small print",
}
# Size, colour, bold, and the space before and after, in points.
_STYLES = {
    "Normal": (10, _INK, False, 0, 4),
    "Title": (20, _INK, True, 0, 2),
    "Subtitle": (9, _QUIET, False, 0, 6),
    "Heading 1": (12, _BLUE, True, 8, 3),
    "Lead": (11.5, _INK, True, 0, 4),
    "List Bullet": (10, _INK, False, 0, 2),
    "Caution": (9.5, "8A4B00", False, 2, 2),
    "Small print": (8, _QUIET, False, 2, 2),
    "Caption": (9, _INK, True, 4, 1),
    "Table text": (8, _INK, False, 1, 1),
    "Table header": (8, _INK, True, 1, 1),
}
_LONGEST_COUNTED = 26
_LETTER = 1.9  # millimetres, in the wide font that stands in where Calibri is missing
_CELL_MARGIN = 50  # twentieths of a point


def bulletin_docx(bulletin: Bulletin) -> bytes:
    document = _blank(bulletin)
    document.add_paragraph(_clean(bulletin.title), "Title")
    document.add_paragraph(_clean(bulletin.subtitle), "Subtitle")
    for element in bulletin.elements:
        match element:
            case Heading(text, starts_page):
                heading = document.add_heading(_clean(text), 1)
                heading.paragraph_format.page_break_before = starts_page or None
            case Paragraph(text, style):
                document.add_paragraph(_clean(text), _PARAGRAPHS[style])
            case Pictures():
                _add_pictures(document, element, bulletin)
            case Grid():
                _add_grid(document, element)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _blank(bulletin: Bulletin) -> Any:
    document = docx.Document()
    (section,) = document.sections
    width, height = _PAPERS[bulletin.paper]
    section.page_width, section.page_height = Mm(width), Mm(height)
    section.left_margin = section.right_margin = Mm((width - _WIDTH) / 2)
    section.top_margin = section.bottom_margin = Mm(_MARGIN)
    for name, (size, colour, is_bold, before, after) in _STYLES.items():
        if name not in document.styles:
            document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = document.styles[
                "Normal"
            ]
        style = document.styles[name]
        for fonts in style.element.xpath("w:rPr/w:rFonts"):  # the theme's would win over ours
            fonts.getparent().remove(fonts)
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold, font.italic = "Calibri", Pt(size), is_bold, False
        font.color.rgb = RGBColor.from_string(colour)
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    for spelling in document.styles.element.xpath("w:docDefaults//w:lang"):
        spelling.set(qn("w:val"), _LANGUAGES[bulletin.say.code])
    about = document.core_properties
    about.title, about.language = _clean(bulletin.title)[:255], _LANGUAGES[bulletin.say.code]
    about.author = about.comments = about.last_modified_by = ""
    about.created = about.modified = datetime.now(UTC)
    return document


def _add_pictures(document: Any, pictures: Pictures, bulletin: Bulletin) -> None:
    """Set charts side by side in a table without lines, each with its title and caption."""
    width = _WIDTH / len(pictures.charts)
    table = _table(document, 1, [width] * len(pictures.charts))
    for chart, cell in zip(pictures.charts, table.rows[0].cells, strict=True):
        cell.paragraphs[0].text, cell.paragraphs[0].style = _clean(chart.title), "Caption"
        image = io.BytesIO(png(bulletin.say, chart, width - 3, pictures.height))
        shape = cell.add_paragraph(style="Table text").add_run().add_picture(image, Mm(width - 3))
        shape._inline.docPr.set("descr", _clean(chart.title))  # for screen readers
        cell.add_paragraph(_clean(chart.caption), "Small print")


def _add_grid(document: Any, grid: Grid) -> None:
    table = _table(document, 0, _widths(grid))
    borders = _element("tblBorders")
    borders.extend(_element(e, val="single", sz=4, color="D5DAE1") for e in ("bottom", "insideH"))
    table._tbl.tblPr.find(qn("w:tblLayout")).addprevious(borders)
    # A style given by name is looked up anew for each cell, which takes seconds in a long table.
    styles = [document.styles[name].style_id for name in ("Table header", "Table text")]
    for number, texts in enumerate([grid.headers, *grid.rows]):
        row = table.add_row()
        row._tr.get_or_add_trPr().append(_element("cantSplit"))
        for i, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
            (paragraph,), is_number = cell.paragraphs, grid.is_number[i]
            if i and grid.is_number[i - 1] and not is_number:
                paragraph.paragraph_format.left_indent = Mm(1.5)
            paragraph.text, paragraph._p.style = _clean(text), styles[bool(number)]
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT if is_number else None
            if not number:
                cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", fill="E8EFF6"))
    table.rows[0]._tr.get_or_add_trPr().append(_element("tblHeader"))


def _table(document: Any, rows: int, widths: list[float]) -> Any:
    table = document.add_table(rows, len(widths))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Mm(width)
    margins = _element("tblCellMar")
    margins.extend(_element(side, w=_CELL_MARGIN, type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    return table


def _widths(grid: Grid) -> list[float]:
    """Each column has room for its longest word, so no number is broken. Names get the rest."""
    least, more = [], []
    for header, *cells in zip(grid.headers, *grid.rows, strict=True):
        words = (word for text in (header, *cells) for word in text.split(" "))
        longest = min(max(map(len, words)), _LONGEST_COUNTED)
        least.append(_LETTER * (longest + 1.5))
        more.append(1 + max(min(max(map(len, cells), default=0), _LONGEST_COUNTED) - longest, 0))
    spare, fit = max(_WIDTH - sum(least), 0), min(_WIDTH / sum(least), 1)
    return [fit * a + spare * b / sum(more) for a, b in zip(least, more, strict=True)]


def _element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(v) for name, v in attributes.items()})


def _clean(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)
