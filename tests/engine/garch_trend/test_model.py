import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.repairs.choices import with_repairs
from engine.errors import InputError
from engine.garch_trend import Settings, fit_variance, model, run
from engine.garch_trend.bootstrap import TrendTest, bootstrap_trend, likelihood_ratios
from testbed.garch_trend import simulate_prices
from tests.reference import shared_frame
from tests.simulated import prices_from, random_walk

pytestmark = pytest.mark.filterwarnings("error")
QUICK = Settings(bootstrap=99)
UNTESTED = Settings(bootstrap=0)


def monthly(returns):
    return prices_from(returns, "MS", "1950-01-01")


def returns_of(prices):
    return np.diff(np.log(prices.to_numpy()))


def noted(result, words):
    return any(words in note for note in result.notes)


@pytest.fixture(scope="module")
def rising():
    return simulate_prices(600, 0.7, 5, False, seed=3)


def test_a_rising_variance_is_found_with_its_size(rising):
    result = run(rising)
    assert (result.verdict, result.behaviour) == ("rising", "linear")
    assert result.trend_p_value <= 0.01
    assert list(result.params.index) == ["constant", "clustering", "trend", "persistence"]
    assert list(result.params) == ["estimate", "std_error", "p_value"]
    assert result.change.basis == "expected"
    truth = np.sqrt(12 * np.array([1e-4, 5e-4]) / 0.2)
    np.testing.assert_allclose([result.change.start, result.change.end], truth, rtol=0.25)
    assert result.comparison["bic"].idxmin() == "trend"
    assert result.comparison.loc["trend", "loglik"] == result.loglik
    assert pickle.loads(pickle.dumps(result)).trend_p_value == result.trend_p_value


def test_the_same_series_backwards_is_falling(rising):
    result = run(monthly(returns_of(rising)[::-1]), QUICK)
    assert result.verdict == "falling"
    assert result.change.end < result.change.start


def test_no_trend_gives_no_evidence():
    result = run(simulate_prices(300, 0.7, 1, True, seed=1), QUICK)
    assert (result.verdict, result.behaviour) == ("no evidence", "stable")


def test_a_trend_that_passes_for_an_endless_memory_is_missed_with_a_warning():
    result = run(simulate_prices(600, 0.7, 5, False, seed=0), QUICK)
    assert result.verdict == "no evidence"
    assert noted(result, "weak evidence that there is none")


@pytest.mark.parametrize("factor", [100, 0.01])
def test_scaling_the_returns_changes_only_the_units(rising, factor):
    plain, scaled = run(rising, QUICK), run(monthly(factor * returns_of(rising)), QUICK)
    units = np.array([factor**2, 1, factor**2, 1])
    np.testing.assert_allclose(scaled.params["estimate"] / units, plain.params["estimate"], 1e-5)
    assert (scaled.verdict, scaled.trend_p_value) == (plain.verdict, plain.trend_p_value)
    np.testing.assert_allclose(scaled.test.draws, plain.test.draws, atol=1e-4)


def test_the_seed_decides_the_draws(rising):
    first, again, other = (run(rising, Settings(bootstrap=9, seed=seed)) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first.test.draws, again.test.draws)
    assert not np.allclose(first.test.draws, other.test.draws)


def test_draws_are_fitted_exactly_as_the_data_are(rising):
    result = run(rising, UNTESTED)
    squares = result.volatility["residual"].to_numpy()[None] ** 2
    assert likelihood_ratios(squares)[0] == pytest.approx(result.test.statistic)


@pytest.mark.slow
def test_the_bootstrap_keeps_its_size_where_the_textbook_test_does_not():
    tests = [
        run(simulate_prices(200, 0.7, 1, True, seed), Settings(bootstrap=39, seed=seed)).test
        for seed in range(200)
    ]
    assert 0.015 <= np.mean([test.p_value <= 0.05 for test in tests]) <= 0.09
    assert np.mean([test.textbook_p_value <= 0.05 for test in tests]) > 0.15


def test_the_p_value_counts_the_data_as_one_draw():
    assert TrendTest(2.0, np.array([0.5, 1.0, 2.0, 3.0]), failed=0, memory=0.8).p_value == 3 / 5


def test_draws_that_overflow_are_counted_and_left_out(rising):
    residuals = returns_of(rising)
    garch, trend = fit_variance(residuals, "garch"), fit_variance(residuals)
    wild = replace(garch, params=garch.params.assign(estimate=[1.0, 5.0, 5.0]))
    test = bootstrap_trend(residuals, wild, trend, 10, seed=0)
    assert test.failed == 10
    assert np.isnan(test.p_value)


