from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from engine import curve
from engine.data import with_repairs
from engine.errors import InputError
from sample_data.make.simulated_crude_curve import simulate
from tests.reference import shared_frame

pytestmark = pytest.mark.filterwarnings("error")


def said(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda q: q.astype({"date": str, "expiry": str}),
        lambda q: q.assign(date=q["date"].dt.date, expiry=q["expiry"].dt.date),
        lambda q: q.assign(date=(q["date"] + pd.Timedelta(hours=17)).dt.tz_localize("Asia/Tokyo")),
        lambda q: q.assign(contract=-pd.factorize(q["contract"])[0]),
        lambda q: q.assign(contract=pd.PeriodIndex(q["contract"], freq="M")),
        lambda q: q.astype({"contract": "category", "price": "Float64"}),
        lambda q: q.sample(frac=1, random_state=0),
        lambda q: q.set_index("date"),
    ],
)
def test_any_spelling_gives_the_same_result(quotes, settings, result, rewrite):
    other = curve.run(rewrite(quotes), settings)
    assert other.params.equals(result.params)
    assert other.backtest.equals(result.backtest)
    assert other.notes == result.notes


def test_a_label_that_comes_round_again_is_split(quotes, settings, result):
    other = curve.run(quotes.assign(contract=quotes["expiry"].dt.strftime("%b")), settings)
    assert other.backtest.equals(result.backtest)
    assert said(other, "several expiries")
    assert other.curve_on().index[0] == "Aug (2021-08-20)"


def test_dates_with_too_few_contracts_are_named_and_still_tested(quotes, settings):
    thin = quotes[(quotes["date"] != "2021-03-10") | (quotes.groupby("date").cumcount() < 2)]
    result = curve.run(thin, settings)
    assert said(result, "too few contracts out of the fit, which needs 3 (2021-03-10)")
    assert pd.Timestamp("2021-03-10") not in result.factors.index
    assert result.forecasts.quotes.groupby("date")["move"].count()["2021-03-08"] == 2


def test_a_quote_after_expiry_is_named(quotes, settings, result):
    late = quotes.head(1).assign(date=pd.Timestamp("2020-03-02"))
    other = curve.run(pd.concat([quotes, late]), settings)
    assert said(other, "after the contract's expiry (2020-02 on 2020-03-02)")
    assert other.params.equals(result.params)


def test_duplicates_are_dropped_if_equal_and_refused_if_not(quotes, settings, result):
    other = curve.run(pd.concat([quotes, quotes.head(5)]), settings)
    assert said(other, "5 duplicate quotes")
    assert said(other, "and 2 more")
    assert other.params.equals(result.params)
    with pytest.raises(InputError, match=r"duplicate quotes.*2020-02 on 2020-01-01"):
        curve.run(pd.concat([quotes, quotes.head(1).assign(price=1.0)]), settings)


def test_a_history_shorter_than_the_window_is_named(quotes):
    with pytest.raises(InputError, match="shorter than the window of 500: it has 420 usable"):
        curve.run(quotes)


def test_a_history_as_long_as_the_window_has_risk_and_no_backtest(quotes):
    result = curve.run(quotes, curve.Settings(window=420))
    assert (result.backtest["observations"] == 0).all()
    assert result.backtest["p_value"].isna().all()
    assert said(result, "0 separate outcomes")
    assert curve.position_risk(result, {"2021-12": 1}).margin > 0


def test_a_move_across_a_long_gap_is_no_outcome(quotes, settings):
    result = curve.run(quotes[~quotes["date"].between("2021-03-01", "2021-04-30")], settings)
    assert said(result, "2021-02-26 to 2021-05-03")
    moves = result.forecasts.quotes.groupby("date")["move"].count()
    assert moves["2021-02-24":"2021-05-03"].tolist() == [8, 0, 0, 8]


def test_stale_prices_do_not_blow_up_the_margin(quotes, settings, result):
    returns = np.log(quotes["price"]).groupby(quotes["contract"]).diff().fillna(0)
    returns = returns.mask(quotes["date"].between("2020-03-01", "2021-01-01"), 0)
    prices = 70 * np.exp(returns.groupby(quotes["contract"]).cumsum())
    margins = curve.run(quotes.assign(price=prices), settings).coverage["mean"]
    assert (margins < 10 * result.coverage["mean"]).all()


