import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.curve.page import MODEL
from dashboard.presentation.blocks import Table, Text
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine import curve
from engine.curve.least_squares import LeastSquares
from engine.errors import InputError
from sample_data.catalog import SAMPLES
from sample_data.make.simulated_crude_curve import make, simulate
from tests.dashboard.presenting import all_blocks, analysis_of, assert_presentable, compute
from tests.reference import shared_path

SPREAD = {"2026-03": 10, "2026-04": -10}


def upload(quotes):
    return {"panel.csv": quotes.to_csv(index=False).encode()}


def reference(name):
    return {"panel.csv": shared_path(name).read_bytes()}


def simulated(dates=700, contracts=8):
    return simulate(pd.bdate_range("2020-01-01", periods=dates), contracts, seed=0)


def figures(analysis):
    return {metric.label: metric.value for metric in analysis.metrics}


def table(analysis, title):
    return next(b.frame for b in all_blocks(analysis) if isinstance(b, Table) and b.title == title)


def test_the_sample_shows_its_true_shape_and_half_life():
    analysis = analysis_of(MODEL)
    assert_presentable(analysis)
    assert "in backwardation" in analysis.answer
    assert "the example position" in analysis.answer
    months = float(figures(analysis)["Half-life of a shock"].removesuffix(" months"))
    assert months == pytest.approx(12 * np.log(2) / 1.4, abs=0.3)
    assert analysis.notes == ()


def test_the_sample_file_is_what_its_maker_gives():
    path = next(sample.path for sample in SAMPLES if sample.file == "simulated_crude_curve.csv")
    assert path.read_text().splitlines() == make().to_csv(index=False).splitlines()


@pytest.mark.parametrize("shocks", ["filtered", "normal"])
def test_the_page_shows_the_engines_numbers(shocks):
    choices = {"shocks": shocks, "draws": 5000, "seed": 7, "horizon": 5, "window": 400}
    analysis = analysis_of(MODEL, position=SPREAD, contract_size=100, **choices)
    result = curve.run(make(), curve.Settings(**choices))
    risk = curve.position_risk(result, SPREAD, 100)
    assert figures(analysis)["Margin"] == pytest.approx(risk.margin)
    assert figures(analysis)["Value at risk, 99%"] == pytest.approx(risk.measures.at[0.99, "var"])
    assert "Over 5 days there is a 1% chance that your position" in analysis.answer
    rates = table(analysis, "Exceedances")[shocks.capitalize()]
    np.testing.assert_allclose(rates, result.backtest["rate"])


def test_only_a_spread_speaks_of_an_offset():
    def sentences(position):
        blocks = analysis_of(MODEL, position=position).sections[0].build()
        return [block.text for block in blocks if isinstance(block, Text)]

    assert "together they need" in sentences(SPREAD)[0]
    assert sentences({"2026-03": 1, "2026-04": 1}) == []


def test_editing_the_position_or_its_simulation_does_not_run_the_model_again(monkeypatch):
    analysis_of(MODEL)
    monkeypatch.setattr("engine.curve.model.fit_panel", lambda *args: pytest.fail("fitted again"))
    assert analysis_of(MODEL, position={"2026-05": -3}, shocks="normal", draws=2000, seed=3).answer


@pytest.mark.parametrize(
    "choices",
    [
        {"estimator": "kalman", "season": "on", "side": "short", "level": 0.95, "nearby": 13},
        {"estimator": "transition", "curve_date": "2022-01-01", "margin_date": "2024-06-01"},
        {"window": 1251},
        {"window": 100, "horizon": 1, "position": {"2026-01": 0.5}, "contract_size": 0.001},
    ],
)
def test_every_setting_is_presentable(choices):
    assert_presentable(analysis_of(MODEL, **choices))


def test_margins_on_a_chosen_date():
    shown = table(analysis_of(MODEL, margin_date="2024-06-01"), "Front and one-year margins")
    forecasts = curve.run(make()).forecasts.table("normal", "short").set_index(["date", "contract"])
    assert shown["Contract"].tolist() == ["2024-07", "2025-06"]
    expected = forecasts.loc["2024-05-31"].loc[shown["Contract"], "margin"]
    np.testing.assert_allclose(shown["Short, normal"], expected)


