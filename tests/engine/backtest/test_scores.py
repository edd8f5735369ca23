import numpy as np
import pytest
import statsmodels.api as sm

from engine import backtest


def test_pinball_loss_weighs_each_side():
    assert backtest.pinball_loss([3, 0], [1, 1], 0.95) == pytest.approx([1.9, 0.05])


def test_diebold_mariano_matches_a_hac_regression():
    difference = np.convolve(np.random.default_rng(0).normal(size=1009), np.ones(10), "valid")
    fit = sm.OLS(difference, np.ones(1000)).fit(cov_type="HAC", cov_kwds={"maxlags": 18})
    test = backtest.diebold_mariano(difference, np.zeros(1000), horizon=10)
    assert test.statistic == pytest.approx(fit.tvalues[0])


def test_diebold_mariano_allows_for_overlap():
    rng = np.random.default_rng(1)
    series = [np.convolve(rng.normal(size=2000), np.ones(22), "valid") for _ in range(400)]
    rejected = [backtest.diebold_mariano(each, 0 * each, 22).p_value < 0.05 for each in series]
    assert 0.03 < np.mean(rejected) < 0.11


def test_diebold_mariano_is_undefined_on_too_few_periods():
    loss = np.random.default_rng(2).random(600)
    assert np.isnan(backtest.diebold_mariano(loss, loss[::-1], horizon=252).p_value)
