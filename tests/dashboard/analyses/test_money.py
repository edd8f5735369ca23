"""Units that the user states, and the position that belongs to each curve."""

import json

import pandas as pd
import pytest

from dashboard import cli
from dashboard.analyses.curve.page import MODEL as CURVE
from dashboard.analyses.har.page import MODEL as HAR
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import rounded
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


def test_a_stated_unit_names_every_sum_and_changes_none():
    workspace = Workspace()
    workspace.add("corn.csv", CORN)
    workspace.stored("curve").update(position=SPREAD, contract_size=5000)
    unnamed = page(CURVE, workspace)
    assert "If the prices are in cents, so are these sums" in unnamed.full_answer()

    workspace.reread("corn.csv", {"unit": "cents/bu"})
    named, margin = page(CURVE, workspace), unnamed.metrics[-1].value
    assert_presentable(named)
    assert named.metrics[-1].value == margin
    assert f"its margin is {rounded(margin)} cents." in named.answer
    assert "A lot is 5,000 bu." in named.details
    headers = {h for b in all_blocks(named) if isinstance(b, Table) for h in b.frame.columns}
    sums = ("Value at risk", "Expected shortfall", "Value", "Margin alone", "Margin", "Loss")
    assert {f"{each} (cents)" for each in sums} <= headers
    assert not headers & set(sums)


def test_one_series_of_a_file_has_a_unit_of_its_own_which_the_margin_cash_carries():
    both = pd.DataFrame({"corn": random_walk(900), "oil": random_walk(900, seed=1)})
    workspace = Workspace()
    workspace.add("a.csv", both.to_csv(index_label="date").encode(), series_units={"corn": "¢/bu"})
    assert [each.unit for each in workspace.datasets().values()] == ["¢/bu", ""]
    workspace.stored("har").update(side="long", quantity=5e6)
    analysis = page(HAR, workspace)
    cash = analysis.metrics[-1].value
    assert f"hedge of 5,000,000 bu, {cash / 1e6:.3g} million ¢ should cover" in analysis.answer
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
