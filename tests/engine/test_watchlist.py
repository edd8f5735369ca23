import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from engine import cvar, price_outlook, watchlist
from engine.data import Prices
from engine.watchlist import lights
from tests.reference import shared_frame
from tests.simulated import prices_from, random_walk


def monthly(last_year_scale=0.1, unchanged=0.0, size=200):
    random = np.random.default_rng(0)
    returns = random.normal(0, 0.02, size) * (random.random(size) >= unchanged)
    returns[-12:] = last_year_scale * np.abs(returns[-12:])
    return prices_from(returns, "MS")


SERIES = {
    "short": monthly(size=30),
    "calm": monthly(),
    "ended": monthly(8, size=150),
    "administered": monthly(unchanged=0.7),
    "flat": monthly() * 0 + 5,
    "surging": monthly(8),
    "daily": random_walk(300).set_axis(pd.bdate_range(end="2006-11-15", periods=300)),
}


@pytest.fixture(scope="module")
def result():
    return watchlist.run(SERIES)


def test_worst_first_and_failed_last(result):
    names = result.table.index.tolist()
    assert names[:2] == ["surging", "ended"]
    assert names[-2:] == ["short", "flat"]
    assert result.table.loc[["surging", "ended", "calm"], "status"].tolist() == [
        "high",
        "high",
        "low",
    ]
    assert result.statuses.columns.tolist() == names[:-2]


def test_stale_sticky_and_failed_series_are_marked(result):
    table = result.table
    assert table.index[table["stale"]].tolist() == ["ended", "short"]
    assert table.index[table["sticky"]].tolist() == ["administered"]
    assert "too short" in table.loc["short", "problem"]
    assert "constant" in table.loc["flat", "problem"]
    for note, names in zip(
        result.notes, ["ended and short", "administered", "short and flat"], strict=True
    ):
        assert note.endswith(f"({names}).")
    assert not watchlist.run({"ended": SERIES["ended"]}).table["stale"].any()


@pytest.mark.parametrize("name", ["surging", "daily"])
@pytest.mark.parametrize(
    "settings", [cvar.Settings(), cvar.Settings("two_step", 80, 0.99, "lower", 0.2, 20)]
)
def test_numbers_equal_the_early_warnings(name, settings):
    prices = SERIES[name]
    listed = watchlist.run({name: prices}, settings)
    row, light = listed.table.loc[name], cvar.run(prices, settings)
    size = light if settings.method else cvar.run(prices, cvar.Settings("filtered"))
    last, status = light.forecasts.iloc[-1], light.forecasts["status"]
    assert row["next_threshold"] == pytest.approx(size.next_forecast.var, rel=1e-12)
    assert (row["last_move"], row["last_threshold"]) == (last["return"], last["var"])
    assert (row["last_price"], row["last_date"]) == (prices.iloc[-1], prices.index[-1])
    assert row["violations"] == light.light_violations[-light.settings.status_window :].sum()
    assert (status[row["since"] :] == row["status"]).all()
    assert status.shift()[row["since"]] != row["status"]
    assert listed.statuses[name].equals(status.dropna())


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("outlook_tail", ["upper", "lower"])
def test_alerts_are_of_the_watched_tail_whichever_the_outlook_was_for(tail, outlook_tail):
    prices = random_walk(120, "MS")
    prices.iloc[-2:] *= [0.6, 0.3]
    series = {"falling": prices}
    outlook = price_outlook.run_panel(series, price_outlook.Settings(tail=outlook_tail))
    listed = watchlist.run(series, cvar.Settings(tail=tail), outlooks=[outlook], history=False)
    own = price_outlook.run(prices, price_outlook.Settings(tail=tail)).alerts
    assert own["alert"].iloc[-1] == {"upper": "normal", "lower": "alert"}[tail]
    assert list(listed.alerts) == ["series", "date", "alert"]
    assert listed.alerts["alert"].tolist() == own["alert"].dropna().tolist()
    row = listed.table.loc["falling"].rename({"alert_horizon": "horizon", "alert_move": "move"})
    names = [side + name for side in ("", "opposite_") for name in ("alert", "horizon", "move")]
    assert row[names].tolist() == own[names].iloc[-1].tolist()


@pytest.mark.parametrize(
    "make_executor",
    [
        lambda: ThreadPoolExecutor(1),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["thread", "process"],
)
def test_any_executor_gives_the_same_and_is_left_running(result, make_executor):
    shares = []
    with make_executor() as executor:
        other = watchlist.run(
            SERIES, progress=lambda done, _: shares.append(done), executor=executor
        )
        assert executor.submit(abs, -1).result() == 1
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(other)).table, result.table)
    assert shares[-1] == 1


def test_an_interrupted_run_drops_the_series_not_yet_begun(monkeypatch):
    begun, read = [], lights.read_with_history
    monkeypatch.setattr(lights, "read_with_history", lambda *given: begun.append(1) or read(*given))
    monkeypatch.setattr(lights, "_PRICES_A_TASK", 1)
    series = dict.fromkeys(map(str, range(200)), monthly())
    outlooks = [price_outlook.run_panel({"0": monthly()})]

    def interrupt(*_):
        raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as executor, pytest.raises(KeyboardInterrupt):
        watchlist.run(series, cvar.Settings(), interrupt, executor, outlooks=outlooks)
    assert 0 < len(begun) < 100


