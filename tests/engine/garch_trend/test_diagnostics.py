import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.stats.diagnostic import acorr_ljungbox, het_arch, het_breuschpagan
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.stattools import acf

from engine.garch_trend.autoregression import check_white_noise, filter_returns
from engine.garch_trend.comparison import arch_lm, breusch_pagan
from engine.garch_trend.expected import expected_variance


def autoregressive(seed):
    return lfilter([1], [1, -0.3, 0.1, -0.12], np.random.default_rng(seed).standard_t(5, 300))


@pytest.mark.parametrize("seed", range(8))
def test_the_filter_matches_statsmodels(seed):
    returns = autoregressive(seed)
    residuals, order = filter_returns(pd.Series(returns), None)
    assert order == len(ar_select_order(returns, 12, ic="aic").ar_lags or [])
    np.testing.assert_allclose(residuals, AutoReg(returns, order).fit().resid, atol=1e-10)


def test_the_white_noise_check_matches_statsmodels():
    residuals, _ = filter_returns(pd.Series(autoregressive(0)), 3)
    check = check_white_noise(residuals, 3)
    theirs = acorr_ljungbox(residuals, [24], model_df=3).iloc[0]
    assert (check.statistic, check.p_value) == pytest.approx(tuple(theirs))
    np.testing.assert_allclose(check.autocorrelations, acf(residuals, nlags=24)[1:])
    assert check.passed
    assert not check_white_noise(residuals.rolling(2).mean().dropna(), 0).passed


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_heteroscedasticity_tests_match_statsmodels():
    residuals = autoregressive(1) * np.linspace(1, 1.3, 300)
    time = np.column_stack([np.ones(300), np.arange(300)])
    assert breusch_pagan(residuals**2) == pytest.approx(het_breuschpagan(residuals, time)[1])
    assert arch_lm(residuals**2) == pytest.approx(het_arch(residuals, nlags=12)[1])


@given(
    st.floats(0.01, 2),
    st.floats(-1e-4, 0.01),
    st.floats(0, 0.99) | st.floats(1.01, 1.2),
    st.floats(0.1, 10),
)
def test_the_papers_closed_form_equals_the_recursion(constant, trend, memory, start):
    t, gap = np.arange(1, 81), memory - 1
    closed_form = (
        constant * gap * (memory**t - 1)
        + memory**t * (memory * trend + gap**2 * start)
        - trend * (memory + gap * t)
    ) / gap**2
    np.testing.assert_allclose(expected_variance(constant, trend, memory, start, 80), closed_form)


def test_the_recursion_holds_where_the_closed_form_divides_by_zero():
    t = np.arange(1, 11)
    np.testing.assert_allclose(expected_variance(2, 1, 1, 5, 10), 5 + 2 * t + t * (t + 1) / 2)
