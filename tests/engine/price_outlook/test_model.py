import doctest
import pickle

import numpy as np
import pandas as pd
import pytest

from engine import price_outlook
from engine.data import InputError
from engine.price_outlook import Settings, model, refit
from engine.price_outlook.coefficients import read_coefficients, shipped_coefficients
from engine.price_outlook.ranges import Origins, Ranges
from tests.simulated import prices_from, random_walk

CALM = random_walk(120, "MS", sd=0.03)
LIT = ["watch", "alert"]


def ending_with(*moves):
    return prices_from([*np.diff(np.log(CALM)), *moves], "MS")


def test_the_frames_have_their_columns_and_the_quantiles_never_cross():
    quantiles = (0.01, 0.05, 0.45, 0.5, 0.55, 0.95, 0.99)
    result = price_outlook.run(CALM, Settings((2, 12), quantiles))
    forecasts = result.forecasts
    assert list(forecasts) == ["date", "horizon", "quantile", "forecast", "realized"]
    assert forecasts["date"].iloc[0] == CALM.index[2]
    assert (np.diff(forecasts["forecast"].to_numpy().reshape(-1, 7)) > 0).all()
    first = forecasts.iloc[0]
    assert (first["horizon"], first["realized"]) == (2, CALM.iloc[4])
    assert result.alerts["alert"].notna().tolist() == [False] * 3 + [True] * 117
    assert result.outlook["horizon"].unique().tolist() == list(range(1, 13))
    assert result.cautions == ()
    assert pickle.loads(pickle.dumps(result)).alerts.equals(result.alerts)


@pytest.mark.parametrize(("tail", "sign"), [("upper", 1), ("lower", -1)])
def test_a_surge_is_an_alert_with_its_horizon_and_move(tail, sign):
    surging = ending_with(*[sign * 0.12] * 3)
    last = price_outlook.run(surging, Settings(tail=tail)).alerts.iloc[-1]
    assert (last["alert"], last["opposite_alert"]) == ("alert", "normal")
    assert last["move"] == pytest.approx(surging.iloc[-1] / surging.iloc[-1 - last["horizon"]] - 1)
    assert sign * last["move"] > sign * last["bound"] > 0


def test_a_small_rise_in_a_very_calm_price_is_no_alert():
    prices = prices_from([*np.random.default_rng(0).normal(0, 0.001, 60), 0.07], "MS")
    last = price_outlook.run(prices).alerts.iloc[-1]
    assert last["move"] > last["bound"]
    assert last["alert"] == "normal"


def test_the_alert_does_not_depend_on_what_is_shown():
    surging = ending_with(0.2, 0.1)
    shown = price_outlook.run(surging, Settings((2,), (0.6,))).alerts
    pd.testing.assert_frame_equal(shown, price_outlook.run(surging).alerts)


def test_after_a_gap_the_latest_price_within_a_year_is_the_one_to_judge_against():
    def resumed(months):
        start = CALM.drop(CALM.index[-12:-1])
        date = CALM.index[-1] + pd.DateOffset(months=months)
        return price_outlook.run(pd.concat([start, pd.Series([3 * CALM.iloc[-1]], [date])])).alerts

    assert resumed(8).iloc[-1][["alert", "horizon"]].tolist() == ["alert", 8]
    assert pd.isna(resumed(13)["alert"].iloc[-1])


@pytest.mark.parametrize(
    ("prices", "kind"),
    [
        (CALM.iloc[:3], "too short"),
        (CALM.drop(CALM.index[-14:-1]), "gap"),
        (CALM.where(CALM.index < CALM.index[-1], 0), "not positive"),
        (random_walk(700).pipe(lambda p: p.where(p.index < p.index[-1], -48)), "not positive"),
    ],
)
def test_a_last_price_without_a_reading_has_a_reason_and_still_a_range(prices, kind):
    panel = price_outlook.run_panel({"a": prices, "b": CALM})
    result = panel.of("a")
    assert (result.alert, result.reason.kind) == (None, kind)
    assert panel.reasons == {"a": result.reason}
    assert result.outlook["forecast"].notna().all()
    assert (panel.of("b").alert, panel.of("b").reason) == ("normal", "")


