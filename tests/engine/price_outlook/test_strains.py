"""Inflation, short series and prices that cannot be forecast."""

import numpy as np
import pandas as pd
import pytest

from engine import price_outlook
from engine.backtest.judgement import TOO_MANY
from engine.price_outlook import Settings
from tests.simulated import prices_from, random_walk


def inflating(rate, months=60, sd=0.02, seed=0):
    return prices_from(np.random.default_rng(seed).normal(np.log1p(rate), sd, months - 1), "MS")


def year_ahead(result):
    """By quantile, the change from the last price."""
    ahead = result.outlook.query("horizon == 12").set_index("quantile")["forecast"]
    return ahead / result.alerts["price"].iloc[-1] - 1


@pytest.mark.parametrize(("rate", "months"), [(0.03, 120), (0.15, 120), (0.15, 24)])
def test_a_steady_inflation_goes_on(rate, months):
    result = price_outlook.run(inflating(rate, months))
    change, at_this_rate = year_ahead(result), (1 + rate) ** 12 - 1
    assert (np.diff(result.outlook.query("quantile == 0.5")["forecast"]) > 0).all()
    assert 0.7 * at_this_rate < change[0.5] < 1.3 * at_this_rate
    assert change[0.05] < at_this_rate < change[0.95]
    assert set(result.strains["strain"]) == {"inflating alone"}


def test_a_new_market_takes_its_countrys_inflation():
    series = {
        f"{good} {n}": inflating(0.06, 48, 0.06, 9 * n + good) for good in range(4) for n in (1, 2)
    }
    series["0 new"] = pd.Series([100, 104, 99, 103.0], series["0 1"].index[-4:])
    panel = price_outlook.run_panel(series, groups={name: name[0] for name in series})
    new, alone = panel.of("0 new"), price_outlook.run(series["0 new"])
    assert year_ahead(new)[0.5] > 0.25 > year_ahead(alone)[0.5]
    assert (new.borrowed, new.other_markets, alone.other_markets) == (True, 2, 0)
    assert set(new.strains["strain"]) == {"short", "inflating"}
    assert set(alone.strains["strain"]) == {"short alone"}
    assert new.strains["above"].between(0.02, 0.1).tolist() == [True] * 24
    assert not panel.of("0 1").borrowed


def test_a_new_market_takes_the_size_of_its_neighbours_moves():
    def width(sd):
        series = {n: random_walk(60, "MS", n, sd=sd) for n in range(5)}
        series["new"] = pd.Series([100, 103, 101.0], series[0].index[-3:])
        panel = price_outlook.run_panel(series, groups=dict.fromkeys(series, "Maize"))
        return year_ahead(panel.of("new"))[[0.05, 0.95]].diff().iloc[-1]

    assert width(0.2) > 1.5 * width(0.02)


@pytest.mark.parametrize(("tail", "rate"), [("upper", 0.15), ("lower", -0.13)])
def test_a_move_of_half_is_never_normal_even_when_expected(tail, rate):
    alerts = price_outlook.run(inflating(rate), Settings(tail=tail)).alerts.iloc[4:]
    assert alerts["alert"].isin(["watch", "alert"]).all()
    last = alerts.iloc[-1]
    assert (last["alert"], last["rule"], last["horizon"]) == ("watch", "half", 6)
    assert abs(last["move"]) < abs(last["bound"])
    assert last["opposite_alert"] == "normal"


def test_a_gap_six_months_back_does_not_hide_a_rise_of_half():
    prices = inflating(0.1, sd=0.005)
    last = price_outlook.run(prices.drop(prices.index[-7])).alerts.iloc[-1]
    assert (last["alert"], last["rule"], last["horizon"]) == ("watch", "half", 5)


def test_a_doubling_from_the_first_of_four_prices_is_lit():
    prices = pd.Series([100, 126, 159, 200.0], pd.date_range("2023", periods=4, freq="MS"))
    assert price_outlook.run(prices).alert in ("watch", "alert")


def test_a_rise_of_half_that_the_season_brings_is_normal():
    prices = random_walk(180, "MS", sd=0.01)
    prices *= np.where(prices.index.month.isin([6, 7, 8]), 1.7, 1)
    alerts = price_outlook.run(prices).alerts["alert"].iloc[60:]
    assert (alerts == "normal").all()


def test_the_middle_of_a_long_random_walk_carries_no_view():
    walks = {seed: random_walk(360, "MS", seed, sd=0.08) for seed in range(12)}
    panel = price_outlook.run_panel(walks)
    results = [panel.of(seed) for seed in walks]
    assert np.median([each.trust for each in results]) < 0.2
    assert np.median([abs(year_ahead(each)[0.5]) for each in results]) < 0.02
    assert [each.cautions for each in results] == [()] * 12


def test_a_price_that_reverts_keeps_its_middle():
    prices = pd.Series(
        np.random.default_rng(0).lognormal(4, 0.1, 240), random_walk(240, "MS").index
    )
    prices.iloc[-1] = np.exp(4.25)
    result = price_outlook.run(prices)
    assert result.trust > 0.95
    assert year_ahead(result)[0.5] < -0.05


def test_a_range_that_has_plainly_failed_is_a_caution_however_few_its_periods():
    ever_faster = prices_from(-0.002 * 1.05 ** np.arange(84), "MS")
    result = price_outlook.run(ever_faster)
    record = result.backtest.set_index("horizon").loc[12]
    assert record["periods"] < 10
    assert (record["failed"], record["verdict"]) == (True, TOO_MANY)
    assert [each.kind for each in result.cautions] == ["failed range"]
    assert "most misses were below it" in result.cautions[0]
    assert price_outlook.run(ever_faster, Settings((2,))).cautions == result.cautions
