import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from engine import har
from engine.backtest import diebold_mariano, pinball_loss
from engine.errors import InputError
from engine.garch import filter_garch, fit_garch
from engine.har.history import prepare
from engine.har.quantile_regression import _by_linear_program
from engine.har.result import MODELS
from engine.har.rivals import garch_path
from tests.reference import shared_frame
from tests.simulated import prices_from, random_walk

KEYS = ["date", "horizon", "model", "quantile"]

pytestmark = pytest.mark.filterwarnings("error")


def made_on(result, date, horizon, model):
    table = result.forecasts
    rows = (table["date"] == date) & (table["horizon"] == horizon) & (table["model"] == model)
    return table[rows].set_index("quantile")["forecast"]


def by_hand(closes, horizon):
    """The regressors and the target, written out in pandas."""
    variance = 252 * np.log(closes).diff() ** 2
    daily = np.sqrt(variance)
    columns = {"constant": 1.0, "daily": daily, "weekly": daily.rolling(5).mean()}
    design = pd.DataFrame(columns | {"monthly": daily.rolling(22).mean()}).dropna()
    trailing = np.sqrt(variance.rolling(horizon, min_periods=1).mean())
    return design, trailing.shift(-horizon)[design.index], trailing[design.index]


def assert_sound(result):
    table = result.forecasts
    values = table["forecast"].to_numpy().reshape(-1, len(result.settings.quantiles))
    assert not table.duplicated(KEYS).any()
    assert np.isfinite(values).all()
    assert (values > 0).all()
    assert (np.diff(values, axis=1) >= 0).all()


@pytest.mark.parametrize("window", [None, 600])
def test_forecasts_match_the_method_written_out(window):
    closes, horizon = random_walk(1000), 22
    result = har.run(closes, har.Settings(horizons=(horizon,), window=window))
    design, target, trailing = by_hand(closes, horizon)
    today = 900
    date, known = design.index[today], today - horizon + 1
    rows = slice(known - window if window else 0, known)
    quantiles = list(result.settings.quantiles)
    past, outcomes = design[rows].to_numpy(), target[rows].to_numpy()

    plain = np.array([design.loc[date] @ _by_linear_program(past, outcomes, q) for q in quantiles])
    n = len(past) / horizon
    in_logs = np.log(np.maximum(past[:, 1:], prepare(closes, result.settings).floor[rows, None]))
    s = np.sqrt(sm.OLS(np.log(outcomes), sm.add_constant(in_logs)).fit().scale)
    gap = stats.t.ppf(quantiles, n - 1) * np.sqrt((n + 1) / (n - 1)) - stats.norm.ppf(quantiles)

    def least_squares(row):
        stop = max(row - horizon + 1, 500)
        part = slice(max(stop - window, 0) if window else 0, stop)
        return design.iloc[row] @ np.linalg.lstsq(design[part], target[part])[0]

    points = pd.Series([least_squares(row) for row in range(today + 1)], design.index[: today + 1])
    expected = {
        "har_qr": plain,
        "har_qr_widened": plain * np.exp(s * gap),
        "historical": np.quantile(outcomes, quantiles),
        "trailing": trailing[date] * np.quantile((target / trailing)[rows], quantiles),
        "har_ols": points[date] * np.quantile((target / points)[rows], quantiles),
    }
    for model, values in expected.items():
        assert made_on(result, date, horizon, model).to_numpy() == pytest.approx(values), model
    realized = result.forecasts.groupby("date")["realized"].first()
    assert realized.index[0] == design.index[500 + horizon - 1]
    assert realized.to_numpy() == pytest.approx(target[realized.index].to_numpy(), nan_ok=True)
    assert realized.isna().sum() == horizon


def test_garch_is_filtered_between_refits_and_iterated_ahead(bars):
    changes = np.log(bars["close"]).diff().dropna()
    returns = changes.to_numpy()
    refit, today = 521 + 2 * 66, 521 + 2 * 66 + 40
    model = fit_garch(returns[: refit + 1])
    ahead = [filter_garch(model, returns[: today + 1])[1][-1]]
    for _ in range(65):
        ahead.append(model.constant + (model.clustering + model.persistence) * ahead[-1])
    found = garch_path(changes, har.Settings()).volatility(66)[today - 21]
    assert found == pytest.approx(np.sqrt(252 * np.mean(ahead)), rel=1e-4)