@pytest.mark.parametrize("month", [2, 6, 11])
def test_a_regular_harvest_rise_is_seldom_lit_from_the_sixth_year(month):
    lit = []
    for seed in range(8):
        prices = random_walk(180, "MS", seed, sd=0.03)
        prices *= np.where((prices.index.month - month) % 12 < 4, 1.35, 1)
        alerts = price_outlook.run(prices).alerts["alert"].iloc[60:]
        lit += alerts[alerts.index.month == month].isin(LIT).tolist()
    assert len(lit) == 80
    assert np.mean(lit) <= 0.15


def test_daily_prices_give_each_months_last_and_a_running_month_is_provisional():
    daily = random_walk(700)[:"1992-08-12"]
    result = price_outlook.run(daily)
    monthly = price_outlook.run(daily.resample("MS").last())
    pd.testing.assert_frame_equal(result.forecasts, monthly.forecasts)
    assert "1992-08-12, so that month's reading is provisional" in result.notes[-1]
    assert "provisional" not in price_outlook.run(daily[:"1992-07-31"]).notes[-1]


@pytest.mark.parametrize(
    ("prices", "reason"),
    [
        (CALM.iloc[:2], "too short: it has prices in 2 months"),
        (random_walk(30), "too short: it has prices in 2 months"),
        (CALM * 0 + 4, "constant at 4"),
        (random_walk(40, "QS"), "are quarterly"),
        (random_walk(40, "YS"), "are annual"),
        (CALM.iloc[:0], "only 0 prices"),
        (CALM.reset_index(drop=True), "no dates"),
    ],
)
def test_a_series_that_cannot_be_judged_gets_a_reason_and_stops_no_file(prices, reason):
    with pytest.raises(InputError, match=reason):
        price_outlook.run(prices)
    panel = price_outlook.run_panel({"bad": prices, "good": CALM})
    assert reason in panel.problems["bad"]
    assert panel.reasons == panel.problems
    assert "bad" in panel.notes[0]
    assert set(panel.alerts["series"]) == set(panel.forecasts["series"]) == {"good"}


def test_an_empty_file_has_the_same_columns():
    empty, one = price_outlook.run_panel({}), price_outlook.run_panel({"a": CALM})
    assert empty.alerts.empty
    assert empty.alerts.dtypes.equals(one.alerts.dtypes)


@pytest.mark.parametrize(
    "choices", [{"horizons": (13,)}, {"horizons": ()}, {"quantiles": (1.0,)}, {"tail": "both"}]
)
def test_bad_settings(choices):
    with pytest.raises(InputError):
        Settings(**choices)


def test_without_groups_each_series_is_judged_as_if_alone(country):
    series, groups = country
    alone = price_outlook.run(series["maize 1"]).forecasts
    pd.testing.assert_frame_equal(price_outlook.run_panel(series).of("maize 1").forecasts, alone)
    informed = price_outlook.run_panel(series, groups=groups)
    rows = informed.forecasts[informed.forecasts["series"] == "maize 1"]
    assert np.allclose(rows["forecast"], informed.of("maize 1").forecasts["forecast"])
    assert not np.allclose(rows["forecast"], alone["forecast"])


def test_a_market_that_lags_the_others_is_expected_to_follow(country):
    series, groups = country
    end = series["maize 0"].index[-1]
    jumped = {
        n: p.where(p.index < end, p * 1.15) if n != "maize 0" else p for n, p in series.items()
    }

    def middle(file):
        outlook = price_outlook.run_panel(file, groups=groups).of("maize 0").outlook
        return outlook.query("horizon == 3 and quantile == 0.5")["forecast"].item()

    assert middle(jumped) > 1.02 * middle(series)


@pytest.mark.parametrize("change", ["moved", "cut"])
def test_later_prices_leave_every_earlier_reading_unchanged(country, change):
    """When cut, one market is too short to be judged, and must still inform the others."""
    series, groups = country
    cut, rng = pd.Timestamp("1995-07-01"), np.random.default_rng(1)
    changed = {
        name: prices[:cut]
        if change == "cut"
        else prices.where(prices.index <= cut, prices * rng.lognormal(0.3, 0.2, len(prices)))
        for name, prices in series.items()
    }
    panels = [price_outlook.run_panel(each, groups=groups) for each in (series, changed)]
    for frame in ("forecasts", "alerts"):
        before, after = (
            getattr(each, frame)
            .query("date <= @cut and series != 'maize late'", local_dict={"cut": cut})
            .drop(columns="realized", errors="ignore")
            .reset_index(drop=True)
            for each in panels
        )
        assert len(before) > 500
        pd.testing.assert_frame_equal(before, after, rtol=1e-10)


