import numpy as np
import pytest
import statsmodels.api as sm
from arch.univariate.backtest import christoffersen_conditional_coverage, kupiec_pof

from engine import backtest


def hits(count, size):
    return np.arange(size) < count


def test_kupiec_known_answers():
    none = backtest.kupiec(hits(0, 250), 0.01)
    assert none.statistic == pytest.approx(5.0252, abs=5e-5)
    assert none.p_value == pytest.approx(0.0250, abs=5e-5)
    assert backtest.kupiec(hits(216, 4010), 0.05).statistic == pytest.approx(1.2317, abs=5e-5)


def test_clustered_violations_pass_kupiec_but_fail_the_other_tests():
    clustered = np.roll(hits(50, 1000), 300)
    assert backtest.kupiec(clustered, 0.05).p_value == pytest.approx(1)
    assert backtest.christoffersen(clustered, 0.05).p_value < 1e-6
    assert backtest.dynamic_quantile(clustered, np.ones(1000), 0.05).p_value < 1e-6


@pytest.mark.parametrize(
    ("count", "zone"), [(4, "green"), (5, "yellow"), (9, "yellow"), (10, "red")]
)
def test_basel_zones_at_250_days(count, zone):
    assert backtest.basel_zone(hits(count, 250), 0.01) == zone


def test_the_basel_zone_covers_every_date_given():
    assert backtest.basel_zone(hits(1, 20), 0.05) == "green"
    assert backtest.basel_zone(hits(200, 1000), 0.05) == "red"  # none is in the last 250


def test_dynamic_quantile_is_the_explained_sum_of_squares_in_any_unit():
    rng = np.random.default_rng(1)
    violations, forecast = rng.random(800) < 0.05, rng.uniform(1, 2, 800)
    lags, centred = sm.tsa.lagmat(violations - 0.05, 4, trim="both", original="sep")
    fit = sm.OLS(centred, sm.add_constant(np.column_stack([lags, forecast[4:]]))).fit()
    expected = np.sum(fit.fittedvalues**2) / (0.05 * 0.95)
    for unit in (1, 1e-12):
        test = backtest.dynamic_quantile(violations, forecast * unit, 0.05)
        assert test.statistic == pytest.approx(expected)


def test_dynamic_quantile_holds_its_size():
    rng = np.random.default_rng(2)
    p_values = [
        backtest.dynamic_quantile(rng.random(2000) < 0.05, rng.uniform(1, 2, 2000), 0.05).p_value
        for _ in range(400)
    ]
    assert 0.025 < np.mean(np.array(p_values) < 0.05) < 0.085


def test_shortfall_test_rejects_only_a_shortfall_that_is_too_small():
    noise = np.random.default_rng(3).normal(size=100)
    noise -= noise.mean()
    assert backtest.shortfall_test(noise + 0.5).p_value < 0.01
    assert backtest.shortfall_test(noise).p_value == pytest.approx(0.5, abs=0.05)
    assert backtest.shortfall_test(noise - 0.5).p_value > 0.99
    assert np.isnan(backtest.shortfall_test([1.0, 2.0]).p_value)


@pytest.mark.parametrize("rate", [0, 0.01, 0.3, 1])
@pytest.mark.parametrize("size", [2, 7, 500])
def test_the_coverage_tests_agree_with_archs(rate, size):
    violations = np.random.default_rng(size).random(size) < rate
    pairs = {
        backtest.kupiec: kupiec_pof,
        backtest.christoffersen: christoffersen_conditional_coverage,
    }
    for ours, theirs in pairs.items():
        found, expected = ours(violations, 0.05), theirs(-1.0 * violations, [0.5] * size, p=0.05)
        assert found.statistic == pytest.approx(expected.stat)
        assert found.p_value == pytest.approx(expected.pval)
