import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from engine import curve
from engine.curve.tails import LEVELS, lognormal_tails
from engine.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def listed(result):
    return result.curve_on().index


@pytest.mark.parametrize(("side", "lots"), [("long", 3), ("short", -3)])
@pytest.mark.parametrize(("shocks", "tolerance"), [("normal", 0.015), ("filtered", 0.001)])
def test_the_simulation_agrees_with_the_backtests_closed_form(
    result, side, lots, shocks, tolerance
):
    date = result.factors.index[333]
    contract = result.curve_on(date).index[2]
    risk = curve.position_risk(result, {contract: lots}, 1000, date, shocks=shocks, draws=200_000)
    assert risk.gross_value == pytest.approx(3000 * result.curve_on(date).at[contract, "price"])
    for level in LEVELS:
        table = result.forecasts.table(shocks, side, level).set_index(["date", "contract"])
        exact = table.loc[(date, contract)]
        simulated = risk.measures.loc[level] / risk.gross_value
        np.testing.assert_allclose(simulated, exact[["var", "es"]], rtol=tolerance)
    assert risk.margin_share == pytest.approx(exact["margin"], rel=tolerance)
    assert risk.offset == pytest.approx(0, abs=1e-6)


def test_the_lognormal_formulas_agree_with_integration():
    var, es = lognormal_tails(np.array(0.01), np.array(0.2))
    returns = norm(0.01, 0.2)
    low, high = returns.ppf([0.01, 0.99])
    np.testing.assert_allclose(var[:, 2], [-np.expm1(low), np.expm1(high)])
    expected = [
        -returns.expect(np.expm1, lb=-3, ub=low, conditional=True),
        returns.expect(np.expm1, lb=high, ub=3, conditional=True),
    ]
    np.testing.assert_allclose(es[:, 2], expected)


@pytest.mark.parametrize("shocks", ["filtered", "normal"])
def test_a_calendar_spread_shows_its_offset(result, listed, shocks):
    def risk(far):
        return curve.position_risk(result, {listed[1]: 1, listed[far]: -1}, shocks=shocks)

    tight, wide = risk(2), risk(7)
    assert 0 < tight.margin < wide.margin < wide.legs["margin_alone"].min()
    assert wide.offset == pytest.approx(wide.legs["margin_alone"].sum() - wide.margin)
    assert wide.legs["share"].iloc[0] > 1 > 0 > wide.legs["share"].iloc[1]


def test_a_spreads_normal_risk_is_that_of_its_history(market):
    result = market("brent")
    panel, legs = result.panel, result.curve_on().iloc[[3, 12]]
    moves = (panel.later(panel.price, 2) / panel.price - 1)[-500:-2, [3, 12]]
    history = moves @ (legs["price"] * [1, -1])
    risk = curve.position_risk(result, pd.Series([1, -1], legs.index), shocks="normal")
    assert risk.profits.std() == pytest.approx(history.std(), rel=0.1)


@given(
    lots=st.lists(st.integers(-50, 50), min_size=8, max_size=8).filter(any),
    shocks=st.sampled_from(["filtered", "normal"]),
)
def test_any_position_adds_up_and_scales(result, listed, lots, shocks):
    position = pd.Series(lots, listed)
    risk = curve.position_risk(result, position, shocks=shocks, draws=2000)
    es = risk.measures["es"]
    assert risk.margin == pytest.approx(0.75 * es[0.99] + 0.25 * es[0.995])
    assert es[0.99] == pytest.approx(-np.sort(risk.profits)[:20].mean())
    assert risk.legs["share"].sum() == pytest.approx(1)
    assert (es >= risk.measures["var"]).all()
    assert risk.measures["var"].is_monotonic_increasing
    larger = curve.position_risk(result, 2 * position, 5, shocks=shocks, draws=2000)
    assert larger.margin == pytest.approx(10 * risk.margin)


def test_the_seed_decides_the_draws(result, listed):
    first, again, other = (
        curve.position_risk(result, {listed[1]: 1}, shocks="normal", seed=seed).margin
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_contract_about_to_expire_is_named(result):
    front = result.curve_on("2021-03-01").iloc[0]
    assert not curve.position_risk(result, {front.name: 1}, date="2021-03-01").notes
    (note,) = curve.position_risk(result, {front.name: 1}, date=front["expiry"]).notes
    assert note.startswith(f"{front.name} will expire")


@pytest.mark.parametrize(
    ("lots", "options", "message"),
    [
        ({"2031-01": 1}, {}, "2031-01, not listed on 2021-08-10"),
        ({"2020-03": 1}, {}, "2020-03, not listed"),
        ({}, {}, "empty"),
        ({"2021-12": 0}, {}, "empty"),
        ({"2021-12": float("nan")}, {}, "lots in 2021-12"),
        ({"2021-12": "ten"}, {}, "lots in 2021-12"),
        (["2021-12"], {}, "lots by contract"),
        ({"2021-12": 1}, {"contract_size": 0}, "contract size"),
        ({"2021-12": 1}, {"date": "2020-03-02"}, "first window is not full until 2020-12-15"),
        ({"2021-12": 1}, {"date": "2001-01-01"}, "starts on 2020-01-01"),
        ({"2021-12": 1}, {"date": "soon"}, "not a date"),
        ({"2021-12": 1}, {"draws": 5}, "number of draws"),
    ],
)
def test_a_bad_position_is_named(result, lots, options, message):
    with pytest.raises(InputError, match=message):
        curve.position_risk(result, lots, **options)


def test_a_negative_price_has_no_forecast(market):
    with pytest.raises(InputError, match="2020-05 is at or below zero on 2020-04-20"):
        curve.position_risk(market("wti"), {"2020-05": 1}, date="2020-04-20")
