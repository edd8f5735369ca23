import pandas as pd
import pytest

from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.watchlist import pictures
from dashboard.analyses.watchlist.page import MODEL
from engine.data import InputError
from tests.dashboard.presenting import all_blocks, analysis_of, assert_presentable, csv_of
from tests.reference import shared_path
from tests.simulated import random_walk


def table(analysis, title):
    (found,) = [each for each in all_blocks(analysis) if getattr(each, "title", "") == title]
    return found.frame.set_index(found.frame.columns[0])


def test_each_row_equals_its_own_pages():
    analysis = analysis_of(MODEL, level=0.975)
    assert_presentable(analysis)
    lights, rows = table(analysis, "Lights"), table(analysis, "Current series")
    for name in ("Urea (simulated)", "Ammonia (simulated)", "Colombo tea (World Bank)"):
        figures = {
            m.key or m.label: m.value
            for m in analysis_of(cvar.MODEL, series=name, level=0.975).metrics
        }
        assert lights.loc[name, "Light"] == rows.loc[name, "Volatility"] == figures["Light"]
        assert lights.loc[name, "Next threshold"] == pytest.approx(
            figures["Next threshold, 97.5% CVaR"]
        )
    for name in ("Urea (simulated)", "Capital (simulated), Maize", "Northgate (simulated), Maize"):
        assert (
            rows.loc[name, "Alert"]
            == analysis_of(price_outlook.MODEL, series=name).metrics[0].value
        )
    assert lights.loc["Ammonia (simulated)", "Remarks"] == "Sticky, Violation"


def test_a_sample_is_judged_within_its_own_file_and_the_real_ones_come_first():
    analysis = analysis_of(MODEL)
    names = table(analysis, "Current series").index
    assert "US gasoline" in names
    assert pd.Series(names.str.contains("simulated")).is_monotonic_increasing
    assert (
        table(analysis, "Series that stopped reporting").index.str.startswith("Old Harbour").all()
    )


def test_uploads_replace_the_samples_and_a_short_one_keeps_its_price():
    prices = random_walk(400, "W")
    analysis = analysis_of(MODEL, {"long.csv": csv_of(prices), "short.csv": csv_of(prices[-6:])})
    assert_presentable(analysis)
    rows = table(analysis, "Current series")
    assert list(rows.index) == ["long", "short"]
    assert "too short" in rows.loc["short", "Remarks"]
    assert rows.loc["short", ["Last price", "1 month"]].equals(
        rows.loc["long", ["Last price", "1 month"]]
    )
    assert "1 current series could not be judged" in analysis.answer


def test_no_reading_at_all_is_not_reported_as_calm():
    analysis = analysis_of(MODEL, {"short.csv": csv_of(random_walk(8, "W"))})
    assert_presentable(analysis)
    assert (analysis.tone, analysis.alert) == ("warning", None)


@pytest.mark.parametrize("others", [slice(-3, None), slice(None, -6)], ids=["short", "stopped"])
def test_a_handful_of_series_give_no_all_clear_for_the_rest(others):
    calm = random_walk(100, "MS", sd=0.005)
    frame = pd.DataFrame(
        {"long": calm} | {f"other {n}": n * calm.iloc[others] for n in range(1, 6)}
    )
    analysis = analysis_of(MODEL, {"a.csv": frame.to_csv(index_label="date").encode()})
    assert analysis.answer.endswith("so this is no all-clear.")
    assert (analysis.tone, analysis.alert) == ("warning", None)


def test_filters_and_groups_follow_the_files_labels():
    north = analysis_of(MODEL, labels={"region": "north"}, search="maize", group_by="market")
    assert_presentable(north)
    assert "for “maize” and region north, 2 of the 2 current series are on alert" in north.answer
    assert table(north, "By market")["▲ Alert"].tolist() == [1, 1]
    with pytest.raises(InputError, match="No series matches “yams”"):
        analysis_of(MODEL, search="yams")


def test_the_world_bank_workbook_gives_all_its_commodities():
    path = shared_path("world_bank_pink_sheet_2026.xlsx", "exports")
    analysis = analysis_of(MODEL, {path.name: path.read_bytes()})
    assert table(analysis, "Lights")["Light"].notna().sum() == 71
    assert table(analysis, "Current series").loc["Urea", ["Alert", "Unit"]].tolist() == [
        "▲ Alert",
        "$/mt",
    ]


