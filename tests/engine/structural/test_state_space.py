"""The kernel, the smoother and the shock statistics against statsmodels and dense algebra."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import toeplitz
from scipy.stats import multivariate_normal
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tools.numdiff import approx_hess3
from statsmodels.tsa.statespace.structural import UnobservedComponents
from statsmodels.tsa.stattools import pacf

from engine.structural import Settings, diagnose, run
from engine.structural.estimation import Fit
from engine.structural.fitting import fit_sample
from engine.structural.form import Form, Parameters
from engine.structural.intervals import reach
from engine.structural.interventions import KINDS, shock_statistics
from engine.structural.likelihood import Intervention, Likelihood, dummies
from engine.structural.parameters import parameter_tables
from engine.structural.series import prepare
from engine.structural.settings import TRENDS
from engine.structural.smoothing import smooth
from sample_data.make.simulated_known_parts import true_parts
from testbed.structural_peer import default_fit, peer_model, peer_parameters
from tests.reference import shared_frame

VARIANCES = {"level": 2e-4, "slope": 1e-5, "season": 3e-5, "cycle": 6e-4, "irregular": 1e-4}
FORMS = list(product(TRENDS, ("dummy", "trigonometric", "none")))
INTERVENTIONS = (Intervention(40, "break"), Intervention(55, "outlier"))


def gappy_prices(months=96):
    prices = np.exp(true_parts(3, months).sum(axis=1))
    prices.iloc[[2, 5, 30, 31, 32, 70]] = np.nan
    return prices


def loglik_at(likelihood, parameters):
    """At exactly these variances."""
    best, scale = likelihood.concentrated(parameters)
    return best + likelihood.freedom * (np.log(scale) + 1 - scale) / 2


def fit_at_known_parameters(trend="local_linear", season="dummy", variances=VARIANCES, length=12):
    form = Form(trend, season, length, (0.04, 0.35))
    parameters = Parameters({name: variances[name] for name in form.variances}, 0.13, 0.9)
    likelihood = Likelihood(np.log(gappy_prices().to_numpy()), form, INTERVENTIONS)
    return Fit(likelihood, parameters, loglik_at(likelihood, parameters), True)


@pytest.mark.parametrize(("trend", "season"), FORMS)
def test_likelihood_is_statsmodels(trend, season):
    prices = gappy_prices()
    settings = Settings([prices.index[40]], [prices.index[55]], False, trend=trend, season=season)
    result = run(prices, settings)
    peer = peer_model(result)
    assert result.loglik == pytest.approx(peer.loglike(peer_parameters(result)), abs=1e-6)

    residuals = peer.filter(peer_parameters(result)).standardized_forecasts_error[0]
    defined = result.residuals.notna()
    np.testing.assert_allclose(result.residuals[defined], residuals[defined], atol=1e-5)
    unknowns = 2 + (1 if trend == "local_level" else 2) + (0 if season == "none" else 11)
    assert defined.sum() == prices.count() - unknowns

    fit = fit_at_known_parameters(trend, season)
    known = fit.parameters.variances
    point = [known["irregular"], *list(known.values())[:-1], 0.13, 0.9]
    assert fit.loglik == pytest.approx(peer.loglike(np.array(point)), abs=1e-6)


@pytest.mark.parametrize("name", ["cocoa", "potassium_chloride", "banana_us"])
def test_the_optimum_is_as_good_as_statsmodels(name):
    result = run(shared_frame("pink_sheet_2026.csv")[name]["2001":])
    assert result.loglik >= default_fit(peer_model(result)).llf - 1e-4


@pytest.mark.parametrize(("trend", "season"), FORMS)
@pytest.mark.parametrize(
    ("changes", "variances"),
    [
        ({}, {}),
        ({}, {"season": 0, "irregular": 0}),
        ({"averaged": True}, {}),
        ({"moving_season": False}, {}),
        ({"frequencies": None}, {}),
        ({"season_length": 4}, {}),
    ],
)
def test_the_score_is_the_slope_of_the_likelihood(trend, season, changes, variances):
    form = replace(Form(trend, season, 12, (0.04, 0.35)), **changes)
    likelihood = Likelihood(np.log(gappy_prices().to_numpy()), form, INTERVENTIONS)
    point = {name: (VARIANCES | variances)[name] for name in form.variances}
    point |= {"frequency": 0.13, "damping": 0.9}

    def moved(name, step):
        values = point | {name: point[name] + step}
        frequency, damping = values.pop("frequency"), values.pop("damping")
        return Parameters(values, frequency, damping)

    loglik, score = likelihood.score(moved("damping", 0))
    assert loglik == likelihood.concentrated(moved("damping", 0))[0]
    for name, value in point.items():
        step = 1e-4 * (value or 1e-5)  # forward only, since a variance may be zero
        near, far = (likelihood.concentrated(moved(name, k * step))[0] for k in (1, 2))
        slope = (4 * near - far - 3 * loglik) / (2 * step)
        assert score[name] == pytest.approx(slope, rel=1e-4, abs=1e-10 / step), name


def test_the_averaged_form_is_the_mean_of_a_random_walk():
    values = np.log(gappy_prices().dropna().to_numpy())
    form = Form("local_level", "none", 12, None, averaged=True)
    loglik = loglik_at(Likelihood(values, form), Parameters({"level": 0.003, "irregular": 0}))
    # Working's result: changes have two thirds of the variance, and a correlation of a quarter.
    covariance = 0.002 * toeplitz([1, 0.25, *[0] * (len(values) - 3)])
    expected = multivariate_normal(cov=covariance).logpdf(np.diff(values)) - np.log(2 * np.pi) / 2
    assert loglik == pytest.approx(expected)


def dense_system(fit):
    """statsmodels' design, transition, shock variances and stationary variances."""
    form, parameters = fit.likelihood.form, fit.parameters
    variances, size = parameters.variances, len(form.design)
    waves = {"period": form.season_length, "harmonics": 6}
    peer = UnobservedComponents(
        fit.likelihood.values,
        level="llevel" if form.trend == "local_level" else "lltrend",
        seasonal=12 if form.season == "dummy" else None,
        freq_seasonal=[waves] if form.season == "trigonometric" else None,
        cycle=True,
        stochastic_cycle=True,
        damped_cycle=True,
    )
    trend = ["level", "slope"][: form.trend_states.stop]
    names = ["irregular", *trend, *["season"] * (form.season != "none"), "cycle"]
    point = [variances.get(name, 0) for name in names]
    peer.update(np.array([*point, parameters.frequency, parameters.damping]))
    # Its cycle comes last, and its wave of period two has a companion that never shows.
    order = np.r_[form.trend_states, -2, -1, len(trend) : size - 2]
    shocks = (peer["selection"] @ peer["state_cov"].diagonal())[order]
    start = np.zeros(size)
    start[form.cycle_states] = variances["cycle"] / (1 - parameters.damping**2)
    return peer["design"][0, order], peer["transition"][np.ix_(order, order)], shocks, start


