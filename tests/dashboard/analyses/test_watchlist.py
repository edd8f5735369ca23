import pandas as pd
import pytest

from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.watchlist import pictures, selection
from dashboard.analyses.watchlist.page import MODEL
from dashboard.workspace.state import load_sample
from engine.data import InputError
from sample_data.catalog import COUNTRY
from tests.dashboard.presenting import all_blocks, analysis_of, assert_presentable, csv_of
from tests.reference import shared_path
from tests.simulated import random_walk


def block(analysis, title):
    (found,) = [each for each in all_blocks(analysis) if getattr(each, "title", "") == title]
    return found


def table(analysis, title):
    found = block(analysis, title)
    return found.frame.set_index(found.frame.columns[0])


def test_each_row_equals_its_own_pages():
    analysis = analysis_of(MODEL, level=0.975, samples="others")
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
    rows = pd.concat([rows, table(analysis_of(MODEL), "Current series")])
    for name in ("Urea (simulated)", "Capital (simulated), Maize", "Northgate (simulated), Maize"):
        assert (
            rows.loc[name, "Alert"]
            == analysis_of(price_outlook.MODEL, series=name).metrics[0].value
        )
    assert lights.loc["Ammonia (simulated)", "Remarks"] == "Sticky, Violation"


def test_a_sample_is_judged_within_its_own_file_and_the_real_ones_come_first():
    analysis = analysis_of(MODEL)
    names = table(analysis_of(MODEL, samples="others"), "Current series").index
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
    assert "1 current series could not be judged." in analysis.details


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
    assert "for “maize” and region north, 3 of the 3 current series are on alert" in north.answer
    assert table(north, "By market")["▲ Alert"].tolist() == [1, 1, 1]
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
    assert "in November 2025 than a year before" in analysis.answer
    assert "no more common than usual" in analysis.answer
    assert "series have stopped reporting" in analysis.full_answer()
    rows = table(analysis, "Current series")
    assert len(rows) > 200
    assert rows["Last price"].notna().all()
    assert rows["Unit"].str.startswith("KES/").all()
    grid = block(analysis, "Commodities by markets")
    cells, *marks = grid.figure.data[:4]
    states = pd.DataFrame(cells["customdata"], cells["y"], cells["x"]).stack()
    for each in marks:
        wanted = states.index[states.str.contains(each["name"], case=False)]
        assert set(zip(each["y"], each["x"], strict=True)) == set(wanted)
    subset = grid.figure.layout["xaxis"]["title"]["text"]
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
    for chart in (
        block(analysis, t) for t in ("Commodities by markets", "Share of series on alert")
    ):
        assert f"price {moves}" in chart.figure.layout["legend"]["title"]["text"]


def test_a_newer_file_does_not_hide_an_older_ones_alerts():
    surging = random_walk(200, "MS")
    surging.iloc[-3:] *= [1.3, 1.7, 2.2]
    files = {"country.csv": csv_of(surging), "world.csv": csv_of(random_walk(212, "MS", seed=1))}
    analysis = analysis_of(MODEL, files)
    assert (analysis.alert, analysis.cautions) == ("alert", ())
    assert "It is country." in analysis.answer
    assert f"last date: country ({surging.index[-1]:%B %Y})" in analysis.full_answer()
    assert table(analysis, "Countries and files").loc["country", "▲ Alert"] == 1


def shared(name, folder):
    return {name: shared_path(name, folder).read_bytes()}


def test_no_added_file_changes_a_countrys_readings_or_its_headline():
    pakistan = shared("wfp_pakistan_hxl.csv", "exports")
    future = {"future.csv": csv_of(random_walk(800, "MS"))}
    others = shared("us_cpi.csv", "data") | shared("oni.csv", "data") | future
    alone, together = analysis_of(MODEL, pakistan), analysis_of(MODEL, pakistan | others)
    rows, more = table(alone, "Current series"), table(together, "Current series")
    assert set(more.index) - set(rows.index) == {"future"}  # and no deflator or climate index
    pd.testing.assert_frame_equal(more.loc[rows.index], rows)
    assert (together.answer, together.alert) == (alone.answer, "alert")


def test_each_country_in_a_table_reads_as_in_a_file_of_its_own():
    (joined,) = shared("two_countries.csv", "faults/markets").values()
    header, *lines = joined.decode().splitlines()
    rows = table(analysis_of(MODEL, {"both.csv": joined}), "Current series")
    for code in ("AAA", "BBB"):
        own = "\n".join([header, *(line for line in lines if line.startswith(code))]).encode()
        alone = analysis_of(MODEL, {"own.csv": own})
        chosen = analysis_of(MODEL, {"both.csv": joined}, country=code)
        assert chosen.answer == alone.answer
        expected = table(alone, "Current series").reset_index(drop=True)
        pd.testing.assert_frame_equal(
            table(chosen, "Current series").reset_index(drop=True), expected
        )
        assert set(table(chosen, "Current series").index) < set(rows.index)


def test_somalias_headline_names_hiraan_and_a_wage_is_no_price_alert():
    analysis = analysis_of(MODEL, shared("wfp_somalia.csv.gz", "markets"))
    assert_presentable(analysis)
    assert analysis.answer.startswith("Food was 4% cheaper in October 2023 than a year before")
    assert "gather in Hiraan" in analysis.answer
    others = table(analysis, "Current series").filter(regex="Wage|Exchange rate", axis=0)
    assert len(others) > 20
    assert others["Alert"].isna().all()
    assert not others["Remarks"].str.contains("dearer").any()


def test_the_home_page_is_the_simulated_country_alone():
    analysis = analysis_of(MODEL)
    assert_presentable(analysis)
    assert "gather in North, led by maize and sorghum" in analysis.answer
    titles = ["Food price index", "Markets, for price rises", "Items", "Current series"]
    assert [each.title for each in analysis.main] == titles
    assert table(analysis, "Current series")["Last date"].nunique() == 1
    (national,) = [each for each in analysis.main[0].figure.data if each["name"] == "National"]
    assert national["y"][-1] == pytest.approx(100 * (1 + analysis.metrics[0].value))


def test_a_filtered_table_claims_only_its_own_series():
    about = block(analysis_of(MODEL, labels={"region": "North"}), "Current series").about
    assert about.startswith("15 series, ")
    assert "region=North" in about


def test_filters_narrow_each_other_and_a_click_finds_few_that_fit():
    datasets = load_sample(COUNTRY).datasets
    offered = selection.narrowed(datasets, None, {"region": "Highlands"})
    assert offered["market"] == ["Highfield (simulated)", "Stonepass (simulated)"]
    assert len(offered["region"]) == 5
    rice = {each.name for each in datasets if each.commodity == "Rice"}
    assert selection.filters_for(rice, datasets) == {"commodity": "Rice"}


def test_a_frozen_price_keeps_its_changes_and_an_old_light_is_not_todays():
    frozen = table(analysis_of(MODEL, shared("frozen_end.csv", "faults")), "Current series").iloc[0]
    assert frozen["1 month"] == 0
    gap = table(analysis_of(MODEL, shared("year_long_gap.csv", "faults")), "Current series").iloc[0]
    assert pd.isna(gap["Volatility"])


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
