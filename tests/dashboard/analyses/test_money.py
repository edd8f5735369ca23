"""Units that the user states, and the position that belongs to each curve."""

import json

import pandas as pd
import pytest

from dashboard import cli
from dashboard.analyses.curve.page import MODEL as CURVE
from dashboard.analyses.har.page import MODEL as HAR
from dashboard.presentation.blocks import Chart, Table
from dashboard.presentation.formats import rounded
from dashboard.presentation.money import sum_of
from dashboard.workspace.request import prepare
from dashboard.workspace.saved import read_saved
from dashboard.workspace.state import Workspace
from sample_data.make.simulated_crude_curve import simulate
from tests.dashboard.presenting import all_blocks, assert_presentable, compute
from tests.simulated import random_walk

BRENT, CORN = (
    simulate(pd.bdate_range("2020-01-01", periods=400), 6, seed=seed).to_csv(index=False).encode()
    for seed in (0, 1)
)
SPREAD = {"2021-10": 3, "2021-11": -3}


def page(model, workspace):
    return prepare(model, workspace.stored(model.command), workspace, compute).analyse(compute)


def test_a_stated_unit_names_every_sum_and_cents_are_said_in_dollars():
    workspace = Workspace()
    workspace.add("corn.csv", CORN)
    workspace.stored("curve").update(position=SPREAD, contract_size=5000)
    unnamed = page(CURVE, workspace)
    assert "If the prices are in cents, so are these sums" in unnamed.full_answer()

    workspace.reread("corn.csv", {"unit": "cents/bu"})
    named, margin = page(CURVE, workspace), unnamed.metrics[-1].value
    assert_presentable(named)
    assert (named.metrics[-1].value, named.metrics[-1].for_programs) == (margin / 100, margin)
    assert f"its margin is {rounded(margin / 100)} $." in named.answer
    assert "A lot is 5,000 bu. Prices are in cents, and sums in $." in named.details
    headers = {h for b in all_blocks(named) if isinstance(b, Table) for h in b.frame.columns}
    sums = ("Value at risk", "Expected shortfall", "Value", "Margin alone", "Margin", "Loss")
    assert {f"{each} ($)" for each in sums} <= headers
    assert not headers & set(sums)
    for bare, ours in zip(all_blocks(unnamed), all_blocks(named), strict=True):
        if isinstance(ours, Table) and "Margin ($)" in ours.frame:
            assert ours.frame["Margin ($)"].equals(bare.frame["Margin"] / 100)
        elif isinstance(ours, Chart) and ours.title.startswith("The position's losses"):
            assert ours.figure.data[0]["y"] == pytest.approx(bare.figure.data[0]["y"] / 100)


def test_programs_get_sums_in_the_prices_own_money(tmp_path, capsys):
    def sums(*flags):
        cli.main(["run", "curve", str(tmp_path / "corn.csv"), "--json", "-", *flags])
        found = json.loads(capsys.readouterr().out)
        return found["figures"], found["tables"]["Margin by leg"]

    (tmp_path / "corn.csv").write_bytes(CORN)
    assert sums("--unit", "cents/bu") == sums()


@pytest.mark.parametrize(
    ("unit", "said"),
    [("US cents per lb", "25.0 $"), ("GBp/therm", "25.0 £"), ("GBP/t", "2,500 GBP"), ("", "2,500")],
)
def test_only_hundredths_are_converted(unit, said):
    assert sum_of(2500.0, unit) == said


def test_one_series_of_a_file_has_a_unit_of_its_own_which_the_margin_cash_carries():
    both = pd.DataFrame({"corn": random_walk(900), "oil": random_walk(900, seed=1)})
    workspace = Workspace()
    workspace.add("a.csv", both.to_csv(index_label="date").encode(), series_units={"corn": "¢/bu"})
    assert [each.unit for each in workspace.datasets().values()] == ["¢/bu", ""]
    workspace.stored("har").update(side="long", quantity=5e6)
    analysis = page(HAR, workspace)
    cash = analysis.metrics[-1].for_programs
    assert f"hedge of 5,000,000 bu, {rounded(cash / 100)} $ should cover" in analysis.answer
    assert_presentable(analysis)


def test_each_curve_keeps_its_position_and_size_through_saving_and_removal():
    def entered(workspace):
        return {name: workspace.stored("curve").get(name) for name in ("position", "contract_size")}

    workspace = Workspace.with_samples()
    workspace.add("brent.csv", BRENT)
    workspace.stored("curve").update(position=SPREAD)
    workspace.add("corn.csv", CORN)
    assert entered(workspace) == {"position": None, "contract_size": None}
    workspace.stored("curve").update(position={"2021-12": 1}, contract_size=50)

    later = Workspace.with_samples()
    later.add("brent 2.csv", BRENT)
    later.add("corn 2.csv", CORN)
    later.restore(read_saved(workspace.saved().to_json()))
    later.remove("corn 2.csv")
    assert entered(later) == {"position": SPREAD, "contract_size": None}
    later.add("corn 2.csv", CORN)
    assert entered(later) == {"position": {"2021-12": 1}, "contract_size": 50}


@pytest.mark.parametrize("series", [{}, {"series": "another name"}])
def test_an_old_saved_size_means_what_the_flag_means(series, tmp_path, capsys):
    def margin(*flags):
        cli.main(["run", "curve", str(tmp_path / "corn.csv"), "--json", "-", *flags])
        return json.loads(capsys.readouterr().out)["figures"]["Margin"]

    (tmp_path / "corn.csv").write_bytes(CORN)
    old = {"format": "commodity-risk settings", "version": 2}
    old["pages"] = {"curve": {"contract_size": 50, **series}}
    (tmp_path / "old.json").write_text(json.dumps(old))
    saved = margin("--settings", str(tmp_path / "old.json"))
    assert saved == margin("--contract-size", "50") == pytest.approx(margin() / 20)