def test_progress_counts_the_series_as_they_are_done(monkeypatch):
    monkeypatch.setattr(lights, "_PRICES_A_TASK", 1)
    shares = []
    watchlist.run(SERIES, progress=lambda done, _: shares.append(done))
    assert shares == pytest.approx(np.arange(1, 8) / 7)


@pytest.mark.parametrize("method", [None, "two_step_corrected", "filtered"])
def test_series_that_are_fitted_together_read_as_each_does_alone(method):
    series = SERIES | {str(size): random_walk(size, "MS", size) for size in (75, 90, 133, 171)}
    settings = cvar.Settings(method, 60, 0.99)
    together = watchlist.run(series, settings)
    for name, prices in series.items():
        alone = watchlist.run({name: prices}, settings)
        expected = alone.table.drop(columns="stale")
        found = together.table.loc[[name], expected.columns]
        pd.testing.assert_frame_equal(found, expected, check_exact=True)
        assert together.series_notes[name] == alone.series_notes[name]
        if name in alone.statuses:
            assert together.statuses[name].dropna().equals(alone.statuses[name])


def test_a_price_alert_comes_first_however_short_the_series():
    doubled = monthly().iloc[-15:] * np.append(np.ones(14), 1.9)
    table = watchlist.run(SERIES | {"doubled": doubled}).table
    assert set(table.index[:2]) == {"doubled", "surging"}
    row = table.loc["doubled"]
    assert (row["alert"], row["last_price"]) == ("alert", doubled.iloc[-1])
    assert row["change_12"] == pytest.approx(doubled.iloc[-1] / doubled.iloc[-13] - 1)
    assert "constant" in table.loc["flat", "alert_problem"]


def test_changes_go_by_the_calendar_and_a_missing_month_gives_none():
    gappy = pd.Series([8.0, 10.0], pd.to_datetime(["2024-02-15", "2024-05-15"]))
    daily = random_walk(400)[:"1991-07-08"]
    table = watchlist.run({"gappy": gappy, "daily": daily, "one": gappy[-1:]}).table
    assert table.loc["gappy", ["change_1", "change_3"]].tolist() == pytest.approx(
        [np.nan, 0.25], nan_ok=True
    )
    # 8 June 1991 was a Saturday.
    assert table.loc["daily", "change_1"] == pytest.approx(daily.iloc[-1] / daily["1991-06-07"] - 1)
    assert (table.loc["one", "last_price"], table.loc["one", "stale"]) == (10, False)


def test_a_window_that_leaves_no_light_keeps_the_thresholds():
    row = watchlist.run({"calm": SERIES["calm"]}, cvar.Settings(window=195)).table.loc["calm"]
    assert "no light yet" in row["problem"]
    assert np.isfinite(row["next_threshold"])


def test_an_empty_list_has_the_same_columns(result):
    assert watchlist.run({}).table.dtypes.equals(result.table.dtypes)


def test_the_world_banks_71_commodities():
    table = watchlist.run(dict(shared_frame("pink_sheet_2026.csv").items())).table
    assert table["status"].notna().sum() == np.isfinite(table["next_threshold"]).sum() == 71
    assert set(table.index[table["stale"]]) == {"barley", "sorghum", "shrimps_mexican"}
    assert table.loc["phosphate_rock", "sticky"]


@pytest.mark.parametrize("settings", [cvar.Settings(), cvar.Settings("filtered", 80, tail="lower")])
def test_the_latest_lights_alone_are_those_of_the_whole_history(settings):
    columns = ["status", "opposite_status", "violations", "p_value", "problem", "alert"]
    whole, latest = (
        watchlist.run(SERIES, settings, history=h).table[columns] for h in (True, False)
    )
    assert whole["status"].notna().sum() == 5
    pd.testing.assert_frame_equal(latest, whole, check_like=True)


def test_alerts_that_last_or_are_shared_come_before_a_larger_lone_jump():
    calm = monthly().iloc[-60:]

    def rising(*last):
        return calm * np.append(np.ones(60 - len(last)), last)

    series = {"lone": rising(1.9), "lasting": rising(1.4, 1.6), "calm": calm, "too": calm}
    series |= {"shared": rising(1.5), "shared too": rising(1.5)}
    groups = {
        name: "rice" if "shared" in name else "maize"
        for name in ("lone", "calm", "too", "shared", "shared too")
    }
    table = watchlist.run(series, groups=groups, history=False).table
    assert table["alert"].iloc[:4].tolist() == ["alert"] * 4
    assert table.index[3] == "lone"
    assert set(table.index[table["is_new"]]) == {"lone", "shared", "shared too"}
    assert set(table.index[table["is_shared"]]) == {"shared", "shared too"}


def test_a_country_goes_stale_against_its_own_newest_date_whatever_the_currency():
    def of(prices, country, unit):
        return Prices(prices, "monthly", unit=unit, country=country)

    series = {
        "new": of(monthly(), "A", "KES/kg"),
        "old money": of(monthly()[:150], "A", "USD/kg"),
        "old country": of(monthly()[:150], "B", "SOS/kg"),
    }
    table = watchlist.run(series, history=False).table
    assert table.index[table["stale"]].tolist() == ["old money"]
