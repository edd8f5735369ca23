import re

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.contract import Loaded
from dashboard.analyses.garch_trend import analysis as presentation
from dashboard.analyses.garch_trend.page import MODEL
from dashboard.presentation.blocks import Chart, Table, Text
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine import garch_trend
from engine.errors import InputError
from testbed.garch_trend import simulate_prices
from tests.dashboard.presenting import (
    all_blocks,
    analysis_of,
    assert_presentable,
    compute,
    plotly_figure,
)
from tests.reference import shared_path
from tests.simulated import prices_from, random_walk

pytestmark = pytest.mark.filterwarnings("error")
RISING = simulate_prices(600, 0.7, 5, False, seed=3)
CALM = simulate_prices(600, 0.7, 1, False, seed=3)


def upload(**series):
    return {"prices.csv": pd.DataFrame(series).rename_axis("date").to_csv().encode()}


def one(prices, **settings):
    files = upload(Maize=prices, Rice=prices * 2)
    return analysis_of(MODEL, files, series="Maize", **{"bootstrap": 99} | settings)


def many(files, **settings):
    return analysis_of(MODEL, files, view="many", **{"bootstrap": 199} | settings)


def block(analysis, title):
    return next(each for each in all_blocks(analysis) if getattr(each, "title", "") == title)


def test_the_measured_change_is_given_before_the_bootstrap(monkeypatch):
    monkeypatch.setattr("engine.garch_trend.bootstrap.likelihood_ratios", None)
    workspace = Workspace.with_samples()
    workspace.add("Maize.csv", upload(price=RISING)["prices.csv"])
    thirds = np.array_split(np.log(RISING).diff().dropna().to_numpy(), 3)
    sentence = prepare(MODEL, {}, workspace, compute).first_look(compute)
    early, late = map(float, re.findall(r"([\d.]+)%", sentence))
    expected = [100 * 12**0.5 * thirds[place].std() for place in (0, 2)]
    assert [early, late] == pytest.approx(expected, rel=0.1)


def test_a_setting_that_leaves_the_bootstrap_alone_does_not_repeat_it(monkeypatch):
    answer = one(RISING).answer
    monkeypatch.setattr("engine.garch_trend.bootstrap.likelihood_ratios", None)
    assert one(RISING, projection=7, bauer_window=9, significance=0.1).answer == answer


@pytest.mark.parametrize("view", ["one", "many"])
def test_both_views_open_on_the_samples(view):
    analysis = analysis_of(MODEL, view=view)
    assert_presentable(analysis)
    assert "(World Bank)" in analysis.full_answer()
    assert isinstance(analysis.main[0], Chart)


def test_a_rising_series_is_told_with_the_engines_numbers():
    analysis, result = one(RISING), garch_trend.run(RISING, garch_trend.Settings(bootstrap=99))
    assert analysis.answer.startswith("The volatility of Maize is rising. It went")
    assert f"from {result.change.start:.0%} to {result.change.end:.0%} a year" in analysis.answer
    assert [metric.text for metric in analysis.metrics][::3] == ["▲ Rising", "A drift"]
    table = block(analysis, "Parameters").frame
    units = [1e4, 1, 1e4, 1]
    np.testing.assert_allclose(table["Estimate"], result.params["estimate"] * units, rtol=1e-6)
    assert table.loc["trend", "p-value"] == result.trend_p_value


def test_a_calm_series_shows_no_evidence_and_no_expected_figures():
    analysis = one(CALM)
    assert analysis.answer.startswith("There is no evidence of a trend")
    assert analysis.metrics[1].detail == "Measured over the first third"


def test_a_fit_on_a_bound_is_not_presented_as_a_finding():
    shocks = np.random.default_rng(0).normal(size=300)
    analysis = one(prices_from(0.05 * shocks * np.linspace(0.02, 1, 300) ** 0.5, "MS"))
    assert "but that is tentative" in analysis.answer
    assert "It is tentative because an estimate ran into its limit" in analysis.details[0]
    assert analysis.tone == "warning"
    assert "At its limit, and not a finding" in list(block(analysis, "Parameters").frame["Meaning"])
    assert_presentable(analysis)


def test_an_explosive_path_does_not_flatten_the_chart():
    analysis = analysis_of(MODEL, series="Brent crude oil (World Bank)", until="1993-12-31")
    assert "never settles" in analysis.details[-1]
    conditional, expected = plotly_figure(analysis.main[0]).data[:2]
    assert max(expected.y) <= 1.5 * max(conditional.y)
    assert "It is cut" in analysis.main[0].caption
    assert_presentable(analysis)


@pytest.mark.parametrize("freq", ["B", "W-FRI", "QS", "YS"])
def test_short_series_of_every_frequency(freq):
    assert_presentable(one(random_walk(45, freq), projection=0))


