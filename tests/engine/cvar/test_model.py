import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from engine import cvar
from engine.cvar import filtered
from engine.cvar.defaults import resolve, stage_kind
from engine.cvar.model import forecast, next_forecast
from engine.cvar.settings import METHODS
from engine.cvar.stage import first_stage
from engine.errors import InputError
from tests.simulated import prices_from, random_walk

pytestmark = pytest.mark.filterwarnings("error")

NUMBERS = ["mean", "sd", "var", "es", "historical", "historical_es"]
WEEKLY = random_walk(200, "W")


def sticky_prices(size=260, unchanged=0.5, seed=0):
    random = np.random.default_rng(seed)
    moves = 0.03 * random.standard_t(4, size) * (random.random(size) > unchanged)
    return prices_from(moves, "W")


def test_the_papers_618_prices_give_346_forecasts():
    prices = random_walk(618, "W")
    result = cvar.run(prices)
    forecasts = result.forecasts
    assert (result.settings.method, result.settings.window) == ("hill", 270)
    assert forecasts.index.equals(prices.index[-346:])
    assert forecasts["return"].to_numpy() == pytest.approx(np.diff(np.log(prices))[-346:])
    assert forecasts["violation"].equals(forecasts["return"] > forecasts["var"])
    assert forecasts["status"].isna().tolist() == [True] * 12 + [False] * 334
    assert (forecasts["es"] > forecasts["var"]).all()


@pytest.mark.parametrize(
    ("size", "freq", "method", "expected"),
    [
        (5000, "B", None, ("two_step", 2000, 60)),
        (5000, "B", "filtered", ("filtered", 1000, 60)),
        (1001, "B", None, ("two_step", 500, 60)),
        (900, "W", "filtered", ("filtered", 270, 13)),
        (161, "MS", None, ("hill", 80, 12)),
        (74, "MS", None, ("hill", 60, 12)),
    ],
)
def test_defaults_follow_the_data(size, freq, method, expected):
    settings = resolve(random_walk(size, freq), cvar.Settings(method))
    assert (settings.method, settings.window, settings.status_window) == expected


def test_a_chosen_window_is_kept_however_little_it_leaves():
    result = cvar.run(WEEKLY, cvar.Settings(window=197))
    assert len(result.forecasts) == 1
    assert any("no light yet" in note for note in result.notes)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("prices", [WEEKLY, sticky_prices(200, 0.33)], ids=["free", "sticky"])
def test_later_prices_do_not_change_earlier_forecasts(method, prices):
    settings = cvar.Settings(method, window=100, level=0.99)
    whole, early = cvar.run(prices, settings), cvar.run(prices[:150], settings)
    pd.testing.assert_frame_equal(early.forecasts, whole.forecasts[:48], rtol=1e-10)
    for name in ("mean", "sd", "var", "es", "fallback"):
        assert early.next_forecast[name] == pytest.approx(whole.forecasts[name].iloc[48])


@pytest.mark.parametrize("method", METHODS)
def test_the_unit_does_not_matter(method):
    prices = (random_walk(200, "W", sd=0.04) / 100).round(2)  # rounding makes ties
    settings = cvar.Settings(method)
    pd.testing.assert_frame_equal(
        cvar.run(prices, settings).forecasts,
        cvar.run(prices * 2204.62, settings).forecasts,
        rtol=1e-7,
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_lower_tail_is_the_upper_tail_of_the_inverse_price(method):
    lower = cvar.run(WEEKLY, cvar.Settings(method, tail="lower")).forecasts
    mirror = cvar.run(1 / WEEKLY, cvar.Settings(method)).forecasts
    signs = [-1, 1, -1, -1, -1, -1]
    pd.testing.assert_frame_equal(lower[NUMBERS], mirror[NUMBERS] * signs, rtol=1e-7)
    assert lower["violation"].equals(lower["return"] < lower["var"])
    assert (lower["var"] < 0).all()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("share", [None, 0.2])
def test_one_stage_serves_every_level_and_the_light_keeps_to_95(method, share):
    prices = random_walk(400, "W", seed=4)
    stage = pickle.loads(pickle.dumps(first_stage(prices, stage_kind(method), 270)))
    results = [
        forecast(stage, resolve(prices, cvar.Settings(method, 270, level, tail_share=share)))
        for level in (0.9, 0.95, 0.96, 0.99)
    ]
    usual = results[1].forecasts
    for result in results:
        assert result.forecasts["status"].equals(usual["status"])
        assert result.light_violations.equals(usual["violation"])
    assert (np.diff([result.forecasts["var"] for result in results], axis=0) >= 0).all()
    whole = pickle.loads(pickle.dumps(cvar.run(prices, results[3].settings)))
    assert whole.forecasts.equals(results[3].forecasts)


@pytest.mark.parametrize("change", [{"method": "filtered"}, {"window": 61}, {"tail": "lower"}])
def test_a_stage_refuses_settings_that_it_was_not_fitted_for(change):
    with pytest.raises(InputError, match="do not match"):
        forecast(first_stage(WEEKLY, "kernel", 60), cvar.Settings(**change))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [121, 122, 130])
