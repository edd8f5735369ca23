import io

import pandas as pd
from playwright.sync_api import expect

from tests.reference import shared_path


def table(app, key):
    return pd.read_csv(io.BytesIO(app.download("CSV", within=f"table-{key}")))


def test_one_series(app):
    app.open("volatility-trend")
    assert app.answer().startswith("The volatility of World sugar (World Bank) seems to be falling")
    assert app.metrics()["Behaviour"] == "A drift"
    expect(app.page.locator(".st-key-chart-volatility-and-its-expected-path")).to_contain_text(
        "Expected path (tentative)"
    )
    assert list(table(app, "parameters")["Parameter"])[2] == "Trend"
    assert "499 series simulated without a trend" in app.tab("Trend test").text()
    assert len(table(app.tab("Models compared"), "variance-models")) == 4
    assert "white noise" in app.tab("AR filter").text()

    app.page.get_by_role("combobox", name="Deflate by").click()
    app.page.get_by_role("option", name="US core CPI").click()
    assert "1960–2018" in app.settle().answer()
    assert "Left out 49 prices that it does not cover" in app.notes()

    app.choose("Series", "Kolkata tea (World Bank)")
    assert app.metrics()["Trend"] == "No evidence"


def test_many_series(app):
    app.open("volatility-trend").click("Many series")
    ranking = table(app, "ranking")
    assert ranking["Period"].value_counts().to_dict() == dict.fromkeys(
        ["1960–1993", "1994–2005", "2006–2022"], 8
    )
    assert int(app.metrics()["▲ Rising"]) == ranking["Trend"].str.contains("Rising").sum() > 0

    app.type("New periods start on", "1994, 2021")
    assert "fell in Robusta coffee" in app.text()
    assert app.metrics()["Not fitted"] == "8"
    assert "Too few observations" in app.tab("Notes by series").text()
    assert "Parameters, 1994–2020" in app.tab("Parameters").text()
    assert "Series left homoscedastic" in app.tab("Models compared").text()
    app.tab("Pin plot")
    expect(app.page.locator(".gl-container canvas")).to_have_count(2)

    app.type("New periods start on", "2050")
    assert "The split on 2050-01-01 is not inside the dates used" in app.text()


def test_an_uploaded_index_that_lacks_a_month(app):
    app.open("data").upload(shared_path("us_cpi.csv"), shared_path("eia_spot_weekly.csv"))
    app.go("Volatility trend").page.get_by_role("combobox", name="Deflate by").click()
    app.page.get_by_role("option", name="cpi").first.click()
    assert "lacks 1 month (2025-10), filled by interpolation" in app.settle().notes()
    assert "in real terms" in app.answer()


def test_a_first_finding_covers_the_old_answer_and_the_page_holds_still(app):
    app.open("volatility-trend").click("Advanced")
    figures = app.page.locator(".metric").first
    before = figures.bounding_box()["y"]
    seed = app.page.locator('input[aria-label="Seed"]')
    seed.fill("71")
    seed.press("Enter")
    seen = app.page.wait_for_function(
        """() => document.querySelector(".meanwhile .answer") && {
          shown: [...document.querySelectorAll(".callout.answer")].map((each) =>
            each.checkVisibility({ visibilityProperty: true })),
          room: document.querySelector(".st-key-answer").offsetHeight,
          finding: document.querySelector(".meanwhile").offsetHeight,
        }"""
    ).json_value()
    assert seen["shown"] == [True, False]
    assert seen["room"] > seen["finding"]
    assert "seems to be falling" in app.settle().answer()
    assert abs(figures.bounding_box()["y"] - before) < 30
