import io

import pandas as pd
import pytest
from playwright.sync_api import expect


def table(app, key):
    return pd.read_csv(io.BytesIO(app.download("CSV", within=f"table-{key}")))


def test_a_real_price(app):
    app.open("decomposition")
    assert app.answer().startswith("In December 2022, Arabica coffee (World Bank) was")
    expect(app.page.locator(".st-key-chart-price-trend-and-breaks")).to_contain_text("Break")
    assert table(app, "components")["Price ($/kg)"][0] == pytest.approx(4.6295)

    assert "The forecast for December 2024" in app.tab("Forecast").text()
    app.slide("Months ahead", "ArrowRight")
    assert len(table(app, "forecast")) == 25
    assert "Tested on the last 24 months" in app.tab("Holdout test").text()
    assert len(table(app.tab("Trends compared"), "trends-on-the-holdout")) == 6
    assert table(app.tab("Estimates"), "variances")["q-ratio"].max() == 1
    assert "The residuals are not normal" in app.tab("Residuals").text()

    app.choose("Deflate by", "US core CPI")
    assert "in real terms" in app.answer()


def test_adding_and_removing_breaks(app):
    app.open("decomposition").choose("Series", "Known trend, season and cycle (simulated)")
    assert "dearest in June" in app.text()
    assert "October 2014" in app.text()

    app.tab("Breaks and outliers").type("Add breaks", "1990-03, 1950-01")
    assert "The break of 1950-01 is left out" in app.notes()
    app.type("Remove found ones", "2014-10")
    found = table(app, "breaks-and-outliers").set_index("Month")["Source"]
    assert found[["1990-03", "1998-04"]].tolist() == ["Added by you", "Found"]
    assert "October 2014" not in app.text()

    assert "Write each date as year-month" in app.type("Add outliers", "last spring").text()
