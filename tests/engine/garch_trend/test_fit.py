import numpy as np
import pytest
from arch import arch_model
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.signal import lfilter

from engine.errors import InputError
from engine.garch_trend import fit_variance, kernels, likelihood
from testbed.garch_trend import PAPER_PERIODS, likelihood_gains, simulate_prices
from tests.reference import shared_frame


def simulated(months=600, growth=5, seed=0, heavy_tails=False):
    return np.diff(np.log(simulate_prices(months, 0.7, growth, heavy_tails, seed).to_numpy()))


def plain_variance(residuals, constant, clustering, trend, persistence):
    start = np.mean(residuals**2)
    lagged = np.concatenate([[start], residuals[:-1] ** 2])
    news = constant + clustering * lagged + trend * np.arange(1, residuals.size + 1)
    return lfilter([1], [1, -persistence], news, zi=[persistence * start])[0]


def log_densities(residuals, variance):
    return -(np.log(2 * np.pi * variance) + residuals**2 / variance) / 2


@pytest.fixture
def dem2gbp():
    return shared_frame("dem2gbp.csv")["ret"].to_numpy() + 0.00619041


def test_the_published_garch_benchmark(dem2gbp):
    fit = fit_variance(dem2gbp, "garch")
    np.testing.assert_allclose(fit.params["estimate"], [0.0107613, 0.153134, 0.805974], rtol=2e-5)
    assert fit.loglik == pytest.approx(-1106.608, abs=5e-4)
    # The published errors also allow for the estimated mean, which adds about 1%.
    np.testing.assert_allclose(fit.params["std_error"], [0.00649, 0.0535, 0.0725], rtol=0.015)


@pytest.mark.parametrize(("model", "lags"), [("garch", 1), ("arch", 0)])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_agrees_with_arch_without_the_trend(model, lags, seed):
    residuals = simulated(2000, growth=1, seed=seed, heavy_tails=True)
    residuals /= np.sqrt(np.mean(residuals**2))
    theirs = arch_model(residuals, mean="Zero", q=lags).fit(disp="off", backcast=1.0, tol=1e-12)
    ours = fit_variance(residuals, model)
    assert ours.loglik == pytest.approx(theirs.loglikelihood, abs=1e-6)
    np.testing.assert_allclose(ours.params["estimate"], theirs.params, rtol=1e-3)
    np.testing.assert_allclose(ours.params["std_error"], theirs.std_err, rtol=0.01)
    assert ours.bic == pytest.approx(theirs.bic)


def test_estimates_variance_and_likelihood_are_in_the_data_units():
    residuals = simulated()
    fit = fit_variance(residuals)
    variance = plain_variance(residuals, *fit.params["estimate"])
    np.testing.assert_allclose(fit.variance, variance, rtol=1e-10)
    assert fit.loglik == pytest.approx(log_densities(residuals, variance).sum())


def test_sandwich_errors_match_numerical_derivatives():
    from statsmodels.tools.numdiff import approx_fprime, approx_hess

    residuals = simulated(1500, heavy_tails=True, seed=4)
    fit = fit_variance(residuals)
    estimate = fit.params["estimate"].to_numpy()

    def densities(ratios):
        return log_densities(residuals, plain_variance(residuals, *(estimate * ratios)))

    scores = approx_fprime(np.ones(4), densities, centered=True)
    bread = np.linalg.inv(approx_hess(np.ones(4), lambda ratios: densities(ratios).sum()))
    errors = np.sqrt(np.diag(bread @ scores.T @ scores @ bread)) * np.abs(estimate)
    np.testing.assert_allclose(fit.params["std_error"], errors, rtol=2e-3)


def test_recovers_a_simulated_truth():
    params = fit_variance(simulated(3000, seed=5)).params
    truth = np.array([1e-4, 0.1, 4e-4 / 3000, 0.7])
    assert (np.abs(params["estimate"] - truth) < 3 * params["std_error"]).all()
    assert (params["std_error"] < truth).all()


