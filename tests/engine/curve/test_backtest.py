import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, chi2

from engine import curve
from engine.curve.tails import LEVELS
from sample_data.make.simulated_crude_curve import simulate
from testbed.curve_peers import plain_loop

pytestmark = pytest.mark.filterwarnings("error")


def rates(result, method):
    return result.comparison.set_index(["method", "side", "level"])["rate"][method]


@pytest.mark.parametrize("paper", [True, False])
@pytest.mark.parametrize("name", ["brent", "wti"])
@pytest.mark.slow
def test_normal_shocks_understate_the_long_tail_twofold(market, name, paper):
    assert rates(market(name, paper), "normal")["long", 0.995] >= 0.01


@pytest.mark.parametrize(
    ("name", "paper"),
    [("brent", True), ("wti", True), ("brent", False), ("wti", False), ("corn", False)],
)
@pytest.mark.slow
def test_filtered_shocks_keep_their_promise(market, name, paper):
    table = market(name, paper).backtest.set_index(["level", "side"])["rate"]
    assert table[0.99].between(0.007, 0.014).all()
    assert table[0.995].between(0.003, 0.0075).all()


def test_every_method_is_right_when_the_model_is():
    panel = simulate(pd.bdate_range("1990-01-01", periods=6000), 5, seed=0, normal=True)
    table = curve.run(panel).comparison
    promised = 1 - table["level"]
    assert (np.abs(table["rate"] - promised) < 3 * np.sqrt(promised / table["tested"])).all()


@pytest.mark.parametrize("name", ["wti", "gas"])
@pytest.mark.slow
def test_full_panels_run_to_their_last_date(market, name):
    result = market(name)
    assert result.forecasts.quotes["date"].max() == pd.Timestamp("2025-09-16")
    assert result.factors.index[-1] == result.rolling_params.index[-1] == pd.Timestamp("2025-09-16")
    assert (result.forecasts.es >= result.forecasts.var).all()
    assert (result.forecasts.var > 0).all()


def test_the_negative_settlement_is_out_of_the_fit_and_in_the_backtest(market):
    result = market("wti")
    assert "2020-05 on 2020-04-20" in result.notes[0]
    assert np.isnan(result.curve_on("2020-04-20").at["2020-05", "fitted"])
    table = result.forecasts.table("filtered", "long", 0.995)
    row = table.set_index(["date", "contract"]).loc[(pd.Timestamp("2020-04-16"), "2020-05")]
    assert row["profit"] == pytest.approx(-37.63 / 19.87 - 1)
    assert -row["profit"] > row["var"]
    assert result.backtest.at[3, "exceedances"] == (-table["profit"] > table["var"]).sum()


@pytest.mark.parametrize("estimator", ["least_squares", "transition", "kalman"])
def test_later_data_leaves_earlier_forecasts_unchanged(quotes, settings, estimator):
    settings = replace(settings, estimator=estimator)
    cut = quotes["date"].unique()[300]
    later = quotes["date"] > cut
    # Large enough, and seasonal enough, to change κ and the choice of a season.
    noise = np.exp(0.2 * np.sin(quotes["expiry"].dt.month) + 0.3)
    changed = quotes.assign(price=quotes["price"].mask(later, quotes["price"] * noise))
    base = curve.run(quotes[~later], settings)
    size = len(base.forecasts.quotes)
    position = {base.curve_on().index[2]: 1}
    for other in (curve.run(quotes, settings), curve.run(changed, settings)):
        np.testing.assert_allclose(other.forecasts.var[:, :size], base.forecasts.var, rtol=1e-10)
        np.testing.assert_allclose(other.forecasts.es[:, :size], base.forecasts.es, rtol=1e-10)
        np.testing.assert_allclose(other.rolling_params[:cut], base.rolling_params, rtol=1e-8)
        assert curve.position_risk(other, position, date=cut).margin == pytest.approx(
            curve.position_risk(base, position).margin, rel=1e-10
        )


def test_the_closed_form_agrees_with_the_papers_daily_simulation():
    panel = simulate(pd.bdate_range("2020-01-01", periods=700), 8, seed=4, normal=True)
    result = curve.run(panel, curve.Settings(horizon=2, shocks="normal"))
    ratio = result.forecasts.table("normal")["var"] / plain_loop(result.panel, result.history.kappa)
    # The loop adds up two daily shocks, so its variance is a different estimate of the same one.
    assert ratio.median() == pytest.approx(1, abs=0.06)
    assert ratio.std() < 0.03


