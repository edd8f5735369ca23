"""Faulty prices, and the hedger, through the engine and the Volatility outlook page."""

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.har.page import MODEL
from engine import data, har
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of
from tests.reference import shared_path
from tests.simulated import prices_from

QUARTER = har.Settings(horizons=(66,))


def walk(freq="B", per_year=252):
    return prices_from(np.random.default_rng(5).normal(0, 0.3 / per_year**0.5, 1800), freq)


def median(prices):
    return har.outlook(prices, QUARTER).forecasts.query("quantile == 0.5")["forecast"].iloc[0]


def page(prices, **stored):
    return analysis_of(MODEL, {"prices.csv": csv_of(prices)}, **stored)


def figures(analysis):
    return {metric.label: metric.value for metric in analysis.metrics}


def in_dollars(prices):
    return prices.where(prices.index < prices.index[-30], prices / 100)


def frozen(prices):
    return prices.where(prices.index < prices.index[-80]).ffill()


def turning_monthly(prices):
    return pd.concat([prices.iloc[:-400], prices.iloc[-400:].resample("BME").last().iloc[:-1]])


def with_a_gap(prices):
    return prices.drop(prices.index[-260:-10])


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("roll_jumps", "rolls"),
        ("unit_change", "2025-02-19"),
        ("daily_then_monthly", "monthly"),
        ("frozen_end", "2025-02-18"),
        ("ends_below_zero", "-48"),
        ("year_long_gap", "no prices between"),
    ],
)
def test_each_faulty_file_has_its_caution_and_its_true_last_price(file, words):
    path = shared_path(f"{file}.csv", "faults")
    analysis = analysis_of(MODEL, {"prices.csv": path.read_bytes()})
    assert words in " ".join(analysis.cautions)
    assert figures(analysis)["Last price"] == pd.read_csv(path).iloc[-1, 1]
    assert ("no price range" in " ".join(analysis.details)) == (file == "ends_below_zero")


@pytest.mark.parametrize("fault", [in_dollars, frozen, turning_monthly, with_a_gap])
def test_a_fault_leaves_the_true_volatility_and_a_caution(fault):
    prices = fault(walk())
    assert har.run(prices, QUARTER, garch=False).cautions
    analysis = page(prices)
    assert analysis.cautions
    assert figures(analysis)["Median, 3 months"] == pytest.approx(0.3, abs=0.03)


def test_clean_prices_and_a_stray_date_have_no_caution():
    stray = pd.concat([pd.Series([50.0], pd.to_datetime(["1900-01-01"])), walk()])
    assert page(walk()).cautions == page(stray).cautions == ()
    assert median(stray) == median(walk())


@pytest.mark.parametrize("as_bars", [False, True])
def test_the_choice_of_repairs_reaches_the_model(as_bars):
    prices = in_dollars(walk())
    if as_bars:
        spread = {"Open": 1, "High": 1.01, "Low": 0.99, "Close": 1}
        prices = pd.DataFrame({name: prices * factor for name, factor in spread.items()})
    assert har.estimate_volatility(prices)["close"].max() < 0.5
    assert har.estimate_volatility(data.with_repairs(prices, repair=False))["close"].max() > 5


def test_rolls_can_be_taken_out():
    prices = walk()
    rolled = prices * 1.08 ** ((prices.index.year * 12 + prices.index.month) // 2 - 11940)
    assert median(rolled) > 0.34
    assert median(data.with_repairs(rolled, without_rolls=True)) == pytest.approx(0.3, abs=0.02)


@pytest.mark.parametrize(
    ("week", "per_year"),
    [("1111111", 365), ("1111110", 313), ("1111001", 252)],
)
def test_years_and_months_follow_the_markets_calendar(week, per_year):
    analysis = page(walk(pd.offsets.CDay(weekmask=week), per_year))
    assert figures(analysis)["Median, 3 months"] == pytest.approx(0.3, abs=0.015)
    horizons = analysis.sections[0].build()[0].frame.set_index("Horizon")["Trading days"]
    assert horizons["1 year"] == per_year
    assert analysis.cautions == ()


def test_the_seven_day_file_in_every_tab():
    path = shared_path("seven_day_market.csv", "faults")
    analysis = analysis_of(MODEL, {"prices.csv": path.read_bytes()})
    assert figures(analysis)["Median, 3 months"] == pytest.approx(0.3, abs=0.015)
    assert_presentable(analysis)


def test_the_hedger_gets_the_engines_cash_and_range_with_their_records():
    prices = walk()
    analysis = page(prices, side="short", quantity=500, horizon=22)
    cash, last = har.margin_cash(prices, 22, "short"), prices.iloc[-1]
    assert figures(analysis)["Margin cash"] == pytest.approx(500 * last * cash["cash"].iloc[-1])
    known = cash.dropna()
    assert f"ran short {(known['realized'] > known['cash']).mean():.1%}" in analysis.details[0]
    moves = har.price_moves(prices, 22)
    in_its_tab = analysis.sections[0].build()[1].text
    assert f"and {last * (1 + moves.range()['high'].iloc[-1]):.3g}," in in_its_tab
    assert f"it was {1 - moves.range_record().rate:.1%}" in in_its_tab
    assert "Plan on the range of Price outlook" in in_its_tab
    assert "between" not in analysis.full_answer()
