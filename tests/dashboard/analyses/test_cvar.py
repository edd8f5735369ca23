import math

import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.cvar.options import METHODS
from dashboard.analyses.cvar.page import MODEL
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine import cvar
from engine.compute import Each
from engine.errors import InputError
from tests.dashboard import presenting
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of
from tests.reference import shared_frame
from tests.simulated import prices_from, random_walk


@pytest.mark.parametrize("series", ["Urea (simulated)", "Ammonia (simulated)"])
@pytest.mark.parametrize("method", [None, *METHODS])
def test_the_samples_are_presentable(series, method):
    assert_presentable(analysis_of(MODEL, series=series, method=method, tail="lower"))


@pytest.mark.parametrize("size", [75, 90])
def test_a_barely_long_enough_series_is_presentable(size):
    assert_presentable(analysis_of(MODEL, {"short.csv": csv_of(random_walk(size, "MS"))}))


def test_a_run_of_large_rises_turns_the_light_for_rises_only():
    returns = np.random.default_rng(0).normal(0, 0.02, 600)
    returns[-13:] = [0.001, 0.002, 0.15] * 4 + [0.001]
    files = {"maize.csv": csv_of(prices_from(returns, "W-FRI"))}
    rises = analysis_of(MODEL, files)
    assert rises.tone == "high"
    assert "has had high volatility in its rises since" in rises.answer
    assert "The last 13 weeks had 4 unusually large rises" in rises.full_answer()
    assert analysis_of(MODEL, files, tail="lower").tone == "warning"


@pytest.mark.parametrize(("method", "sizing"), [(None, "filtered"), ("hill", "hill")])
def test_the_threshold_is_the_engines(method, sizing):
    prices = random_walk(500, "W-FRI")
    analysis = analysis_of(MODEL, {"a.csv": csv_of(prices)}, method=method, level=0.99)
    expected = cvar.run(prices, cvar.Settings(method=sizing, level=0.99)).next_forecast.var
    assert analysis.metrics[2].value == pytest.approx(math.expm1(expected), rel=1e-4)
    assert f"above {prices.iloc[-1] * math.exp(expected):.3g}" in analysis.answer


def test_a_new_level_does_not_repeat_the_first_stage():
    steps = []
    compute = cached(Cache(100), lambda done, step: steps.append(step))
    workspace = Workspace.with_samples()

    def first_stage_ran(**stored):
        steps.clear()
        prepare(MODEL, stored, workspace, compute).analyse(compute)
        return any(step.startswith(("Estimating the mean", "Fitting GARCH")) for step in steps)

    assert first_stage_ran()
    assert not first_stage_ran(level=0.99, tail_share=0.2, method="two_step")
    assert first_stage_ran(window=200)


def test_a_window_that_the_series_cannot_hold_is_set_aside_with_a_note():
    request = prepare(MODEL, {"window": 2000}, Workspace.with_samples(), cached(Cache(1)))
    assert request.values["window"] is None
    assert "“Window (weeks)” of 2,000" in request.notes[0]


def test_a_status_window_with_gaps_says_so():
    prices = random_walk(200, "MS")
    answer = analysis_of(MODEL, {"a.csv": csv_of(prices.drop(prices.index[-9:-2]))}).full_answer()
    assert "12 months with a price (gaps take them back to February 2005)" in answer


def test_a_short_series_is_explained():
    with pytest.raises(InputError, match="too short: it holds 40 monthly prices"):
        analysis_of(MODEL, {"a.csv": csv_of(random_walk(40, "MS"))})


@pytest.mark.parametrize("method", [None, "two_step"])
def test_the_answers_number_ends_the_line_and_opens_the_table(method):
    wti = shared_frame("eia_spot_daily.csv").filter(like="wti").iloc[:, 0].dropna()
    analysis = analysis_of(MODEL, {"wti.csv": csv_of(wti["2012":"2026-07-27"])}, method=method)
    threshold = analysis.metrics[2].value
    assert (
        f"On 28 July 2026 there is a 5% chance of a rise of more than {threshold:.1%}"
        in analysis.answer
    )
    traces = {trace["name"]: trace for trace in analysis.main[0].figure.data}
    for name in ("95% CVaR", f"Next: {threshold:+.1%}"):
        assert traces[name]["x"][-1] == np.datetime64("2026-07-28")
        assert traces[name]["y"][-1] == pytest.approx(threshold)
    (table,) = analysis.sections[0].build()
    assert table.text_rows()[0][:4] == ["2026-07-28", "–", "–", f"{threshold:+.1%}"]
    assert str(table.for_programs().frame["Date"].iloc[0].date()) == "2026-07-27"


def test_a_moved_window_fits_the_years_in_view_first_and_gives_the_same_figures():
    fitted = []

    def compute(function, *arguments, **named):
        if function.__name__ == "kept_stages":
            assert isinstance(arguments[0], Each)  # or the cache would read each stage anew
            fitted.extend(len(span.upward) - span.window for span in arguments[0])
        return presenting.compute(function, *arguments, **named)

    stored = {"series": "WTI crude oil (EIA)", "window": 600}
    request = prepare(MODEL, stored, Workspace.with_samples(), compute)
    brief = request.analyse(compute, briefly=True)
    recent = brief.sections[0].build()[0].frame
    assert 750 < max(fitted) < 900
    assert "last 3 years only" in brief.details[-1]

    whole = request.analyse(compute)
    assert whole.in_full is None
    assert (brief.answer, brief.metrics) == (whole.answer, whole.metrics)
    every = whole.sections[0].build()[0].frame
    assert len(every) > 7000
    pd.testing.assert_frame_equal(recent, every.head(len(recent)))
    assert brief.main[0].starts == every["Date"].min()


def test_an_automatic_window_says_both_of_its_sizes():
    request = prepare(
        MODEL, {"series": "WTI crude oil (EIA)"}, Workspace.with_samples(), presenting.compute
    )
    window = next(option for option in request.options if option.name == "window")
    assert window.describe(None) == "Automatic (2,000 for the light, 1,000 for the threshold)"
