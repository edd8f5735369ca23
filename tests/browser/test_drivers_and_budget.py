"""The economist's job and the buyer's, on real files, each to a report in Word."""

import io

import docx
import pandas as pd
from playwright.sync_api import expect

from dashboard.analyses.catalog import MODELS
from testbed.browser import Dashboard
from tests.reference import shared_path

REPORT = "This answer as a report (Word)"
FISCAL_YEAR = (
    "Item\t" + "\t".join(f"{m:%b-%y}" for m in pd.date_range("2026-07", periods=12, freq="MS")),
    "Maize" + "\t1,000" * 12,
    "Urea" + "\t0\t0\t2,500" * 4,
    "Wheat HRW" + "\t400" * 12,
)


def pink_sheet():
    return shared_path("world_bank_pink_sheet_2026.xlsx", "exports")


def paragraphs(content):
    return [each.text for each in docx.Document(io.BytesIO(content)).paragraphs]


def items(app):
    table = pd.read_csv(io.BytesIO(app.download("CSV", within="table-items")))
    return table.dropna(subset="Quantity").set_index("Item")


def paste(app, text):
    app.page.get_by_role("button", name="Paste a plan").click()
    app.page.get_by_label("Rows from a spreadsheet").last.fill(text)
    app.page.get_by_role("button", name="Use this plan").click()
    app.settle().page.keyboard.press("Escape")
    expect(app.page.get_by_role("button", name="Use this plan")).to_be_hidden()
    return app.settle()


def type_in_plan(app, across, text):
    """Into the first item's cell that lies so many pixels across the table, which is a canvas."""
    grid = app.page.get_by_test_id("stDataFrame")
    box = app.page.locator("#portal input")
    grid.scroll_into_view_if_needed()
    app.page.wait_for_timeout(500)  # a table that has just moved ignores a click
    grid.click(position={"x": across, "y": 50}, delay=100)
    expect(grid.locator('td[aria-selected="true"]')).to_have_count(1)
    app.page.keyboard.press("Enter")
    box.fill(text)
    box.press("Enter")
    expect(box).to_have_count(0)
    app.page.wait_for_timeout(500)  # the table waits for more typing before it reports
    return app.settle()


def test_an_economist_learns_why_rice_rose(app):
    app.open().upload(shared_path("wfp_sri_lanka.csv.gz", "markets")).go("Data").upload(
        pink_sheet()
    )
    app.go("Drivers").choose("Local price", "Colombo City, Rice (white), Retail").click("All")
    assert "World price: Rice, Thai 5%" in app.text()
    app.click("Add other drivers").choose("Other drivers", "Urea")
    app.slide("Each other driver changes by", "ArrowRight")
    assert "Urea +35%: about" in app.text()
    for tab in ("Pass-through", "Against the world", "By month", "Backtest"):
        app.tab(tab)
    answer = app.answer()
    assert "Rice (white) across" in answer
    assert paragraphs(app.download(REPORT))[2] in answer
    assert app.reload().answer() == answer


def test_a_buyer_budgets_a_fiscal_year_and_keeps_the_plan(app):
    app.open().upload(pink_sheet()).go("Budget")
    paste(app, "\n".join(FISCAL_YEAR))
    assert "July 2026 to" in app.answer()
    assert "leaves out" in app.text()
    before = items(app)["Quantity"]
    assert set(before.index) == {"Maize", "Urea", "Wheat, US HRW"}

    type_in_plan(app, 490, "3000")
    type_in_plan(app, 580, "1500")
    assert items(app).loc["Maize", "Quantity"] == before["Maize"] + 2500
    app.type("Allowance", "9000000")
    answer = app.answer()
    assert "The chance that 9.00 million is enough" in answer
    assert paragraphs(app.download(REPORT))[2] in answer

    paste(app, "Maize\tplenty")
    assert "The plan was not changed" in app.text()
    assert app.go("Drivers").go("Budget").reload().answer() == answer
    app.click("Start again")
    assert app.answer() != answer
    app.page.get_by_role("button", name="Undo").first.click()
    assert app.settle().answer() == answer


def test_the_months_to_cover_are_one_setting_on_both_pages(app):
    app.open("budget").slide("Months to cover", "ArrowLeft", 3).go("Price outlook").tab("Budget")
    assert "for January to March 2023" in app.text()
    app.slide("Months to cover", "ArrowRight").go("Budget")
    assert "for January to April 2023" in app.answer()


def test_every_page_is_one_click_away_on_a_small_laptop(browser, address):
    app = Dashboard(browser, address, width=1280, height=720).open("budget")
    for title in ("Data", *(model.title for model in MODELS.values()), "Report"):
        expect(app.page.get_by_role("link", name=title, exact=True).first).to_be_in_viewport(
            ratio=1
        )
    app.close()
