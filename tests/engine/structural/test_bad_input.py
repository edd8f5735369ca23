"""Short, gappy, sticky and odd input gives a result with a note, or a plain refusal."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.structural import Settings, diagnose, estimation, run, trend_lines
from engine.structural.settings import TRENDS
from sample_data.make.simulated_known_parts import true_parts
from tests.simulated import prices_from, random_walk

pytestmark = pytest.mark.filterwarnings("error")

PRICES = np.exp(true_parts(months=120).sum(axis=1))  # 1986 to 1995


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize("months", [3, 19])
def test_too_short_gives_the_length_needed(months):
    with pytest.raises(InputError, match=f"at least 20 months, and this series has {months}"):
        run(PRICES[:months])


@pytest.mark.parametrize(("months", "season"), [(20, False), (35, False), (36, True), (59, True)])
def test_short_gets_a_simpler_model(months, season):
    result = run(PRICES[:months], Settings(holdout=24))
    assert result.cycle is None
    assert says(result, "no cycle: that needs prices for 60 months")
    assert (result.season is not None) == season
    assert says(result, "no season: that needs prices for 36 months") != season
    assert says(result, "no holdout test") == (result.holdout is None) == (months < 44)
    assert says(result, "holdout test's model has no season") == (months == 59)


def test_missing_months_are_bridged():
    result = run(PRICES.drop(PRICES.index[[50, 51, 52, 95, 110]]), Settings(holdout=24))
    assert says(result, "no price for 5 months (1990-03, 1990-04")
    assert result.components.index.equals(PRICES.index)
    np.testing.assert_allclose(result.components.sum(axis=1), np.log(PRICES), atol=0.08)
    assert result.holdout.forecasts.index.equals(PRICES.index[-24:])
    assert (result.holdout.forecasts.random_walk == PRICES.iloc[94]).all()


def test_a_crop_that_is_never_sold_in_winter_has_no_season():
    result = run(PRICES[PRICES.index.month > 2])
    assert result.season is None
    assert says(result, "some months of the year never have a price")


def test_daily_prices_are_averaged():
    daily = random_walk(1550)
    result = run(daily)
    np.testing.assert_allclose(result.prices, daily.resample("MS").mean())
    assert says(result, "averaged to 72 months. The last month is incomplete")


@pytest.mark.parametrize(("code", "frequency"), [("W-FRI", "weekly"), ("QS", "quarterly")])
def test_other_frequencies_find_their_season(code, frequency):
    prices = random_walk(200, code, sd=0.01)
    prices *= np.exp(0.2 * np.cos(2 * np.pi * (prices.index.day_of_year.to_numpy() - 196) / 365.25))
    result = run(prices, Settings(frequency=frequency))
    assert result.components.index.equals(prices.index)
    assert result.season.real
    assert result.season.pattern.effect.idxmax() == 7


@pytest.mark.parametrize(
    ("choices", "words", "kept"),
    [
        ({"breaks": ["2008-10"]}, "2008-10 is left out: the prices run from 1986-01 to 1995-12", 0),
        ({"outliers": ["1492-10"]}, "the prices run from", 0),
        ({"breaks": ["1990-05", "1990-05-20"]}, "1990-05 was given twice", 1),
        ({"breaks": ["1986-01"]}, "no earlier price", 0),
        ({"outliers": ["1988-07"]}, "that month has no price", 0),
        ({"breaks": ["1988-07", "1988-08"]}, "cannot tell it apart", 1),
        ({"breaks": ["1990-05", "1990-06"], "outliers": ["1990-05"]}, "cannot tell it apart", 2),
        ({"breaks": ["1995-12"]}, "too recent to tell from an outlier", 1),
        ({"breaks": ["1995-02"], "holdout": 24}, "not told of the breaks", 1),
    ],
)
def test_awkward_interventions_are_explained(choices, words, kept):
    result = run(PRICES.drop("1988-07-01"), Settings(detect=False, **choices))
    assert says(result, words)
    assert len(result.interventions) == kept


def test_a_sticky_price_does_not_get_dozens_of_breaks():
    rng = np.random.default_rng(0)
    result = run(prices_from(rng.normal(0, 0.1, 359) * (rng.random(359) < 0.1), "MS"))
    assert len(result.interventions) == 6
    assert says(result, "The price is sticky")
    assert says(result, "stopped at its limit of 6")


def test_a_price_that_changed_once():
    result = run(pd.Series([10.0] * 70 + [12.0] * 50, PRICES.index), Settings(holdout=60))
    assert says(result, "sticky")
    assert says(result, "no holdout test. From 1986-01 to 1990-12 the price is constant")
    assert np.isfinite(result.forecast).all(axis=None)


@pytest.mark.parametrize("logs", [True, False])
@pytest.mark.parametrize("growth", [0, 0.01])
def test_no_movement_is_refused(logs, growth):
    line = pd.Series(1 + growth * np.arange(120), PRICES.index)
    with pytest.raises(InputError, match="no movement to measure"):
        run(np.exp(line) if logs else line, Settings(logs=logs))


def test_negative_prices_are_left_out_only_in_logs():
    prices = PRICES.mask(PRICES.index == "1990-04-01", -5)
    assert says(run(prices), "at or below zero")
    assert run(prices, Settings(logs=False)).prices.min() == -5


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(estimation, "_ITERATIONS", 1)
    monkeypatch.setattr(estimation, "_RESTARTS", 1)
    result = run(PRICES, Settings(holdout=12))
    assert not result.converged
    assert says(result, "The fit did not converge")
    assert says(result, "holdout test's fit did not converge")


@pytest.mark.parametrize(
    "choices",
    [
        {"breaks": ["soon"]},
        {"breaks": [2008.5]},
        {"outliers": [None]},
        {"trend": "cubic"},
        {"season": True},
        {"cycle_years": (5, 2)},
        {"cycle_years": 4},
        {"holdout": -1},
        {"horizon": 0},
        {"threshold": 0},
        {"most_detected": 0},
        {"frequency": "daily"},
        {"detect": "no"},
    ],
)
def test_bad_settings(choices):
    with pytest.raises(InputError):
        Settings(**choices)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    size=st.integers(18, 110),
    code=st.sampled_from(["MS", "ME", "QS", "YS"]),
    moving=st.sampled_from([0.03, 0.3, 1]),
    missing=st.sampled_from([0, 0.1, 0.4]),
    choices=st.builds(
        Settings,
        trend=st.sampled_from(TRENDS),
        season=st.sampled_from(["dummy", "trigonometric", "none"]),
        cycle=st.booleans(),
        logs=st.booleans(),
        holdout=st.sampled_from([0, 1, 24]),
        threshold=st.sampled_from([2, 3.5]),
        most_detected=st.sampled_from([None, 20]),
    ),
)
def test_any_series_gives_a_sound_result_or_a_refusal(seed, size, code, moving, missing, choices):
    rng = np.random.default_rng(seed)
    prices = prices_from(0.05 * rng.standard_t(3, size) * (rng.random(size) < moving), code)
    try:
        result = run(prices[rng.random(size + 1) >= missing], choices)
    except InputError:
        assert size < 24 or missing or moving < 1  # a full series that moves is never refused
        return
    assert len(result.components) >= 20
    assert len(result.forecast) >= 5
    for table in (result.components, result.std_errors, result.forecast):
        assert np.isfinite(table).all(axis=None)
    assert (result.forecast.lower_95 <= result.forecast.upper_95).all()
    assert np.isfinite(result.loglik)
    if result.variances.estimate["irregular"] == 0:
        noise = result.components.irregular.drop(result.interventions.date)
        assert noise.abs().max() < 1e-6 * result.values.abs().max()
    assert diagnose(result).tests.p_value.between(0, 1).all()
    assert np.isfinite(trend_lines(result)).all(axis=None)
