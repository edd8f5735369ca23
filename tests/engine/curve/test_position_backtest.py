from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import curve
from engine.errors import InputError
from sample_data.make.simulated_crude_curve import simulate

SPREAD = {1: 1, 3: -1}


@pytest.mark.parametrize("horizon", [2, 10])
@pytest.mark.parametrize("shocks", ["filtered", "normal"])
def test_one_leg_is_the_contracts_own_forecast(quotes, settings, shocks, horizon):
    result = curve.run(quotes, replace(settings, shocks=shocks, horizon=horizon))
    own = result.forecasts.table(shocks, "short").query("nearby == 2")
    past = curve.backtest_position(result, {2: -3})
    np.testing.assert_allclose(past["var"], 3 * own["price"] * own["var"], rtol=1e-6)
    np.testing.assert_allclose(past["loss"], -3 * own["price"] * own["profit"], atol=1e-9)


@pytest.mark.parametrize("horizon", [2, 10])
def test_a_spread_is_the_risk_that_the_page_states(quotes, settings, horizon):
    result = curve.run(quotes, replace(settings, horizon=horizon))
    past = curve.backtest_position(result, SPREAD)
    for date in past.index[::60]:
        contracts = result.curve_on(date).index
        risk = curve.position_risk(result, {contracts[0]: 1, contracts[2]: -1}, date=date)
        assert past.at[date, "var"] == pytest.approx(risk.measures.at[0.99, "var"], rel=0.01)


def test_later_quotes_change_no_earlier_forecast(quotes, settings, result):
    dates = pd.to_datetime(quotes["date"])
    early = curve.run(quotes[dates <= result.panel.dates[340]], settings)
    known = curve.backtest_position(early, SPREAD)["var"]
    whole = curve.backtest_position(result, SPREAD)["var"]
    pd.testing.assert_series_equal(known, whole[known.index])


@pytest.mark.parametrize("lots", [{}, {1: 0}, {0: 1}, {99: 1}, {"1": 1}, {1: "x"}, [1]])
def test_a_bad_position_is_refused(result, lots):
    with pytest.raises(InputError):
        curve.backtest_position(result, lots)


@pytest.mark.parametrize("name", ["brent", "wti", "gas", "corn"])
@pytest.mark.parametrize("lots", [{1: 1}, SPREAD])
def test_the_level_holds_on_real_curves(market, name, lots):
    past = curve.backtest_position(market(name), lots).dropna()
    assert 0.005 <= (past["loss"] > past["var"]).mean() <= 0.016


@pytest.mark.parametrize("horizon", [10, 20])
def test_long_horizons_hold_on_simulated_curves(horizon):
    dates, rates = pd.bdate_range("2005-01-01", periods=3500), []
    for seed in range(4):
        result = curve.run(simulate(dates, 5, seed=seed), curve.Settings(horizon=horizon))
        rates += result.backtest.query("level == 0.99")["rate"].tolist()
    assert 0.006 <= np.mean(rates) <= 0.014


def test_a_pooled_rate_well_over_its_promise_is_understated(result):
    scores = result.comparison.assign(p_value=1.0)
    cases = ((1.3, 5000, False), (1.7, 5000, True), (1.45, 100, False), (2.3, 100, True))
    for times, tested, expected in cases:
        pooled = scores.assign(rate=times * (1 - scores["level"]), tested=tested)
        assert (replace(result, comparison=pooled).understated == expected).all()
