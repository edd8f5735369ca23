import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine import cvar
from tests.dashboard.presenting import csv_of
from tests.simulated import random_walk

MAIN_CHART = "chart-price-and-returns-against-their-threshold"
FORECASTS = "table-the-light-s-forecasts-in-log-returns"


def test_from_an_upload_to_a_downloaded_chart_and_table(app, tmp_path):
    prices = random_walk(700, "W-FRI")
    (tmp_path / "maize.csv").write_bytes(csv_of(prices))
    app.open("data").upload(tmp_path / "maize.csv").go("Early warning")
    assert "unusually large rise" in app.text()

    at_first = app.metrics()["Next threshold, 5% chance"]
    app.slide("Window", "Home")
    assert app.metrics()["Next threshold, 5% chance"] != at_first
    answer = app.slide("Level", "ArrowRight", times=5).answer()
    assert "2.5% chance" in answer

    assert app.go("Data").go("Early warning").answer() == answer
    assert "level=0.975" in app.page.url

    table = pd.read_csv(io.BytesIO(app.tab("Status history").download("CSV", FORECASTS)))
    expected = cvar.run(prices, cvar.Settings(window=60, level=0.975)).forecasts["var"]
    assert table["CVaR"][::-1].tolist() == pytest.approx(expected.tolist(), rel=1e-5)
    excel = pd.read_excel(io.BytesIO(app.download("Excel", FORECASTS)))
    assert excel["Date"].iloc[0] == prices.index[-1]

    assert app.download("PNG", MAIN_CHART).startswith(b"\x89PNG")
    svg = app.download("SVG", MAIN_CHART).decode()
    assert "maize: Price, and returns" in svg
    assert "97.5% CVaR" in svg
    (tmp_path / "chart.html").write_bytes(app.download("HTML", MAIN_CHART))
    app.page.context.set_offline(True)
    app.page.goto((tmp_path / "chart.html").as_uri())
    price_line = app.page.locator(".subplot.xy .js-line").last
    assert "stroke: rgb(31, 127, 194)" in price_line.get_attribute("style")
    assert "97.5% CVaR" in app.page.locator(".legend").text_content()


def test_bad_input_is_explained_and_nothing_is_lost(app, tmp_path):
    (tmp_path / "flat.csv").write_bytes(csv_of(random_walk(300, "W") * 0 + 7))
    app.open("early-warning?tail=lower").go("Data").upload(tmp_path / "flat.csv").go(
        "Early warning"
    )
    assert "The price is constant at 7" in app.text()
    assert "a fall of more than" in app.choose("Series", "US gasoline").answer()
    assert "The price is constant at 7" in app.choose("Series", "flat").text()


def test_an_address_sets_the_page_and_a_bad_part_is_named(app):
    app.open("early-warning?series=US+gasoline&method=hill&level=7")
    assert "US gasoline " in app.answer()
    assert "“Level” cannot be 7" in app.text()
    for tab in ("Backtest", "m(x) and h(x)"):
        assert app.tab(tab).page.locator(".js-plotly-plot").count() > 2


def test_a_long_series_name_keeps_the_downloads_apart(app, tmp_path):
    name = "New York Harbor Conventional Gasoline Regular Spot Price FOB (Dollars per Gallon)"
    random_walk(400, "W").rename(name).to_csv(tmp_path / "long.csv", index_label="date")
    app.open().upload(tmp_path / "long.csv")
    for page in ("Early warning", "Volatility trend", "Decomposition", "Data"):
        assert app.go(page).page.get_by_role("button", name="HTML").count() >= 1


def test_a_step_of_the_window_and_back_is_automatic_again(app):
    app.open("early-warning?series=WTI+crude+oil+(EIA)")
    sidebar, at_first = app.page.get_by_test_id("stSidebar"), app.metrics()
    expect(sidebar).to_contain_text("Automatic (2,000 for the light, 1,000 for the threshold)")
    assert app.slide("Window", "ArrowRight").metrics() != at_first
    expect(sidebar).to_contain_text("Set by you")
    assert app.slide("Window", "ArrowLeft").metrics() == at_first
    expect(sidebar).to_contain_text("Automatic (2,000 for the light")
