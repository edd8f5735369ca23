"""Prices that were filled in, adjusted or pegged, and real moves that look like faults."""

import numpy as np
import pandas as pd
import pytest

from engine import garch_trend, price_outlook
from engine.data import InputError, read_prices
from engine.data.repairs.prices import repaired_prices
from engine.data.transforms.returns import log_returns
from tests.reference import shared_path

DAYS = pd.bdate_range("2016-01-04", periods=1200)


def walk(seed, deviation=0.012):
    moves = np.random.default_rng(seed).normal(0, deviation, len(DAYS))
    return pd.Series(60 * np.exp(moves.cumsum()), DAYS)


def kinds(result):
    return [each.kind for each in result.cautions]


@pytest.mark.parametrize("every", [5, 21])
def test_interpolated_days_are_a_caution(every):
    filled = walk(every)[::every].reindex(DAYS).interpolate(limit_area="inside").dropna()
    assert kinds(log_returns(filled.round(2))) == ["interpolated"]
    assert not log_returns(walk(every).round(1)).cautions


def test_back_adjusted_futures_get_no_verdict():
    prices = walk(3, 0.008) + np.linspace(0, 50, len(DAYS))
    prices -= prices[:200].median()
    result = garch_trend.run(prices, garch_trend.Settings(bootstrap=19))
    assert (result.verdict, kinds(result)[0]) == ("not tested", "back-adjusted")


def test_a_peg_hardly_moves():
    pegged = pd.Series(3.6725 + 1e-4 * np.random.default_rng(0).integers(-2, 3, len(DAYS)), DAYS)
    with pytest.raises(InputError, match="hardly moves"):
        log_returns(pegged)
    assert "pegged" in kinds(price_outlook.run(pegged))
    pegged.iloc[-5:] *= 1.2
    assert log_returns(pegged).values.max() > 0.18


def test_a_power_price_may_collapse_for_a_day():
    power = pd.Series(24 * np.exp(np.random.default_rng(0).normal(0, 0.1, len(DAYS))), DAYS)
    power.iloc[700] = power.iloc[699] / 100
    assert log_returns(power).prices.equals(power)


def test_a_tenfold_rise_across_a_long_gap_is_no_slip():
    prices = walk(0)[:60].set_axis(pd.date_range("2015-01", periods=60, freq="MS"))
    prices[pd.Timestamp("2020-10-01")] = 10 * prices.iloc[-1]
    assert "late slip" not in kinds(log_returns(prices))


@pytest.mark.parametrize(("factor", "is_real"), [(10, True), (0.1, True), (100, False)])
def test_a_tenfold_move_across_missing_months_is_no_change_of_unit(factor, is_real):
    prices = walk(0)[:60].set_axis(pd.date_range("2018-01", periods=60, freq="MS"))
    prices.iloc[45:] *= factor
    returns = log_returns(prices.drop(prices.index[40:45]))
    assert (returns.prices.iloc[0] == prices.iloc[0]) == is_real
    assert ("large step" if is_real else "unit change") in kinds(returns)


def test_lebanons_fuel_crisis_stays():
    path = shared_path("wfp_lbn.csv.gz", "markets/countries")
    prices = read_prices(path, "price", {"market": "Zgharta", "commodity": "Fuel (diesel)"}).series
    kept = repaired_prices(prices).prices
    assert kept[["2021-03-15", "2021-10-15"]].round().tolist() == [28_000, 233_133]


@pytest.mark.parametrize("is_lunar", [True, False])
def test_a_rise_in_each_ramadan_is_said_to_recur(is_lunar):
    months = pd.date_range("2014-01", "2023-04", freq="MS")
    peaks = pd.Timestamp("2023-04-06") - pd.to_timedelta(
        np.arange(10) * (354.37 if is_lunar else 365.25), "D"
    )
    is_dear = months.to_period("M").isin(peaks.to_period("M"))
    prices = walk(1)[: len(months)].set_axis(months) * np.where(is_dear, 1.3, 1)
    told = [each for each in price_outlook.run(prices).cautions if each.kind == "festival"]
    assert ["Ramadan" in each for each in told] == [True] * is_lunar