@pytest.mark.parametrize("window", [None, 300])
def test_later_prices_leave_earlier_forecasts_unchanged(bars, climate, window):
    settings, today = har.Settings(window=window), bars.index[950]
    changed = bars.copy()
    later = changed.index > today
    changed[later] *= np.exp(np.random.default_rng(0).normal(0, 0.1, (later.sum(), 4)))
    first, second, cut = (
        har.run(data, settings, climate=climate).forecasts for data in (bars, changed, bars[:today])
    )

    def known(table):
        return table.loc[table["date"] <= today, [*KEYS, "forecast"]].reset_index(drop=True)

    assert known(first).groupby(["horizon", "model"]).ngroups == 6 * len(MODELS)
    pd.testing.assert_frame_equal(known(first), known(second), check_exact=True)
    pd.testing.assert_frame_equal(known(first), known(cut), check_exact=True)
    tomorrow = first["date"] == bars.index[951]
    assert not np.allclose(first.loc[tomorrow, "forecast"], second.loc[tomorrow, "forecast"])


@pytest.mark.parametrize("window", [None, 300])
@pytest.mark.parametrize("estimator", ["yang_zhang", "close"])
def test_outlook_is_the_last_forecast_of_run(bars, climate, estimator, window):
    settings = har.Settings(estimator, quantiles=(0.1, 0.9), window=window)
    today = har.outlook(bars, settings, climate)
    table = har.run(bars, settings, climate=climate).forecasts
    last = table[(table["date"] == today.date) & table["model"].isin(MODELS[:3])]
    assert len(last) == 6 * 3 * 2
    assert today.forecasts.to_numpy().tolist() == last[today.forecasts.columns].to_numpy().tolist()
    assert (today.date, today.price) == (bars.index[-1], bars["close"].iloc[-1])


def test_price_range_is_lognormal(bars):
    today = har.outlook(bars, har.Settings(horizons=(63,)))
    expected = stats.lognorm.interval(0.95, 0.4 * 0.5, scale=today.price)
    assert today.price_range(0.4, 63) == pytest.approx(expected)


def test_the_unit_of_the_price_does_not_matter(bars):
    first, second = (har.run(bars * unit).forecasts for unit in (1, 1e-6 / 3))
    tolerance = np.where(first["model"] == "garch", 1e-2, 1e-8)  # its optimiser stops early
    assert (np.abs(first["forecast"] / second["forecast"] - 1) < tolerance).all()


@pytest.fixture(scope="module")
def result(long_bars):
    return har.run(long_bars, har.Settings(horizons=(1, 22, 252)))


def test_quantiles_are_positive_and_never_cross(result):
    assert_sound(result)
    assert any("Sorted crossing quantiles" in note for note in result.notes)


def test_simulated_bars_are_covered_and_beat_history(result):
    scores = result.scores.set_index(["model", "horizon", "quantile"]).sort_index()
    daily = scores.loc["har_qr", 1]
    assert daily["exceedance_rate"].to_numpy() == pytest.approx(1 - daily.index, abs=0.025)
    assert (daily["skill"] > 0).all()
    verdicts = result.verdicts.set_index(["model", "horizon"])["verdict"]
    assert verdicts["historical", 1] == "worse"


def test_widening_moves_the_tails_out_and_more_at_long_horizons(result):
    wide = result.forecasts.pivot(
        index=["horizon", "quantile", "date"], columns="model", values="forecast"
    )
    ratio = (wide["har_qr_widened"] / wide["har_qr"]).groupby(["horizon", "quantile"]).median()
    assert 1 < ratio[1, 0.95] < ratio[22, 0.95] < ratio[252, 0.95]
    assert 1 > ratio[1, 0.05] > ratio[22, 0.05] > ratio[252, 0.05]
    assert ratio[252, 0.5] == pytest.approx(1)


