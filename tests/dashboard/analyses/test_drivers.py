import json
from dataclasses import replace

import pytest

from dashboard.analyses.drivers.page import MODEL
from dashboard.cli import main
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from testbed.drivers import planted
from tests.dashboard.presenting import analysis_of, assert_presentable, compute, csv_of
from tests.reference import shared_path

PINK_SHEET = ("world_bank_pink_sheet_2026.xlsx", "exports")
RATES = ("world_bank_exchange_rates.xlsx", "markets")
PAKISTAN, FLOUR = ("wfp_pakistan_hxl.csv", "exports"), "Karachi, Wheat flour"


def workspace_of(*places):
    workspace = Workspace.with_samples()
    for path in (shared_path(*place) for place in places):
        workspace.add(path.name, path.read_bytes())
    return workspace


def request_for(workspace, start, **stored):
    name = next(name for name in workspace.datasets() if name.startswith(start))
    return prepare(MODEL, {"series": name, **stored}, workspace, compute)


def test_the_sample_is_explained_in_points_that_add_up():
    analysis = analysis_of(MODEL)
    assert_presentable(analysis)
    change, *points = (metric.value for metric in analysis.metrics)
    assert sum(points) == round(100 * change)
    assert f"about {points[1]:.0f} points from the currency" in analysis.answer
    assert not analysis.cautions


def test_a_sample_never_drives_an_upload():
    with pytest.raises(InputError, match="Choose a world price or an exchange rate"):
        analysis_of(MODEL, {"wheat.csv": csv_of(planted(0)[0])})


def test_the_page_stays_on_the_local_price_when_its_drivers_arrive():
    workspace = workspace_of(PAKISTAN, PINK_SHEET, RATES)
    assert workspace.datasets()[workspace.stored("drivers")["series"]].market
    request = request_for(workspace, FLOUR, scope="country", others=("Urea", "Crude oil, Brent"))
    assert (request.values["world"].name, request.values["rate"].name) == (
        "Wheat, US HRW",
        "Pakistan",
    )
    analysis = request.analyse(compute)
    assert_presentable(analysis)
    assert analysis.subject.startswith("Wheat flour across")
    assert "world_bank_exchange_rates" in analysis.main[0].about


def test_a_national_price_that_rests_on_one_market_is_named_for_it():
    workspace = workspace_of(("wfp_sri_lanka.csv.gz", "markets"))
    request = request_for(workspace, "Colombo City, Rice (white)", scope="country", until="2022-06")
    analysis = request.analyse(compute)
    assert analysis.answer.startswith("Rice (white) in Colombo City rose 100%")
    assert "Only Colombo City has a price in June 2022" in analysis.cautions[0]


def test_constant_dollar_prices_are_never_taken_for_a_rate():
    request = request_for(workspace_of(PAKISTAN, PINK_SHEET), FLOUR)
    assert request.values["rate"] is None
    assert "converted at one fixed rate" in request.analyse(compute).full_answer()


def test_a_rate_that_reaches_the_last_price_is_preferred():
    workspace = workspace_of(("wfp_kenya.csv.gz", "markets"), RATES)
    assert "dollar prices" in request_for(workspace, "Kakuma 2, Wheat flour").values["rate"].name
    earlier = request_for(workspace, "Kakuma 2, Wheat flour", until="2024-06-30")
    assert earlier.values["rate"].name == "Kenya"


def test_a_basket_follows_its_items_world_prices_and_the_files_own_rate():
    workspace = workspace_of(("wfp_somalia.csv.gz", "markets"), PINK_SHEET)
    workspace.add_recipe(typed_recipe("basket", "Food: Sorghum (red)=60; Rice (imported)=15"))
    request = request_for(workspace, "Eyl, Food", scope="country")
    assert request.values["world"].name == "World prices of its items"
    assert request.values["rate"].name.startswith("The file's")
    assert_presentable(request.analyse(compute))


def test_a_price_in_dollars_gets_no_rate_and_a_caution_if_given_one():
    workspace = Workspace.with_samples()
    flour = workspace.datasets()["Wheat flour (simulated)"]
    workspace.datasets()[flour.name] = replace(flour, unit="USD/kg")
    assert request_for(workspace, flour.name).values["rate"] is None
    chosen = request_for(workspace, flour.name, rate="Exchange rate (simulated)")
    assert "in dollars" in chosen.analyse(compute).cautions[0]


def test_the_command_takes_each_driver_from_its_own_file(tmp_path, capsys):
    price, given, _ = planted(0)
    flags = []
    for name, values in (given | {"others": planted(1)[1]["world"]}).items():
        (tmp_path / f"{name} price.csv").write_bytes(csv_of(values))
        flags += [f"--{name}", str(tmp_path / f"{name} price.csv")]
    (tmp_path / "flour.csv").write_bytes(csv_of(price))
    assert main(["run", "drivers", str(tmp_path / "flour.csv"), *flags, "--json", "-"]) == 0
    assert "from Others price" in json.loads(capsys.readouterr().out)["answer"]
    two = b"date,Red,Blue\n2020-01-01,1,2\n2020-02-01,2,3\n"
    (tmp_path / "two.csv").write_bytes(two)
    assert (
        main(["run", "drivers", str(tmp_path / "flour.csv"), "--rate", str(tmp_path / "two.csv")])
        == 1
    )
    assert "--rate-series" in capsys.readouterr().err
    assert main(["run", "drivers", "--sample", "--other-shock", "0.2"]) == 1
    assert "does not apply" in capsys.readouterr().err