def test_bad_input_is_explained():
    with pytest.raises(InputError, match="Too few observations"):
        one(RISING, since="2018-01-01")
    with pytest.raises(InputError, match="start before the end"):
        one(RISING, since="2030-01-01")
    with pytest.raises(InputError, match="both the series and the price index"):
        one(RISING, deflator="Maize")
    with pytest.raises(InputError, match="split on 2050-01-01"):
        many(upload(A=RISING, B=CALM), splits=("2050-01-01",))


def test_an_uploaded_index_deflates_and_is_not_ranked():
    files = upload(A=RISING, B=CALM)
    files["cpi.csv"] = shared_path("us_cpi.csv").read_bytes()
    workspace = Workspace()
    workspace.add("cpi.csv", files["cpi.csv"])
    (index,) = workspace.datasets()
    assert any("deflated" in n for n in analysis_of(MODEL, files, series="A", deflator=index).notes)
    assert set(block(many(files, deflator=index), "Ranking").frame["Series"]) == {"A", "B"}


def test_many_series_are_ranked_and_a_failure_keeps_its_row():
    flat = RISING.where(np.arange(601) % 4 == 0).ffill()
    files = upload(Calm=CALM, Up=RISING, Flat=flat, Down=RISING.to_numpy()[::-1])
    analysis = many(files, splits=())
    assert analysis.answer == "In 1970–2020 volatility rose in 1 of 3 series and fell in 1."
    assert analysis.details == ("In 1970–2020 volatility rose in Up, and fell in Down.",)
    assert [metric.value for metric in analysis.metrics] == [1, 1, 1, 1]
    ranking = block(analysis, "Ranking").frame
    assert list(ranking["Series"]) == ["Up", "Calm", "Down", "Flat"]
    assert "mostly flat" in ranking["Remarks"].iloc[-1]
    assert "mostly flat" in " ".join(b.text for b in all_blocks(analysis) if isinstance(b, Text))

    trends = plotly_figure(analysis.main[0]).data[1]
    assert list(trends.marker.symbol) == ["circle", "circle-open", "circle"]
    assert trends.x[0] > 0 > trends.x[2]
    stems = {
        trace.name: trace for trace in plotly_figure(block(analysis, "Pin plot, 1970–2020")).data
    }
    assert stems["Rising trend"].x[0] == trends.x[0]
    assert stems["Falling trend"].x[0] == trends.x[2]
    assert_presentable(analysis)


def test_the_papers_splits_are_the_default_where_the_data_reach():
    def tables(prices):
        blocks = all_blocks(many(upload(A=prices, B=prices * 2), bootstrap=19))
        return [b.title[12:] for b in blocks if isinstance(b, Table) and "Parameters" in b.title]

    assert tables(RISING) == ["1970–1993", "1994–2005", "2006–2020"]
    assert tables(RISING["1992":]) == ["1992–2005", "2006–2020"]
    assert tables(RISING["2004":]) == ["2004–2020"]


def test_a_series_that_could_not_be_read_keeps_its_row():
    request = prepare(MODEL, {"view": "many", "bootstrap": 19}, Workspace.with_samples(), compute)
    loaded = Loaded(request.loaded.datasets, {"Teff": "It holds no numbers."})
    ranking = block(presentation.analyse(request.values, loaded, compute), "Ranking").frame
    assert list(ranking.loc[ranking["Series"] == "Teff", "Remarks"]) == ["It holds no numbers."] * 3


def test_periods_in_which_little_or_nothing_can_be_fitted():
    files = upload(A=RISING, B=CALM)
    assert_presentable(many(files, splits=("1971-03-01", "2000-01-01"), constrained=False))
    nothing = many(files, since="2019-01-01")
    assert nothing.answer.startswith("No series could be fitted")
    assert_presentable(nothing)


def test_mixed_frequencies_share_a_ranking():
    files = upload(A=RISING, B=CALM)
    files["daily.csv"] = upload(C=random_walk(900), D=random_walk(900, seed=1))["prices.csv"]
    analysis = many(files, bootstrap=19, splits=())
    assert block(analysis, "Ranking").frame["Rank"].notna().sum() == 4
    assert_presentable(analysis)


def test_with_many_series_the_ranking_comes_before_the_chart():
    series = {f"Crop {chr(65 + seed)}": random_walk(60, "MS", seed) for seed in range(21)}
    analysis = many(upload(**series), bootstrap=19)
    assert analysis.main[0].title == "Ranking"
    assert len(plotly_figure(analysis.sections[0].build()[0]).layout.yaxis.ticktext) == 21


def test_many_series_are_counted_before_their_bootstraps(monkeypatch):
    monkeypatch.setattr("engine.garch_trend.bootstrap.likelihood_ratios", None)
    falling = pd.Series(RISING.to_numpy()[::-1], RISING.index)
    workspace = Workspace.with_samples()
    files = upload(a=RISING, b=2 * RISING, c=falling, short=RISING[:20])
    workspace.add("prices.csv", files["prices.csv"])
    request = prepare(MODEL, {"view": "many", "splits": ()}, workspace, compute)
    assert "than in the first in 2 of 3 series" in request.first_look(compute)
