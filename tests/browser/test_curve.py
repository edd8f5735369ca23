import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from sample_data.make.simulated_crude_curve import simulate

CONTRACTS = "Contracts in your position"


def margin(app):
    return float(app.metrics()["Margin"].replace(",", "").removesuffix(" $"))


def legs(app):
    return pd.read_csv(io.BytesIO(app.download("CSV", within="table-margin-by-leg")))


def remove(app, contract):
    app.page.get_by_role("button", name=f"Remove {contract}").click()
    return app.settle()


def set_lots(app, contract, lots):
    box = app.page.locator(f".st-key-curve-lots-{contract} input")
    box.fill(str(lots))
    box.press("Enter")
    return app.settle()


def test_editing_a_position(app):
    app.open("futures-curve")
    assert "the example position" in app.answer()

    remove(app, "2026-07")
    outright = margin(app)
    assert "your position" in app.answer()
    assert "an offset of" not in app.text()

    set_lots(app, "2026-02", 20)
    assert margin(app) == pytest.approx(2 * outright, abs=2)
    assert margin(app.click("Reset settings")) == pytest.approx(2 * outright, abs=2)

    set_lots(app.choose(CONTRACTS, "2026-03"), "2026-03", -20)
    spread = margin(app)
    assert spread < outright / 2
    assert "an offset of" in app.text()
    assert legs(app).set_index("Contract")["Lots"].to_dict() == {"2026-02": 20, "2026-03": -20}

    app.type("Contract size", "500")
    assert margin(app) == pytest.approx(spread / 2, abs=1)

    app.go("Early warning").go("Futures curve")
    assert margin(app) == pytest.approx(spread / 2, abs=1)


def test_every_tab_draws(app):
    app.open("futures-curve")
    charts = {
        "Samuelson effect": "volatility-by-maturity",
        "Model fit": "fitted-and-observed-curve",
        "Backtest": "profit-and-loss-against-the-value-at-risk",
        "Margins": "margins-through-time",
    }
    for tab, chart in charts.items():
        app.tab(tab)
        expect(
            app.page.locator(f".st-key-chart-{chart} .scatterlayer .trace").first
        ).to_be_attached()


def test_a_position_that_a_new_panel_does_not_list_can_be_replaced(app, tmp_path):
    path = tmp_path / "older.csv"
    simulate(pd.bdate_range("2020-01-01", periods=600), 6, seed=0).to_csv(path, index=False)
    remove(app.open("futures-curve"), "2026-07")
    app.go("Data").upload(path).go("Futures curve")
    assert "2026-02, not listed on 2022-04-19" in app.text()

    remove(app, "2026-02")
    assert "The position is empty" in app.text()
    app.choose(CONTRACTS, "2022-07")
    assert ", older was" in app.answer()
    assert margin(app) > 0
