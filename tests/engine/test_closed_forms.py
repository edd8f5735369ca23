"""Each model, from prices to its answer, where that is known without any reference file."""

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from arch.data import wti
from scipy import stats

from engine import curve, cvar, garch_trend, har, structural
from tests.simulated import prices_from


@pytest.mark.parametrize("method", ["two_step", "filtered"])
def test_normal_returns_have_the_normal_threshold_and_shortfall(method):
    prices = prices_from(np.random.default_rng(0).normal(0, 0.01, 4200))
    forecasts = cvar.run(prices, cvar.Settings(method, window=4000)).forecasts
    quantile = stats.norm.ppf(0.95)
    # A 95% quantile of 4,000 draws has a standard error of 2%.
    assert forecasts["var"].mean() == pytest.approx(0.01 * quantile, rel=0.06)
    assert forecasts["es"].mean() == pytest.approx(0.01 * stats.norm.pdf(quantile) / 0.05, rel=0.06)


def test_garch_on_archs_own_oil_prices_is_archs():
    returns = 100 * np.log(wti.load()["DCOILWTICO"].dropna()).diff().dropna().to_numpy()
    start = float(np.mean(returns**2))
    theirs = arch_model(returns, mean="Zero").fit(disp="off", backcast=start, tol=1e-12)
    ours = garch_trend.fit_variance(returns, "garch")
    np.testing.assert_allclose(ours.params["estimate"], theirs.params, rtol=1e-3)
    assert ours.loglik == pytest.approx(theirs.loglikelihood, abs=1e-4)


def test_bars_of_one_range_have_parkinsons_volatility_at_every_horizon():
    close = prices_from(np.resize([0.004, -0.004, 0.001], 700))
    bars = pd.DataFrame({"open": close, "high": close * 1.01, "low": close / 1.01, "close": close})
    today = har.outlook(bars, har.Settings("parkinson", horizons=(1, 22)))
    parkinson = 2 * np.log(1.01) * np.sqrt(252 / (4 * np.log(2)))
    assert today.forecasts["forecast"].to_numpy() == pytest.approx(np.full(20, parkinson))


def test_a_fixed_line_is_the_least_squares_one():
    logs = 0.01 * np.arange(60) + np.random.default_rng(0).normal(0, 0.05, 60)
    prices = pd.Series(np.exp(logs), pd.date_range("2000", periods=60, freq="MS"))
    line = structural.Settings(trend="deterministic", season="none", cycle=False, detect=False)
    slope, level = np.polyfit(np.arange(60), logs, 1)
    trend = structural.run(prices, line).components["trend"]
    assert trend.to_numpy() == pytest.approx(level + slope * np.arange(60), abs=1e-6)


def test_a_curve_priced_by_the_model_gives_back_its_half_life_and_shape():
    dates, expiries = (
        pd.bdate_range("2020", periods=90),
        pd.date_range("2020-07", "2022", freq="QS"),
    )
    quotes = pd.MultiIndex.from_product([dates, expiries], names=["date", "expiry"]).to_frame(False)
    walks = np.random.default_rng(0).normal(0, 0.005, (2, 90)).cumsum(axis=1)
    long, short = walks.repeat(len(expiries), axis=1)
    years = (quotes["expiry"] - quotes["date"]).dt.days / 365.25
    quotes["price"] = np.exp(4 + long + (0.3 + short) * np.exp(-1.2 * years))
    quotes["contract"] = quotes["expiry"].dt.strftime("%Y-%m")
    fit = curve.fit(quotes, curve.Settings(season=False))
    assert fit.half_life == pytest.approx(np.log(2) / 1.2, rel=1e-3)
    assert fit.slope.shape == "backwardation"
