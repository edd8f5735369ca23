"""The faults that concern dates and price indexes, through the pages on volatility."""

import pandas as pd
import pytest

from dashboard.analyses.catalog import MODELS
from dashboard.presentation.blocks import Text
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from tests.dashboard.presenting import all_blocks, analysis_of, compute, csv_of
from tests.reference import shared_path

TREND = MODELS["garch-trend"]


def faulty(name):
    return pd.read_csv(
        shared_path(f"{name}.csv", "faults"), index_col=0, parse_dates=True
    ).squeeze()


def page(command, prices, index=None):
    files, stored = {"maize.csv": csv_of(prices)}, {"series": "maize", "bootstrap": 19}
    if index is not None:
        files["cpi.csv"], stored["deflator"] = index.rename("cpi").to_csv().encode(), "cpi"
    return analysis_of(MODELS[command], files, **stored)


@pytest.mark.parametrize("command", ["cvar", "garch-trend", "price-outlook"])
def test_a_stray_date_gives_the_clean_answer_and_a_note(command):
    prices = faulty("stray_early_date")
    analysis = page(command, prices)
    assert analysis.answer == page(command, prices.iloc[1:]).answer
    assert any("1900-08-01" in note for note in analysis.notes)


@pytest.mark.parametrize("command", ["cvar", "garch-trend"])
def test_an_extra_row_takes_its_months_place(command):
    prices = faulty("extra_row_in_last_month")
    analysis = page(command, prices)
    assert analysis.answer == page(command, prices.drop(prices.index[-2])).answer
    assert any("one price a month" in note for note in analysis.notes)


@pytest.mark.parametrize("command", ["garch-trend", "price-outlook"])
def test_a_rate_is_refused_as_an_index(command):
    with pytest.raises(InputError, match="rate of inflation"):
        all_blocks(page(command, faulty("monthly_prices"), faulty("inflation_rate_as_index")))


def test_a_rebased_index_gets_a_caution():
    prices, index = faulty("monthly_prices"), faulty("rebased_index")
    (caution,) = page("garch-trend", prices, index).cautions
    assert Text(f"IFPA: {caution}", "warning") in all_blocks(page("price-outlook", prices, index))


@pytest.mark.parametrize("repair", [True, False])
def test_a_ranking_follows_each_files_choice_of_repairs(repair):
    workspace = Workspace.with_samples()
    workspace.add("clean.csv", csv_of(faulty("monthly_prices")))
    workspace.add("maize.csv", csv_of(faulty("unit_change")))
    workspace.reread("maize.csv", {"repair": repair})
    stored = {"view": "many", "bootstrap": 19, "splits": ()}
    analysis = prepare(TREND, stored, workspace, compute).analyse(compute)
    text = " ".join(block.text for block in analysis.sections[-1].build())
    assert ("counts as a move" in text) != repair
    assert "power of ten" in text
