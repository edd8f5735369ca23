import numpy as np
import pandas as pd
import pytest

from engine import curve
from engine.curve.kalman import error_groups, maximise, standard_errors
from engine.curve.likelihood import Observations, kalman_filter
from sample_data.make import simulated_crude_curve as simulated
from testbed.curve_peers import statsmodels_filter
from tests.reference import shared_frame

PUBLISHED = np.array([1.49, 0.286, 0.157, -0.0125, 0.0115, 0.145, 0.3, 0.042, 6e-3, 3e-3, 0, 4e-3])


@pytest.fixture(scope="module")
def weekly():
    log_price = np.log(shared_frame("ss2000_wti_weekly.csv").to_numpy())
    maturity = np.broadcast_to(np.array([1, 5, 9, 13, 17]) / 12, log_price.shape)
    return Observations.from_table(log_price, maturity, np.full(268, 5 / 265), np.arange(5))


def test_likelihood_at_schwartz_and_smiths_estimates(weekly):
    assert kalman_filter(PUBLISHED, weekly)[0].sum() == pytest.approx(4018.63, abs=0.005)


@pytest.mark.parametrize("first_kappa", [0.1, 1.0, 8.0])
def test_the_maximum_is_reached_from_any_first_guess(weekly, first_kappa):
    best = maximise(weekly, first_kappa, error=0.01)
    assert best.converged
    assert best.loglik == pytest.approx(4027.8, abs=0.1)
    assert best.theta[0] == pytest.approx(1.50, abs=0.005)
    structural, reduced = standard_errors(best.theta, weekly)
    assert np.isfinite(structural).all()
    assert reduced[[0, 4]] == pytest.approx(structural[[0, 3]])


def test_the_filter_agrees_with_statsmodels_on_a_panel_with_holes(result):
    log_price, maturity = result.panel.log_price, result.panel.maturity
    log_price[5::7, 3] = log_price[9::11, -2:] = np.nan
    theta, groups = np.append(PUBLISHED[:7], np.linspace(0.004, 0.001, 6)), error_groups(8)
    seen = Observations.from_table(log_price, maturity, np.full(420, 1 / 252), groups)
    loglik, states = kalman_filter(theta, seen)
    peer = statsmodels_filter(theta, log_price, maturity, 1 / 252, groups).filter()
    np.testing.assert_allclose(loglik, peer.llf_obs, atol=1e-5)
    np.testing.assert_allclose(states, peer.filtered_state.T, atol=1e-7)


def test_three_exact_contracts_cannot_come_from_two_factors(weekly):
    theta = np.append(PUBLISHED[:7], np.zeros(5))
    assert kalman_filter(theta, weekly)[0].sum() < -1e6


def test_structural_parameters_are_recovered_with_textbook_standard_errors():
    dates = pd.bdate_range("2020-01-01", periods=1000)
    panels = [simulated.simulate(dates, 13, seed, True, error_persistence=0) for seed in range(4)]
    tables = [curve.fit(panel, curve.Settings("kalman")).structural for panel in panels]
    truth = {
        "kappa": simulated.KAPPA,
        "short_term_volatility": simulated.SHORT_TERM_VOLATILITY,
        "long_term_volatility": simulated.LONG_TERM_VOLATILITY,
        "correlation": simulated.CORRELATION,
        "error_1": 0.0015,
        "error_10_to_13": 0.0015,
    }
    scores = pd.DataFrame([(t["estimate"] - pd.Series(truth)) / t["std_error"] for t in tables])
    assert (scores[list(truth)].mean().abs() < 3 / np.sqrt(len(tables))).all()
    assert 0.5 < scores.stack().std() < 2
    drift_error = simulated.LONG_TERM_VOLATILITY / np.sqrt(len(dates) / 252)
    assert tables[0].at["long_term_drift", "std_error"] == pytest.approx(drift_error, rel=0.4)


def test_an_overstated_volatility_is_named():
    brent = shared_frame("brent_curve.csv.gz").loc["2007":"2009"]
    fit = curve.fit(brent, curve.Settings("kalman"))
    assert any("volatility is overstated" in note for note in fit.notes)


@pytest.mark.parametrize("positions", [3, 6, 7, 13, 36, 200])
def test_every_error_group_has_a_position(positions):
    groups = error_groups(positions)
    assert groups[0] == 0
    assert set(np.diff(groups)) <= {0, 1}
    assert groups[-1] == min(positions, 6) - 1
