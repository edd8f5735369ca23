import re

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.cvar.page import MODEL as EARLY_WARNING
from dashboard.analyses.price_outlook.page import MODEL
from dashboard.analyses.price_outlook.words import why_abnormal
from dashboard.workspace.state import Workspace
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


@pytest.mark.parametrize(("months", "told"), [(3, "cannot be judged"), (4, "no abnormal rise")])
def test_a_very_short_series_says_what_it_rests_on_and_how_such_ranges_held(months, told):
    shortest = analysis_of(MODEL, {"a.csv": csv_of(CALM.iloc[:months])})
    assert_presentable(shortest)
    assert told in shortest.answer
    details = " ".join(shortest.details)
    assert "mostly on the markets that the model learned from" in details
    rate = price_outlook.run(CALM.iloc[:months]).strains["above"].iloc[-1]
    assert f"passed the high end {rate:.0%} of the time" in details


def test_a_file_opens_on_a_series_that_has_moved():
    frame = pd.DataFrame({"Bread": 5.0, "Maize": CALM.iloc[-24:]}, CALM.index)
    workspace = Workspace.with_samples()
    workspace.add("a.csv", frame.to_csv(index_label="date").encode())
    assert workspace.stored(MODEL.command)["series"] == "Maize"


def test_two_months_are_explained():
    with pytest.raises(InputError, match="2 months, and needs 3"):
        analysis_of(MODEL, {"a.csv": csv_of(CALM.iloc[:2])})


def test_the_answers_numbers_are_rounded_and_on_the_chart():
    analysis = analysis_of(MODEL, {"a.csv": csv_of(CALM * 123456)})
    (marks,) = [each for each in analysis.main[0].figure.data if "text" in each]
    low, high = marks["text"]
    assert f"between {low} and {high}, 9 times in 10." in analysis.answer
    assert re.fullmatch(r"[\d.]{4} million", high)
    assert list(marks["y"]) == [analysis.metrics[i].value for i in (2, 4)]


def test_a_range_that_has_failed_promises_nothing():
    analysis = analysis_of(
        MODEL, {"a.csv": csv_of(prices_from(-0.002 * 1.05 ** np.arange(84), "MS"))}
    )
    assert analysis.answer.endswith("but such ranges have failed here.")
    assert analysis.cautions[0].startswith("The range has failed on this series")
    assert "too short" not in analysis.full_answer()


def test_a_wage_is_never_dearer_and_has_no_price_alert():
    wages = prices_from([*np.diff(np.log(CALM)), 0.5], "MS").rename("Wage (casual labour)")
    files = {"a.csv": wages.to_csv(index_label="date").encode()}
    analysis = analysis_of(MODEL, files)
    assert_presentable(analysis)
    assert "is a wage, and has no price alert, but in January 2000 it was" in analysis.answer
    assert "% higher than" in analysis.answer
    assert (analysis.alert, analysis.metrics[0].value) == (None, "No reading")
    assert "Alert" not in [each["name"] for each in analysis.main[0].figure.data]
    assert analysis_of(EARLY_WARNING, files).alert is None


@pytest.mark.parametrize("prices", [CALM, random_walk(700)], ids=["monthly", "daily"])
def test_a_last_price_of_zero_is_not_normal(prices):
    analysis = analysis_of(
        MODEL, {"a.csv": csv_of(prices.where(prices.index < prices.index[-1], -1))}
    )
    assert (analysis.alert, analysis.tone) == (None, "warning")
    assert "cannot be judged" in analysis.answer
    assert "9 times in 10" not in analysis.answer
    assert [each.value for each in analysis.metrics[:2]] == ["No reading", -1]


@pytest.mark.parametrize(
    ("move", "bound", "rule", "told"),
    [
        (-0.372, -0.368, "bound", "That is just past the fall that"),
        (0.88, 0.31, "bound", "A rise of over 31% had"),
        (0.2, -0.05, "bound", "Any rise at all had"),
        (0.6, np.nan, "half", "A rise of half within six months"),
    ],
)
def test_why_a_move_is_abnormal(move, bound, rule, told):
    assert why_abnormal(pd.Series({"move": move, "bound": bound, "rule": rule})).startswith(told)


def test_the_seasons_chart_shows_the_prices_that_were_paid():
    prices = prices_from([0.02] * 71, "MS")
    analysis = analysis_of(MODEL, {"a.csv": csv_of(prices)})
    text, chart = analysis.sections[0].build()
    lines = {each["name"]: each["y"] for each in chart.figure.data}
    assert np.allclose(lines["1 year before"], prices.iloc[-24:-12])
    above = f"{prices.iloc[-1] / prices.iloc[11:-1:12].mean() - 1:.0%} above"
    assert above in text.text
    assert above in analysis.details[0]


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
    assert len(table.frame) == 13
    assert table.frame["Series"].str.endswith("Maize").all()


def test_urea_in_the_pink_sheet_with_its_unit():
    file = {"pink.xlsx": shared_path("world_bank_pink_sheet_2026.xlsx", "exports").read_bytes()}
    analysis = analysis_of(MODEL, file, series="Urea")
    assert analysis.answer.startswith("Urea is on alert: in May 2026 it was 88% dearer than six")
    assert " $/mt, 9 times in 10." in analysis.answer
    assert pd.notna(analysis.metrics[-1].value)