def test_too_few_draws_are_called_out(rising):
    assert run(rising, UNTESTED).verdict == "not tested"
    assert noted(run(rising, Settings(bootstrap=9)), "Use at least 19")


def test_the_expected_path_and_its_projection_follow_the_recursion(rising):
    result = run(rising, UNTESTED)
    constant, clustering, trend, persistence = result.params["estimate"]
    path = pd.concat([result.volatility["expected"], result.projection])
    variance, t = path.to_numpy() ** 2 / 12, np.arange(2, len(path) + 1)
    expected = constant + trend * t + (clustering + persistence) * variance[:-1]
    np.testing.assert_allclose(variance[1:], expected)
    assert len(result.projection) == result.settings.projection == 60
    assert path.index.equals(pd.date_range(path.index[0], periods=len(path), freq="MS"))


def test_a_falling_projection_stops_before_the_constant_is_gone(rising):
    result = run(monthly(returns_of(rising)[::-1]), Settings(bootstrap=0, projection=1000))
    constant, trend = result.params["estimate"][["constant", "trend"]]
    assert len(result.volatility) + len(result.projection) == int(-constant / trend)
    assert noted(result, "projection stops early")


@pytest.mark.parametrize(
    ("freq", "per_year"), [("B", 252), ("W-FRI", 52), ("ME", 12), ("QS", 4), ("YS", 1)]
)
def test_every_frequency_is_annualised_and_projected_on_its_own_dates(freq, per_year):
    prices = random_walk(160, freq)
    result = run(prices, UNTESTED)
    typical = result.volatility["conditional"].mean()
    assert typical == pytest.approx(returns_of(prices).std() * per_year**0.5, rel=0.15)
    dates = pd.date_range(prices.index[-1], periods=len(result.projection) + 1, freq=freq)[1:]
    assert len(dates)
    assert list(result.projection.index) == list(dates)


def test_an_explosive_fit_is_named_and_its_path_is_not_quoted():
    result = run(shared_frame("pink_sheet_2026.csv")["dap"], QUICK)
    assert result.behaviour == "explosive"
    assert result.change.basis == "measured"
    assert noted(result, "grows without limit")


def test_a_fit_on_a_bound_is_named_and_its_path_is_not_quoted():
    shocks = np.random.default_rng(0).normal(size=300)
    result = run(monthly(0.05 * shocks * np.linspace(0.01, 1, 300) ** 2), QUICK)
    assert "constant" in result.bounds
    assert result.params.loc["constant", ["std_error", "p_value"]].isna().all()
    assert result.change == result.measured_change
    assert noted(result, "ran into its limit: the constant is zero at the start")


def test_unconstrained_estimates_come_with_a_warning_and_the_same_test():
    prices = shared_frame("pink_sheet_2026.csv")["wheat_us_srw"]
    held, freed = run(prices, QUICK), run(prices, replace(QUICK, constrained=False))
    assert held.bounds == ("persistence",)
    assert freed.params.loc["persistence", "estimate"] < 0
    assert freed.loglik > held.loglik
    assert freed.trend_p_value == held.trend_p_value
    assert noted(freed, "unconstrained")


def test_an_unconstrained_fit_without_a_maximum_is_refused():
    prices = shared_frame("pink_sheet_2026.csv").loc["2006":"2014", "palm_oil"]
    with pytest.raises(InputError, match="unconstrained fit failed"):
        run(prices, Settings(bootstrap=0, constrained=False))


def test_a_fit_that_does_not_converge_gives_no_figures(rising, monkeypatch):
    def fail(name):
        def fit(values, kind, *rest):
            return replace(fit_variance(values, kind, *rest), converged=kind != name)

        monkeypatch.setattr(model, "fit_variance", fit)

    fail("bauer")
    result = run(rising, UNTESTED)
    assert result.comparison.loc["bauer", ["loglik", "bic"]].isna().all()
    assert noted(result, "Bauer's model failed")
    fail("trend")
    with pytest.raises(InputError, match="GARCH with trend failed"):
        run(rising, UNTESTED)


def test_deflating_takes_inflation_out(rising):
    index = pd.Series(np.exp(np.random.default_rng(1).normal(0.01, 0.05, 601).cumsum()))
    index.index = rising.index
    real = run(rising * index, UNTESTED, deflator=index)
    pd.testing.assert_frame_equal(real.params, run(rising, UNTESTED).params, rtol=1e-4)


