import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.cvar.page import MODEL
from dashboard.analyses.watchlist.page import MODEL as WATCHLIST
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine import cvar
from tests.dashboard import presenting
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of, plotly_figure
from tests.reference import shared_frame, shared_path
from tests.simulated import prices_from, random_walk


def faulty(name):
    return analysis_of(MODEL, {"a.csv": shared_path(f"{name}.csv", "faults").read_bytes()})


def test_the_oil_crash_is_no_all_clear():
    prices = shared_frame("eia_spot_daily.csv").filter(like="wti").iloc[:, 0].dropna()
    analysis = analysis_of(MODEL, {"wti.csv": csv_of(prices["2008":"2020-03-30"])})
    assert "high volatility in its falls" in analysis.answer
    assert " normal" not in analysis.answer
    assert "On 31 March 2020 there is a 5% chance" in analysis.answer
    assert analysis.tone == "warning"


def test_a_few_enormous_moves_are_no_all_clear():
    returns = np.random.default_rng(3).normal(0, 0.03, 400)
    returns[-12:] /= 3
    calm = {"a.csv": csv_of(prices_from(returns, "MS"))}
    assert "normal volatility" in analysis_of(MODEL, calm).answer
    assert analysis_of(WATCHLIST, calm).tone == "low"

    returns[[-11, -8]] = 0.3, -0.3
    wild = {"a.csv": csv_of(prices_from(returns, "MS"))}
    volatility = f"{np.sqrt(12 * np.mean(returns[-12:] ** 2)):.0%} a year"
    page, listed = analysis_of(MODEL, wild), analysis_of(WATCHLIST, wild)
    assert f"has been unusually volatile, at {volatility}" in page.answer
    assert "Despite a low light, moves were unusually large in a." in listed.full_answer()
    assert volatility in listed.main[0].frame["Remarks"].iloc[0]
    assert page.tone == listed.tone == "warning"


def test_the_chart_draws_the_answers_threshold_in_ordinary_percent():
    prices = random_walk(200, "MS")
    analysis = analysis_of(MODEL, {"a.csv": csv_of(prices)}, level=0.96)
    expected = cvar.run(prices, cvar.Settings("filtered", level=0.96)).forecasts["var"]
    (drawn,) = (trace for trace in plotly_figure(analysis.main[0]).data if trace.name == "96% CVaR")
    np.testing.assert_allclose(drawn.y[:-1], np.expm1(expected), rtol=1e-3)
    assert "4% chance" in analysis.answer
    assert "95%" not in analysis.answer


def test_a_sticky_threshold_comes_with_its_record():
    generator = np.random.default_rng(1)
    returns = generator.normal(0, 0.05, 300) * (generator.random(300) < 0.4)
    answer = analysis_of(MODEL, {"a.csv": csv_of(prices_from(returns, "MS"))}).full_answer()
    assert "since the price has often stood still: on this series it was passed in" in answer
    assert "at most" not in answer


@pytest.mark.parametrize(
    "name",
    [
        "roll_jumps",
        "unit_change",
        "daily_then_monthly",
        "frozen_end",
        "ends_below_zero",
        "year_long_gap",
    ],
)
def test_a_fault_is_a_caution(name):
    analysis = faulty(name)
    assert_presentable(analysis)
    assert analysis.cautions


def test_the_last_price_is_the_true_one():
    assert faulty("ends_below_zero").metrics[1].value == pytest.approx(-48, abs=0.5)


def test_monthly_moves_after_daily_ones_light_no_false_high():
    assert faulty("daily_then_monthly").tone != "high"


def test_a_harvest_is_named():
    assert "violations fall in one month" in " ".join(faulty("harvest_season").cautions)


@pytest.mark.parametrize("seed", range(3))
def test_fresh_faults_are_cautioned_and_clean_prices_are_not(seed):
    returns = np.random.default_rng(seed).normal(0, 0.01, 900)
    prices = prices_from(returns, "B")
    clean = cvar.assess(prices)
    assert clean.cautions == ()
    in_dollars = cvar.assess(pd.concat([prices[:850], prices[850:] / 100]))
    assert in_dollars.cautions
    assert in_dollars.next_forecast.var == pytest.approx(clean.next_forecast.var, rel=0.1)
    frozen = cvar.assess(prices.mask(prices.index > prices.index[-80]).ffill())
    assert frozen.cautions
    assert frozen.next_forecast.var > 0.01


def test_a_new_level_or_status_window_fits_nothing():
    stages = set()

    def compute(function, *arguments):
        if function.__name__ == "kept_stages":
            stages.update((len(one.upward), one.kind, one.window, one.tail) for one in arguments[0])
        return function(*arguments)

    prices = random_walk(1500, "W-FRI")
    cvar.assess(prices, compute=compute)
    cvar.assess(prices, cvar.Settings(level=0.99, status_window=100), compute=compute)
    assert len(stages) == 3


def test_a_frozen_feed_is_dated_and_no_all_clear():
    analysis = faulty("frozen_end")
    assert analysis.answer.startswith("As of 18 February 2025")
    assert analysis.tone == "warning"


def test_a_short_history_comes_with_its_record():
    assert (
        "was passed in"
        in analysis_of(MODEL, {"a.csv": csv_of(random_walk(120, "MS"))}).full_answer()
    )


def test_a_long_series_gives_the_same_lights_before_its_history():
    stored = {"series": "WTI crude oil (EIA)"}
    request = prepare(MODEL, stored, Workspace.with_samples(), presenting.compute)
    assert "was low for rises and high for falls" in request.first_look(presenting.compute)
    assert (
        "high volatility in its falls, but not in its rises"
        in request.analyse(presenting.compute).answer
    )


def test_a_series_that_is_too_short_still_has_a_window_of_a_sensible_range():
    workspace = Workspace.with_samples()
    workspace.add("a.csv", csv_of(random_walk(30, "MS")))
    request = prepare(MODEL, {"series": "a"}, workspace, presenting.compute)
    window = next(option for option in request.options if option.name == "window")
    assert (window.label, window.high) == ("Window (months)", 100)
