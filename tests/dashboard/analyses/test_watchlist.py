import pytest

from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.watchlist.page import MODEL
from tests.dashboard.presenting import analysis_of, assert_presentable, csv_of
from tests.reference import shared_path
from tests.simulated import random_walk


def test_each_row_equals_its_early_warning_page():
    analysis = analysis_of(MODEL, level=0.975)
    assert_presentable(analysis)
    rows = analysis.main[0].frame.set_index("Series")
    for name in ("Urea (simulated)", "Ammonia (simulated)", "Colombo tea (World Bank)"):
        light, _, threshold, _ = analysis_of(cvar.MODEL, series=name, level=0.975).metrics
        assert rows.loc[name, "Light"] == light.value
        assert rows.loc[name, "Next threshold"] == pytest.approx(threshold.value)
    assert rows.loc["Ammonia (simulated)", "Remarks"] == "Sticky, Violation"
    assert rows.loc["US gasoline", "Remarks"] == "Stale"
    assert rows["Remarks"].str.contains("Stale").is_monotonic_increasing


def test_uploads_replace_the_samples_and_a_failure_keeps_its_row():
    files = {"long.csv": csv_of(random_walk(400, "W")), "short.csv": csv_of(random_walk(20, "W"))}
    analysis = analysis_of(MODEL, files)
    assert_presentable(analysis)
    rows = analysis.main[0].frame
    assert list(rows["Series"]) == ["long", "short"]
    assert "too short" in rows["Remarks"].iloc[1]


def test_no_light_at_all_is_not_reported_as_calm():
    analysis = analysis_of(MODEL, {"short.csv": csv_of(random_walk(20, "W"))})
    assert_presentable(analysis)
    assert analysis.tone == "warning"


def test_the_world_bank_workbook_gives_all_its_commodities():
    path = shared_path("world_bank_pink_sheet_2026.xlsx", "exports")
    rows = analysis_of(MODEL, {path.name: path.read_bytes()}).main[0].frame
    assert rows["Light"].notna().sum() == len(rows) == 71
