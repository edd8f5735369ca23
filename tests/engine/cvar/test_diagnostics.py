import numpy as np
import pandas as pd
import pytest
from scipy import stats

from engine import cvar
from engine.cvar.settings import METHODS
from engine.errors import InputError
from tests.simulated import prices_from, random_walk

pytestmark = pytest.mark.filterwarnings("error")

PRICES = random_walk(330, "W", seed=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("tail", "sign"), [("upper", 1), ("lower", -1)])
def test_the_window_reproduces_its_forecast(method, tail, sign):
    settings = cvar.Settings(method, window=270, tail=tail)
    result = cvar.run(PRICES, settings)
    date = result.forecasts.index[33]
    for when, row in [(date, result.forecasts.loc[date]), (None, result.next_forecast)]:
        fit = cvar.window_fit(PRICES, settings, when)
        mean, variance = (
            np.interp(fit.last_return, fit.curves["previous"], fit.curves[name])
            for name in ("mean", "variance")
        )
        if method == "filtered":
            quantile = np.quantile(sign * fit.pairs["standardised"], 0.95)
        else:
            quantile = stats.genpareto.isf(13.5 / 83, fit.shape, fit.threshold, fit.scale)
        assert mean == pytest.approx(row["mean"], abs=1e-4)
        assert np.sqrt(variance) == pytest.approx(row["sd"], rel=0.01)
        assert fit.fallback == row["fallback"]
        if method != "two_step_corrected":  # whose quantile is stretched as well
            assert row["mean"] + sign * row["sd"] * quantile == pytest.approx(row["var"], rel=1e-5)


def test_the_pairs_end_the_period_before_the_forecast():
    fit = cvar.window_fit(PRICES, cvar.Settings(window=100), PRICES.index[200] + pd.Timedelta("2D"))
    returns, pairs = np.log(PRICES).diff(), fit.pairs
    assert fit.date == PRICES.index[200]
    assert pairs.index.equals(PRICES.index[100:200])
    assert pairs["return"].to_numpy() == pytest.approx(returns[100:200])
    assert pairs["previous"].to_numpy() == pytest.approx(returns[99:199])
    residuals = (pairs["return"] - pairs["mean"]).to_numpy()
    assert pairs["squared_residual"].to_numpy() == pytest.approx(residuals**2)
    assert pairs["standardised"].to_numpy() == pytest.approx(residuals / pairs["variance"] ** 0.5)


def test_the_hill_and_qq_plots():
    fit = cvar.window_fit(random_walk(4100), cvar.Settings())
    top = np.sort(fit.pairs["standardised"])[::-1]
    estimate = fit.hill.set_index("count").loc[50, "shape"]
    assert estimate == pytest.approx(np.log(top[:50] / top[50]).mean(), rel=1e-5)
    assert fit.qq["observed"].to_numpy() == pytest.approx(top[top > fit.threshold][::-1])
    assert (fit.qq["fitted"] / fit.qq["observed"] - 1).abs().median() < 0.03


def test_a_sticky_window_says_so():
    returns = np.random.default_rng(0).normal(0, 0.02, 200) * (np.arange(200) % 2)
    fit = cvar.window_fit(prices_from(returns, "W"))
    assert (fit.sticky, fit.fallback) == (True, "sticky")


@pytest.mark.parametrize("date", [PRICES.index[101]])
def test_a_date_without_a_forecast_is_refused(date):
    with pytest.raises(InputError, match=f"Pick a date from {PRICES.index[102]:%Y-%m-%d}"):
        cvar.window_fit(PRICES, cvar.Settings(window=100), date)