def dense_smoother(fit, ahead):
    """Universal kriging of the level, with its breaks, and of the whole signal."""
    likelihood, size = fit.likelihood, len(fit.likelihood.values) + ahead
    design, transition, shocks, start = dense_system(fit)
    states = len(design)
    # Each period's state as a function of the first state and of all shocks.
    loadings = np.zeros((size, states, size * states))
    for t in range(size):
        loadings[t] = transition @ loadings[t - 1] if t else 0
        loadings[t, :, t * states : (t + 1) * states] += np.eye(states)
    variances = np.concatenate([start, np.tile(shocks, size - 1)])
    diffuse = np.delete(np.arange(states), likelihood.form.cycle_states)
    effects = dummies(INTERVENTIONS, size)

    known = np.flatnonzero(likelihood.observed)
    signal = design @ loadings
    regressors = np.hstack([signal[:, diffuse], effects])[known]
    noise = fit.parameters.variances["irregular"] * np.eye(len(known))
    covariance = (signal[known] * variances) @ signal[known].T + noise
    bordered = np.block(
        [[covariance, regressors], [regressors.T, np.zeros([regressors.shape[1]] * 2)]]
    )
    answers = []
    for target in (loadings[:, 0], signal):
        own = np.hstack([target[:, diffuse], effects * [1, 0]])
        right = np.hstack([(target * variances) @ signal[known].T, own]).T
        weights = np.linalg.solve(bordered, right)
        error = (target**2) @ variances - (weights * right).sum(axis=0)
        answers.append((likelihood.values[known] @ weights[: len(known)], np.sqrt(error)))
    return answers