def test_next_forecast_alone_equals_the_runs(method, size):
    settings = cvar.Settings(method, window=60, level=0.99, tail="lower")
    expected = vars(cvar.run(WEEKLY[:size], settings).next_forecast)
    assert vars(next_forecast(WEEKLY[:size], settings)) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["two_step", "hill"])
def test_the_true_quantile_of_an_arch_process_is_tracked(method):
    shocks = np.random.default_rng(0).standard_t(6, 4000) / np.sqrt(1.5)
    returns = np.zeros(shocks.size)
    for t in range(1, shocks.size):
        returns[t] = 0.3 * returns[t - 1] + np.sqrt(1e-4 + 0.3 * returns[t - 1] ** 2) * shocks[t]
    forecasts = cvar.run(prices_from(returns), cvar.Settings(method)).forecasts
    last = returns[2000:-1]
    truth = 0.3 * last + np.sqrt(1e-4 + 0.3 * last**2) * 1.9432 / np.sqrt(1.5)
    error, naive_error = (np.abs(forecasts[name] - truth).mean() for name in ("var", "historical"))
    assert error < naive_error / 2
    assert 0.035 < forecasts["violation"].mean() < 0.065


def test_a_turbulent_spell_turns_the_light():
    returns = np.random.default_rng(1).normal(0, 0.01, 1500)
    returns[-60:] *= 4
    status = cvar.run(prices_from(returns)).forecasts["status"].dropna()
    assert status.iloc[-1] == "high"
    assert (status[:-60] == "low").mean() > 0.75


def test_filtered_forecasts_are_archs_between_refits():
    random, variance, returns = np.random.default_rng(0), 1.0, []
    for _ in range(540):
        returns.append(np.sqrt(variance) * random.normal())
        variance = 0.1 + 0.15 * returns[-1] ** 2 + 0.75 * variance
    percent = np.array(returns)
    ours = cvar.run(prices_from(percent / 100), cvar.Settings("filtered", 500)).forecasts[20:]
    fit = arch_model(percent[20:], mean="AR", lags=1).fit(last_obs=501, disp="off")
    theirs = fit.forecast(start=500)
    assert 100 * ours["mean"].to_numpy() == pytest.approx(theirs.mean["h.1"][:-1], abs=1e-3)
    assert 1e4 * ours["sd"].to_numpy() ** 2 == pytest.approx(theirs.variance["h.1"][:-1], rel=2e-3)
    quantile = (ours["var"] - ours["mean"]) / ours["sd"]
    assert quantile.iloc[0] == pytest.approx(np.nanquantile(fit.std_resid, 0.95), rel=5e-3)


def test_a_garch_fit_that_fails_is_marked(monkeypatch):
    fit = filtered.fit_rows
    monkeypatch.setattr(
        filtered,
        "fit_rows",
        lambda *given, **named: [replace(one, converged=False) for one in fit(*given, **named)],
    )
    result = cvar.run(WEEKLY[:130], cvar.Settings("filtered"))
    assert (result.forecasts["fallback"] == "no fit").all()
    assert np.isfinite(result.forecasts["var"]).all()
    assert any("could not be fitted" in note for note in result.notes)


def test_historical_simulation_is_the_plain_quantile_of_the_window():
    forecasts = cvar.run(WEEKLY, cvar.Settings(window=90)).forecasts
    windows = np.log(WEEKLY).diff().shift().rolling(90)
    tail_mean = windows.apply(lambda r: r[r > np.quantile(r, 0.95)].mean(), raw=True)
    assert forecasts["historical"].to_numpy() == pytest.approx(windows.quantile(0.95)[92:])
    assert forecasts["historical_es"].to_numpy() == pytest.approx(tail_mean[92:])


