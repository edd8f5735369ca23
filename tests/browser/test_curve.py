import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from sample_data.make.simulated_crude_curve import simulate

CONTRACTS = "Contracts in your position"


def margin(app):
    """Unrounded, from the parts that add up to it."""
    return legs(app).filter(like="Part of the margin").to_numpy().sum()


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
    assert "legs offset each other" not in app.text()

    set_lots(app, "2026-02", 20)
    assert margin(app) == pytest.approx(2 * outright, abs=2)
    assert margin(app.click("Reset settings")) == pytest.approx(2 * outright, abs=2)

    set_lots(app.choose(CONTRACTS, "2026-03"), "2026-03", -20)
    spread = margin(app)
    assert spread < outright / 2
    assert "legs offset each other" in app.text()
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


def test_each_curve_keeps_its_position_and_size_and_takes_a_unit(app, tmp_path):
    path = tmp_path / "corn.csv"
    simulate(pd.bdate_range("2020-01-01", periods=600), 6, seed=0).to_csv(path, index=False)
    crude = remove(app.open("futures-curve"), "2026-07").answer()
    app.go("Data").upload(path).go("Futures curve")
    assert "the example position" in app.answer()

    corn = app.type("Contract size", "5000").type("Unit of the price", "cents/bu").answer()
    assert corn.endswith(" $.")
    assert app.choose("Futures panel", "Crude oil curve (simulated)").answer() == crude
    expect(app.page.locator('input[aria-label="Contract size"]')).to_have_value("1000")
    assert app.choose("Futures panel", "corn").answer() == corn


def test_a_position_that_the_panel_no_longer_lists_can_be_replaced(app, tmp_path):
    path = tmp_path / "oil.csv"
    quotes = simulate(pd.bdate_range("2020-01-01", periods=700), 6, seed=0)
    quotes[quotes["date"] <= "2022-04-19"].to_csv(path, index=False)
    app.open("data").upload(path).go("Futures curve")
    first, second = legs(app)["Contract"]
    remove(app, second)
    quotes.to_csv(path, index=False)
    app.go("Data").upload(path).go("Futures curve")
    assert f"{first}, not listed on 2022-09-06" in app.text()

    assert "The position is empty" in remove(app, first).text()
    assert margin(app.choose(CONTRACTS, "2022-12")) > 0
