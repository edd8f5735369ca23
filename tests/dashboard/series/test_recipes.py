import numpy as np
import pandas as pd
import pytest

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.analyses.watchlist import baskets
from dashboard.export.figures import chart_html
from dashboard.export.tables import table_csv, with_source
from dashboard.presentation.language import ENGLISH
from dashboard.report.bulletin import bulletin, watchlist_scope
from dashboard.report.document import Heading
from dashboard.report.html_file import report_html
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.request import prepare
from dashboard.workspace.saved import read_saved
from dashboard.workspace.state import Workspace
from engine.errors import InputError
from sample_data.catalog import SAMPLES
from tests.dashboard.presenting import assert_presentable, compute, csv_of
from tests.simulated import random_walk

COUNTRY = (
    next(each for each in SAMPLES if "country" in each.file)
    .path.read_bytes()
    .replace(b" (simulated)", b"")
)
FOOD = typed_recipe("basket", "Food: Maize=20; beans=5; Cooking oil=1.5")


@pytest.fixture
def workspace():
    made = Workspace.with_samples()
    made.add("country 2025-12.csv", COUNTRY)
    made.add_recipe(FOOD)
    return made


def analysis(workspace, command, **stored):
    return prepare(MODELS[command], workspace.stored(command) | stored, workspace, compute).analyse(
        compute
    )


def test_one_recipe_gives_a_basket_for_each_market(workspace):
    datasets = workspace.datasets()
    assert len(workspace.made()["Food"].datasets) == 14
    basket = datasets["Capital, Food"]
    parts = {"Maize": 20, "Beans": 5, "Cooking oil": 1.5}
    cost = sum(
        amount * datasets[f"Capital, {name}"].prices for name, amount in parts.items()
    ).dropna()
    assert np.allclose(basket.prices[cost.index], cost)
    assert (basket.unit, basket.labels["region"], basket.labels["commodity"]) == (
        "LCU",
        "Centre",
        "Food",
    )


def test_a_baskets_answer_is_its_budget_and_what_drove_it(workspace):
    shown = analysis(workspace, "price-outlook", series="Northgate, Food")
    assert_presentable(shown)
    assert "To be 95% sure of covering one basket a month for January to June 2026" in shown.answer
    assert "Most was added by Northgate, Maize." in shown.details
    drivers, costs = shown.main[1].frame, workspace.datasets()["Northgate, Food"].prices
    changes = [costs.iloc[-1] / earlier - 1 for earlier in costs.iloc[-13:-1]]
    assert np.isclose(changes, drivers["Added to the basket"].sum()).any()


def test_recipes_are_saved_and_wait_for_next_months_file(workspace):
    workspace.add_recipe(typed_recipe("median", "Typical: Food"))
    later = Workspace.with_samples()
    later.restore(read_saved(workspace.saved().to_json()))
    later.add("country 2026-01.csv", COUNTRY)
    assert later.recipes == workspace.recipes
    assert later.datasets()["Typical"].prices.equals(workspace.datasets()["Typical"].prices)


def test_a_recipe_follows_a_series_that_is_named_after_its_file():
    first = Workspace()
    first.add("oil 1.csv", csv_of(random_walk(30, "MS")))
    first.add("rate.csv", csv_of(random_walk(30, "MS", 1)))
    first.add_recipe(typed_recipe("convert", "Local: oil 1 / rate -> KES"))
    second = Workspace()
    second.restore(read_saved(first.saved().to_json()))
    second.add("oil 2.csv", csv_of(random_walk(30, "MS")))
    second.add("rate.csv", csv_of(random_walk(30, "MS", 1)))
    assert second.datasets()["Local"].unit == "KES"
    assert np.allclose(
        second.datasets()["Local"].prices, random_walk(30, "MS") / random_walk(30, "MS", 1)
    )


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("basket", "A: Maize", "Write it as"),
        ("basket", "A: Maize=nan", "Write it as"),
        ("basket", "A: Maiz=1", "The nearest are “Maize”"),
        ("ratio", "A: Maize", "Write it as"),
        ("ratio", "Capital, Maize: Maize / Beans", "is taken"),
        ("median", "A: Maize; Cooking oil", "units are mixed"),
    ],
)
def test_a_bad_recipe_is_explained_and_changes_nothing(workspace, kind, text, message):
    with pytest.raises(InputError, match=message):
        workspace.add_recipe(typed_recipe(kind, text))
    assert workspace.recipes == (FOOD,)