def test_a_long_upper_bound_is_at_least_lognormal(bars):
    closes = bars["close"]
    result = har.run(closes, har.Settings(horizons=(252,), quantiles=(0.5, 0.95)))
    design, target, _ = by_hand(closes, 252)
    logs = np.log(np.maximum(design.iloc[:, 1:], prepare(closes, result.settings).floor[:, None]))
    binding = 0
    for today in range(760, len(design), 40):
        rows, date = slice(today - 251), design.index[today]
        s = np.sqrt(sm.OLS(np.log(target[rows]), sm.add_constant(logs[rows])).fit().scale)
        n = max(3, (today - 251) / 252)
        limit = stats.t.ppf(0.95, n - 1) * np.sqrt((n + 1) / (n - 1))
        median, bound = made_on(result, date, 252, "har_qr")
        moved, lognormal = bound * np.exp(s * (limit - 1.6448536)), median * np.exp(s * limit)
        found = made_on(result, date, 252, "har_qr_widened")[0.95]
        assert found == pytest.approx(max(moved, lognormal))
        binding += lognormal > moved
    assert binding


def test_a_stale_spell_does_not_blow_up_later_bands():
    returns = np.random.default_rng(0).normal(0, 0.3 / np.sqrt(252), 2500)
    returns[800:950] = 0
    today = har.outlook(prices_from(returns), har.Settings(horizons=(66,), quantiles=(0.95,)))
    assert today.forecasts["forecast"].between(0.3, 0.45).all()


def test_scores_follow_from_the_forecasts(result):
    table = result.forecasts.query("horizon == 22 and quantile == 0.95").dropna()
    own, historical = (table[table["model"] == name] for name in ("garch", "historical"))
    loss, other = (pinball_loss(t["realized"], t["forecast"], 0.95) for t in (own, historical))
    row = result.scores.set_index(["horizon", "model", "quantile"]).loc[22, "garch", 0.95]
    assert row["observations"] == len(own)
    assert row["independent_periods"] == len(own) // 22
    assert row["exceedance_rate"] == pytest.approx((own["realized"] > own["forecast"]).mean())
    assert row["pinball_loss"] == pytest.approx(loss.mean())
    assert row["skill"] == pytest.approx(1 - loss.mean() / other.mean())
    assert row["dm_p_value"] == pytest.approx(diebold_mariano(loss, other, 22).p_value)


def test_coverage_is_tested_on_independent_periods_in_either_tail(result):
    rows = result.scores.query("horizon == 22 and model == 'historical'")
    for row in rows.itertuples():
        periods = row.independent_periods
        above = round(periods * row.exceedance_rate)
        fitted, promised = stats.binom.logpmf(above, periods, [above / periods, 1 - row.quantile])
        assert row.coverage_p_value == pytest.approx(stats.chi2.sf(2 * (fitted - promised), 1))
    assert len(rows) == 5


def test_a_result_pickles(result):
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).scores, result.scores)


def test_progress_rises_to_one(bars):
    done = []
    har.run(bars, har.Settings(horizons=(1, 5)), lambda share, step: done.append(share))
    assert done == sorted(done)
    assert (done[0], done[-1]) == (0, 1)


@pytest.mark.slow
def test_real_bars_meet_the_coverage_and_skill_targets():
    settings = har.Settings(horizons=(1, 22, 66, 252), quantiles=(0.95,))
    files = ["cocoa", "coffee", "corn", "gold", "wti"]
    scores = pd.concat(har.run(shared_frame(f"{f}_bars.csv"), settings).scores for f in files)
    mean = scores.groupby(["model", "horizon"]).mean()
    for model in ("har_qr", "har_qr_widened"):
        assert mean.loc[model].loc[[1, 22], "exceedance_rate"].between(0.035, 0.075).all()
        assert (mean.loc[model].loc[[1, 22, 66], "skill"] >= 0.15).all()
    assert mean.loc[("har_qr_widened", 252), "exceedance_rate"] <= 0.08