@pytest.mark.parametrize("seed", range(6))
def test_scipy_finds_no_higher_peak(seed):
    residuals = simulated(150, growth=1 + seed, seed=seed, heavy_tails=True)
    residuals /= np.sqrt(np.mean(residuals**2))

    def loss(point):
        start, end, clustering, persistence = point
        variance = plain_variance(residuals, start, clustering, (end - start) / 150, persistence)
        return -log_densities(residuals, variance).sum()

    bounds = [(1e-6, 10), (1e-6, 10), (0, 3), (0, 1.05)]
    starts = np.random.default_rng(seed).uniform(0.01, [0.5, 0.5, 0.5, 1], (10, 4))
    best = min(minimize(loss, start, bounds=bounds).fun for start in starts)
    assert fit_variance(residuals).loglik >= -best - 1e-6


def test_bauer_variance_follows_its_definition():
    residuals = simulated(seed=3)
    fit = fit_variance(residuals, "bauer", bauer_window=4)
    constant, clustering, recent_mean, persistence = fit.params["estimate"]
    assert recent_mean > 0
    for t in (4, 100, 599):
        assert fit.variance[t] == pytest.approx(
            constant
            + clustering * residuals[t - 1] ** 2
            + recent_mean * residuals[t - 4 : t].mean() ** 2
            + persistence * fit.variance[t - 1]
        )


@pytest.mark.parametrize(("first", "last"), PAPER_PERIODS)
def test_the_trend_never_lowers_the_likelihood_on_the_pink_sheet(first, last):
    gains = likelihood_gains(shared_frame("pink_sheet_2026.csv").loc[first:last])
    assert len(gains) > 60
    assert min(gains) >= -1e-9


@given(st.integers(0, 10**6), st.integers(40, 300), st.sampled_from([1.5, 3, 30]))
def test_larger_models_fit_at_least_as_well_within_the_constraints(seed, size, freedom):
    residuals = np.random.default_rng(seed).standard_t(freedom, size)
    garch, bauer, trend = (fit_variance(residuals, name) for name in ("garch", "bauer", "trend"))
    assert min(bauer.loglik, trend.loglik) >= garch.loglik - 1e-9
    constant, clustering, slope, persistence = trend.params["estimate"]
    assert min(clustering, persistence) >= 0
    assert min(constant, constant + slope * size) > 0
    assert trend.converged


def test_an_estimate_on_a_bound_has_no_error_and_goes_negative_when_freed():
    # Large and small moves alternate, so the data ask for negative clustering.
    residuals = np.random.default_rng(3).normal(size=400) * np.tile([1.0, 1.25], 200)
    held, freed = fit_variance(residuals, "arch"), fit_variance(residuals, "arch", False)
    assert held.bounds == ("clustering",)
    assert held.params.loc["clustering", "estimate"] == 0
    assert held.params.loc["clustering", ["std_error", "p_value"]].isna().all()
    assert freed.params.loc["clustering", "estimate"] < 0
    assert freed.loglik > held.loglik


def test_the_kernel_derivatives_match_finite_differences():
    squares = np.random.default_rng(0).normal(size=200) ** 2
    design = likelihood.design("trend", 200)

    def at(point):
        gradient, hessian = np.empty(4), np.zeros((4, 4))
        value = kernels.loss(point, squares, design.first, design.second, True, gradient, hessian)
        return value, gradient, hessian + np.tril(hessian, -1).T

    point = np.array([0.1, 0.3, 0.15, 0.6])
    _, gradient, hessian = at(point)
    for i, step in enumerate(1e-6 * np.eye(4)):
        above, below = at(point + step), at(point - step)
        assert gradient[i] == pytest.approx((above[0] - below[0]) / 2e-6, rel=1e-5)
        np.testing.assert_allclose(hessian[i], (above[1] - below[1]) / 2e-6, rtol=1e-5)


def test_the_simulation_kernel_follows_the_recursion():
    shocks = np.array([[4.0, 0.25, 1.0]])
    kernels.simulate(0.1, 0.2, 0.5, shocks)
    np.testing.assert_allclose(shocks, [[0.8 * 4, 1.14 * 0.25, 0.727]])


@pytest.mark.parametrize(
    "residuals", [np.ones(10), np.zeros(100), np.full(100, np.nan), np.ones((50, 2)), ["a"] * 50]
)
def test_unusable_residuals_are_refused(residuals):
    with pytest.raises(InputError, match="residuals"):
        fit_variance(residuals)
