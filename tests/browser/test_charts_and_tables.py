import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.driver import Dashboard
from tests.dashboard.presenting import csv_of
from tests.simulated import random_walk


def test_a_table_sorts_by_value_finds_rows_and_shows_more(app):
    app.open("early-warning?series=US+gasoline").tab("Forecasts")
    table = app.page.locator(".st-key-table-thresholds")

    def changes():
        cells = table.locator("tbody td:nth-child(3)").all_inner_texts()
        return [float(cell.rstrip("%").replace("−", "-")) for cell in cells]

    assert len(changes()) == 15
    table.get_by_role("button", name="Change").click()
    app.settle()
    largest = pd.read_csv(io.BytesIO(app.download("CSV", "table-thresholds")))["Change"][
        :1000
    ].max()
    assert changes()[0] == round(100 * largest, 1)
    table.get_by_role("button", name="Show more").click()
    assert len(changes()) == 45
    assert changes() == sorted(changes(), reverse=True)
    assert changes()[-1] > 0
    table.get_by_role("button", name="Change").click()
    assert changes() == sorted(changes())
    assert changes()[-1] < 0
    date = table.locator("tbody td").first.inner_text()
    table.get_by_role("searchbox").fill(date)
    expect(table.locator("tbody tr")).to_have_count(1)
    table.get_by_role("searchbox").press_sequentially("rc")
    expect(table).to_contain_text("holds that text")


def test_a_name_stays_text_in_a_table_and_a_chart(app, tmp_path):
    name = "<b>x</b> <img src=a>"
    prices = random_walk(200, "W")
    pd.DataFrame({name: prices, "other": np.sqrt(prices)}).to_csv(tmp_path / "two.csv")
    app.open("data").upload(tmp_path / "two.csv")
    expect(app.page.locator(".plot").first).to_contain_text(name)
    expect(app.tab("Statistics").page.locator(".grid").first).to_contain_text(name)
    assert app.page.locator(".grid img, .grid b, .plot img").count() == 0


def test_a_chart_follows_the_settings_the_width_and_the_theme(browser, address, tmp_path):
    (tmp_path / "maize.csv").write_bytes(csv_of(random_walk(400, "W")))
    app = Dashboard(browser, address)
    app.open().upload(tmp_path / "maize.csv").go("Early warning")
    chart = app.page.locator(".plot").first
    expect(chart).to_contain_text("5% threshold")
    app.slide("Level", "ArrowRight", times=2)
    expect(chart).to_contain_text("4% threshold")

    app.page.set_viewport_size({"width": 1000, "height": 800})
    app.settle()
    drawn = chart.locator(".main-svg").first
    assert abs(drawn.bounding_box()["width"] - chart.bounding_box()["width"]) < 1

    expect(drawn).to_have_css("background-color", "rgb(255, 255, 255)")
    app.page.emulate_media(color_scheme="dark")
    expect(drawn).to_have_css("background-color", "rgb(17, 22, 29)")
    app.close()
