import pickle
from datetime import date

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

from engine.errors import InputError
from engine.garch_trend import Periods, Settings, run, run_panel
from testbed.garch_trend import simulate_prices
from tests.reference import shared_frame

pytestmark = pytest.mark.filterwarnings("error")
QUICK = Settings(bootstrap=199)
UNTESTED = Settings(bootstrap=0)
PAPER = Periods(("1994", "2006"), start="1987", end="2014")


@pytest.fixture(scope="module")
def prices():
    frame = pd.DataFrame({f"calm {n}": simulate_prices(480, 0.7, 1, False, n) for n in (2, 3, 4)})
    frame["up"] = simulate_prices(480, 0.7, 8, False, 3)
    frame["down"] = frame["up"].to_numpy()[::-1]
    return frame.assign(fixed=5.0, late=frame["calm 4"]["1995":])


@pytest.fixture(scope="module")
def panel(prices):
    return run_panel(prices, QUICK)


def test_the_ranking_runs_from_rising_to_falling(panel):
    table = panel.table
    assert list(table["series"].iloc[[0, -2, -1]]) == ["up", "down", "fixed"]
    assert list(table["verdict"]) == ["rising", *["no evidence"] * 4, "falling", "not fitted"]
    assert list(table["rank"].dropna()) == [1, 2, 3, 4, 5, 6]
    assert pickle.loads(pickle.dumps(panel)).table.equals(table)


def test_false_discoveries_are_controlled_over_the_fitted_series(panel):
    fitted = panel.table.dropna(subset="rank")
    expected = multipletests(fitted["trend_p_value"], method="fdr_bh")[1]
    np.testing.assert_allclose(fitted["q_value"], expected)


def test_the_verdict_follows_the_adjusted_p_value(prices):
    few = run_panel(prices[["up", "calm 4", "calm 2"]], Settings(bootstrap=39))
    top = few.table.iloc[0]
    assert few.results[top["period"], "up"].verdict == "rising"
    assert (top["series"], top["verdict"], top["behaviour"]) == ("up", "no evidence", "stable")
    assert "That takes 59 draws" in few.notes[-1]


def test_a_series_that_cannot_be_fitted_keeps_its_row_and_reason(panel):
    row = panel.table.set_index("series").loc["fixed"]
    assert "constant at 5" in row["problem"]
    assert row[["trend", "q_value", "volatility_end"]].isna().all()
    assert "1 of 7 rows could not be fitted" in panel.notes[0]


def test_a_series_that_covers_part_of_the_period_says_so(panel):
    partial = panel.table["notes"].str.join(" ").str.contains("part of the period")
    assert list(panel.table.loc[partial, "series"]) == ["late"]


def test_each_row_is_the_single_series_run_on_its_period():
    sheet = shared_frame("pink_sheet_2026.csv")[["maize", "beef"]]
    cpi, shares = shared_frame("us_cpi.csv").iloc[:, 0], []
    panel = run_panel(
        sheet, QUICK, lambda done, _: shares.append(done), periods=PAPER, deflator=cpi
    )
    assert [period.label for period in panel.periods] == ["1987–1993", "1994–2005", "2006–2014"]
    row = panel.table.set_index(["period", "series"]).loc["1994–2005", "beef"]
    alone = run(sheet.loc["1994":"2005", "beef"], QUICK, deflator=cpi)
    assert list(row[alone.params.index]) == list(alone.params["estimate"])
    assert row["trend_p_value"] == alone.trend_p_value
    assert shares == sorted(shares)
    assert {number / 6 for number in range(7)} < set(shares)


def test_the_shares_left_homoscedastic(panel):
    shares = panel.homoscedastic.set_index("model")
    passed = [
        result.comparison.loc["arch", "breusch_pagan_p_value"] >= 0.1
        for result in panel.results.values()
    ]
    assert shares.loc["arch", "breusch_pagan"] == np.mean(passed) <= 4 / 6
    assert shares.loc["trend", "breusch_pagan"] == 1
    assert shares["lowest_bic"].sum() == pytest.approx(1)
    assert (shares["series"] == 6).all()


def test_a_period_in_which_nothing_can_be_fitted(prices):
    panel = run_panel(prices[["up", "late"]], UNTESTED, periods=Periods(("1971",)))
    problems = panel.table.loc[panel.table["period"] == "1970", "problem"].tolist()
    assert problems[0].startswith("Too few observations")
    assert problems[1].startswith("There are no prices in 1970")
    assert panel.homoscedastic.iloc[:4]["breusch_pagan"].isna().all()
    assert set(panel.table["verdict"]) == {"not fitted", "not tested"}


def test_periods_tile_the_dates_and_are_labelled_as_finely_as_needed(prices):
    periods = Periods(("2000-07", date(1980, 1, 1), "2000-07-01"), end="2005-03")
    spans = periods.within(prices.index)
    labels = ["1970-01 to 1979-12", "1980-01 to 2000-06", "2000-07 to 2005-03"]
    assert [span.label for span in spans] == labels
    pieces = pd.concat([span.of(prices["up"]) for span in spans])
    assert pieces.equals(prices.loc[:"2005-03", "up"])
    assert hash(periods) == hash(Periods(("1980", "2000-07"), end="2005-03-31"))


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ({"splits": ("soon",)}, "'soon' is not a date"),
        ({"splits": ("1994-13",)}, "not a date"),
        ({"splits": ("2030",)}, "split on 2030-01-01 is not inside"),
        ({"start": "2000", "end": "1990"}, "start before the end"),
    ],
)
def test_wrong_periods_are_refused(prices, periods, words):
    with pytest.raises(InputError, match=words):
        run_panel(prices, UNTESTED, periods=Periods(**periods))


def test_wrong_frames_are_refused(prices):
    for frame, words in [
        (prices[[]], "no series"),
        (prices[["up", "up"]], "named up"),
        (prices * np.nan, "no prices"),
        (prices.reset_index(drop=True), "no dates"),
    ]:
        with pytest.raises(InputError, match=words):
            run_panel(frame)


def test_progress_is_told_within_each_series_too(prices):
    told = []
    run_panel(prices[["up", "calm 2"]], QUICK, lambda *report: told.append(report))
    assert any(0 < done < 0.5 and step.startswith("Series 1 of 2") for done, step in told)
