import re

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.structural.options import OPTIONS, TRENDS
from dashboard.analyses.structural.page import MODEL
from dashboard.presentation.blocks import Table, Text
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from engine.structural import estimation, settings
from engine.structural.settings import FEWEST_PRICES
from sample_data.make.simulated_known_parts import make, true_parts
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of
from tests.simulated import prices_from, random_walk

KNOWN = "Known trend, season and cycle (simulated)"
PRICES = np.exp(true_parts(months=90).sum(axis=1))


def of(prices, **stored):
    return analysis_of(MODEL, {"maize.csv": csv_of(prices)}, **stored)


def tab(analysis, title):
    return next(section for section in analysis.sections if section.title == title).build()


def table(analysis, section, title):
    blocks = tab(analysis, section)
    return next(b for b in blocks if isinstance(b, Table) and b.title == title).frame


def figures(analysis):
    return {metric.label: metric.text for metric in analysis.metrics}


def test_every_trend_is_offered():
    assert tuple(TRENDS) == settings.TRENDS


def test_the_answer_gives_the_known_parts():
    analysis = analysis_of(MODEL, series=KNOWN)
    assert "Its cycle of about 4." in analysis.answer
    assert "dearest in June (+" in analysis.full_answer()
    assert "cheapest in December (−" in analysis.full_answer()
    found = table(analysis, "Breaks and outliers", "Breaks and outliers").set_index("Month")
    planted = {"1998-04": 0.30, "2014-10": -0.25, "2007-08": 0.20}
    for month, effect in planted.items():
        assert found["95% low"][month] < np.expm1(effect) < found["95% high"][month]
    assert "April 1998 (+" in analysis.full_answer()

    parts = table(analysis, "Components", "Components")
    rebuilt = parts["Trend"] * (1 + parts[["Season", "Cycle", "Noise"]]).prod(axis=1)
    np.testing.assert_allclose(rebuilt[::-1], make().iloc[:, 1], rtol=1e-6)
    last = parts.iloc[0]
    assert analysis.metrics[1].value == pytest.approx(last["Price"] / last["Trend"] - 1)


def test_a_steady_rise_with_nothing_else():
    values = np.log(1.1) / 12 * np.arange(150) + np.random.default_rng(2).normal(0, 0.01, 150)
    analysis = of(pd.Series(np.exp(values), pd.date_range("2001", periods=150, freq="MS")))
    assert "which had been rising by 10.0% a year. Later prices revise" in analysis.full_answer()
    assert "one such direction in four was later reversed" in analysis.full_answer()
    assert "Price outlook has the better forecast" in analysis.full_answer()
    assert "No regular cycle is shown. No season is shown. No break" in analysis.full_answer()
    assert figures(analysis)["Cycle"] == figures(analysis)["Season"] == "No evidence"
    assert "last 24 months, the model beat a random walk" in tab(analysis, "Holdout test")[0].text


def test_a_lost_holdout_is_admitted_beside_the_forecast():
    rise_then_fall = np.r_[[0.02] * 70, [-0.005] * 24] + np.random.default_rng(0).normal(
        0, 0.005, 94
    )
    verdict = tab(of(prices_from(rise_then_fall, "MS")), "Forecast")[0]
    assert "did worse than a random walk" in verdict.text
    assert verdict.tone == "warning"


def test_breaks_are_added_and_removed():
    analysis = analysis_of(MODEL, series=KNOWN, breaks=["1990-03", "1950-01"], removed=["2014-10"])
    found = table(analysis, "Breaks and outliers", "Breaks and outliers").set_index("Month")
    assert found["Source"]["1990-03"] == "Added by you"
    assert "2014-10" not in found.index
    assert any("1950-01 is left out" in note for note in analysis.notes)


def test_the_horizon_and_the_holdout_follow_the_data():
    quarterly = of(random_walk(60, "QS"))
    assert len(table(quarterly, "Forecast", "Forecast")) == 8
    assert len(table(quarterly, "Holdout test", "Holdout forecast")) == 8
    assert len(table(of(PRICES, horizon=60), "Forecast", "Forecast")) == 60
    assert [type(block) for block in tab(of(PRICES, holdout=0), "Trends compared")] == [Text]


def test_a_fit_that_did_not_converge_says_so_in_the_answer(monkeypatch):
    monkeypatch.setattr(estimation, "_ITERATIONS", 1)
    monkeypatch.setattr(estimation, "_RESTARTS", 1)
    analysis = of(PRICES[:85])
    assert "The fit did not converge" in analysis.answer
    assert analysis.tone == "warning"


