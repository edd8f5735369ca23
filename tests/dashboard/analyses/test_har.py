import dataclasses
import re

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.har import backtest
from dashboard.analyses.har.page import MODEL
from dashboard.presentation.blocks import Table, Text
from engine import har
from engine.errors import InputError
from tests.dashboard.presenting import analysis_of, assert_presentable
from tests.reference import shared_path
from tests.simulated import prices_from, random_walk

SEA = "Niño 1+2 sea temperature anomaly"


def as_file(prices, name="cocoa.csv"):
    return {name: prices.rename("price").to_csv(index_label="date").encode()}


def shared_files(*names):
    return {name: shared_path(name).read_bytes() for name in names}


def tab(analysis, title):
    return next(section for section in analysis.sections if section.title == title).build()


def table(analysis, section, title):
    return next(
        b.frame for b in tab(analysis, section) if isinstance(b, Table) and b.title == title
    )


def words(analysis, section):
    return " ".join(block.text for block in tab(analysis, section) if isinstance(block, Text))


def test_the_sample_with_its_climate_index():
    analysis = analysis_of(MODEL, climate=SEA)
    assert re.match(
        r"Over the next 3 months from 31 December 2025, the volatility of Cocoa .* should be near "
        r"\d+% a year, and under \d+% with 95% confidence\. .* beaten \d+% of the time",
        analysis.full_answer(),
    )
    assert "does not help" in words(analysis, "ENSO")  # the prices were simulated without it
    assert "no current forecast" in words(analysis, "ENSO")
    assert "ends early, in December 2010" in " ".join(analysis.notes)
    assert len(table(analysis, "Backtest", "Scores by horizon, quantile and model")) == 6 * 5 * 6
    assert_presentable(analysis)


def test_the_answer_finds_a_known_volatility_and_agrees_with_run():
    prices = prices_from(np.random.default_rng(0).normal(0, 0.3 / np.sqrt(252), 2000))
    analysis = analysis_of(MODEL, as_file(prices))
    assert re.search(r"near (29|30|31)% a year, and under 3[3-6]%", analysis.answer)
    result = har.run(prices, har.Settings(horizons=(66,)))
    chosen = "model == 'har_qr_widened' and quantile == 0.95"
    bound = result.forecasts.query(chosen)["forecast"].iloc[-1]
    assert analysis.metrics[-1].value == pytest.approx(bound)
    assert f"{result.scores.query(chosen)['exceedance_rate'].item():.1%}" in analysis.follow_up()
    assert "clearly beats" not in words(analysis, "Backtest")  # there is nothing to predict


def test_the_answer_does_not_wait_for_the_backtest(monkeypatch):
    monkeypatch.setattr("engine.har.run", None)
    analysis = analysis_of(MODEL)
    assert "with 95% confidence" in analysis.answer
    assert analysis.sections[0].build()


def test_a_bound_that_keeps_failing_is_called_out():
    rising = np.random.default_rng(0).normal(0, 0.01, 2500) * np.linspace(1, 3, 2500)
    result = har.run(prices_from(rising), har.Settings(horizons=(66,)))
    scores = result.scores.assign(exceedance_rate=0.2, skill=-0.1)
    verdicts = result.verdicts.assign(verdict="better")
    failing = dataclasses.replace(result, scores=scores, verdicts=verdicts)
    sentence = backtest.record_sentence(failing, "har_qr")
    assert "well over the 5% promised" in sentence
    assert "no more accurate" in sentence
    summary = backtest.blocks(failing, 66, "har_qr")[0]
    assert summary.tone == "warning"
    assert "HAR-QR loses to GARCH(1,1) at 3 months" in summary.text
    assert "beaten too often at 3 months" in summary.text


