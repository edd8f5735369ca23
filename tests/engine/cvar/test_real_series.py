import numpy as np
import pytest

from engine import cvar
from engine.cvar.defaults import resolve
from engine.cvar.model import forecast, next_forecast
from engine.cvar.stage import first_stage
from engine.data.calendar.frequency import reduce_frequency
from tests.reference import shared_frame
from tests.simulated import prices_from

pytestmark = pytest.mark.filterwarnings("error")

KERNEL_METHODS = ("two_step", "two_step_corrected", "hill")


def shortfall_ratio(forecasts):
    violated = forecasts[forecasts["violation"]]
    return violated["return"].mean() / violated["es"].mean()


def test_ifpris_corn_run():
    theirs = shared_frame("ifpri_corn_forecasts.csv")
    ours = cvar.run(prices_from(shared_frame("ifpri_corn_returns.csv")["ret"])).forecasts
    difference = np.abs(ours["var"].to_numpy() / theirs["var95"] - 1)
    assert difference.median() < 0.01
    assert difference.quantile(0.95) < 0.03
    assert 175 <= ours["violation"].sum() <= 185
    assert (ours["status"] == "high").sum() == pytest.approx(490, rel=0.05)
    assert shortfall_ratio(ours) == pytest.approx(1, abs=0.2)


def test_filtered_method_on_daily_brent():
    stage = first_stage(shared_frame("eia_spot_daily.csv")["brent"]["2008":], "garch", 1000)
    for level, least, most in [(0.95, 0.04, 0.06), (0.99, 0.007, 0.015)]:
        result = forecast(stage, cvar.Settings("filtered", level=level))
        row = cvar.compare({"filtered": result}).loc["filtered"]
        assert least <= row["rate"] <= most
        assert row["loss_ratio"] <= 0.95
        assert shortfall_ratio(result.forecasts) == pytest.approx(1, abs=0.2)


def test_hill_on_weekly_energy_prices():
    daily = shared_frame("eia_spot_daily.csv")
    runs = [cvar.run(reduce_frequency(daily[name], "weekly")).forecasts for name in daily]
    assert 0.035 <= np.mean([forecasts["violation"].mean() for forecasts in runs]) <= 0.065
    assert np.mean([shortfall_ratio(forecasts) for forecasts in runs]) == pytest.approx(1, abs=0.2)


def test_hill_keeps_its_rate_on_a_hundred_months():
    recent = shared_frame("pink_sheet_2026.csv")[-100:].dropna(axis=1)
    rates = [cvar.run(recent[name]).forecasts["violation"].mean() for name in recent]
    assert 0.035 <= np.mean(rates) <= 0.065


@pytest.mark.parametrize("name", ["potassium_chloride", "phosphate_rock", "urea"])
def test_sticky_fertilizers_lose_little_to_historical_simulation(name):
    prices = shared_frame("pink_sheet_2026.csv")[name]
    table = cvar.compare(
        {
            method: cvar.run(prices, cvar.Settings(method))
            for method in (*KERNEL_METHODS, "filtered")
        }
    )
    assert (table["fallbacks"][:-1] > 0).all()
    assert (table["loss_ratio"] <= 1.25).all()


@pytest.mark.parametrize("file", ["pink_sheet_2026.csv", "eia_spot_weekly.csv"])
@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_every_series_has_finite_thresholds(file, tail):
    """Every GARCH refit would take minutes: benchmarks.cvar.accuracy runs them."""
    for name, prices in shared_frame(file).items():
        stage = first_stage(prices, "kernel", resolve(prices, cvar.Settings()).window, tail)
        for method in KERNEL_METHODS:
            var = forecast(stage, cvar.Settings(method, tail=tail)).forecasts["var"]
            assert np.isfinite(var).all(), (name, method)
        assert np.isfinite(next_forecast(prices, cvar.Settings("filtered", tail=tail)).var), name
