import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.garch_trend.page import MODEL
from engine import garch_trend
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of
from tests.reference import shared_frame, shared_path
from tests.simulated import prices_from, random_walk


def test_the_step_of_the_early_1970s_is_a_tentative_one_off_shift():
    sorghum = shared_frame("pink_sheet_2026.csv")["sorghum"].dropna()
    analysis = analysis_of(MODEL, {"a.csv": csv_of(sorghum)})
    assert_presentable(analysis)
    assert "tentative" in analysis.full_answer()
    assert "changes with the start date" in analysis.full_answer()
    assert "one-off shift" in analysis.full_answer()


def test_a_steady_rise_is_neither():
    returns = np.random.default_rng(0).normal(size=2000) * np.linspace(1e-4, 2e-3, 2000) ** 0.5
    result = garch_trend.run(prices_from(returns, "W-FRI"), garch_trend.Settings(bootstrap=99))
    assert [start.verdict for start in result.starts] == ["rising"] * 4
    assert result.shift is None


def test_stable_reads_as_no_trend_shown_with_the_change():
    behaviour, released = analysis_of(MODEL, {"a.csv": csv_of(random_walk(300, "MS"))}).metrics[3:]
    assert (released.key, released.value, released.shown) == ("Behaviour", "Stable", False)
    assert behaviour.text == "No trend shown"
    assert behaviour.detail.startswith("Volatility went from")


def test_a_market_that_trades_every_day_has_a_year_of_365():
    returns = np.random.default_rng(0).normal(0, 0.3 / 365**0.5, 3000)
    prices = pd.Series(np.exp(returns.cumsum()), pd.date_range("2010-01-01", periods=3000))
    result = garch_trend.run(prices, garch_trend.Settings(bootstrap=19))
    assert result.measured_change.end == pytest.approx(0.3, rel=0.06)
    assert result.projection.index.day_of_week.nunique() == 7


@pytest.mark.parametrize(
    "name", ["roll_jumps", "unit_change", "daily_then_monthly", "frozen_end", "year_long_gap"]
)
def test_a_fault_is_a_caution(name):
    files = {"a.csv": shared_path(f"{name}.csv", "faults").read_bytes()}
    assert analysis_of(MODEL, files, bootstrap=19).cautions


def test_too_few_draws_for_many_series_are_told_under_the_answer():
    files = {f"{name}.csv": csv_of(random_walk(150, "MS")) for name in "abcdef"}
    few, enough = (
        analysis_of(MODEL, files, view="many", bootstrap=n).full_answer() for n in (99, 199)
    )
    assert "a lone trend goes unseen" in few
    assert "raise the bootstrap draws to 119" in few
    assert "lone trend" not in enough
