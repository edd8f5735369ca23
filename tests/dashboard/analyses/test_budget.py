import io

import docx
import pandas as pd
import pytest

from dashboard.analyses.budget.options import PLAN
from dashboard.analyses.budget.page import MODEL
from dashboard.analyses.budget.pasting import pasted_plan
from dashboard.analyses.catalog import MODELS
from dashboard.analyses.watchlist import baskets
from dashboard.presentation.formats import rounded
from dashboard.presentation.language import ENGLISH
from dashboard.report.brief import brief
from dashboard.report.bulletin import watchlist_scope
from dashboard.report.word_file import bulletin_docx
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.request import prepare
from dashboard.workspace.saved import read_saved
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from tests.dashboard.presenting import all_blocks, analysis_of, assert_presentable, compute

COFFEE, SUGAR = "Arabica coffee (World Bank)", "World sugar (World Bank)"
FLOUR, WHEAT, RATE = (f"{n} (simulated)" for n in ("Wheat flour", "World wheat", "Exchange rate"))
CURVE, BASKET = "Crude oil curve (simulated)", "Capital (simulated), Food"


def figures(analysis):
    return {metric.label: metric.value for metric in analysis.metrics}


def table(analysis, title):
    return next(each.frame for each in all_blocks(analysis) if getattr(each, "title", "") == title)


@pytest.fixture
def with_basket():
    workspace = Workspace.with_samples()
    workspace.add_recipe(typed_recipe("basket", "Food: Maize=30; Beans=5; Cooking oil=2"))
    return workspace


def page(workspace, command="budget", **stored):
    return prepare(MODELS[command], workspace.stored(command) | stored, workspace, compute)


def test_the_sample_plan_opens_and_can_be_handed_in():
    request = page(Workspace.with_samples(), allowance=1.2e6)
    analysis = request.analyse(compute)
    assert_presentable(analysis)
    assert len(table(analysis, "Items")) == 3
    word = docx.Document(io.BytesIO(bulletin_docx(brief(request, analysis))))
    assert analysis.answer in [each.text for each in word.paragraphs]
    assert [each.cell(0, 0).text for each in word.tables[1:]] == ["Item", "Hedged", "Month"]


@pytest.mark.parametrize(("months", "level"), [(6, 0.95), (3, 0.9)])
def test_a_basket_has_one_budget_on_every_page(with_basket, months, level):
    with_basket.stored("budget").update(months=months, level=level)
    own = page(with_basket, series=BASKET).analyse(compute)
    assert_presentable(own)
    amount = figures(own)["Budget"]
    assert table(own, "By market").set_index("Market").loc["Capital (simulated)"].iloc[
        3
    ] == pytest.approx(amount)
    outlook = page(with_basket, "price-outlook", series=BASKET).analyse(compute)
    assert f"set aside {rounded(amount, 'LCU')}." in outlook.answer
    (listed,) = baskets.tables(ENGLISH, watchlist_scope(with_basket, compute))
    by_market = listed.frame.set_index("Market")[f"Budget, {months} months"]
    assert by_market["Capital (simulated)"] == float(f"{amount:.3g}")


def test_uneven_numbers_of_baskets_count_in_every_market(with_basket):
    own = page(with_basket, plan={BASKET: {"every": 10, "2026-02": 50}}).analyse(compute)
    row = table(own, "By market").set_index("Market").loc["Capital (simulated)"]
    assert row["Budget (LCU)"] == pytest.approx(figures(own)["Budget"])


def test_a_transfer_is_tested_in_each_market_worst_first(with_basket):
    analysis = page(with_basket, series=BASKET, allowance=3500, allowance_per="month").analyse(
        compute
    )
    assert_presentable(analysis)
    markets = table(analysis, "By market")
    assert markets["Raise needed a month (LCU)"].is_monotonic_decreasing
    assert markets["Market"].iloc[0] in (
        "Northgate (simulated)",
        "Drywell (simulated)",
        "Saltpan (simulated)",
    )
    assert f"worst in {markets['Market'].iloc[0]}" in analysis.full_answer()


def test_mixed_currencies_need_a_rate():
    plan = {FLOUR: 1000, WHEAT: 2}
    with pytest.raises(InputError, match="choose an exchange rate"):
        analysis_of(MODEL, plan=plan)
    analysis = analysis_of(MODEL, plan=plan, rate=RATE, months=1)
    last = {
        name: each.prices.iloc[-1]
        for name, each in Workspace.with_samples().datasets().items()
        if name in (FLOUR, WHEAT, RATE)
    }
    assert figures(analysis)["At last prices"] == pytest.approx(
        1000 * last[FLOUR] + 2 * last[WHEAT] * last[RATE]
    )
    assert " LCU." in analysis.answer