def test_nothing_depends_on_any_series_unit(country):
    series, groups = country
    units = dict(zip(series, np.geomspace(1e-4, 1e6, len(series)), strict=True))
    one = price_outlook.run_panel(series, groups=groups)
    other = price_outlook.run_panel({n: p * units[n] for n, p in series.items()}, groups=groups)
    scale = one.forecasts["series"].map(units)
    assert np.allclose(other.forecasts["forecast"] / scale, one.forecasts["forecast"], rtol=1e-9)
    pd.testing.assert_frame_equal(*(each.alerts.drop(columns="price") for each in (one, other)))


def test_a_short_series_quotes_its_files_record(country):
    series, groups = country
    record = price_outlook.run_panel(series, groups=groups).of("maize 1").backtest
    quoted = record[record["answers"]].set_index("horizon")["basis"]
    assert quoted.to_dict() == {1: "series", 3: "series", 6: "file", 12: "file"}
    assert set(price_outlook.run(CALM).backtest["basis"]) == {"series"}


def test_a_random_walk_is_not_said_to_be_beaten():
    walks = {seed: random_walk(240, "MS", seed, sd=0.05) for seed in range(20)}
    record = price_outlook.run_panel(walks).of(0).backtest.query("basis == 'file'")
    assert len(record) == 4
    assert not record["beats_random_walk"].any()


def test_a_budget_is_under_the_sum_of_its_months_bounds():
    result = price_outlook.run(CALM)
    budget = result.budgets.query("horizon == 6").set_index("date")
    bounds = result.outlook.query("quantile == 0.95 and horizon <= 6")["forecast"]
    assert CALM.iloc[-1] < budget["budget"].iloc[-1] < bounds.mean()
    assert budget["realized"].iloc[0] == pytest.approx(CALM.iloc[3:9].mean())


def test_a_frozen_end_is_a_caution_and_keeps_its_months():
    result = price_outlook.run(ending_with(*[0] * 14))
    assert result.cautions[0].startswith("The price has not moved since 1999-12-01")
    assert len(result.alerts) == 134


def test_the_refit_command_writes_a_file_like_the_shipped_one(tmp_path, capsys):
    rng = np.random.default_rng(0)
    rows = [
        (date, f"Market {market}", "Maize", price)
        for market in range(12)
        for date, price in prices_from(rng.laplace(0, 0.03, 119), "MS").items()
    ]
    pd.DataFrame(rows, columns=["date", "market", "commodity", "price"]).to_csv(
        tmp_path / "a.csv", index=False
    )
    refit.main([str(tmp_path / "a.csv"), "--output", str(tmp_path / "out.csv")])
    fitted = pd.read_csv(tmp_path / "out.csv", comment="#", index_col=[0, 1, 2, 3]).sort_index()
    for key, shipped in shipped_coefficients().items():
        assert set(fitted.loc[key].index) == set(shipped.index)
    # A Laplace shock passes ln 10 of its mean sizes one time in twenty.
    origins = Origins.of(refit.prepared_file(tmp_path / "a.csv").months)
    bounds = Ranges(origins, read_coefficients(tmp_path / "out.csv")).log_bounds("price", 1, [0.95])
    assert np.median(bounds[origins.months.count > 12]) == pytest.approx(0.03 * 2.3, rel=0.1)
    with pytest.raises(SystemExit, match="only 741 past forecasts"):
        refit.main(["sample_data/us_core_cpi.csv", "--output", str(tmp_path / "out.csv")])


def test_the_docstrings_examples_hold():
    failed, attempted = doctest.testmod(model)
    assert attempted > 0 == failed


def test_watching_the_other_tail_gives_that_tails_run():
    prices = random_walk(150, "MS")
    fresh = price_outlook.run(prices, price_outlook.Settings(tail="lower"))
    turned = price_outlook.run(prices).watching("lower")
    assert turned.settings == fresh.settings
    for name in ("alerts", "forecasts", "outlook", "budgets", "backtest", "season"):
        pd.testing.assert_frame_equal(getattr(turned, name), getattr(fresh, name))
