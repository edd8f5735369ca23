import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from engine import curve
from engine.curve.least_squares import LeastSquares
from sample_data.make import simulated_crude_curve as simulated
from tests.reference import shared_frame

pytestmark = pytest.mark.filterwarnings("error")
TRUTH = np.array([simulated.KAPPA, simulated.B1, simulated.B2, simulated.B3, simulated.B4])


def as_printed(quotes, params):
    """Equations 4.3 and 4.4 of the paper, a date at a time: factors, RMSE and the objective."""
    kappa, b1, b2, b3, b4 = params
    years = ((quotes["expiry"] - quotes["date"]).dt.days / 365.25).to_numpy().reshape(-1, 8)
    decay = np.exp(-kappa * years)
    rest = np.log(quotes["price"].to_numpy()).reshape(-1, 8)
    rest = rest - b1 * (1 - decay**2) - b2 * (1 - decay) - b3 * years
    loadings = np.stack([np.ones_like(decay), decay], axis=2)
    factors = np.linalg.solve(loadings.mT @ loadings, loadings.mT @ rest[..., None])
    x, z = factors[..., 0].T
    objective = np.sum((np.diff(x) - b4 / 252) ** 2 + (z[1:] - np.exp(-kappa / 252) * z[:-1]) ** 2)
    return factors[..., 0], np.sqrt(np.mean((rest - (loadings @ factors)[..., 0]) ** 2)), objective


def test_brent_prices_match_table_2_to_the_printed_digit(market):
    table = curve.by_maturity(market("brent", paper=True)).loc[[1, 5, 9, 13, 17, 21]]
    assert table["prices"].tolist() == [2350] * 6
    assert table["price_mean"].round(2).tolist() == [86.39, 87.06, 87.19, 87.02, 86.66, 86.21]
    assert table["price_sd"].round(2).tolist() == [24.04, 22.30, 21.21, 20.37, 19.68, 19.12]
    assert table["volatility"].is_monotonic_decreasing
    np.testing.assert_allclose(table["model_volatility"], table["volatility"], rtol=0.03)


def test_brent_parameters_match_table_4(market):
    result = market("brent", paper=True)
    assert result.params["kappa"] == pytest.approx(0.541, abs=0.05)
    assert result.params["b4"] == pytest.approx(0.099, abs=0.005)
    assert result.rmse <= 0.010
    assert result.notes == ()


def test_near_and_far_are_the_papers_positions(market):
    prices, far = market("brent", paper=True).panel.near_and_far()
    assert far == 23
    np.testing.assert_array_equal(prices, shared_frame("brent_curve_wide.csv")[["F1", "F23"]])


def test_tables_follow_contracts_across_rolls(quotes, result):
    returns = np.log(quotes["price"]).groupby(quotes["contract"]).diff()
    table = curve.by_expiry_month(result)
    expected = returns.groupby(quotes["expiry"].dt.month).std()
    np.testing.assert_allclose(table["return_sd"], [*expected, returns.std()])
    assert table.at[0, "prices"] == len(quotes)


def test_slope_compares_the_front_with_a_year_behind_it(market):
    result = market("gas")
    found, prices = result.slope, result.curve_on()["price"]
    assert (found.near, found.far) == ("2025-10", "2026-10")
    assert found.change == pytest.approx(prices["2026-10"] / prices["2025-10"] - 1)


def test_least_squares_minimises_pricing_errors_and_then_innovations(quotes, result):
    params = result.params.to_numpy()
    factors, rmse, objective = as_printed(quotes, params)
    np.testing.assert_allclose(result.factors, factors, atol=1e-9)
    assert result.rmse == pytest.approx(rmse)
    best = minimize(lambda p: 1e4 * as_printed(quotes, p)[1], TRUTH)
    assert rmse <= best.fun / 1e4 * (1 + 1e-8)
    for nudge in 0.01 * np.vstack([np.eye(5)[[2, 4]], -np.eye(5)[[2, 4]]]):
        assert as_printed(quotes, params + nudge)[2] > objective


