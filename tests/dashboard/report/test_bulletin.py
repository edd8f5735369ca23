import io
import json
import re
import shutil
import string
import subprocess
from dataclasses import replace

import docx
import pandas as pd
import pytest
from babel.messages import pofile

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.cli import main
from dashboard.presentation.formats import CHANGE, PRICE
from dashboard.report.bulletin import bulletin
from dashboard.report.catalogues import messages
from dashboard.report.document import Grid, Heading, Paragraph
from dashboard.report.html_file import report_html
from dashboard.report.translations import LOCALES, language
from dashboard.report.word_file import bulletin_docx
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from sample_data.catalog import COUNTRY
from tests.dashboard.presenting import all_blocks, compute, csv_of
from tests.reference import shared_path, unavailable
from tests.simulated import random_walk

BASKET = "Panier: Sorghum (red)=15; Oil (vegetable, imported)=3; Rice (imported)=2"
ENGLISH_WORDS = re.compile(
    r"\b(the|and|of|was|than|price|prices|market|month|year|with|is)\b", re.I
)


def written(workspace, watching=None, **stored):
    workspace.settings["watchlist"] = watching or {}
    return bulletin(prepare(REPORT, stored, workspace, compute), workspace, compute)


def texts(front):
    found = [front.title, front.subtitle]
    for each in front.elements:
        if isinstance(each, Heading | Paragraph):
            found.append(each.text)
        elif isinstance(each, Grid):
            found += [*each.headers, *(cell for row in each.rows for cell in row)]
        else:
            for chart in each.charts:
                found += [chart.title, chart.caption, *(t["name"] for t in chart.figure.data)]
    return found


@pytest.fixture(scope="module")
def somalia():
    workspace, path = Workspace.with_samples(), shared_path("wfp_somalia.csv.gz", "markets")
    workspace.add(path.name, path.read_bytes())
    workspace.add_recipe(typed_recipe("basket", BASKET))
    return workspace


@pytest.mark.parametrize("code", ["fr", "es"])
def test_a_catalogue_translates_every_message_with_the_same_fields(code):
    def fields(text):
        return {name for _, name, *_ in string.Formatter().parse(text) if name}

    with (LOCALES / f"{code}.po").open("rb") as file:
        catalogue = {each.id: each.string for each in pofile.read_po(file) if each.id}
    assert catalogue.keys() == {each.id for each in messages() if each.id}
    for source, translated in catalogue.items():
        pairs = (
            [(source, translated)]
            if isinstance(source, str)
            else zip(source, translated, strict=True)
        )
        assert all(ours and fields(ours) == fields(english) for english, ours in pairs), source


def test_numbers_dates_and_plurals_follow_the_language():
    french, spanish, october = language("fr"), language("es"), pd.Timestamp("2023-10-01")
    assert french.number(-0.054, CHANGE) == "−5,4\N{NO-BREAK SPACE}%"
    assert spanish.number(46344.83, PRICE) == "46.344,83"
    assert (french.month(october), spanish.month(october)) == ("octobre 2023", "octubre de 2023")
    assert french.listing(list("abcd"), 3) == "a, b, c et 1 autre"
    assert french.listing(list("abcde"), 3) == "a, b, c et 2 autres"


@pytest.mark.parametrize("code", ["fr", "es"])
def test_no_english_is_left(somalia, code):
    series = ("Eyl, Sorghum (red), KG, SOS", "Dinsoor, Sorghum (red), KG, SOS")
    world = Workspace()
    world.add(
        "a.csv",
        pd.DataFrame({n: random_walk(90, "MS", i) for i, n in enumerate("ab")}).to_csv().encode(),
    )
    for front in (
        written(somalia, language=code, all_rows=True, series=series),
        written(world, language=code),
    ):
        assert [text for text in texts(front) if ENGLISH_WORDS.search(text)] == []


def test_it_has_its_parts_in_order_and_a_basket_that_rose_most_comes_first(somalia):
    front = written(somalia, commentary="Rains failed.\n\nRoads are cut.")
    assert [each.text for each in front.elements if isinstance(each, Heading)] == [
        "Highlights",
        "Items",
        "Regions",
        "Panier by market",
        "Prices that need attention",
        "Outlook for food prices",
        "Commentary",
    ]
    basket = next(each for each in front.elements if "Cost" in getattr(each, "headers", ()))
    assert basket.rows[0][0] == "Dinsoor"


def test_it_says_what_it_covers_who_is_in_trouble_and_what_the_basket_holds(somalia):
    told = " ".join(texts(written(somalia)))
    assert "This month's prices are from 35 markets in 16 regions." in told
    assert "A price a year before is known for 106 of the 484 food prices." in told
    assert "Only Hiraan stands out from the rest of the country." in told
    assert "One basket holds 15 kg of Sorghum (red); 3 L of Oil (vegetable, imported)" in told


