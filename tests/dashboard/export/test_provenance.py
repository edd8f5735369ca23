"""A download says what gave it, in the screen's words, and opens in a spreadsheet."""

import io
import shutil
import subprocess

import pandas as pd
import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.export.tables import about_sheet, table_csv, with_source, workbook
from dashboard.presentation.blocks import Table
from tests.dashboard.presenting import all_blocks, analysis_of, csv_of
from tests.reference import shared_frame, shared_path, unavailable
from tests.simulated import random_walk


def table(analysis, title):
    return next(b for b in all_blocks(analysis) if isinstance(b, Table) and b.title == title)


def test_deflated_prices_are_exported_as_real_ones_over_the_dates_used():
    files = {
        "palm_oil.csv": csv_of(shared_frame("pink_sheet_2026.csv")["palm_oil"].dropna()),
        "us_cpi.csv": shared_path("us_cpi.csv").read_bytes(),
    }
    chosen = {"deflator": "cpi", "since": "1987-01-01", "until": "2012-12-31", "bootstrap": 19}
    for view in ({"series": "palm_oil"}, {"view": "many", "panel": ("palm_oil",)}):
        about = analysis_of(MODELS["garch-trend"], files, **chosen, **view).main[0].about
        assert about.startswith(
            "palm_oil in real terms (deflated by cpi), 1987-01-01 to 2012-12-01."
        )
        assert "Source: palm_oil.csv; us_cpi.csv." in about


def test_prices_that_the_index_does_not_cover_are_not_claimed():
    prices = random_walk(150, "MS")
    files = {
        "maize.csv": csv_of(prices),
        "index.csv": csv_of(prices[20:120] * 0 + list(range(100, 200))),
    }
    about = analysis_of(MODELS["structural"], files, series="maize", deflator="index").main[0].about
    first, last = prices.index[[20, 119]].strftime("%Y-%m-%d")
    assert f"maize in real terms (deflated by index), {first} to {last}." in about


def test_thresholds_name_their_method_level_and_window():
    about = table(analysis_of(MODELS["cvar"], level=0.99), "Thresholds").about
    assert about.startswith("GARCH-filtered 99% CVaR, on a window of 270 weeks")
    assert "Watch for: Price rises" in about


def test_margin_cash_names_its_quantity_and_horizon():
    files = {"corn.csv": csv_of(random_walk(900))}
    analysis = analysis_of(MODELS["har"], files, side="short", quantity=250, horizon=22)
    cash = analysis.sections[1].build()[0]
    assert "For 250 units, held for 1 month" in table_csv(with_source(cash)).decode()


def test_the_ranking_is_downloaded_in_the_screens_words_and_programs_keep_the_papers():
    ranking = table(analysis_of(MODELS["garch-trend"], view="many", bootstrap=19), "Ranking")
    shown = [row[list(ranking.frame).index("Behaviour")] for row in ranking.text_rows()]
    assert "No trend shown" in shown
    assert list(pd.read_csv(io.BytesIO(table_csv(ranking)))["Behaviour"]) == shown
    assert (
        list(pd.read_excel(io.BytesIO(workbook([ranking])), engine="openpyxl")["Behaviour"])
        == shown
    )
    assert set(ranking.for_programs().frame["Behaviour"]) == {"Stable", "Explosive"}


@pytest.mark.slow
def test_a_workbook_opens_in_libreoffice_with_the_screens_figures(tmp_path):
    if not (office := shutil.which("soffice")):
        unavailable("This test needs LibreOffice Calc on the PATH")
    shown = table(
        analysis_of(MODELS["cvar"], {"=1+1.csv": csv_of(random_walk(400, "W"))}), "Thresholds"
    )
    (tmp_path / "a.xlsx").write_bytes(workbook([shown, about_sheet(shown)]))
    every_sheet_as_shown = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true,,,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", every_sheet_as_shown, "a.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    opened = pd.read_csv(tmp_path / "a-Thresholds.csv", dtype=str).fillna("–")
    on_screen = [[c.lstrip("+").replace("−", "-") for c in row] for row in shown.text_rows()]
    assert list(opened) == list(shown.frame)
    assert opened.replace("-0.0%", "0.0%").to_numpy().tolist() == on_screen
    assert "=1+1, " in (tmp_path / "a-About.csv").read_text(encoding="utf-8")
