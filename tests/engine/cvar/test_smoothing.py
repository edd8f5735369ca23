import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.nonparametric.kernel_regression import KernelReg

from engine.cvar.sliding import first_order, slide
from engine.cvar.smoothing import kernel_windows, location_scale


def bandwidth(x, y):
    quartic = np.polynomial.Polynomial.fit(x, y, 4)
    variance = np.mean((y - quartic(x)) ** 2)
    return (15 * variance * np.ptp(x) / np.sum(quartic.deriv(2)(x) ** 2)) ** 0.2


def dense_fit(x, y, points):
    """Weighted least squares at each point, with none of the running sums."""
    least, linear, constant = bandwidth(x, y), [], []
    for point in points:
        width = max(least, 1.01 * np.sort(np.abs(x - point))[19])
        weights = np.maximum(1 - ((x - point) / width) ** 2, 0)
        constant.append(np.average(y, weights=weights))
        tied = np.ptp(x[weights > 0]) == 0
        linear.append(constant[-1] if tied else np.polyfit(x - point, y, 1, w=weights**0.5)[1])
    return np.array(linear), np.array(constant)


def dense_location_scale(x, y, last):
    points = np.append(x, np.clip(last, *np.sort(x)[[4, -5]]))
    mean, _ = dense_fit(x, y, points)
    linear, constant = dense_fit(x, (y - mean[:-1]) ** 2, points)
    return mean, np.maximum(linear, constant / 4)


def returns_of(kind, size):
    returns = 0.02 * np.random.default_rng(3).standard_t(3, size)
    if kind == "outliers":
        returns[[40, 41, size - 2]] = 3.0, -3.0, 0.9
    if kind == "tied":
        returns = np.round(returns, 2)
    return returns + (0.5 if kind == "drifting" else 0.0)


@pytest.mark.parametrize("kind", ["plain", "outliers", "tied", "drifting"])
@pytest.mark.parametrize("window", [60, 400])
def test_rolling_fit_equals_dense_least_squares(kind, window):
    returns = returns_of(kind, window + 30)
    means, deviations, residuals = kernel_windows(
        returns, np.arange(30), first_order(returns[None], window), np.ones(30, bool)
    )
    for start in (0, 28, 29):
        x, y = returns[start : start + window], returns[start + 1 : start + window + 1]
        mean, variance = dense_location_scale(x, y, y[-1])
        assert means[start] == pytest.approx(mean[-1], abs=1e-8)
        assert deviations[start] == pytest.approx(np.sqrt(variance[-1]), rel=1e-6)
        expected = np.sort((y - mean[:-1]) / np.sqrt(variance[:-1]))
        assert np.sort(residuals[start]) == pytest.approx(expected, abs=1e-5)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_known_curves_are_recovered_as_well_as_by_statsmodels():
    random = np.random.default_rng(0)
    x = np.sort(random.uniform(-2, 2, 5000))
    y = np.sin(x) + np.sqrt(0.1 + 0.1 * x**2) * random.normal(size=x.size)
    grid = np.linspace(-1.5, 1.5, 13)
    mean, variance, width, _ = location_scale(x, y, grid)
    # A Gaussian kernel smooths alike at 1 / 2.214 of the Epanechnikov bandwidth.
    peer, _ = KernelReg(y, x, "c", bw=[width / 2.214]).fit(grid)
    assert mean[x.size :] == pytest.approx(peer, abs=0.01)
    assert mean[x.size :] == pytest.approx(np.sin(grid), abs=0.06)
    assert variance[x.size :] == pytest.approx(0.1 + 0.1 * grid**2, rel=0.2)


def test_a_last_return_beyond_the_data_is_not_extrapolated():
    returns = returns_of("plain", 201)
    order = np.argsort(returns[:-1])
    x = returns[order]
    mean, variance, _, _ = location_scale(x, returns[order + 1], np.array([-9.0, 9.0]))
    assert mean[200:] == pytest.approx(mean[[4, 195]])
    assert variance[200:] == pytest.approx(variance[[4, 195]])


@given(st.lists(st.integers(-3, 3), min_size=8, max_size=40), st.integers(2, 7))
def test_sliding_keeps_the_order_of_a_stable_sort(numbers, window):
    values = np.array(numbers, dtype=float)
    order = first_order(values, window)
    for start in range(1, values.size - window + 1):
        slide(order, values, start - 1)
        assert order.tolist() == (start + first_order(values[start:], window)).tolist()