def test_closes_alone_say_which_estimator_was_used(bars):
    today = har.outlook(bars["close"])
    assert today.settings.estimator == "close"
    assert any("close to close" in note for note in today.notes)
    pd.testing.assert_frame_equal(
        today.forecasts, har.outlook(bars, har.Settings("close")).forecasts
    )


@pytest.mark.parametrize("window", [None, 250])
@pytest.mark.parametrize(
    ("still", "words"),
    [
        (slice(0, 700), "could not be fitted"),
        (slice(600, None), "has not moved in the last 499 days"),
        (np.random.default_rng(0).random(1099) < 0.9, "did not move on"),
    ],
)
def test_stale_prices_are_survived_and_named(still, words, window, climate):
    returns = np.random.default_rng(1).normal(0, 0.02, 1099)
    returns[still] = 0
    closes = prices_from(returns, start="2003-01-01")
    result = har.run(closes, har.Settings(horizons=(1, 66), window=window), climate=climate)
    assert_sound(result)
    assert any(words in note for note in result.notes)


def test_horizons_that_do_not_fit_are_left_out(bars):
    result = har.run(bars[:588])
    assert result.settings.horizons == (1, 5, 22, 66)
    assert any("126 and 252 days" in note and "648 daily" in note for note in result.notes)
    assert any("horizon of 66 days the fit rests on fewer than 10" in n for n in result.notes)
    assert 66 not in result.scores["horizon"].to_numpy()  # forecast today, with no outcome yet
    assert set(result.verdicts.query("horizon >= 22")["verdict"]) == {"too_short"}


def test_the_shortest_history_gives_one_forecast(bars):
    result = har.run(bars[:523])
    assert result.forecasts["date"].unique().tolist() == [bars.index[522]]
    assert result.scores.empty


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda b: b[:560], r"needs 774 daily prices.*2003-01-02.*horizons of 1, 5 and 22 days"),
        (lambda b: b[:519], "too short.*rolling window of 250"),
        (lambda b: b[:10], "too short.*upload a longer history"),
        (lambda b: b.resample("W").last(), r"weekly \(2003-01-05 to"),
        (lambda b: b["close"].resample("MS").last(), "monthly"),
        (lambda b: b.set_axis(pd.date_range("2020", periods=len(b), freq="h")), "several prices"),
        (lambda b: pd.concat([b, b[:1]]), "several prices for 2003-01-02"),
        (lambda b: b * 0 + 5, "constant"),
        (lambda b: -b, "zero or negative, starting on 2003-01-02"),
        (lambda b: b[:0], "only 0 prices"),
        (lambda b: b.drop(columns="close"), "column named close"),
        (lambda b: b.reset_index(drop=True), "no dates"),
        (lambda b: b.assign(close="n/a"), "text"),
        (lambda b: b.to_numpy(), "DataFrame"),
    ],
)
def test_bad_input_is_explained(bars, change, message):
    with pytest.raises(InputError, match=message):
        har.run(change(bars), har.Settings(horizons=(252,)))


def test_an_estimator_that_sees_nothing_is_refused(bars):
    ends = bars[["open", "close"]].assign(open=bars["close"].shift().bfill() + 0.5)
    straight = ends.assign(high=ends.max(axis=1), low=ends.min(axis=1))
    with pytest.raises(InputError, match="Rogers–Satchell estimator is zero"):
        har.outlook(straight, har.Settings("rogers_satchell"))


@pytest.mark.parametrize(
    "choice",
    [
        {"estimator": "garman_klass"},
        {"horizons": ()},
        {"horizons": 22},
        {"horizons": (0,)},
        {"horizons": (1.5,)},
        {"quantiles": (95,)},
        {"quantiles": (np.nan,)},
        {"window": 20},
    ],
)
def test_bad_settings_are_refused(choice):
    with pytest.raises(InputError):
        har.Settings(**choice)


def test_settings_are_put_in_order_and_hash():
    untidy = har.Settings(horizons=[22, 1, 22], quantiles=np.array([0.9, 0.1]))
    assert {untidy} == {har.Settings(horizons=(1, 22), quantiles=(0.1, 0.9))}