def test_outcomes_and_kupiec_by_hand(quotes, result):
    prices = quotes.pivot(index="date", columns="contract", values="price")
    moves = (prices.shift(-2) / prices - 1).iloc[249:].stack().dropna()
    table = result.forecasts.table("filtered", "short", 0.95).dropna()
    np.testing.assert_allclose(table["profit"], -moves)
    front = table.groupby("date").first().iloc[::2]
    hits, size = int((-front["profit"] > front["var"]).sum()), len(front)
    statistic = 2 * (binom.logpmf(hits, size, hits / size) - binom.logpmf(hits, size, 0.05))
    row = result.backtest.query("side == 'short' and level == 0.95").squeeze()
    assert row["observations"] == len(moves)
    assert row["rate"] == pytest.approx((-table["profit"] > table["var"]).mean())
    assert row["p_value"] == pytest.approx(chi2.sf(statistic, 1))


def test_historical_simulation_is_the_windows_plain_quantile(quotes, result):
    prices = quotes.pivot(index="date", columns="contract", values="price")
    front = (prices.shift(-2) / prices - 1).bfill(axis=1).iloc[-250:-2, 0]
    for level in LEVELS:
        table = result.forecasts.table("historical", "long", level).query("nearby == 1")
        expected = -np.quantile(front, 1 - level, method="weibull")
        assert table["var"].iloc[-1] == pytest.approx(expected)


def test_filtered_shocks_by_hand_on_a_curve_that_moves_as_one(quotes, settings):
    front = quotes.groupby("date")["price"].first()
    result = curve.run(quotes.assign(price=quotes["date"].map(front)), settings)
    squares = np.log(front).diff().dropna().to_numpy() ** 2
    variance = pd.Series([squares[:25].mean(), *squares]).ewm(alpha=0.04, adjust=False).mean()
    moves = np.log(front).diff(2).to_numpy()[-248:]
    scaled = moves.mean() + (moves - moves.mean()) * np.sqrt(variance.iloc[-1] / variance[-250:-2])
    expected = np.quantile(np.expm1(scaled), 0.99, method="weibull")
    assert result.forecasts.table("filtered", "short")["var"].iloc[-1] == pytest.approx(expected)


def test_margins_blend_two_shortfalls(result):
    table = result.forecasts.table("normal", "short", 0.99)
    further = result.forecasts.table("normal", "short", 0.995)["es"]
    np.testing.assert_allclose(table["margin"], 0.75 * table["es"] + 0.25 * further)
    means = result.coverage.set_index(["method", "side"])["mean"]
    assert means["normal", "short"] == pytest.approx(table["margin"].mean())
    assert means["normal", "short"] > means["normal", "long"]


@pytest.mark.slow
def test_front_margins_exceed_one_year_margins(market):
    margins = market("brent").forecasts.benchmark_margins("normal").loc["2011-08-09"]
    assert (margins["front", "contract"], margins["one_year", "contract"]) == ("2011-09", "2012-09")
    assert margins["front", "long"] > margins["one_year", "long"]


def test_the_chosen_shocks_fill_the_backtest(quotes, settings, result):
    normal = curve.run(quotes, replace(settings, shocks="normal"))
    assert normal.backtest["rate"].tolist() == rates(result, "normal").tolist()
    assert result.backtest["rate"].tolist() == rates(result, "filtered").tolist()


def test_no_result_depends_on_the_unit(quotes, settings, result):
    other = curve.run(quotes.assign(price=quotes["price"] * 1e4), settings)
    np.testing.assert_allclose(other.params, result.params, rtol=1e-5)
    np.testing.assert_allclose(other.forecasts.es, result.forecasts.es, rtol=1e-6)


def test_progress_rises_to_one_and_the_result_pickles(quotes, settings):
    seen = []
    result = curve.run(quotes, settings, lambda done, step: seen.append(done))
    assert seen == sorted(seen)
    assert seen[-1] == 1
    assert pickle.loads(pickle.dumps(result)).backtest.equals(result.backtest)
