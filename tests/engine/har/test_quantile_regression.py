import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog
from statsmodels.datasets import engel

from engine.backtest import pinball_loss
from engine.har import quantile_regression
from engine.har.quantile_regression import fit_quantile, fit_windows

QUANTILES = st.sampled_from([0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99])
SEEDS = st.integers(0, 10**6)
KINDS = ["random", "tied", "mostly_zero", "repeated_rows", "collinear"]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module", autouse=True)
def by_linear_program():
    """Take the fallback away, so that it is the simplex that gets compared with SciPy."""
    fallback = quantile_regression._by_linear_program
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(quantile_regression, "_by_linear_program", None)
        yield fallback


def problem(kind, seed, rows=None):
    generator = np.random.default_rng(seed)
    rows, width = rows or generator.integers(8, 200), generator.integers(1, 7)
    design = generator.normal(size=(rows, width))
    target = design.sum(axis=1) + generator.standard_t(2, rows)
    if kind == "tied":
        design, target = design.round(), target.round()
    elif kind == "mostly_zero":
        design, target = np.maximum(design, 0), np.abs(target) * (generator.random(rows) < 0.3)
    elif kind == "repeated_rows":
        chosen = generator.integers(rows // 4, size=rows)
        design, target = design[chosen], target[chosen]
    elif kind == "collinear":
        design = np.column_stack([design, 0.3 * design[:, -1] - 1, np.zeros(rows)])
    design[:, 0] = 1.0
    return design, target


def loss(design, target, quantile, coefficients):
    return pinball_loss(target, design @ coefficients, quantile).sum()


def least_loss(design, target, quantile):
    rows, width = design.shape
    return linprog(
        np.r_[np.zeros(width), np.full(rows, quantile), np.full(rows, 1 - quantile)],
        A_eq=sparse.hstack([design, sparse.eye(rows), -sparse.eye(rows)]),
        b_eq=target,
        bounds=[(None, None)] * width + [(0, None)] * (2 * rows),
    ).fun


@pytest.mark.parametrize(
    ("quantile", "intercept", "slope"),
    [(0.05, 124.880041, 0.3433611), (0.5, 81.482247, 0.5601806), (0.95, 64.103963, 0.7090685)],
)
def test_engel_matches_r_quantreg(quantile, intercept, slope):
    data = engel.load_pandas().data
    design = np.column_stack([np.ones(len(data)), data["income"]])
    found = fit_quantile(design, data["foodexp"].to_numpy(), quantile)
    assert found[0] == pytest.approx(intercept, abs=1e-6)
    assert found[1] == pytest.approx(slope, abs=1e-7)


@pytest.mark.parametrize("kind", KINDS)
@given(seed=SEEDS, quantile=QUANTILES)
def test_loss_equals_linprog(kind, seed, quantile):
    design, target = problem(kind, seed)
    found = loss(design, target, quantile, fit_quantile(design, target, quantile))
    assert found == pytest.approx(least_loss(design, target, quantile), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("kind", ["random", "tied"])
@given(seed=SEEDS, quantile=QUANTILES, power=st.integers(-9, 9))
def test_loss_equals_linprog_when_badly_scaled(kind, seed, quantile, power):
    design, target = problem(kind, seed)
    least = least_loss(design, target, quantile)  # in the units where linprog is itself exact
    design = design * 10.0 ** np.random.default_rng(seed).integers(-9, 10, design.shape[1])
    target = target * 10.0**power
    found = loss(design, target, quantile, fit_quantile(design, target, quantile))
    assert found / 10.0**power == pytest.approx(least, rel=1e-9, abs=1e-12)


@given(seed=SEEDS, quantile=QUANTILES)
def test_loss_equals_linprog_far_from_the_origin(seed, quantile):
    design, target = problem("random", seed, rows=150)
    least = least_loss(design, target, quantile)
    design[:, 1:] += 1000
    target += 10_000
    found = loss(design, target, quantile, fit_quantile(design, target, quantile))
    assert found == pytest.approx(least, rel=1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("length", [40, 300], ids=["rolling", "expanding"])
@settings(max_examples=10)
@given(seed=SEEDS, quantile=QUANTILES)
def test_every_warm_refit_is_as_good_as_a_cold_one(kind, length, seed, quantile):
    design, target = problem(kind, seed, rows=300)
    stops = np.arange(40, 301)
    starts = np.maximum(stops - length, 0)
    path = fit_windows(design, target, quantile, starts, stops)
    for start, stop, warm in zip(starts, stops, path, strict=True):
        window = design[start:stop], target[start:stop], quantile
        cold = loss(*window, fit_quantile(*window))
        assert loss(*window, warm) == pytest.approx(cold, rel=1e-9, abs=1e-12)
    assert loss(*window, warm) == pytest.approx(least_loss(*window), rel=1e-9, abs=1e-12)


def test_a_flat_loss_gives_one_answer_from_any_start():
    target = np.random.default_rng(0).normal(size=200)
    stops = np.arange(10, 201, 2)
    path = fit_windows(np.ones((200, 1)), target, 0.5, 0 * stops, stops)
    lower_medians = [np.sort(target[:stop])[stop // 2 - 1] for stop in stops]
    assert path[:, 0].tolist() == lower_medians


def test_a_regressor_that_has_left_the_window_has_no_coefficient():
    generator = np.random.default_rng(0)
    design = np.column_stack([np.ones(100), np.r_[generator.random(20), np.zeros(80)]])
    stops = np.arange(30, 101)
    path = fit_windows(design, generator.normal(size=100), 0.75, stops - 30, stops)
    assert (path[:20, 1] != 0).all()
    assert (path[20:, 1] == 0).all()


def test_a_stalled_search_is_finished_by_scipy(monkeypatch, by_linear_program):
    design, target = problem("random", 3)
    expected = fit_quantile(design, target, 0.95)
    monkeypatch.setattr(quantile_regression, "MOST_PIVOTS", 1)
    monkeypatch.setattr(quantile_regression, "_by_linear_program", by_linear_program)
    assert fit_quantile(design, target, 0.95) == pytest.approx(expected, rel=1e-9)
