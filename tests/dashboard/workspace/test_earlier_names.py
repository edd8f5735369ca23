"""Work that names a series as it was before a join, or one that is no longer read, still runs."""

import pytest

from dashboard.cli import main
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.project import project_bytes, read_project
from dashboard.workspace.state import Workspace


def rows():
    """From October, Ash is Newtown and maize is corn. From November, Newtown sells by the bag."""
    for month in range(1, 13):
        is_late = month >= 10
        for number, market in enumerate(["Newtown" if is_late else "Ash", "Box"]):
            size = 50 if month >= 11 and not number else 1
            for code, food in enumerate(["Corn" if is_late else "Maize", "Rice"]):
                price = size * (10 * (code + 1) + month % 3)
                yield f"2023-{month:02d}-15,{market},{number},{food},{code},{size} KG,KES,{price}\n"


PRICES = f"date,market,market_id,commodity,commodity_id,unit,currency,price\n{''.join(rows())}"
WIDE = "date,Diesel,Petrol,Tonnage\n" + "".join(
    f"2023-{month:02d}-15,{40 + month % 3},{50 + month % 4},{900 + month % 5}\n"
    for month in range(1, 13)
)


def holding(content):
    (workspace := Workspace()).add("prices.csv", content.encode())
    return workspace


@pytest.mark.parametrize(
    ("kind", "text", "last"),
    [
        ("basket", "B: Maize=1; Rice, 1 KG=2", {"Box": 50, "Newtown": 50}),
        ("ratio", "R: Ash, Rice, 1 KG / Box, Maize, 1 KG", {"": 2}),
    ],
)
def test_a_recipe_keeps_its_names_and_its_unit(kind, text, last):
    made = holding(PRICES).add_recipe(typed_recipe(kind, text)).datasets
    assert {each.market: each.prices.iloc[-1] for each in made} == pytest.approx(last)


@pytest.mark.parametrize("flags", [["--search", "ash"], ["--labels", "market=Ash"]])
def test_the_watchlist_finds_an_earlier_name(tmp_path, capsys, flags):
    (path := tmp_path / "prices.csv").write_text(PRICES)
    assert main(["run", "watchlist", str(path), *flags]) == 0
    printed = capsys.readouterr().out
    assert "Newtown, Rice" in printed
    assert "Box, Rice" not in printed


def test_a_project_follows_series_that_were_joined():
    workspace = holding(PRICES)
    workspace.stored("watchlist")["series"] = ("Ash, Rice, 1 KG", "Newtown, Rice, 50 KG")
    opened = read_project(project_bytes(workspace))
    assert opened.stored("watchlist")["series"] == ("Newtown, Rice, 50 KG",)


@pytest.mark.parametrize(
    ("chosen", "code", "printed"),
    [(("Diesel", "Tonnage"), 0, "Left out “Tonnage”"), (("Tonnage",), 1, "no series “Tonnage”")],
)
def test_a_project_runs_without_a_series_that_is_no_price(tmp_path, capsys, chosen, code, printed):
    workspace = holding(WIDE)
    workspace.stored("watchlist")["series"] = chosen
    (path := tmp_path / "work.zip").write_bytes(project_bytes(workspace))
    assert list(read_project(path.read_bytes()).uploads) == ["prices.csv"]
    assert main(["run", "watchlist", str(path)]) == code
    assert printed in "".join(capsys.readouterr())