def test_every_number_in_it_is_on_the_watchlist(somalia):
    front = written(somalia)
    page = prepare(MODELS["watchlist"], {}, somalia, compute).analyse(compute)
    shown = [page.full_answer(), *page.cautions]
    for block in all_blocks(page):
        shown += [getattr(block, "text", ""), getattr(block, "caption", "")]
        shown += [cell for row in getattr(block, "text_rows", list)() for cell in row]
    number = re.compile(r"\d[\d,]*(?:\.\d+)?%?")
    on_page = set(number.findall(" ".join(shown)))
    told = [each.text for each in front.elements if getattr(each, "style", "quiet") != "quiet"]
    told += [cell for each in front.elements for row in getattr(each, "rows", ()) for cell in row]
    assert len(found := set(number.findall(" ".join(told)))) > 100
    assert found - on_page == set()


def test_one_for_falls_has_the_key_for_falls(somalia):
    told = " ".join(texts(written(somalia, {"tail": "lower"})))
    assert "when it has fallen" in told
    assert not re.search("risen|rises", told)


def test_filters_are_stated_and_a_search_that_matches_nothing_is_refused(somalia):
    front = written(somalia, {"labels": {"Region": "Hiraan"}})
    assert "filtered to: Hiraan" in front.subtitle
    with pytest.raises(InputError, match="No series matches “yams”"):
        written(somalia, {"search": "yams"})


def test_another_file_does_not_push_the_country_out(somalia):
    workspace = Workspace(dict(somalia.files), recipes=somalia.recipes)
    workspace.add("world.csv", csv_of(random_walk(430, "MS")))
    assert texts(written(workspace)) == texts(written(somalia))


def test_the_html_is_small_and_has_no_script(somalia):
    html = report_html([], written(somalia, all_rows=True))
    assert len(html) < 500_000
    assert b"<script" not in html
    assert b"http" not in re.sub(rb"base64,[^\"]*", b"", html)


def test_users_text_stays_text_in_both_formats():
    awkward = "<b>x</b> $5 *a* $\\bad{ {n}"
    workspace = Workspace()
    workspace.add("a.csv", COUNTRY.path.read_text().replace("North", awkward).encode())
    front = written(workspace, title="<script>\x07", commentary="=SUM(A1) {n}")
    html = report_html([], front).decode()
    assert "<b>" not in html
    assert "<script" not in html
    document = docx.Document(io.BytesIO(bulletin_docx(front)))
    paragraphs = {each.text: each.style.name for each in document.paragraphs}
    assert (paragraphs["=SUM(A1) {n}"], paragraphs["Commentary"]) == ("Normal", "Heading 1")
    assert any(f"gather in {awkward}" in text for text in paragraphs)
    assert any(awkward in cell.text for table in document.tables for cell in table.columns[0].cells)


@pytest.mark.slow
def test_the_word_file_takes_two_pages_in_each_language_on_each_paper(somalia, tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdfinfo")):
        unavailable("This needs LibreOffice and pdfinfo on the PATH")
    kenya, path = Workspace(), shared_path("wfp_kenya.csv.gz", "markets")  # it has long names
    kenya.add(path.name, path.read_bytes())
    for code in ("en", "fr", "es"):
        front = written(kenya, language=code, paper="letter")
        (tmp_path / f"{code}-kenya.docx").write_bytes(bulletin_docx(front))
        for paper in ("a4", "letter"):
            front = written(somalia, language=code, paper=paper, commentary="A line. " * 40)
            (tmp_path / f"{code}-{paper}.docx").write_bytes(bulletin_docx(front))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", *tmp_path.glob("*.docx")]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    told = [
        subprocess.check_output(["pdfinfo", each], text=True) for each in tmp_path.glob("*.pdf")
    ]
    assert [re.search(r"Pages: +(\d+)", each)[1] for each in told] == ["2"] * 9


@pytest.mark.parametrize("model", ["watchlist", "price-outlook", "cvar", "structural", "curve"])
def test_the_command_writes_word_for_any_model(model, tmp_path, capsys):
    path = tmp_path / "b.docx"
    flags = ["--bulletin", str(path), "--language", "es", "--json", "-"]
    assert main(["run", model, "--sample", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["answer"]
    document = docx.Document(path)
    assert document.paragraphs[1].text.startswith("Elaborado el ")
    assert document.inline_shapes


def test_long_names_leave_a_number_its_room_in_word(somalia):
    name = "A market with a very long name"
    grid = Grid([*"abcdef", "On"], [[name] * 6 + ["+12.3%"]], [False] * 6 + [True])
    front = replace(written(somalia), elements=[grid])
    (table,) = docx.Document(io.BytesIO(bulletin_docx(front))).tables
    assert table.columns[6].width.mm > 14