def test_a_tentative_cycle_is_given_with_its_doubt():
    analysis = analysis_of(MODEL)
    assert "It may have a cycle of about 4.0 years, now falling" in analysis.full_answer()
    assert figures(analysis)["Cycle, tentative"] == "4.0 years"


def test_the_opening_sample_is_presentable():
    analysis = analysis_of(MODEL, deflator="US core CPI", holdout=0)
    assert "Arabica coffee (World Bank), in real terms, was" in analysis.answer
    assert_presentable(analysis)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("prices", "stored"),
    [
        (PRICES, {}),
        (PRICES[:20], {}),
        (PRICES[:21], {"horizon": 1}),
        (PRICES.drop(PRICES.index[[5, 40, 41, 80]]), {"logs": False, "detect": False}),
        (PRICES - 110, {"logs": False, "trend": "local_level", "cycle": False, "season": "none"}),
        (pd.Series([10.0] * 30 + [12.0] * 10 + [15.0] * 50, PRICES.index), {}),
        (random_walk(40, "YS"), {}),
        (random_walk(50, "QS"), {"average_to": "weekly"}),
        (random_walk(900), {"average_to": "weekly", "holdout": 0}),
    ],
)
def test_odd_data_is_presentable(prices, stored):
    assert_presentable(of(prices, **stored))


@pytest.mark.parametrize("months", [FEWEST_PRICES - 1, FEWEST_PRICES])
def test_the_picker_marks_what_would_be_refused(months):
    workspace = Workspace.with_samples()
    workspace.add("maize.csv", csv_of(PRICES[:months]))
    assert OPTIONS[0].suits(workspace.datasets()["maize"]) == (months == FEWEST_PRICES)


def test_prices_carry_their_unit_and_programs_keep_their_headers():
    content = PRICES.rename("Maize ($/mt)").to_csv(index_label="date").encode()
    analysis = analysis_of(MODEL, {"maize.csv": content}, logs=False, holdout=0)
    assert "$/mt a year" in analysis.answer
    assert analysis.metrics[1].text.endswith("$/mt")
    sentence, _, forecast = tab(analysis, "Forecast")
    assert sentence.text.count("$/mt") == 3
    assert "95% low ($/mt)" in forecast.frame
    assert "95% low" in forecast.for_programs().frame


def test_refusals():
    with pytest.raises(InputError, match="at least 20 months"):
        of(PRICES[:12])
    with pytest.raises(InputError, match="longest cycle"):
        of(PRICES, shortest_cycle=8, longest_cycle=3)


def test_a_recent_break_is_named_with_the_gap_that_it_hides():
    prices = np.exp(true_parts(months=180).sum(axis=1))
    assert "recent" not in of(prices).full_answer()
    prices.iloc[-4:] *= 1.8
    analysis = of(prices)
    gap = re.search(r"a recent step .* without it the price was ([\d.]+)% above", analysis.answer)
    assert float(gap[1]) == pytest.approx(80, abs=30)
    assert f"a step in {prices.index[-4]:%B %Y}" in analysis.details[0]


@pytest.mark.parametrize(("factor", "move"), [(1.5, "rise"), (0.65, "fall")])
def test_the_first_finding_is_the_break_that_the_answer_names_and_costs_no_fit(
    factor, move, monkeypatch
):
    prices = random_walk(150, "MS", seed=4)
    prices.iloc[100:] *= factor
    workspace, compute = Workspace.with_samples(), cached(Cache(50))
    workspace.add("maize.csv", csv_of(prices))
    request, month = prepare(MODEL, {}, workspace, compute), f"{prices.index[100]:%B %Y}"
    assert f"in {month}" in request.analyse(compute).full_answer()
    monkeypatch.setattr(estimation, "refit", lambda *args: pytest.fail("fitted again"))
    assert f"is a {move} in {month}." in request.first_look(compute)


def test_there_is_no_first_finding_of_calm_or_faulty_prices():
    def first_look(prices):
        workspace, compute = Workspace.with_samples(), cached(Cache(50))
        workspace.add("maize.csv", csv_of(prices))
        return prepare(MODEL, {"threshold": 5}, workspace, compute).first_look(compute)

    prices = random_walk(150, "MS", seed=4)
    assert first_look(prices) == ""
    prices.iloc[100:] *= 1.5
    assert first_look(prices) != ""
    prices.iloc[-15:] = prices.iloc[-15]
    assert first_look(prices) == ""


def test_a_week_is_called_a_week():
    answer = of(random_walk(200, "W-FRI"), average_to="weekly").answer
    assert answer.startswith("In the week of ")