def test_prices_in_cents_are_summed_in_dollars():
    workspace = Workspace.with_samples()
    coffee = workspace.datasets()[COFFEE].prices
    workspace.add("c.csv", (100 * coffee).rename("Coffee C").to_csv().encode(), unit="cents/kg")
    in_cents, in_dollars = (
        figures(page(workspace, plan={name: 10, SUGAR: 50}).analyse(compute))
        for name in ("Coffee C", COFFEE)
    )
    assert in_cents["At last prices"] == pytest.approx(in_dollars["At last prices"])


def test_a_curve_is_hedged_at_its_own_contracts_and_a_fixed_price_stays():
    analysis = analysis_of(MODEL, plan={CURVE: 100, "Drums": 4}, fixed_prices={"Drums": 25})
    assert_presentable(analysis)
    locked = 100 * table(analysis, "Locked prices")[CURVE].sum() + 600
    assert table(analysis, "Hedges")["Budget ($)"].iloc[-1] == pytest.approx(locked)


def test_daily_bars_are_an_item():
    assert_presentable(analysis_of(MODEL, series="Cocoa futures (simulated)"))


def test_an_item_that_is_not_loaded_is_named_with_the_way_out():
    with pytest.raises(InputError, match=r"“coffee” is not one loaded series.*Did you mean"):
        analysis_of(MODEL, plan={"coffee": 1})


def test_a_plan_is_typed_saved_and_outlives_its_file():
    typed = '"A; B"=100; Rice, Thai 5%=20,2026-07:50'
    plan = PLAN.parse(typed)
    assert plan == {"A; B": 100, "Rice, Thai 5%": {"every": 20, "2026-07": 50}}
    assert PLAN.spell(plan) == typed
    workspace = Workspace.with_samples()
    workspace.add("tea.csv", b"date,Tea\n2025-01-01,1\n2025-02-01,2\n2025-03-01,3\n")
    workspace.stored("budget")["plan"] = plan | {"Tea": 1}
    workspace.remove("tea.csv")
    assert read_saved(workspace.saved().to_json()).pages["budget"]["plan"] == plan | {"Tea": 1}


@pytest.mark.parametrize(
    "typed", ["Rice", "Rice=-1", "Rice=1,200", "Rice=July:3", "=4", "Rice=nan"]
)
def test_a_mistyped_plan_is_refused(typed):
    with pytest.raises(InputError, match="name=quantity"):
        PLAN.parse(typed)


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("arabica\t1,200\nBags\t3", 1200),
        ("Item\tQuantity\narabica\t1200\nTotal\t1200", 1200),
        ("arabica;1.200,5", 1200.5),
        ("arabica\t5\t\t7", {"2026-11": 5, "2026-12": 0, "2027-01": 7}),
        ("Item\tUnit\tJul-27\tAug-27\tTotal\narabica\tkg\t5\t6\t11", {"2027-07": 5, "2027-08": 6}),
        ("\tDec\tJan\narabica\t5\t-", {"2026-12": 5, "2027-01": 0}),
        ("Item,2027-07,2027-08\narabica,5,6", {"2027-07": 5, "2027-08": 6}),
        ("Item\t01/07/2027\t01/08/2027\narabica\t5\t6", {"2027-07": 5, "2027-08": 6}),
        ("Item\t7/1/2027\t8/1/2027\narabica\t5\t6", {"2027-07": 5, "2027-08": 6}),
        ("Article\tjuillet 2027\narabica\t5", {"2027-07": 5}),
    ],
)
def test_a_plan_is_pasted_as_spreadsheets_hold_it(text, wanted):
    plan, _ = pasted_plan(text, Workspace.with_samples().datasets(), pd.Timestamp("2026-11"))
    assert plan[COFFEE] == wanted
    assert "Total" not in plan


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Paste a row"),
        ("Item\tQ1\tQ2\narabica\t1\t2", "No column is headed by a month"),
        ("arabica\t1\nsugar\tlots", "“lots” is no quantity"),
        ("arabica\t1\nArabica coffee\t2", "two rows"),
    ],
)
def test_a_bad_paste_is_refused_with_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        pasted_plan(text, Workspace.with_samples().datasets(), pd.Timestamp("2026-11"))
