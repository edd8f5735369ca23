"""The whole analysis on series whose truth is known."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dashboard.server.cache import Cache, cached
from engine.structural import Settings, compare_trends, run, trend_lines
from engine.structural.fitting import fit_sample
from engine.structural.form import Form, Parameters
from engine.structural.intervals import reach
from engine.structural.likelihood import Intervention, Likelihood
from engine.structural.prediction import one_step_errors
from engine.structural.series import prepare
from engine.structural.settings import TRENDS
from sample_data.make.simulated_known_parts import BREAKS, OUTLIERS, true_parts
from tests.simulated import prices_from

pytestmark = pytest.mark.filterwarnings("error")

TRUTH = true_parts()
PRICES = np.exp(TRUTH.sum(axis=1))
PLANTED = {(date, "break") for date in BREAKS} | {(date, "outlier") for date in OUTLIERS}


def found(table):
    return {(f"{row.date:%Y-%m}", row.kind) for row in table.itertuples()}


@pytest.fixture(scope="module")
def result():
    return run(PRICES, Settings(holdout=24))


def test_the_true_parts_are_recovered(result):
    truth = TRUTH.assign(trend=TRUTH.trend + TRUTH.breaks, irregular=TRUTH.noise + TRUTH.outliers)
    for name in result.components:
        misses = (result.components[name] - truth[name]).abs() / result.std_errors[name]
        assert (misses < 1.96).mean() > 0.85, name
    assert abs(result.cycle_period - 48) < 2 * result.cycle_parameters.std_error["period"]
    assert result.cycle.real
    assert result.season.real
    expected = TRUTH.season.groupby(TRUTH.index.month).mean()
    np.testing.assert_allclose(result.season.pattern.effect, expected, atol=0.012)
    np.testing.assert_allclose(result.components.sum(axis=1), np.log(PRICES), atol=1e-10)


@pytest.mark.slow
def test_planted_breaks_are_found_with_under_one_false():
    finds = [found(run(np.exp(true_parts(seed).sum(axis=1))).interventions) for seed in range(6)]
    assert all(each >= PLANTED for each in finds)
    assert np.mean([len(each - PLANTED) for each in finds]) < 1


@pytest.mark.slow
def test_an_averaged_random_walk_has_no_real_cycle_or_season():
    # Daily, since the momentum of monthly means is what most easily passes for a cycle.
    walks = np.random.default_rng(0).normal(0, 0.01, (8, 12_000))
    results = [run(prices_from(walk)) for walk in walks]
    assert sum(each.cycle.real for each in results) <= 1
    assert any(each.cycle.verdict == "tentative" for each in results)
    assert sum(each.season.real for each in results) <= 1


@pytest.mark.parametrize(("months", "to_peak"), [(231, 10), (251, 30)])
def test_where_we_are_in_the_cycle(months, to_peak):
    noise = np.random.default_rng(1).normal(0, 0.01, months)
    values = 0.2 * np.cos(2 * np.pi * np.arange(months) / 40) + noise
    cycle = run(pd.Series(np.exp(values), PRICES.index[:months])).cycle
    assert cycle.real
    assert (cycle.to_peak, cycle.to_trough) == pytest.approx((to_peak, 40 - to_peak), abs=0.5)
    assert cycle.rising == (to_peak < 20)
    assert cycle.amplitude == pytest.approx(0.2, abs=0.01)


def test_a_cycle_held_at_the_end_of_its_range_is_not_called_real():
    result = run(PRICES, Settings(cycle_years=(1.5, 3.2)))
    assert result.cycle_period == pytest.approx(38.4)
    assert result.cycle.verdict == "at_limit"
    assert np.isnan(result.cycle_parameters.std_error["period"])


@pytest.mark.parametrize("logs", [True, False])
def test_nothing_depends_on_the_unit(logs):
    settings = Settings(logs=logs)
    small, large = (run(PRICES[:200] * unit, settings) for unit in (1e-6, 1e6))
    assert found(small.interventions) == found(large.interventions)
    assert small.cycle_period == pytest.approx(large.cycle_period, rel=1e-3)
    np.testing.assert_allclose(small.forecast * 1e12, large.forecast, rtol=1e-3)


def test_the_holdout_leaves_the_full_sample_results_alone(result):
    plain = run(PRICES)
    assert plain.holdout is None
    pd.testing.assert_frame_equal(plain.components, result.components)


def test_the_holdout_sees_nothing_of_the_held_prices(result):
    changed = PRICES.copy()
    changed.iloc[-24:] *= np.linspace(2, 3, 24)
    other = run(changed, Settings(holdout=24)).holdout
    before, after = (each.forecasts.drop(columns="price") for each in (result.holdout, other))
    pd.testing.assert_frame_equal(before, after)
    assert other.coverage < result.holdout.coverage
    np.testing.assert_allclose(before.drop(columns="random_walk"), run(PRICES[:-24]).forecast)


def test_one_step_errors_use_no_later_price():
    form = Form("smooth", "dummy", 12, (0.04, 0.35))
    parameters = Parameters(
        {"slope": 1e-7, "season": 0, "cycle": 6e-4, "irregular": 1e-4}, 0.13, 0.95
    )
    values = np.log(PRICES.to_numpy())
    before, after = (
        one_step_errors(Likelihood(each, form, (Intervention(147, "break"),)), parameters)[0]
        for each in (values, values + (np.arange(480) >= 300))
    )
    np.testing.assert_allclose(before[:300], after[:300], atol=1e-7)
    assert after[300] - before[300] == pytest.approx(1)


def test_holdout_scores(result):
    logs, holdout = np.log(PRICES), result.holdout
    walk = holdout.scores.loc["random_walk"]
    assert walk.rmse == pytest.approx(np.sqrt(np.mean((logs[-24:] - logs.iloc[-25]) ** 2)))
    assert walk.mape == pytest.approx(np.mean(np.abs(PRICES.iloc[-25] / PRICES[-24:] - 1)))
    assert walk.one_step_rmse == pytest.approx(np.sqrt(np.mean(logs.diff()[-24:] ** 2)))
    model = np.sqrt(np.mean((logs[-24:] - np.log(holdout.forecasts.forecast)) ** 2))
    assert holdout.error_ratio == pytest.approx(model / walk.rmse)


def test_intervals_allow_for_further_breaks():
    calm = np.exp(TRUTH.drop(columns=["breaks", "outliers"]).sum(axis=1))
    settings = Settings(BREAKS, detect=False)
    without, with_breaks = (
        np.log(table.upper_95 / table.forecast) / reach(prepare(p, settings, None)[0], 24, 95)
        for p in (calm, calm * np.exp(TRUTH.breaks))
        for table in [run(p, settings).forecast]
    )
    added = (with_breaks**2 - without**2).iloc[-1]
    assert added == pytest.approx(24 * (0.30**2 + 0.25**2) / 480, rel=0.3)


def test_intervals_follow_recent_volatility():
    moves = np.random.default_rng(0).normal(0, 0.02, 240)
    moves[-24:] *= 4

    def width(moves):
        prices = pd.Series(np.exp(moves.cumsum()), PRICES.index[:240])
        table = run(prices, Settings(trend="local_level", cycle=False, detect=False)).forecast
        return np.log(table.upper_80 / table.lower_80).iloc[0] / (2 * 1.2816)

    assert width(moves) == pytest.approx(np.sqrt(np.mean(moves[-24:] ** 2)), rel=0.15)
    assert width(moves[::-1]) == pytest.approx(0.02, rel=0.4)


def test_a_holdout_forecast_ignores_the_hidden_prices():
    prices, settings = PRICES[:120], Settings(holdout=24, cycle=False)
    wild = prices * np.exp(np.r_[np.zeros(96), np.random.default_rng(0).normal(0, 0.2, 24)])
    calm, changed = (
        run(p, settings).holdout.forecasts.drop(columns="price") for p in (prices, wild)
    )
    pd.testing.assert_frame_equal(calm, changed)


@pytest.mark.parametrize(("years", "searches"), [((2, 12), 1), ((1, 20), 1), ((7, 12), 2)])
def test_a_new_range_for_the_cycle_searches_again_only_if_it_must(years, searches):
    prices, settings, keep = PRICES[:240], Settings(cycle_years=years), cached(Cache(50))
    asked = set()

    def compute(function, data, own, *others):
        if function is not prepare:
            asked.add(own)
        return keep(function, data, own, *others)

    run(prices, compute=compute)
    result = run(prices, settings, compute=compute)
    assert len(asked) == searches
    assert result.settings.cycle_years == years
    afresh = fit_sample(prepare(prices, settings, None)[0], settings).final
    assert result.loglik == pytest.approx(afresh.loglik, abs=0.01)
    assert result.cycle_period == pytest.approx(afresh.cycle_period, rel=0.01)


@pytest.mark.parametrize(
    "change", [{"detect": False}, {"threshold": 3}, {"threshold": 6}, {"most_detected": 1}]
)
def test_new_settings_for_detection_reuse_its_steps_and_give_the_same_answer(change):
    prices, cache, steps = PRICES[:240], Cache(50), []
    compute = cached(cache, lambda share, step: steps.append((share, step)))
    run(prices, compute=compute)
    shares, first_fit = [share for share, _ in steps], steps[0]
    assert shares == sorted(shares)
    assert first_fit == (0, "Fitting from start 1 of 6")

    steps.clear()
    result, afresh = (
        run(prices, Settings(**change), compute=compute),
        run(prices, Settings(**change)),
    )
    assert first_fit not in steps
    assert (result.loglik, result.cycle, result.notes) == (
        afresh.loglik,
        afresh.cycle,
        afresh.notes,
    )
    pd.testing.assert_frame_equal(result.components, afresh.components, check_exact=True)


@pytest.mark.parametrize("unit", [1, 0.37, 1000, 2204.6])
def test_a_fall_over_two_months_is_two_breaks_in_any_unit(unit):
    steps = np.random.default_rng(0).normal(0, 0.02, 120)
    steps[[60, 61]] = -0.5, -0.3
    prices = pd.Series(unit * np.exp(steps.cumsum()), PRICES.index[:120])
    found = run(prices, Settings(trend="local_level", cycle=False)).interventions
    assert found[["date", "kind"]].to_numpy().tolist() == [
        [d, "break"] for d in prices.index[60:62]
    ]


def test_trends_are_compared_on_one_holdout():
    prices = PRICES[:160]
    table = compare_trends(prices)
    assert table.index.tolist() == [*TRENDS, "random_walk"]
    alone = run(prices, Settings(trend="local_level", holdout=24)).holdout
    assert table.error_ratio["local_level"] == pytest.approx(alone.error_ratio)
    assert table.error_ratio["random_walk"] == 1


def test_the_user_adds_and_removes_by_date(result):
    edited = run(PRICES, Settings(breaks=["1990-03-17"], removed=["2014-10", "2001-01"]))
    assert found(edited.interventions) == found(result.interventions) - {("2014-10", "break")} | {
        ("1990-03", "break")
    }
    assert found(edited.interventions.query("not detected")) == {("1990-03", "break")}
    assert "Removed what was detected in 2014-10, as asked." in edited.notes
    assert any("Nothing was detected in 2001-01" in note for note in edited.notes)


def test_deflation():
    index = pd.Series(np.exp(0.004 * np.arange(120)), PRICES.index[:120])
    nominal, real = run(PRICES[:120]), run(PRICES[:120], deflator=index)
    np.testing.assert_allclose(nominal.slope - real.slope, 0.004, atol=1e-6)
    assert real.prices.iloc[-1] == pytest.approx(PRICES.iloc[119])
    assert "deflated" in real.notes[0]


def test_trend_lines(result):
    time = np.arange(len(PRICES))
    for degree, (_, line) in enumerate(trend_lines(result).items(), start=1):
        expected = np.polyval(np.polyfit(time, np.log(PRICES), degree), time)
        np.testing.assert_allclose(np.log(line), expected)


def test_progress_rises_to_one_and_the_result_pickles():
    shares = []
    result = run(PRICES[:200], Settings(holdout=12), lambda share, step: shares.append(share))
    assert shares == sorted(shares)
    assert len(shares) > 10
    assert shares[-1] == 1
    assert pickle.loads(pickle.dumps(result)).loglik == result.loglik
    resolved = replace(Settings(holdout=12), frequency="monthly", most_detected=3, horizon=24)
    assert hash(result.settings) == hash(resolved)