def test_the_month_that_the_us_index_lacks_is_named():
    cpi = shared_frame("us_cpi.csv").iloc[:, 0]
    result = run(shared_frame("pink_sheet_2026.csv")["maize"], UNTESTED, deflator=cpi)
    assert noted(result, "2025-10")
    assert pd.Timestamp("2025-10-01") in result.volatility.index


def test_an_index_that_does_not_cover_the_dates(rising):
    index = pd.Series(np.linspace(50, 100, 601), rising.index)
    with pytest.raises(InputError, match="covers only 100"):
        run(rising, deflator=index[:100])
    assert noted(run(rising, UNTESTED, deflator=index[:590]), "Left out 11 prices")


def test_too_few_observations_for_the_order(rising):
    with pytest.raises(InputError, match=r"49 returns from 1970-02-01.*order of 12 needs 52"):
        run(rising[:50], Settings(ar_order=12))
    with pytest.raises(InputError, match="Too few observations"):
        run(rising[:30])
    assert len(run(rising[:41], UNTESTED).volatility) == 40


def test_series_without_volatility_are_refused(rising):
    with pytest.raises(InputError, match="constant at 7"):
        run(rising * 0 + 7)
    for returns in (np.full(100, 0.01), np.tile([0.02, -0.01], 50)):
        with pytest.raises(InputError, match="fixed rule"):
            run(monthly(returns))


def test_a_mostly_flat_price_is_refused_even_when_deflated(rising):
    sticky = rising.where(np.arange(601) % 3 == 0).ffill()
    for deflator in (None, pd.Series(np.linspace(50, 100, 601), rising.index)):
        with pytest.raises(InputError, match="mostly flat: it does not change in 400 of 600"):
            run(sticky, deflator=deflator)


def test_a_standstill_and_a_dominant_move_are_dated(rising):
    frozen, mistyped = rising.copy(), rising.copy()
    frozen["1980-01-01":"1982-01-01"] = frozen["1980-01-01"]
    mistyped["1990-06-01":] *= 10
    mistyped = with_repairs(mistyped, repair=False)
    assert noted(run(frozen, UNTESTED), "24 months, from 1980-01-01 to 1982-01-01")
    assert noted(run(mistyped, UNTESTED), "One move, on 1990-06-01")
    assert run(rising, UNTESTED).doubts == ()
    assert "often flat" in run(frozen, UNTESTED).doubts
    assert "one large move" in run(mistyped, UNTESTED).doubts


def test_a_trend_that_measured_volatility_does_not_show_is_doubted():
    result = run(shared_frame("pink_sheet_2026.csv")["soybeans"], Settings(significance=0.1))
    assert result.verdict == "rising"
    assert result.measured_change.end < result.measured_change.start
    assert "little change" in result.doubts
    assert result.change.basis == "measured"


def test_a_season_left_in_the_residuals_is_noted(rising):
    seasonal = rising * np.exp(0.1 * np.sin(np.arange(601) * np.pi / 6))
    assert noted(run(seasonal, Settings(ar_order=0, bootstrap=0)), "still autocorrelated")


@given(st.integers(0, 10**6), st.integers(35, 120), st.floats(0, 0.6), st.booleans())
def test_rough_series_give_a_result_or_a_plain_refusal(seed, size, flat_share, constrained):
    generator = np.random.default_rng(seed)
    returns = np.clip(0.01 * generator.standard_t(1, size), -5, 5)
    returns[generator.random(size) < flat_share] = 0
    try:
        result = run(monthly(returns), Settings(bootstrap=19, constrained=constrained))
    except InputError:
        assert size < 52 or flat_share > 0.3 or not constrained  # or it must give a result
        return
    assert len(result.volatility) >= 40
    assert 0 < result.trend_p_value <= 1
    assert np.isfinite([result.loglik, result.change.start, result.change.end]).all()
    assert (result.volatility["conditional"] > 0).all()


def test_progress_runs_from_nothing_to_all(rising):
    shares = []
    run(rising, Settings(bootstrap=199), lambda done, step: shares.append(done))
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)
    assert len(shares) > 3


@pytest.mark.parametrize(
    "wrong",
    [
        {"ar_order": 13},
        {"ar_order": 1.5},
        {"bootstrap": -1},
        {"seed": -1},
        {"significance": 5},
        {"constrained": "no"},
        {"bauer_window": 1},
        {"projection": -1},
    ],
)
def test_wrong_settings_are_refused(wrong):
    with pytest.raises(InputError):
        Settings(**wrong)