def test_the_bulletin_has_the_headline_the_baskets_and_no_instructions(workspace):
    prices = random_walk(54, "MS").set_axis(pd.date_range(end="2025-12", periods=54, freq="MS"))
    workspace.add("cents.csv", csv_of(prices.where(prices.index > "2024", 100 * prices)))
    report = prepare(REPORT, {"series": ("cents", "Drywell, Food")}, workspace, compute)
    front = bulletin(report, workspace, compute)
    headings = [each.text for each in front.elements if isinstance(each, Heading)]
    assert headings[3] == "Food by market"
    assert headings[-2:] == ["cents", "Drywell, Food"]
    (caution,) = [each.text for each in front.elements if getattr(each, "style", "") == "caution"]
    assert caution.endswith("Earlier prices were put in the latest unit.")
    text = report_html([], front).decode().partition("<body>")[2]
    assert "Source: cents.csv; country 2025-12.csv." in text
    assert not any(words in text.lower() for words in ("repair faults", "double-click", "appendix"))


def test_a_basket_that_is_mostly_carried_forward_is_not_called_normal_in_the_bulletin():
    is_gone = b"2025-12-15", b"Capital"
    rows = [
        row
        for row in COUNTRY.splitlines()
        if not all(word in row for word in is_gone) or b"Cooking oil" in row
    ]
    workspace = Workspace.with_samples()
    workspace.add("country.csv", b"\n".join(rows))
    workspace.add_recipe(FOOD)
    (table,) = baskets.tables(ENGLISH, watchlist_scope(workspace, compute))
    capital = table.frame.set_index("Market").loc["Capital"]
    costs = workspace.datasets()["Capital, Food"].basket.costs.iloc[-1]
    assert capital["Not priced"] == pytest.approx(costs.iloc[:2].sum() / costs.sum())
    assert pd.isna(capital["Reading"])
    assert "budgets ran short" in table.caption


def test_a_page_opens_on_a_series_that_it_can_analyse():
    dates = pd.date_range("1990", periods=400, freq="MS")
    long, sparse = random_walk(150, "MS").set_axis(dates[:150]), random_walk(400, "MS", 1)
    sparse = sparse.set_axis(dates).iloc[[*range(20), *range(340, 400)]]
    workspace = Workspace.with_samples()
    frame = pd.DataFrame({"sparse": sparse, "long": long})
    workspace.add("prices.csv", frame.to_csv(index_label="date").encode())
    assert analysis(workspace, "price-outlook").subject == "sparse"
    assert analysis(workspace, "cvar").subject == "long"


def test_an_export_carries_its_series_unit_dates_and_source(workspace):
    chart, table = analysis(workspace, "price-outlook", series="Northgate, Food").main
    line = "Northgate, Food (LCU), 2021-07-15 to 2025-12-15. Source: country 2025-12.csv."
    assert line in chart_html(chart, "").decode()
    assert line in table_csv(with_source(table)).decode()


def test_volatility_trend_shows_each_items_weight_beside_its_verdict(workspace):
    shown = analysis(workspace, "garch-trend", series="Northgate, Food", bootstrap=19)
    rows = shown.sections[0].build()[0].frame.set_index("Series")
    weights = workspace.datasets()["Northgate, Food"].basket.weights
    assert rows["Weight in the basket"].dropna().to_dict() == weights.to_dict()
    assert list(rows)[2:4] == ["Weight in the basket", "Trend"]