def test_transition_minimises_the_printed_objective(quotes):
    fit = curve.fit(quotes, curve.Settings("transition"))
    best = minimize(lambda p: 1e3 * as_printed(quotes, p)[2], TRUTH)
    assert as_printed(quotes, fit.params)[2] <= best.fun / 1e3 * (1 + 1e-8)


@pytest.mark.parametrize("estimator", ["least_squares", "kalman"])
def test_parameters_are_recovered(estimator):
    panel = simulated.simulate(pd.bdate_range("2010-01-01", periods=2000), 18, seed=0, normal=True)
    fit = curve.fit(panel, curve.Settings(estimator))
    assert (np.abs(fit.params - TRUTH) < 3 * fit.std_errors).all()
    assert fit.std_errors["kappa"] < 0.03
    volatilities = [simulated.LONG_TERM_VOLATILITY, simulated.SHORT_TERM_VOLATILITY]
    np.testing.assert_allclose(np.sqrt(np.diag(fit.covariance)), volatilities, rtol=0.06)
    assert fit.season is None


def test_standard_errors_agree_with_a_jackknife_that_refits_in_full(result):
    problem = LeastSquares(result.panel, "least_squares", season=False)
    kappas = result.params["kappa"] * np.exp(np.linspace(-0.3, 0.3, 301))
    squares = []
    for kappa in kappas:
        products = problem.cross_products(kappa)
        sums = [p.reshape(20, 21, 5, 5).sum(1) for p in (products.pricing, products.transition)]
        squares.append(problem.solve(*(blocks.sum(0) - blocks for blocks in sums))[1])
    expected = np.sqrt(19 * kappas[np.argmin(squares, axis=0)].var())
    assert result.std_errors["kappa"] == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("estimator", ["least_squares", "transition", "kalman"])
def test_a_season_is_found_and_measured(quotes, estimator):
    effects = 0.04 * np.cos(2 * np.pi * np.arange(12) / 12)
    month = quotes["contract"].str[-2:].astype(int) - 1
    seasonal = quotes.assign(price=quotes["price"] * np.exp(effects[month]))
    fit = curve.fit(seasonal, curve.Settings(estimator))
    np.testing.assert_allclose(fit.season, effects, atol=0.003)
    assert "delivery month" in fit.notes[0]
    assert curve.fit(seasonal, curve.Settings(estimator, season=False)).rmse > 3 * fit.rmse


def test_natural_gas_is_seasonal_and_oil_is_not(market):
    gas = market("gas")
    assert gas.settings.season
    assert gas.season.idxmax() == 1
    assert gas.rmse == pytest.approx(0.035, abs=0.001)
    assert market("brent").season is None


def test_the_printed_objective_prices_natural_gas_badly_and_says_so():
    fit = curve.fit(shared_frame("natgas_curve.csv.gz"), curve.Settings("transition", season=False))
    assert fit.rmse > 0.15
    assert "where least squares reaches 6.48%" in " ".join(fit.notes)


def test_collinear_factors_are_named(market):
    assert any("nearly collinear" in note for note in market("corn").notes)
    assert not any("collinear" in note for note in market("wti").notes)


def test_rolling_parameters_are_those_of_each_window(quotes, result):
    window = quotes[quotes["date"].between(*result.factors.index[[100, 349]])]
    params = result.rolling_params.loc[window["date"].max()]
    expected, _ = LeastSquares(curve.fit(window).panel, "least_squares", False).at(params["kappa"])
    np.testing.assert_allclose(params.iloc[1:], expected[1:], rtol=1e-6)
    first_window = quotes[quotes["date"] <= result.rolling_params.index[0]]
    assert params["kappa"] == curve.fit(first_window).params["kappa"]


def test_the_fitted_curve_on_a_weekend_is_fridays(result):
    shown = result.curve_on("2020-06-07")
    kappa, b1, b2, b3, _ = result.params
    x, z = result.factors.loc["2020-06-05"]
    decay = np.exp(-kappa * shown["maturity"])
    expected = x + z * decay + b1 * (1 - decay**2) + b2 * (1 - decay) + b3 * shown["maturity"]
    np.testing.assert_allclose(shown["fitted"], np.exp(expected))
