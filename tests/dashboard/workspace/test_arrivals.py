import io
import zipfile

import pandas as pd
import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.cli import main
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.arrivals import take_upload
from dashboard.workspace.project import project_bytes
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from sample_data.catalog import COUNTRY
from tests.dashboard.presenting import compute, csv_of
from tests.simulated import random_walk

DECEMBER = COUNTRY.path.read_bytes().replace(b" (simulated)", b"")
AUGUST = DECEMBER[: DECEMBER.index(b"2025-09-15")]
FOOD = typed_recipe("basket", "Basket: Maize=20; Beans=5")
FIRSTS = "date,price\n" + "".join(f"01/0{n}/2024,{n}0\n" for n in range(1, 10))


def upload(workspace, name, content):
    return take_upload(workspace, name, content, compute)


@pytest.fixture
def workspace():
    made = Workspace.with_samples()
    upload(made, "country.csv", AUGUST)
    made.make(FOOD)
    return made


def held(workspace):
    return [f.source.digest for f in workspace.uploads.values()], workspace.saved().to_json()


def test_an_error_page_under_a_held_name_is_refused(workspace):
    before = held(workspace)
    with pytest.raises(
        InputError, match=r"The new country\.csv was not read, so the one held stays"
    ):
        upload(workspace, "country.csv", b"<!DOCTYPE html><title>502 Bad Gateway</title>")
    assert held(workspace) == before


@pytest.mark.parametrize("name", ["country (1).csv", "export.csv", "country.csv"])
def test_a_newer_copy_takes_over_under_any_name_and_can_be_undone(workspace, name):
    workspace.reread("country.csv", {"start": "2022-01-01"})
    before, series = held(workspace), set(workspace.datasets())
    upload(workspace, name, DECEMBER)
    assert (list(workspace.uploads), set(workspace.datasets())) == ([name], series)
    dates = workspace.datasets()["Capital, Basket"].prices.index
    assert (dates[0].year, dates[-1].month) == (2022, 12)
    workspace.undo()
    assert held(workspace) == before
    workspace.redo()
    assert list(workspace.uploads) == [name]


def test_the_news_holds_every_change_until_the_next_ones(workspace):
    def lit():
        rows = prepare(MODELS["watchlist"], {}, workspace, compute).analyse(compute).main[-1].frame
        rows = rows[~rows["Series"].str.endswith("Basket")].set_index("Series")["Alert"]
        return rows[rows.isin(["▲ Alert", "◆ Watch"])]

    before = lit()
    upload(workspace, "country (1).csv", DECEMBER)
    both = pd.DataFrame({"before": before, "after": lit()})
    changed = both.index[both["before"] != both["after"]]
    changes = workspace.news["country (1).csv"].changes
    assert len(changed) > 3  # more than the sentence names
    assert set(changes.frame["Series"]) == set(changed)
    upload(workspace, "country (2).csv", DECEMBER)
    assert workspace.news["country (2).csv"].changes is changes


def test_an_older_copy_is_said_to_be_older(workspace):
    upload(workspace, "country.csv", DECEMBER)
    upload(workspace, "old.csv", AUGUST)
    assert "It is older: it ends on 2025-08-15" in workspace.history.done[-1].told


def test_the_same_series_in_other_years_or_at_other_prices_is_no_copy():
    workspace, prices = Workspace(), random_walk(120, "MS")
    for name, each in {"early": prices[:60], "late": prices[60:], "other": 2 * prices}.items():
        upload(workspace, f"{name}.csv", csv_of(each))
    assert len(workspace.uploads) == 3


def test_other_data_under_a_used_name_is_asked_about_again_and_both_stay():
    workspace = Workspace()
    upload(workspace, "prices.csv", FIRSTS.encode())
    workspace.reread("prices.csv", {"date_order": "day first"})
    name = upload(workspace, "prices.csv", FIRSTS.replace("0\n", "5\n").encode())
    assert name == "prices (2).csv"
    assert [each.override for each in workspace.files[name].questions] == ["date_order"]
    assert workspace.files["prices.csv"].datasets


def test_a_newer_copy_of_a_file_that_needed_a_question_is_not_asked_about():
    workspace = Workspace()
    upload(workspace, "prices.csv", FIRSTS.encode())
    workspace.reread("prices.csv", {"date_order": "day first"})
    upload(workspace, "prices (1).csv", f"{FIRSTS}01/10/2024,99\n".encode())
    assert workspace.datasets()["prices (1)"].prices.index[-1] == pd.Timestamp("2024-10-01")
    assert workspace.stored("cvar")["series"] == "prices (1)"


def test_two_baskets_of_one_name_both_stay_and_one_can_be_edited(workspace):
    workspace.make(typed_recipe("basket", "Basket: Rice=1"))
    assert [each.name for each in workspace.recipes] == ["Basket", "Basket 2"]
    workspace.edit(typed_recipe("basket", "Basket: Maize=1"))
    assert workspace.recipes[0].quantities == {"Maize": 1}
    before = held(workspace)
    with pytest.raises(InputError, match="was not made"):
        workspace.edit(typed_recipe("basket", "Basket: Yams=1"))
    assert held(workspace) == before
    workspace.undo()
    assert workspace.recipes[0] == FOOD


@pytest.mark.parametrize("folder", ["", "project/", "a\\b\\"])
def test_a_project_that_was_unpacked_and_zipped_again_opens(workspace, folder, tmp_path):
    path = tmp_path / "again.zip"
    with zipfile.ZipFile(io.BytesIO(project_bytes(workspace))) as saved:
        entries = {name: saved.read(name) for name in reversed(saved.namelist())}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as again:
        again.writestr("__MACOSX/._commodity-risk-project.json", b"\0\5")
        for name, content in entries.items():
            again.writestr(folder + name, content)
    opened = Workspace.with_samples()
    upload(opened, path.name, path.read_bytes())
    assert held(opened) == held(workspace)
    assert main(["run", "watchlist", str(path)]) == 0
