import io
import re

import pandas as pd
import pytest

from engine import har
from tests.reference import shared_frame, shared_path

TABS = {
    "Past bands": "Past bands against what happened",
    "Backtest": "Scores by horizon, quantile and model",
    "Coefficients": "Bars are 95% intervals",
    "Estimators": "bars were repaired",
    "ENSO": "Choose a climate index",
}


def test_the_sample_answers_first_and_every_tab_opens(app):
    app.open("volatility-outlook")
    assert re.fullmatch(
        r"Over the next 3 months .* near \d+% a year, and under \d+% with 95% confidence\.",
        app.answer(),
    )
    assert re.search(r"the volatility bound was beaten \d+% of the time", app.text())
    for title, words in TABS.items():
        assert words in app.tab(title).text()


def test_the_horizon_and_quantiles_change_the_answer(app):
    app.open("volatility-outlook").choose("Hedging horizon", "1 year")
    assert "Over the next year" in app.answer()
    bound = float(app.metrics()["95% bound, 1 year"].rstrip("%"))
    app.click("Advanced").choose("Quantiles", "99%")
    assert "with 99% confidence" in app.answer()
    assert float(app.metrics()["99% bound, 1 year"].rstrip("%")) > bound
    answer = app.answer()
    assert app.open(app.page.url.removeprefix(f"{app.address}/")).answer() == answer


def test_uploaded_bars_with_noaas_index(app):
    app.open("data").upload(shared_path("cocoa_bars.csv"), shared_path("oni.ascii.txt"))
    app.go("Volatility outlook")
    assert "911 bars whose high equals the low" in app.notes()
    shown = pd.read_csv(io.BytesIO(app.download("CSV", "table-volatility-by-horizon")))
    today = har.outlook(shared_frame("cocoa_bars.csv")).forecasts
    bounds = today.query("model == 'har_qr_widened' and quantile == 0.95")["forecast"]
    assert shown.drop(columns="About this table").iloc[:, -1].to_numpy() == pytest.approx(
        bounds.to_numpy()
    )

    app.choose("Climate index", "oni.ascii").tab("ENSO")
    assert "does not help" in app.text()
    assert "ends early, in March 2025" in app.notes()


def test_weekly_prices_are_explained(app):
    app.open("volatility-outlook").choose("Series", "Urea (simulated) (not daily)")
    assert "These prices are weekly" in app.text()


def test_old_figures_fade_in_a_slow_run_and_not_before(app):
    app.open("volatility-outlook").click("Advanced").tab("Backtest")
    app.page.evaluate(
        """() => {
          window.fades = [];
          addEventListener("transitionrun", ({ target }) => {
            if (target.dataset.stale !== "true") return;
            fades.push(!!document.querySelector('[data-testid="stStatusWidget"], .meanwhile'));
          });
        }"""
    )
    app.choose("Estimator", "Close-to-close")
    assert set(app.page.evaluate("fades")) == {True}
