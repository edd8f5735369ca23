import numpy as np
import pytest
from scipy import optimize, stats

from engine.cvar.defaults import ResolvedSettings, tail_size
from engine.cvar.pareto import correct_bias, fit_pareto, pareto_quantile, pareto_shortfall
from engine.cvar.stage import to_blocks
from engine.cvar.tails import fit_tails
from engine.cvar.threshold import hill_estimates, log_moments
from tests.reference import shared_frame


def tails_of(residuals, method, **settings):
    (block,) = to_blocks(np.zeros(1), np.ones(1), residuals[None], np.zeros(1, bool))
    return fit_tails(block, ResolvedSettings(method, residuals.size, **settings))


def midpoints(distribution, size):
    return distribution.ppf((np.arange(size) + 0.5) / size)


def test_danish_fire_losses():
    losses = shared_frame("danish.csv")["loss"].to_numpy()
    excesses = losses[losses > 10] - 10
    shape, scale = fit_pareto(excesses)
    quantile = pareto_quantile(10, shape, scale, excesses.size / (0.01 * losses.size))
    assert excesses.size == 109
    assert (shape, scale) == pytest.approx((0.497, 6.975), abs=5e-4)
    assert quantile == pytest.approx(27.29, abs=5e-3)
    assert pareto_shortfall(10, shape, scale, quantile) == pytest.approx(58.24, abs=5e-3)
    assert hill_estimates(-np.sort(-losses)[None], 109) == pytest.approx(0.63122, abs=5e-6)


def test_correction_removes_the_bias_in_students_tail():
    threshold = stats.t(3).isf([0.005])
    top = stats.t(3).isf(0.005 * (np.arange(20_000) + 0.5) / 20_000)
    shape, scale = (np.array([value]) for value in fit_pareto(top - threshold))
    corrected = correct_bias(threshold, shape, scale, *log_moments(top[None], threshold), 50.0)
    assert [*shape, *scale / threshold] == pytest.approx([0.3244, 0.3549], abs=5e-5)
    assert [*corrected[0], *corrected[1] / threshold] == pytest.approx([0.3325, 0.3343], abs=1e-4)
    assert corrected[2] == pytest.approx(stats.t(3).isf(0.005 / 50), rel=0.005)


def test_corrected_quantile_follows_its_formula():
    residuals = midpoints(stats.t(3), 2000)
    plain, corrected = (
        tails_of(residuals, method, level=0.99) for method in ("two_step", "two_step_corrected")
    )
    logs = np.log(residuals[residuals > plain.threshold] / plain.threshold)
    hill = logs.mean()
    phi = (np.mean(logs**2) - 2 * hill**2) * (1 + 2 * hill) ** 2 / (-4 * hill**4)
    rarity = 405 / 20 * (1 - phi * ((plain.quantile / plain.threshold) ** -2 - 1) / 2)
    expected = stats.genpareto.isf(1 / rarity, corrected.shape, plain.threshold, corrected.scale)
    assert not corrected.uncorrected.any()
    assert corrected.quantile == pytest.approx(expected, rel=1e-5)


def test_light_tail_is_left_uncorrected_and_marked():
    residuals = midpoints(stats.norm, 500)
    corrected = tails_of(residuals, "two_step_corrected")
    assert corrected.uncorrected.all()
    assert corrected.quantile == tails_of(residuals, "two_step").quantile


@pytest.mark.parametrize("shape", [-0.6, -0.2, 0.0, 0.3, 1.2])
@pytest.mark.parametrize("size", [25, 400])
def test_likelihood_is_at_least_scipys(shape, size):
    for seed in range(4):
        excesses = stats.genpareto.rvs(shape, scale=3, size=size, random_state=seed)
        ours, theirs = fit_pareto(excesses), stats.genpareto.fit(excesses, floc=0)
        if theirs[0] <= -1:
            assert ours == (-1, excesses.max())
            continue
        assert ours == pytest.approx(theirs[::2], rel=2e-3, abs=2e-3)
        misfit = stats.genpareto.nnlf((ours[0], 0, ours[1]), excesses)
        assert misfit <= stats.genpareto.nnlf(theirs, excesses) + 1e-9