def test_an_unlisted_contract_is_named():
    with pytest.raises(InputError, match="2031-01, not listed on 2025-12-15"):
        analysis_of(MODEL, position={"2031-01": 1})


def test_a_short_history_gets_a_shorter_window_and_says_so():
    analysis = analysis_of(MODEL, upload(simulated(dates=300, contracts=4)))
    assert_presentable(analysis)
    assert any("so the window is 200" in note for note in analysis.notes)
    with pytest.raises(InputError, match="the shortest window is 100"):
        analysis_of(MODEL, upload(simulated(dates=80)))


def test_a_weekly_panel_speaks_of_weeks():
    quotes = simulated(dates=1500)
    analysis = analysis_of(MODEL, upload(quotes[quotes["date"].dt.day_of_week == 4]))
    assert_presentable(analysis)
    assert "Over 2 weeks" in analysis.answer


def test_a_curve_that_moves_as_one_has_no_slope_and_no_samuelson_effect():
    quotes = simulated()
    quotes["price"] = quotes.groupby("date")["price"].transform("first")
    analysis = analysis_of(MODEL, upload(quotes))
    assert_presentable(analysis)
    assert "was about flat." in analysis.answer
    assert "These contracts cannot tell how fast a shock fades." in analysis.details
    assert "no clear Samuelson effect" in analysis.sections[2].build()[0].text


def test_normal_shocks_on_wti_come_with_a_warning():
    files = reference("wti_curve.csv.gz")
    filtered, normal = (analysis_of(MODEL, files, shocks=kind) for kind in ("filtered", "normal"))
    assert_presentable(filtered)
    assert any("2020-05 on 2020-04-20" in note for note in filtered.notes)
    assert (filtered.tone, normal.tone) == ("info", "warning")
    assert "The risk may be larger: in the backtest, long positions" in normal.full_answer()


def test_corn_does_not_claim_a_half_life():
    analysis = analysis_of(MODEL, reference("corn_curve.csv"))
    assert_presentable(analysis)
    assert figures(analysis)["Half-life of a shock"] == "Unclear"


@pytest.mark.parametrize("name", ["brent_curve_wide.csv", "ss2000_wti_weekly.csv"])
def test_wide_files_are_presentable(name):
    assert_presentable(analysis_of(MODEL, reference(name)))


def test_a_seasonal_spread_gets_the_record_of_its_own_months():
    gas = reference("natgas_curve.csv.gz")
    spread = analysis_of(MODEL, gas, position=SPREAD, contract_size=10_000).full_answer()
    assert "A lot is 10,000 units" in spread
    assert "in these delivery months it lost more in 9 of 338 overlapping moves" in spread
    assert "seasonal" not in analysis_of(MODEL, gas, position={"2026-03": 1}).full_answer()


def test_the_answer_is_given_before_its_backtest(monkeypatch):
    request = prepare(MODEL, {"window": 333}, Workspace.with_samples(), compute)
    with monkeypatch.context() as patch:
        patch.setattr("engine.curve.model.rolling_forecasts", None)
        first = request.first_look(compute)
    assert "its margin is" in first
    assert request.analyse(compute).answer.startswith(
        first.removesuffix(" Testing that on the past…")
    )


def test_another_estimator_repeats_no_search_for_the_least_pricing_error(monkeypatch):
    compute, searched, search = cached(Cache(200)), [], LeastSquares.best_kappa
    prepare(MODEL, {}, Workspace.with_samples(), compute).analyse(compute)
    monkeypatch.setattr(
        LeastSquares, "best_kappa", lambda self: searched.append(self.estimator) or search(self)
    )
    prepare(MODEL, {"estimator": "transition"}, Workspace.with_samples(), compute).analyse(compute)
    assert set(searched) == {"transition"}
