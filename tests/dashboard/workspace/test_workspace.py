import pytest

from dashboard.workspace import state as module
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from tests.dashboard.presenting import csv_of
from tests.simulated import random_walk

PRICES = csv_of(random_walk(100, "MS"))


def test_pages_follow_an_upload_but_not_a_price_index_that_joins_it():
    workspace = Workspace()
    for name in ("maize.csv", "rice.csv", "us_cpi.csv"):
        workspace.add(name, PRICES)
    assert workspace.stored("cvar") == workspace.stored("structural") == {"series": "rice"}
    assert workspace.stored("curve") == {}


def test_break_dates_stay_with_their_series():
    workspace = Workspace()
    workspace.add("maize.csv", PRICES)
    workspace.stored("structural").update(breaks=("1995-01-01",), cycle=False)
    workspace.follow(workspace.datasets()["maize"])
    assert "breaks" in workspace.stored("structural")
    workspace.add("rice.csv", PRICES)
    assert "breaks" not in workspace.stored("structural")
    workspace.follow(workspace.datasets()["maize"])
    kept = {"series": "maize", "breaks": ("1995-01-01",), "cycle": False}
    assert workspace.stored("structural") == kept


def test_the_outlook_stays_on_daily_prices():
    workspace = Workspace()
    workspace.add("daily.csv", csv_of(random_walk(100)))
    workspace.add("monthly.csv", PRICES)
    assert workspace.stored("har")["series"] == "daily"
    assert workspace.stored("cvar")["series"] == "monthly"


def test_a_new_upload_renames_nothing():
    workspace = Workspace()
    for name in ("a.csv", "b.csv"):
        workspace.add(name, PRICES.replace(b"price", b"Maize"))
    assert {name: each.source.name for name, each in workspace.datasets().items()} == {
        "Maize": "a.csv",
        "Maize (b.csv)": "b.csv",
    }


def test_a_bad_upload_leaves_the_others_and_a_removed_one_is_forgotten():
    workspace = Workspace()
    workspace.add("maize.csv", PRICES)
    assert workspace.add("scan.csv", b"%PDF-1.7").error
    assert workspace.stored("cvar")["series"] == "maize"
    workspace.remove("maize.csv")
    assert workspace.stored("cvar")["series"] is None


def test_uploads_are_bounded(monkeypatch):
    monkeypatch.setattr(module, "MOST_MEGABYTES", 1.5 * len(PRICES) / 2**20)
    workspace = Workspace()
    workspace.add("maize.csv", PRICES)
    with pytest.raises(InputError, match="Remove a file"):
        workspace.add("rice.csv", PRICES)
    assert list(workspace.files) == ["maize.csv"]