def test_kenyas_headline_is_about_its_newest_month():
    path = shared_path("wfp_kenya.csv.gz", "markets")
    analysis = analysis_of(MODEL, {path.name: path.read_bytes()})
    assert analysis.answer.startswith("With prices to November 2025, ")
    assert "series have stopped reporting" in analysis.answer
    rows = table(analysis, "Current series")
    assert len(rows) > 200
    assert rows["Last price"].notna().all()
    assert rows["Unit"].str.startswith("KES/").all()
    assert [each.title for each in analysis.main] == ["Current series", "Commodities by markets"]
    cells, *marks = analysis.main[1].figure.data[:4]
    states = pd.DataFrame(cells["customdata"], cells["y"], cells["x"]).stack()
    for each in marks:
        wanted = states.index[states.str.contains(each["name"], case=False)]
        assert set(zip(each["y"], each["x"], strict=True)) == set(wanted)
    subset = analysis.main[1].figure.layout["xaxis"]["title"]["text"]
    assert subset.startswith(f"Shown are the {len(cells['y'])} of ")


@pytest.mark.parametrize(
    ("months", "left_out", "kind"), [(1, 0, "bar"), (200, 0, "scatter"), (200, 7, "bar")]
)
def test_the_share_on_alert_is_an_outline_only_where_that_hides_no_gap(months, left_out, kind):
    dates = pd.date_range("2000", periods=months, freq="MS").delete(range(50, 50 + left_out))
    readings = {"a": "alert", "b": "watch", "c": "watch", "d": "normal"}
    alerts = pd.concat(
        pd.DataFrame({"series": name, "date": dates, "alert": alert})
        for name, alert in readings.items()
    )
    (chart,) = pictures.shares(alerts, pd.Index(list(readings)), "upper")
    for trace, share in zip(chart.figure.data, (0.25, 0.5), strict=True):
        assert (trace["type"], list(trace["y"])) == (kind, [share] * len(dates))
    assert ("7 months are blank" in chart.caption) == bool(left_out)


@pytest.mark.parametrize(("tail", "moves"), [("upper", "rises"), ("lower", "falls")])
def test_a_saved_picture_says_which_move_it_is_about(tail, moves):
    analysis = analysis_of(MODEL, tail=tail)
    for chart in (analysis.main[-1], *analysis.sections[0].build()):
        assert f"price {moves}" in chart.figure.layout["legend"]["title"]["text"]


def test_a_newer_file_does_not_hide_an_older_ones_alerts():
    surging = random_walk(200, "MS")
    surging.iloc[-3:] *= [1.3, 1.7, 2.2]
    files = {"country.csv": csv_of(surging), "world.csv": csv_of(random_walk(212, "MS", seed=1))}
    (caution,) = analysis_of(MODEL, files).cautions
    assert caution.startswith(f"country.csv ends in {surging.index[-1]:%B %Y}")
    assert "1 series was on alert" in caution
    for narrowed in ({"search": "country"}, {"labels": {"file": "country.csv"}}):
        analysis = analysis_of(MODEL, files, **narrowed)
        assert (analysis.alert, analysis.cautions) == ("alert", ())


@pytest.mark.parametrize(
    "fault", ["frozen_end", "ends_below_zero", "year_long_gap", "daily_then_monthly"]
)
def test_faulty_prices_get_no_all_clear_on_any_page(fault):
    files = {"maize.csv": shared_path(f"{fault}.csv", "faults").read_bytes()}
    for model in (MODEL, cvar.MODEL) + (price_outlook.MODEL,) * (fault != "daily_then_monthly"):
        analysis = analysis_of(model, files)
        assert analysis.cautions
        assert analysis.alert != "normal"
        assert analysis.tone not in ("low", "info")


def test_a_price_below_zero_is_the_last_price_and_is_not_called_normal():
    files = {"power.csv": shared_path("ends_below_zero.csv", "faults").read_bytes()}
    row = table(analysis_of(MODEL, files), "Current series").loc["power"]
    assert row[["Alert", "Volatility"]].isna().all()
    assert row["Last price"] == analysis_of(price_outlook.MODEL, files).metrics[1].value == -48