def test_exponential_excesses_have_no_shape():
    # A mean square of twice the squared mean puts the maximum at a shape of exactly zero.
    base = midpoints(stats.expon, 200)
    power = optimize.brentq(lambda p: np.mean(base ** (2 * p)) - 2 * np.mean(base**p) ** 2, 0.5, 2)
    assert fit_pareto(base**power) == pytest.approx((0, np.mean(base**power)), abs=1e-8)


def test_likelihood_without_a_maximum_gives_the_uniform_limit():
    assert fit_pareto(np.linspace(1.8, 2.0, 30)) == (-1, 2)
    assert fit_pareto(np.full(10, 2.0)) == (-1, 2)


@pytest.mark.parametrize(("window", "share"), [(60, None), (270, 0.35), (2000, None), (2000, 0.1)])
def test_threshold_is_where_the_smoothed_distribution_reaches_the_tail(window, share):
    residuals = np.random.default_rng(1).standard_t(4, window) + 0.5
    threshold = tails_of(residuals, "two_step", tail_share=share).threshold
    distance = np.clip(
        (threshold - residuals) / (0.79 * stats.iqr(residuals) * window**-0.19), -1, 1
    )
    size = round(share * window if share else window**0.79)
    assert np.mean(0.5 + 0.75 * distance - distance**3 / 4) == pytest.approx(1 - size / window)


@pytest.mark.parametrize("method", ["two_step", "hill", "filtered"])
def test_quantile_and_shortfall_of_students_distribution(method):
    student = stats.t(4)
    tails = tails_of(midpoints(student, 5000), method, level=0.99)
    assert tails.quantile == pytest.approx(student.ppf(0.99), rel=0.08)
    shortfall = student.expect(lb=student.ppf(0.99), conditional=True)
    assert tails.shortfall == pytest.approx(shortfall, rel=0.12)


def test_hill_follows_the_paper_on_its_window():
    residuals = np.random.default_rng(2).standard_t(4, 270)
    tails = tails_of(residuals, "hill")
    hill = np.log(residuals[residuals > tails.threshold] / tails.threshold).mean()
    top = np.sort(residuals)[-15:]
    assert tails.quantile == pytest.approx(tails.threshold * (83 / 13.5) ** hill)
    assert tails.shortfall == pytest.approx(tails.quantile / (1 - np.log(top[1:] / top[0]).mean()))


def test_hill_stays_near_the_data_when_its_threshold_nears_zero():
    residuals = midpoints(stats.expon, 270) - 1.17
    tails = tails_of(residuals, "hill")
    assert 0 < tails_of(residuals, "two_step").threshold < 0.03
    assert tails.raised.all()
    assert np.quantile(residuals, 0.95) < tails.quantile < np.quantile(residuals, 0.99)


@pytest.mark.parametrize("level", [0.9, 0.95, 0.99, 0.9999])
@pytest.mark.parametrize("window", [61, 101, 270])
def test_filtered_tail_is_numpys_quantile_and_tail_mean(level, window):
    residuals = np.random.default_rng(5).normal(0.5, 1, window)
    tails, quantile = tails_of(residuals, "filtered", level=level), np.quantile(residuals, level)
    assert tails.quantile == pytest.approx(quantile)
    assert tails.shortfall == pytest.approx(residuals[residuals > quantile + 1e-12].mean())


@pytest.mark.parametrize("method", ["two_step", "hill"])
def test_tail_without_a_mean_has_no_shortfall(method):
    tails = tails_of(midpoints(stats.t(0.7), 2000), method)
    assert np.isfinite(tails.quantile).all()
    assert np.isnan(tails.shortfall).all()


@pytest.mark.parametrize(
    ("settings", "size"),
    [
        (ResolvedSettings("two_step", 2000, 0.99), 405),
        (ResolvedSettings("two_step", 60), 25),
        (ResolvedSettings("hill", 270), 83),
        (ResolvedSettings("hill", 270, 0.99), 27),
        (ResolvedSettings("hill", 100), 31),
        (ResolvedSettings("hill", 270, 0.99, tail_share=0.2), 54),
        (ResolvedSettings("hill", 60, tail_share=0.05), 10),
    ],
)
def test_tail_size(settings, size):
    assert tail_size(settings) == size
