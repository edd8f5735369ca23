import io
import os
import re
import signal
import zipfile

import docx
import openpyxl
import pandas as pd
import pytest

from testbed.browser import Dashboard, serving
from tests.dashboard.presenting import csv_of
from tests.reference import shared_path
from tests.simulated import random_walk

LIST = ".st-key-table-current-series .listing"
AWKWARD_NAMES = ["=SUM(A1)", "<b>x</b>", "$5 *a* [b](c)"]


def listed(app):
    return pd.read_csv(io.BytesIO(app.download("CSV", "table-current-series")))


def open_row(app, name, title, column=0):
    app.page.locator(f"{LIST} tbody tr", has_text=name).locator("td").nth(column).locator(
        "button"
    ).click()
    app.page.get_by_role("heading", name=title).wait_for()
    return app.settle()


def test_a_newcomer_sees_the_simulated_country_and_a_row_opens_its_pages(app):
    assert "none of its prices is real" in app.open().text()
    assert "gather in North" in app.answer()
    assert "Stale" not in app.click("See the other samples").text()
    name = "Colombo tea (World Bank)"
    app.type("Search", "tea")
    assert open_row(app, name, "Price outlook").answer().count(name) == 1
    assert name in open_row(app.go("Watchlist"), name, "Early warning", column=2).answer()


def test_a_click_on_the_map_or_an_item_lists_its_series(app):
    marker = app.open().page.locator(".st-key-chart-markets-for-price-rises .point").last
    marker.scroll_into_view_if_needed()
    marker.hover(force=True)
    app.page.locator(".hovertext").wait_for()
    marker.click(force=True)
    app.page.get_by_role("button", name="Clear filters").wait_for()
    markets = listed(app.settle())["Series"].str.split(",").str[0]
    assert (len(markets), markets.nunique()) == (5, 1)
    assert f"for market {markets[0]}" in app.answer()
    app.click("Clear filters").page.locator(".st-key-table-items td button").first.click()
    app.page.get_by_role("button", name="Clear filters").wait_for()
    assert listed(app.settle())["Series"].str.endswith("Maize").tolist() == [True] * 13


@pytest.mark.skipif(os.name == "nt", reason="It pauses the server with a signal")
def test_two_filters_chosen_while_the_server_is_busy_both_hold(browser):
    with serving() as (address, server):
        app = Dashboard(browser, address).open().click("Filter")
        server.send_signal(signal.SIGSTOP)
        for label, value in (("region", "North"), ("commodity", "Rice")):
            app.page.get_by_role("combobox", name=label).click()
            app.page.get_by_role("option", name=value, exact=True).click()
        server.send_signal(signal.SIGCONT)
        assert "region North and commodity Rice" in app.settle().answer()
        app.page.get_by_role("combobox", name="market").click()
        assert app.page.get_by_role("option").count() == 4  # the north's three, and all
        app.close()


def test_from_an_upload_to_a_word_file_and_never_the_last_files(app):
    def title():
        return docx.Document(io.BytesIO(app.download("Bulletin (Word)"))).paragraphs[0].text

    app.open().go("Report")
    assert title() == "Food prices, December 2025"
    app.go("Watchlist").upload(shared_path("wfp_pakistan_hxl.csv", "exports"))
    app.click("Make the bulletin")
    assert title() == "Food prices, February 2022"
    app.choose("Language", "Français")
    assert title() == "Prix alimentaires, février 2022"
    assert "No series matches" in app.go("Watchlist").type("Search", "yams").go("Report").text()
    assert not app.page.get_by_role("button", name="Bulletin (Word)").count()


@pytest.mark.parametrize(
    "button",
    ["Bulletin (Word)", "Bulletin (HTML)", "Report (HTML)", "Save settings", "Save project"],
)
def test_a_download_clicked_straight_from_a_text_box_holds_what_was_typed(app, button):
    app.open("report")
    if button == "Report (HTML)":
        app.click("More choices").click("Add the full analyses as an appendix")
        app.click("Answers and main charts").click("Build the report")
    for box, typed in (("Your commentary", "Roads are cut."), ("Title", "Floods in the north")):
        app.page.get_by_role("textbox", name=box).fill(typed)
        content = app.download(button)
        if content.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            content = b"".join(map(archive.read, archive.namelist()))
        assert typed.encode() in content


def test_from_kenyas_file_to_a_market_that_needs_attention(app):
    app.open().upload(shared_path("wfp_kenya.csv.gz", "markets"))
    assert "in November 2025 than a year before" in app.answer()
    app.click("Choose some of the series").choose("Series", "HongKong (Kakuma), Rice, KG, Retail")
    assert app.page.locator(f"{LIST} tbody tr").count() == 1
    app.page.get_by_role("button", name="Clear all").click()
    assert "in November 2025 than a year before" in app.settle().answer()
    listing = app.page.locator(LIST)
    for width in (1280, 390):
        app.page.set_viewport_size({"width": width, "height": 800})
        assert (
            app.settle().page.locator(f"{LIST} table").bounding_box()["width"]
            <= listing.bounding_box()["width"] + 1
        )
    assert listing.locator("th:visible").all_inner_texts() == ["Series", "Alert", "Last date"]
    app.page.set_viewport_size({"width": 1280, "height": 800})
    first = app.type("Search", "potatoes").page.locator(".listing td button").first.inner_text()
    assert "otatoes" in open_row(app, first, "Price outlook").answer()
    for tab in ("Other markets", "IFPA and ALPS", "Backtest", "Forecasts"):
        app.tab(tab)