@pytest.mark.parametrize("method", METHODS)
def test_sticky_prices_follow_what_came_after_the_same_sign(method):
    prices = sticky_prices()
    returns = np.diff(np.log(prices))
    result = cvar.run(prices, cvar.Settings(method, window=120))
    pooled = set()
    for start, (_, row) in enumerate(result.forecasts.iterrows()):
        x, y = returns[start : start + 120], returns[start + 1 : start + 121]
        sample = y[np.sign(x) == np.sign(y[-1])]
        pooled.add(sample.size < 30)
        sample = y if sample.size < 30 else sample
        quantile = np.quantile(sample, 0.95)
        tail_mean = sample[sample > quantile + 1e-12].mean()
        expected = [sample.mean(), sample.std(ddof=1), quantile, tail_mean]
        assert row[["mean", "sd", "var", "es"]].tolist() == pytest.approx(expected)
    assert pooled == {True, False}
    assert (result.forecasts["fallback"] == "sticky").all()
    assert result.forecasts["status"][12:].notna().all()
    assert any("139 of 139 forecasts" in note and "sticky" in note for note in result.notes)


@pytest.mark.parametrize(("zeros", "sticky"), [(20, False), (21, True)])
def test_sticky_means_over_a_third(zeros, sticky):
    returns = np.random.default_rng(0).normal(0, 0.02, 80)
    returns[-2 * zeros :: 2] = 0
    result = cvar.run(prices_from(returns, "W"), cvar.Settings(window=60))
    assert (result.next_forecast.fallback == "sticky") == sticky


def test_a_threshold_at_or_below_zero_takes_the_sticky_rule():
    random = np.random.default_rng(0)
    returns = random.normal(0, 0.001, 400) + 0.2 * (random.random(400) < 0.1)
    forecasts = cvar.run(prices_from(returns, "W"), cvar.Settings("two_step")).forecasts
    assert (forecasts["fallback"] == "no tail").mean() > 0.5
    assert np.isfinite(forecasts["var"]).all()


def test_a_tail_with_a_hard_end_is_marked():
    returns = np.random.default_rng(0).choice([-0.02, 0.02], 600) * np.linspace(1, 1.01, 600)
    result = cvar.run(prices_from(returns, "W"), cvar.Settings("two_step", window=500))
    assert (result.forecasts["fallback"] == "bounded tail").any()
    assert any("no maximum" in note for note in result.notes)


@examples(max_examples=40)
@given(
    pattern=st.lists(st.sampled_from([0, 1e-7, 0.01, 0.01, -0.01, 0.02, -2.0, 2.0]), min_size=1),
    noise=st.sampled_from([0, 1e-10, 1e-3]),
    method=st.sampled_from(METHODS),
    level=st.sampled_from([0.9, 0.95, 0.9999]),
)
def test_odd_series_get_finite_thresholds(pattern, noise, method, level):
    returns = np.resize(pattern, 89) + noise * np.random.default_rng(0).normal(size=89)
    prices, settings = prices_from(np.append(0.1, returns), "W"), cvar.Settings(method, 60, level)
    result = cvar.run(prices, settings)
    assert np.isfinite(result.forecasts[["mean", "sd", "var"]]).all(axis=None)
    assert not (result.forecasts["es"] < result.forecasts["var"] - 1e-12).any()
    assert cvar.compare({method: result})["observations"].tolist() == [29, 29]
    assert len(cvar.window_fit(prices, settings).pairs) == 60


def test_a_price_below_zero_is_left_out_and_named():
    prices = WEEKLY.copy()
    prices.iloc[150] = -5
    result = cvar.run(prices)
    assert prices.index[150] not in result.forecasts.index
    assert f"{prices.index[150]:%Y-%m-%d}" in result.notes[0]


def test_progress_rises_to_the_end():
    shares = []
    cvar.run(random_walk(1300), cvar.Settings(window=60), lambda done, _: shares.append(done))
    assert shares == sorted(set(shares))
    assert len(shares) > 2
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("prices", "window", "message"),
    [
        (random_walk(73, "MS"), None, "73 monthly prices from 1990-01-01 .* at least 74"),
        (WEEKLY, 198, "window of at most 197"),
        (WEEKLY[:50], 60, "at least 63. Widen"),
        (WEEKLY * 0 + 3, None, "constant"),
    ],
)
def test_unusable_series_are_refused_with_a_way_out(prices, window, message):
    with pytest.raises(InputError, match=message):
        cvar.run(prices, cvar.Settings(window=window))


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "garch"},
        {"window": 59},
        {"window": 100.5},
        {"level": 95},
        {"level": float("nan")},
        {"tail": "both"},
        {"tail_share": 0.9},
        {"tail_share": 0.05, "level": 0.9},
        {"status_window": 0},
    ],
)
def test_bad_settings_are_named(bad):
    with pytest.raises(InputError, match=next(iter(bad)).replace("_", " ")):
        cvar.Settings(**bad)
