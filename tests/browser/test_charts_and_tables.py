import io

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from testbed.browser import Dashboard
from tests.dashboard.presenting import csv_of
from tests.simulated import random_walk


def test_a_long_table_is_sorted_and_searched_whole(app):
    app.open("early-warning?series=WTI+crude+oil+(EIA)").tab("Forecasts")
    table = app.page.locator(".st-key-table-thresholds")

    def changes():
        cells = table.locator("tbody td:nth-child(3)").all_inner_texts()
        return [float(cell.rstrip("%").replace("−", "-")) for cell in cells if cell != "–"]

    def click(name):
        table.get_by_role("button", name=name).click()
        app.settle()

    every = pd.read_csv(io.BytesIO(app.download("CSV", "table-thresholds")))
    in_order = (100 * every["Change"].dropna().sort_values()).round(1).tolist()
    assert len(changes()) == 14  # and the next forecast, which has no change yet
    click("Change")
    click("Show more")
    assert changes() == in_order[:-46:-1]
    click("Change")
    assert changes() == in_order[:45]
    click("Change")
    assert changes() == (100 * every["Change"][1:45]).round(1).tolist()
    table.get_by_role("searchbox").fill("2001-")
    expect(table).to_contain_text(f"45 of {every['Date'].str.startswith('2001-').sum()} shown")
    expect(table).to_contain_text("The downloads hold only the")
    found = pd.read_csv(io.BytesIO(app.settle().download("CSV", "table-thresholds")))
    assert list(found["Date"]) == [date for date in every["Date"] if date.startswith("2001-")]
    assert "rows that hold “2001-”" in found["About this table"][0]
    table.get_by_role("searchbox").press_sequentially("rc")
    expect(table).to_contain_text("No row holds that")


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
    expect(chart).to_contain_text("95% CVaR")
    app.slide("Level", "ArrowRight", times=2)
    expect(chart).to_contain_text("96% CVaR")

    app.page.set_viewport_size({"width": 1000, "height": 800})
    app.settle()
    drawn = chart.locator(".main-svg").first
    assert abs(drawn.bounding_box()["width"] - chart.bounding_box()["width"]) < 1

    expect(drawn).to_have_css("background-color", "rgb(255, 255, 255)")
    app.page.emulate_media(color_scheme="dark")
    expect(drawn).to_have_css("background-color", "rgb(17, 22, 29)")
    app.close()


def test_a_zoom_outlasts_a_setting_but_not_another_series(app):
    plot = app.open("early-warning").page.locator(".js-plotly-plot").first

    def dates():
        return plot.evaluate("plot => plot._fullLayout.xaxis.range")

    plot.scroll_into_view_if_needed()
    whole, box = dates(), plot.locator(".nsewdrag").first.bounding_box()
    app.page.mouse.move(box["x"] + 200, box["y"] + 60)
    app.page.mouse.down()
    app.page.mouse.move(box["x"] + 400, box["y"] + 60, steps=4)
    app.page.mouse.up()
    app.settle()
    zoomed = dates()
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]
    app.slide("Level", "ArrowRight")
    expect(plot).to_contain_text("95.5% CVaR")
    assert dates() == zoomed
    app.choose("Series", "Arabica coffee (World Bank)")
    assert plot.evaluate("plot => plot._fullLayout.xaxis.autorange") is True