def test_a_margin_inflated_by_a_misprint_is_named(quotes, settings, result):
    misprinted = quotes.assign(price=quotes["price"].mask(quotes.index == 2403, 1000.0))
    unrepaired = with_repairs(misprinted, repair=False)
    assert said(curve.run(unrepaired, settings), "exceeds the contract's price")
    assert not said(result, "exceeds the contract's price")


def test_weekly_panels_keep_their_yearly_units():
    daily = simulate(pd.bdate_range("2000-01-03", periods=3000), 13, seed=0, normal=True)
    result = curve.run(daily[daily["date"].dt.day_of_week == 4], curve.Settings(window=200))
    assert result.params["kappa"] == pytest.approx(1.4, abs=0.05)
    np.testing.assert_allclose(np.sqrt(np.diag(result.covariance)), [0.20, 0.26], rtol=0.1)


def test_constant_maturities_can_be_fitted_but_not_backtested():
    panel = shared_frame("ss2000_wti_weekly.csv").melt(
        var_name="contract", value_name="price", ignore_index=False
    )
    days = (panel["contract"].str[1:].astype(int) * 365.25 / 12).round().to_numpy()
    panel["expiry"] = panel.index + pd.to_timedelta(days, unit="D")
    fit = curve.fit(panel, curve.Settings("kalman"))
    assert fit.params["kappa"] == pytest.approx(1.50, abs=0.02)
    with pytest.raises(InputError, match="no move can be measured"):
        curve.run(panel, curve.Settings(window=100))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda q: q["price"], "must be a table"),
        (lambda q: q.drop(columns="expiry"), "Check expiry"),
        (lambda q: q.head(0), "no usable quote"),
        (lambda q: q.assign(price=np.inf), "no usable quote"),
        (lambda q: q.assign(price="dear"), "hold text"),
        (lambda q: q.assign(date=q["date"].dt.strftime("%d/%m/%Y")), "date column"),
        (lambda q: q.assign(expiry=0.5), "expiry column"),
        (lambda q: q.assign(price=5.0), "constant"),
        (lambda q: q.assign(price=-q["price"]), "above zero"),
        (lambda q: q.groupby("date").head(2), "2020-01-01.* have too few"),
        (lambda q: q.head(80), "too short"),
    ],
)
def test_an_unusable_panel_is_refused(quotes, settings, spoil, message):
    with pytest.raises(InputError, match=message):
        curve.run(spoil(quotes), settings)


@pytest.mark.parametrize(
    "bad",
    [
        {"estimator": "guess"},
        {"shocks": "historical"},
        {"window": 99},
        {"window": 250.5},
        {"horizon": 0},
        {"horizon": 21},
        {"window": 100, "horizon": 20},
        {"draws": 10**7},
        {"seed": -1},
        {"season": "yes"},
    ],
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(InputError):
        curve.Settings(**bad)


@examples(max_examples=30)
@given(
    kept=st.floats(0.3, 1),
    spoiled=st.sampled_from([np.nan, 0.0, -5.0, 1e-9, 1e9]),
    flat=st.booleans(),
    choices=st.fixed_dictionaries(
        {
            "estimator": st.sampled_from(["least_squares", "transition", "kalman"]),
            "horizon": st.sampled_from([1, 2, 10]),
            "season": st.sampled_from([None, True]),
        }
    ),
)
def test_a_ragged_panel_gives_finite_risk_or_a_message(
    quotes, settings, kept, spoiled, flat, choices
):
    ragged = quotes.head(2000).sample(frac=kept, random_state=0)
    if flat:
        ragged["price"] = ragged.groupby("date")["price"].transform("first")
    ragged.iloc[:5, ragged.columns.get_loc("price")] = spoiled
    try:
        result = curve.run(ragged, replace(settings, window=100, **choices))
    except InputError:
        assert kept < 0.8
        return
    assert result.forecasts.es.size
    assert np.isfinite(result.forecasts.es).all()
    assert np.isfinite(result.params).all()
    assert len(curve.by_maturity(result)) == ragged.dropna().groupby("date").size().max()
