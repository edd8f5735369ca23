"""Faulty quotes, and a position's past, through the engine and the Futures curve page."""

import pandas as pd
import pytest

from dashboard.analyses.curve.page import MODEL
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine import curve, data
from sample_data.make.simulated_crude_curve import make, simulate
from tests.dashboard.presenting import analysis_of, compute
from tests.reference import shared_path


def page(quotes):
    return analysis_of(MODEL, {"panel.csv": quotes.to_csv(index=False).encode()})


def margin(analysis):
    return analysis.metrics[-1].value


@pytest.fixture
def clean():
    quotes = simulate(pd.bdate_range("2020-01-01", periods=700), 6, seed=11)
    return quotes.assign(date=pd.to_datetime(quotes["date"])).reset_index(drop=True)


def test_a_bad_quote_leaves_the_clean_margin(clean):
    faulty = clean.copy()
    faulty.loc[len(clean) - 29, "price"] *= 100
    assert page(clean).cautions == ()
    assert faulty.at[len(clean) - 29, "contract"] in page(faulty).cautions[0]
    assert margin(page(faulty)) == pytest.approx(margin(page(clean)))
    assert curve.fit(data.with_repairs(faulty, repair=False)).rmse > 3 * curve.fit(faulty).rmse
    assert curve.fit(faulty).cautions


def test_a_frozen_curve_gives_the_margin_of_its_last_live_date(clean):
    last = clean[clean["date"] == clean["date"].max()]
    repeats = [last.assign(date=last["date"] + pd.offsets.BDay(days)) for days in range(1, 41)]
    analysis = page(pd.concat([clean, *repeats]).query("date <= expiry.astype('datetime64[us]')"))
    assert "frozen" in analysis.cautions[0]
    assert analysis.answer == page(clean).answer


def test_a_recent_gap_is_a_caution(clean):
    dates = clean["date"].unique()
    assert "no quotes between" in page(clean[~clean["date"].isin(dates[-70:-10])]).cautions[0]


def test_the_two_faulty_files():
    quotes = pd.read_csv(shared_path("futures_quote_times_100.csv", "faults"))
    mended = quotes.assign(price=quotes["price"].mask(quotes["price"] > 1000, lambda p: p / 100))
    assert "far out of line" in page(quotes).cautions[0]
    assert margin(page(quotes)) == pytest.approx(margin(page(mended)))

    quotes = pd.read_csv(shared_path("futures_frozen_end.csv", "faults"))
    moved = quotes.groupby("contract")["price"].diff().abs() > 0
    live = quotes[quotes["date"] <= quotes.loc[moved, "date"].max()]
    assert "frozen" in page(quotes).cautions[0]
    assert margin(page(quotes)) == pytest.approx(margin(page(live)))


def test_the_positions_past_is_the_engines_in_money():
    result = curve.run(make())
    contracts = result.curve_on().index
    position = {contracts[1]: 2, contracts[3]: -2}
    analysis = analysis_of(MODEL, position=position, contract_size=100, position_date="2025-06-02")
    past = 100 * curve.backtest_position(result, {2: 2, 4: -2}).dropna()
    assert f"{(past['loss'] > past['var']).mean():.2%} of the time" in analysis.follow_up()
    _, on_date, _, worst = analysis.sections[1].build()
    assert on_date.frame.iloc[0, 2] == pytest.approx(past.at["2025-06-02", "var"], rel=0.01)
    assert worst.frame.iloc[0, 2] == pytest.approx(past["loss"].max())


def test_nothing_is_said_early_of_quotes_with_a_caution(clean):
    def first_look(quotes):
        workspace = Workspace.with_samples()
        workspace.add("panel.csv", quotes.to_csv(index=False).encode())
        return prepare(MODEL, {}, workspace, compute).first_look(compute)

    faulty = clean.copy()
    faulty.loc[len(clean) - 29, "price"] *= 100
    assert "its margin is" in first_look(clean)
    assert first_look(faulty) == ""