@pytest.mark.parametrize(
    ("trend", "season", "length"),
    [*((*form, 12) for form in FORMS), ("smooth", "trigonometric", 365.25 / 7)],
)
@pytest.mark.parametrize("variances", [{}, {"season": 0}])
def test_smoothed_parts_and_bands_match_dense_algebra(trend, season, length, variances):
    fit = fit_at_known_parameters(trend, season, VARIANCES | variances, length)
    design, smoothed = fit.likelihood.form.design, smooth(fit, 6)
    for weights, expected in zip(
        (np.eye(len(design))[0], design), dense_smoother(fit, 6), strict=True
    ):
        np.testing.assert_allclose(smoothed.combine(weights), expected, atol=1e-7)


@pytest.mark.parametrize("variances", [{}, {"season": 0, "irregular": 0}])
def test_a_shock_statistic_is_the_t_of_that_intervention(variances):
    fit = fit_at_known_parameters(variances=VARIANCES | variances)
    statistics = shock_statistics(fit)
    for position, kind in product((3, 13, 33, 41, 60, 94), KINDS):
        larger = fit.likelihood.with_interventions((*INTERVENTIONS, Intervention(position, kind)))
        effects, covariance = larger.effects(fit.parameters)
        expected = effects[-1] / np.sqrt(covariance[-1, -1])
        assert statistics[position, KINDS.index(kind)] == pytest.approx(expected, abs=1e-6)
    assert np.isnan([statistics[40, 0], statistics[55, 1], *statistics[31]]).all()


@pytest.mark.parametrize("season", [1e-20, 1e-13])
def test_a_variance_that_is_all_but_zero_is_on_its_boundary(season):
    prices = np.exp(true_parts(3, 300).sum(axis=1))
    fit = fit_sample(prepare(prices, Settings(), None)[0], Settings()).final

    def errors(variance):
        variances = fit.parameters.variances | {"season": variance}
        near = replace(fit, parameters=replace(fit.parameters, variances=variances))
        return parameter_tables(near)[0].std_error

    assert errors(0.0)["cycle"] > 0
    pd.testing.assert_series_equal(errors(season), errors(0.0), rtol=1e-4, atol=0)


def test_residuals_tests_and_standard_errors_match_statsmodels():
    prices = np.exp(true_parts(7, 300)[["trend", "cycle", "noise"]].sum(axis=1))
    result = run(prices, Settings(detect=False, season="none"))
    peer = peer_model(result).smooth(peer_parameters(result))
    residuals = peer.standardized_forecasts_error[0, 2:]
    np.testing.assert_allclose(result.residuals.dropna(), residuals, atol=1e-6)

    curvature = approx_hess3(peer.params, peer.model.loglike, epsilon=0.002 * peer.params)
    expected = np.sqrt(np.linalg.inv(-curvature).diagonal())
    errors = pd.concat([result.variances, result.cycle_parameters]).std_error
    np.testing.assert_allclose(
        errors[["irregular", "slope", "cycle", "frequency", "damping"]], expected, rtol=0.02
    )
    ahead = peer.get_forecast(24)
    half = np.asarray(ahead.se_mean) * reach(prepare(prices, Settings(), None)[0], 24, 95)
    bounds = np.exp(np.asarray(ahead.predicted_mean)[:, None] + np.outer(half, [-1, 1]))
    np.testing.assert_allclose(result.forecast[["lower_95", "upper_95"]], bounds, rtol=1e-6)

    checks = diagnose(result)
    ljung_box = acorr_ljungbox(residuals, [24], model_df=4).iloc[0]
    assert checks.tests.loc["ljung_box", ["statistic", "p_value"]].tolist() == pytest.approx(
        ljung_box.tolist()
    )
    assert checks.tests.p_value["normality"] == pytest.approx(
        peer.test_normality("jarquebera")[0, 1]
    )
    np.testing.assert_allclose(checks.correlations.pacf, pacf(residuals, 24, "ldb")[1:], atol=1e-6)
    errors, changes = peer.forecasts_error[0, 2:], np.diff(np.log(prices))[1:]
    assert checks.fit["mse"] == pytest.approx(np.mean(errors**2))
    assert checks.fit["r_squared_random_walk"] == pytest.approx(
        1 - errors @ errors / (changes @ changes)
    )
