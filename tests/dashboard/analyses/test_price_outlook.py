import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.cvar.page import MODEL as EARLY_WARNING
from dashboard.analyses.price_outlook.page import MODEL
from engine import price_outlook
from engine.data import InputError
from tests.dashboard.presenting import all_blocks, analysis_of, assert_presentable, csv_of
from tests.reference import shared_path
from tests.simulated import prices_from, random_walk

CALM = random_walk(120, "MS", sd=0.03)


def ending_with(*moves):
    return {"maize.csv": csv_of(prices_from([*np.diff(np.log(CALM)), *moves], "MS"))}


@pytest.mark.parametrize(
    "series",
    ["Arabica coffee (World Bank)", "WTI crude oil (EIA)", "Northgate (simulated), Maize"],
)
@pytest.mark.parametrize("choices", [{}, {"tail": "lower", "horizons": (2,), "quantiles": (0.99,)}])
def test_the_samples_are_presentable(series, choices):
    assert_presentable(analysis_of(MODEL, series=series, **choices))


def test_thirteen_months_are_enough_and_twelve_are_explained():
    shortest = analysis_of(MODEL, {"a.csv": csv_of(CALM.iloc[:13])})
    assert_presentable(shortest)
    assert shortest.answer.endswith("The series is too short to check that on.")
    with pytest.raises(InputError, match="12 months, and needs 13"):
        analysis_of(MODEL, {"a.csv": csv_of(CALM.iloc[:12])})


def test_the_page_shows_the_engines_range():
    outlook = price_outlook.run(CALM).outlook.query("horizon == 12").set_index("quantile")
    figures = {each.label: each.value for each in analysis_of(MODEL, ending_with()).metrics}
    assert figures["Low end"] == pytest.approx(outlook.loc[0.05, "forecast"])
    assert figures["High end"] == pytest.approx(outlook.loc[0.95, "forecast"])


def test_a_crash_is_no_all_clear_for_one_who_watches_rises():
    analysis = analysis_of(MODEL, ending_with(-0.3))
    assert "no abnormal rise in January 2000, but an abnormal fall: it was" in analysis.answer
    assert (analysis.alert, analysis.tone) == (None, "warning")


def test_early_warning_mentions_a_price_alert_only_when_there_is_one():
    assert "alert" not in analysis_of(EARLY_WARNING, ending_with()).full_answer()
    surging = analysis_of(EARLY_WARNING, ending_with(0.1, 0.1, 0.1))
    assert "is on alert for a price rise: in March 2000 it was" in surging.details[0]
    assert surging.answer.startswith("maize is on price alert, and")
    assert surging.alert == "alert"


def test_early_warnings_badge_is_for_the_watched_tail_alone():
    crashed = analysis_of(EARLY_WARNING, ending_with(-0.3))
    assert "shows an abnormal fall: in January 2000" in crashed.details[0]
    assert (crashed.alert, crashed.tone) == (None, "warning")
    assert analysis_of(EARLY_WARNING, ending_with(-0.3), tail="lower").alert == "alert"


def test_a_series_that_stopped_reporting_says_so():
    analysis = analysis_of(MODEL, series="Old Harbour (simulated), Maize")
    assert analysis.cautions[0].startswith("This series stops in October 2024, while its file runs")


def test_other_markets_lists_the_commodity_elsewhere():
    blocks = all_blocks(analysis_of(MODEL, series="Northgate (simulated), Maize"))
    (table,) = [each for each in blocks if getattr(each, "title", "") == "Other markets"]
    assert len(table.frame) == 5
    assert table.frame["Series"].str.endswith("Maize").all()


def test_urea_in_the_pink_sheet_with_its_unit():
    file = {"pink.xlsx": shared_path("world_bank_pink_sheet_2026.xlsx", "exports").read_bytes()}
    analysis = analysis_of(MODEL, file, series="Urea")
    assert analysis.answer.startswith("Urea is on alert: in May 2026 it was 88% dearer than six")
    assert " $/mt, 9 times in 10." in analysis.answer
    assert pd.notna(analysis.metrics[-1].value)