def test_from_sri_lankas_file_to_a_printed_bulletin_with_a_basket_for_each_market(app, tmp_path):
    app.open("data").upload(shared_path("wfp_sri_lanka.csv.gz", "markets"))
    app.page.get_by_text("Make a series from others").click()
    for item in ("Rice (white)", "Lentils", "Eggs"):
        box = app.settle().page.get_by_role("combobox", name="Items")
        box.click()
        box.fill(item)
        app.page.get_by_role(
            "option", name=re.compile(rf"^{re.escape(item)}.*now in")
        ).first.click()
    box.blur()
    assert "series, as 1 × Rice (white)" in app.settle().click("Make it").answer()
    assert "To be 95% sure of covering one basket a month" in app.go("Price outlook").answer()

    app.go("Report")
    (tmp_path / "bulletin.html").write_bytes(app.download("Bulletin (HTML)"))
    app.page.goto((tmp_path / "bulletin.html").as_uri())
    assert "Basket by market" in app.page.locator("h2").all_inner_texts()
    assert len(re.findall(rb"/Type /Page\b", app.page.pdf(format="A4"))) <= 2


def test_names_stay_text_on_the_page_and_in_every_export(app, tmp_path):
    frame = pd.DataFrame({n: random_walk(300, "W", seed) for seed, n in enumerate(AWKWARD_NAMES)})
    frame.to_csv(tmp_path / "names.csv", index_label="date")
    app.open().upload(tmp_path / "names.csv")
    assert set(listed(app)["Series"]) == {"'=SUM(A1)", *AWKWARD_NAMES[1:]}
    assert set(app.page.locator(".listing .name button").all_inner_texts()) == {
        "Series",
        *AWKWARD_NAMES,
    }
    app.tab("Volatility lights")
    assert set(app.page.locator(".ytick text").all_text_contents()) == set(AWKWARD_NAMES)

    app.go("Early warning")
    for name in AWKWARD_NAMES:
        assert f"{name} " in app.choose("Series", name).answer()

    app.go("Report").click("More choices").click("Bulletin").click("Answers and main charts")
    for name in AWKWARD_NAMES:
        app.choose("Series", name)
    app.click("Build the report")
    assert all(f"Early warning: {name}" in app.text() for name in AWKWARD_NAMES)
    answers = openpyxl.load_workbook(io.BytesIO(app.download("Tables (Excel)")))["Answers"]
    assert answers["B2"].value.startswith("=SUM(A1) ")
    assert answers["B2"].data_type == "s"

    (tmp_path / "report.html").write_bytes(app.download("Report (HTML)"))
    app.page.context.set_offline(True)
    app.page.goto((tmp_path / "report.html").as_uri())
    assert app.page.locator("h2").all_inner_texts() == [
        f"Early warning: {n}" for n in AWKWARD_NAMES
    ]
    assert app.page.locator(".js-plotly-plot .legend").count() == 3


def test_saved_settings_repeat_the_analysis_in_a_new_session(app, tmp_path):
    prices = random_walk(401, "W")
    (tmp_path / "maize.csv").write_bytes(csv_of(prices.iloc[:-1]))
    (tmp_path / "maize (1).csv").write_bytes(csv_of(prices))
    app.open().upload(tmp_path / "maize.csv").go("Early warning").click("Price falls")
    (tmp_path / "saved.json").write_bytes(app.go("Report").download("Save settings"))
    (tmp_path / "future.json").write_text('{"format": "commodity-risk settings", "version": 9}')

    assert "has version 9" in app.open("report").upload(tmp_path / "future.json").text()
    assert "Now add maize.csv" in app.upload(tmp_path / "saved.json").text()
    app.go("Data").upload(tmp_path / "maize (1).csv").go("Early warning")
    assert "maize (1) " in app.answer()
    assert "a fall of more than" in app.answer()


def test_eight_sessions_at_once_see_only_their_own_data(browser, address, tmp_path):
    apps = [Dashboard(browser, address).open("data") for _ in range(8)]
    prices = [random_walk(200, "W", seed) for seed in range(8)]
    for number, app in enumerate(apps):
        path = tmp_path / str(number) / "prices.csv"  # one name, so only the content differs
        path.parent.mkdir()
        path.write_bytes(csv_of(prices[number]))
        app.page.locator('input[type="file"]').set_input_files(path)
    for app in apps:
        app.page.get_by_text("200 weeks").first.wait_for()
        app.page.get_by_role("link", name="Watchlist").click()
    for app, own in zip(apps, prices, strict=True):
        assert listed(app.settle())["Last price"].round(6).tolist() == [round(own.iloc[-1], 6)]
        app.close()