@pytest.mark.parametrize(
    ("size", "offered", "caveat"),
    [
        (523, ["1 day"], "too short to backtest"),
        (600, ["1 day", "1 week", "1 month", "3 months"], "too short to backtest"),
        (760, ["1 day", "1 week", "1 month", "3 months", "6 months"], "too little to tell"),
    ],
)
def test_a_short_history_offers_what_fits_and_claims_little(size, offered, caveat):
    analysis = analysis_of(MODEL, as_file(random_walk(size)), climate=SEA)
    assert table(analysis, "Outlook", "Volatility by horizon")["Horizon"].tolist() == offered
    assert caveat in analysis.follow_up()
    assert "too short" in words(analysis, "Backtest")
    assert_presentable(analysis)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"horizon": 44, "horizons": (5,)}, "next 44 trading days"),
        ({"horizons": (1, 10), "quantiles": (0.1,)}, "next 10 trading days.*95% confidence"),
        ({"horizon": 1, "quantiles": (0.25, 0.9, 0.99)}, "next trading day.*99% confidence"),
        ({"horizons": (252,), "bands": "plain", "window": 300}, "next year"),
        ({"horizon": 1000}, "next 3 months"),
    ],
)
def test_other_settings(settings, expected):
    analysis = analysis_of(MODEL, as_file(random_walk(900)), **{"horizons": (66,)} | settings)
    assert re.search(expected, analysis.answer)
    assert_presentable(analysis)


def test_a_price_that_has_stopped_moving():
    prices = random_walk(900)
    prices.iloc[-300:] = prices.iloc[-300]
    analysis = analysis_of(MODEL, as_file(prices), horizons=(1, 66), climate=SEA)
    assert any("has not moved" in note for note in analysis.notes)
    assert_presentable(analysis)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (random_walk(900, "W"), r"weekly \(1990-01-07 to"),
        (random_walk(600, "MS"), "monthly"),
        (random_walk(200), "too short.*1990-01-01"),
    ],
)
def test_prices_that_cannot_be_used_are_explained(prices, message):
    with pytest.raises(InputError, match=message):
        analysis_of(MODEL, as_file(prices))


@pytest.mark.parametrize(
    ("file", "series"), [("oni.ascii.txt", "oni.ascii"), ("oni_psl.txt", "oni_psl")]
)
def test_noaa_files_serve_as_the_index_and_not_as_the_price(file, series):
    files = shared_files("cocoa_bars.csv", file)
    analysis = analysis_of(MODEL, files, climate=series, horizons=(66,), quantiles=(0.95,))
    assert analysis.subject == "cocoa_bars"
    assert "does not help" in words(analysis, "ENSO")
    assert ("ends early" in " ".join(analysis.notes)) == (file == "oni.ascii.txt")
    repairs = table(analysis, "Estimators", "Repaired bars").set_index("Fault")["Bars"]
    assert repairs["High equals low"] == 911


def test_intraday_prices_are_compared_and_do_not_displace_the_bars():
    days = pd.bdate_range("2021-01-04", periods=600).to_numpy()
    stamps = days[:, None] + pd.timedelta_range("9h", "16h", freq="10min").to_numpy()
    steps = np.random.default_rng(0).normal(0, 0.003, stamps.size)
    ticks = pd.Series(100 * np.exp(steps.cumsum()), pd.DatetimeIndex(stamps.ravel()))
    bars = ticks.resample("D").ohlc().dropna().to_csv(index_label="date").encode()
    files = {"bars.csv": bars} | as_file(ticks["2023"], "ticks.csv")
    analysis = analysis_of(MODEL, files, intraday="ticks", horizons=(5,))
    assert analysis.subject == "bars"
    assert "closest to realized volatility" in words(analysis, "Estimators")
    assert len(table(analysis, "Estimators", "Estimators against realized volatility")) == 4
    assert_presentable(analysis)

    elsewhere = analysis_of(MODEL, files, intraday="ticks", series="Cocoa futures (simulated)")
    assert "same market" in words(elsewhere, "Estimators")


def test_a_flag_may_name_any_horizon():
    assert MODEL.option("horizon").parse("44") == 44
    with pytest.raises(InputError, match="whole number of trading days"):
        MODEL.option("horizon").parse("soon")
