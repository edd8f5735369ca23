import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from engine import drivers
from engine.drivers.changes import yearly_changes
from engine.drivers.priors import prior_for, shipped_priors
from engine.drivers.shrinking import OVERLAP, shrunk
from engine.errors import InputError
from testbed.drivers import planted


def run(price, given, **more):
    return drivers.run(price, world=given["world"], rate=given["rate"], **more)


def kinds(result):
    return [each.kind for each in (*result.notes, *result.cautions)]


def test_a_planted_pass_through_is_recovered_from_a_quiet_price():
    price, given, truth = planted(1, months=300, noise=0.002)
    found = run(price, given).pass_through
    assert found["estimate"].to_numpy() == pytest.approx(
        np.concatenate([*truth.values()]), abs=0.03
    )
    assert (found["pooled"] < 0.05).all()


@pytest.mark.parametrize("months", [36, 180])
def test_the_interval_holds_a_truth_that_is_drawn_from_the_prior(months):
    inside = []
    for seed in range(60):
        price, given, truth = planted(seed, months)
        found, true = run(price, given).pass_through, np.concatenate([*truth.values()])
        inside.append((found["low"] <= true) & (true <= found["high"]))
    assert 0.8 <= np.mean(inside) <= 0.97


def test_the_shrunk_fit_is_least_squares_with_the_prior_as_further_rows():
    price, given, _ = planted(2)
    changes = yearly_changes(np.log(price), {name: np.log(each) for name, each in given.items()})
    prior = prior_for(changes.drivers, shipped_priors())
    (mean,), (covariance,), (variance,) = shrunk(changes, prior, np.array([len(changes.months)]))
    noise = np.append(np.full(len(changes.price), OVERLAP * variance), prior.deviation**2)
    terms = np.vstack([changes.terms, np.eye(7)])
    peer = sm.WLS(np.append(changes.price, prior.mean), terms, 1 / noise).fit()
    assert mean == pytest.approx(peer.params, abs=1e-5)
    assert covariance == pytest.approx(peer.normalized_cov_params, abs=1e-5)


def test_the_split_adds_up_to_the_years_change():
    price, given, _ = planted(3)
    result = run(price, given, others={"diesel": planted(4)[1]["world"]})
    assert list(result.split.index) == ["world", "rate", "diesel", "other"]
    assert result.split.sum() == pytest.approx(np.log(price.iloc[-1] / price.iloc[-13]))
    assert result.points.iloc[-1].sum() == pytest.approx(price.iloc[-1] / price.iloc[-13] - 1)


def test_a_shock_is_carried_through_at_the_estimated_rate():
    result = run(*planted(5)[:2])
    passed = result.pass_through.set_index(["driver", "months"])
    alone = result.what_if({"world": 0.3}).set_index("months")
    for column in ("estimate", "low", "high"):
        assert alone[column].to_numpy() == pytest.approx(1.3 ** passed.loc["world", column] - 1)
    both = result.what_if({"world": 0.3, "rate": -0.1})["estimate"].to_numpy()
    assert 1 + both == pytest.approx(
        (1 + alone["estimate"]) * 0.9 ** passed.loc["rate", "estimate"]
    )
    with pytest.raises(InputError, match="urea"):
        result.what_if({"urea": 0.3})


def test_one_yearly_change_gets_the_pools_answer_and_says_so():
    price, given, _ = planted(6)
    result = run(price[-13:], given, others={"diesel": planted(4)[1]["world"]})
    assert result.pass_through.query("driver == 'diesel'")["estimate"].abs().max() < 0.02
    assert (result.pass_through["pooled"] > 0.95).all()
    assert result.verdict == "untested"


def test_later_data_leaves_earlier_forecasts_unchanged():
    price, given, _ = planted(7)
    random = np.random.default_rng(0)

    def altered(values):
        return values * np.where(values.index > "2011-06", random.uniform(1, 1.2, len(values)), 1)

    later = run(altered(price), {name: altered(each) for name, each in given.items()})
    whole = run(price, given)
    pd.testing.assert_frame_equal(later.forecasts[:"2011-06"], whole.forecasts[:"2011-06"])
    assert not later.forecasts.equals(whole.forecasts)
    # The price's own last year is no part of the fit that explains it.
    own = run(altered(price), given).forecasts[:"2012-06"]
    assert own["with_drivers"].equals(whole.forecasts[:"2012-06"]["with_drivers"])
    until = run(price, given, settings=drivers.Settings("2011-06"))
    assert until.split.equals(run(price[:"2011-06"], given).split)


def test_drivers_that_do_not_matter_are_said_to_be_no_better():
    _, given, _ = planted(8)
    steady = 100 * np.exp(0.004 * np.arange(192) + np.random.default_rng(0).normal(0, 0.004, 192))
    price = pd.Series(steady, given["world"].index)
    assert run(price[-60:], given).verdict == "no better"
    assert run(*planted(8, 360, noise=0.003)[:2]).verdict == "clearly better"


def test_a_constant_rate_is_left_out():
    price, given, _ = planted(9)
    result = drivers.run(price, world=given["world"], rate=given["rate"] * 0 + 176.3)
    assert "rate" not in result.split
    assert "constant driver" in kinds(result)


@pytest.mark.parametrize("fault", ["slip", "new currency"])
def test_a_faulty_rate_gives_the_sound_ones_answer(fault):
    price, given, _ = planted(10)
    rate = given["rate"].copy()
    rate.iloc[-8 : -7 if fault == "slip" else None] /= 100
    found = drivers.run(price, world=given["world"], rate=rate)
    assert found.split.to_numpy() == pytest.approx(run(price, given).split.to_numpy(), abs=0.02)
    assert {"spike", "unit change"} & {*kinds(found)}


def test_a_tenfold_devaluation_is_a_move():
    price, given, _ = planted(11)
    rate = given["rate"] * np.where(given["rate"].index >= "2016-06", 10, 1)
    assert drivers.run(price, rate=rate).moves["rate"] > 2


def test_a_driver_that_ends_early_moves_the_answer_and_says_so():
    price, given, _ = planted(12)
    result = drivers.run(price, world=given["world"], rate=given["rate"][:"2016-03"])
    assert result.month == pd.Timestamp("2016-03")
    assert "The exchange rate ends in March 2016" in result.cautions[-1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p, w: (p, {}), "Give a world price"),
        (lambda p, w: (p[-12:], {"world": w}), "no two prices a year apart"),
        (lambda p, w: (p, {"world": w[-20:]}), "needed for the two years"),
        (lambda p, w: (p * 0 + 5, {"world": w}), "does not move"),
        (lambda p, w: (p[::3], {"world": w}), "quarterly"),
        (lambda p, w: (p, {"others": {"other": w}}), "cannot be called"),
        (lambda p, w: (p, {"rate": -w}), "above zero"),
    ],
)
def test_what_cannot_be_explained_is_refused_with_the_cause(change, message):
    price, given, _ = planted(13)
    price, named = change(price, given["world"])
    with pytest.raises(InputError, match=message):
        drivers.run(price, **named)
