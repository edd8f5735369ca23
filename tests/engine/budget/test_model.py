from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from scipy.stats import spearmanr

from engine import budget, data, price_outlook
from engine.budget import simulation
from engine.budget.items import Items, items_of
from engine.budget.markets import in_markets
from engine.budget.model import budgeted
from engine.errors import InputError
from testbed import budgets
from tests.reference import shared_path

MONTHS = pd.date_range("2010-01", "2025-12", freq="MS")
PLAN = {"A": 10, "B": 5, "C": 20}


def walk(seed, deviation=0.05, start=100):
    steps = np.random.default_rng(seed).normal(0, deviation, len(MONTHS))
    return pd.Series(start * np.exp(steps.cumsum()), MONTHS)


@pytest.fixture(scope="module")
def series():
    return {"A": walk(0), "B": walk(1, 0.1), "C": walk(2, 0.02), "Bread": walk(3, 0, 7)}


def outlooks(series):
    return items_of(price_outlook.run_panel(series, price_outlook.Settings((1,))), list(series))


@pytest.fixture(scope="module")
def items(series):
    return outlooks(series)


@pytest.mark.parametrize("level", [0.5, 0.8, 0.95, 0.99])
@pytest.mark.parametrize("month", [1, 7])
def test_one_item_for_one_month_is_the_outlooks_own_bound(series, level, month):
    settings = budget.Settings(1, level, first_month=f"2026-{month:02}")
    outlook = price_outlook.run(series["B"], price_outlook.Settings(quantiles=(level,))).outlook
    bound = outlook.set_index("horizon").loc[month, "forecast"]
    assert budget.run({"B": series["B"]}, {"B": 3}, settings).budget == pytest.approx(3 * bound)


def test_shares_add_up_and_the_whole_needs_less_than_its_parts(items):
    result = budgeted(items, PLAN | {"Bread": 100}, budget.Settings(12))
    assert result.items[["cost_share", "risk_share"]].sum().tolist() == pytest.approx([1, 1])
    assert result.items.loc["Bread", "risk_share"] == 0
    assert result.items.loc["B", "risk_share"] > result.items.loc["B", "cost_share"]
    assert result.expected < result.budget < result.items["own_budget"].sum()
    assert result.expected == pytest.approx(result.months["expected"].sum())
    assert result.budget == pytest.approx(result.months["budget_so_far"].iloc[-1])
    assert result.budget == pytest.approx(budgeted(items, PLAN, budget.Settings(12)).budget + 8400)


def test_a_plan_of_fixed_prices_has_no_risk(items):
    result = budgeted(items, {"Bread": 2}, budget.Settings())
    assert (result.budget, result.expected) == pytest.approx((84, 84))
    assert not result.has_risk


def test_a_market_that_stood_still_for_a_few_months_is_no_fixed_price(series):
    still = {"Still": series["Bread"][-4:], "Once": series["Bread"][-1:]}
    result = budget.run(series | still, {"Still": 1})
    assert result.budget > 1.02 * result.today
    assert "a guess for Still" in result.cautions[0]
    plans = {name: {name: 1} for name in ("A", *still)}
    table = in_markets(outlooks(series | still), plans).table(budget.Settings())
    assert table["is_doubtful"].to_dict() == {"A": False, "Still": True}


def test_a_total_allowance_must_also_pay_for_the_months_out_of_reach(items):
    settings = budget.Settings(12, first_month="2026-02", allowance=1.0)
    result = budgeted(items, PLAN, settings)
    assert result.beyond == pytest.approx(result.today / 11)
    assert result.allowance.needed == pytest.approx(result.budget + result.beyond)
    table = in_markets(items, {"East": PLAN}).table(settings)
    assert table.loc["East", "needed"] == pytest.approx(result.allowance.needed)


def test_a_full_hedge_is_the_locked_cost(series, items):
    curve = pd.Series([90.0, 95.0], ["2026-03", "2026-05"])
    result = budgeted(items, PLAN, budget.Settings(), {"A": curve})
    locked = 10 * (3 * 90 + 3 * 95) + 6 * (5 * series["B"].iloc[-1] + 20 * series["C"].iloc[-1])
    hedges = result.hedges.set_index("share")
    assert hedges.loc[1, ["expected", "budget"]].tolist() == pytest.approx([locked, locked])
    assert hedges.loc[0].tolist() == pytest.approx([result.expected, result.budget, 0])
    assert hedges.loc[0.5, "margin"] == pytest.approx(hedges.loc[1, "margin"] / 2)
    assert "no contract after May 2026" in result.notes[-1]


def test_only_the_named_items_are_hedged(items):
    result = budgeted(items, PLAN, budget.Settings(hedges=("B",)))
    rest = budgeted(items, {"A": 10, "C": 20}, budget.Settings()).budget
    locked = 30 * result.items.loc["B", "last_price"]
    assert result.hedges["budget"].iloc[-1] == pytest.approx(rest + locked, rel=0.01)


def test_the_margin_of_a_brownian_price_is_the_reflection_principles(items):
    scores = simulation.ndtri(simulation.KNOTS)
    bounds = 0.001 * np.sqrt(np.arange(1, 13))[:, None] * scores
    item = replace(
        items.bounds["A"], log_bounds=np.broadcast_to(bounds, (len(MONTHS), *bounds.shape))
    )
    for month in (1, 9):
        once = {"A": pd.Series([1.0], [f"2026-{month:02}"])}
        margin = (
            budgeted(Items({"A": item}, {}), once, budget.Settings(12)).hedges["margin"].iloc[-1]
        )
        deviations = margin / item.prices[-1] / (0.001 * np.sqrt(month))
        assert 2 * ndtr(-deviations) == pytest.approx(0.05, abs=0.01)


def test_the_correlation_is_spearmans_shrunk_by_six_observations(series, items):
    changes = [np.log(series[name]).diff(6)[-120:] for name in "AB"]
    wanted = (20 * spearmanr(*changes).statistic + 6 * 0.3) / 26
    found = simulation.correlation([items.bounds[n] for n in "AB"], budgets.month_number(2025, 12))
    assert found[0, 1] == pytest.approx(wanted)


def test_a_fiscal_year_is_covered_as_far_as_the_prices_reach(items):
    result = budgeted(items, PLAN, budget.Settings(12, first_month="2026-07"))
    assert [*result.months.index.month] == [7, 8, 9, 10, 11, 12]
    assert [*result.left_out.month] == [1, 2, 3, 4, 5, 6]
    assert "January 2027 to June 2027" in result.cautions[0]
    begun = budgeted(items, PLAN, budget.Settings(12, first_month="2025-10"))
    assert "October 2025 to December 2025, which is already past" in begun.cautions[0]


def test_uneven_quantities_count_in_their_own_months(items):
    uneven = pd.Series(
        [4, 0, 6, 9], pd.PeriodIndex(["2026-01", "2026-02", "2026-06", "2026-09"], "M")
    )
    result = budgeted(items, {"A": uneven}, budget.Settings())
    assert (result.months["expected"] > 0).tolist() == [True, False, False, False, False, True]
    assert result.items.loc["A", "quantity"] == 10
    assert "September 2026" in result.cautions[0]


def test_an_allowance_of_the_budget_is_enough_at_its_level(items):
    plain = budgeted(items, PLAN, budget.Settings())
    tested = budgeted(items, PLAN, budget.Settings(allowance=plain.budget)).allowance
    assert (tested.chance, tested.raise_needed) == pytest.approx((0.95, 0), abs=1e-3)
    assert tested.short_in is None
    half = budgeted(items, PLAN, budget.Settings(allowance=0.58 * plain.expected)).allowance
    assert half.short_in == pd.Timestamp("2026-04")
    assert half.raise_needed == pytest.approx(plain.budget - 0.58 * plain.expected)


def test_a_monthly_allowance_must_be_enough_in_every_month(items):
    settings = budget.Settings(allowance=1.0, allowance_per="month")
    result = budgeted(items, PLAN, settings)
    assert result.allowance.needed >= result.months["high"].max()
    raised = budgeted(items, PLAN, replace(settings, allowance=result.allowance.needed))
    assert raised.allowance.chance == pytest.approx(0.95, abs=1e-3)


def test_a_market_is_budgeted_as_it_would_be_alone(items):
    settings = budget.Settings(4, 0.9, "2026-03", allowance=9e3)
    plans = {"East": PLAN, "West": {"B": 1}}
    table = in_markets(items, plans | {"Nowhere": {"A": 0}}).table(settings)
    alone = [budgeted(items, plan, settings) for plan in plans.values()]
    assert table["today"].tolist() == pytest.approx([each.today for each in alone])
    assert table["budget"].tolist() == pytest.approx([each.budget for each in alone])
    assert table["chance"].tolist() == [each.allowance.chance for each in alone]


def test_a_late_price_has_a_wider_range_and_an_old_one_is_refused(series):
    def result(months_late):
        return budget.run(series | {"B": series["B"][:-months_late]}, PLAN, budget.Settings(12))

    late = result(2)
    assert len(late.months) == 12
    assert "no price since October 2025" in late.notes[-1]
    assert len(result(5).months) == 9
    with pytest.raises(InputError, match="B has no price since"):
        result(20)


def test_later_prices_leave_earlier_budgets_unchanged(series, items):
    factor = np.where(MONTHS > "2020-07", np.linspace(1, 2, len(MONTHS)), 1)
    later = outlooks({name: each * factor for name, each in series.items()})
    own, other = (
        budgeted(each, PLAN, budget.Settings()).backtest().past for each in (items, later)
    )
    assert own["budget"][:"2020-07"].equals(other["budget"][:"2020-07"])
    assert not own["budget"].equals(other["budget"])
    then = budget.run({name: each[:"2020-07"] for name, each in series.items()}, PLAN)
    assert own.loc["2020-07-01", "budget"] == pytest.approx(then.budget, rel=0.01)


@pytest.mark.parametrize(
    ("plan", "settings", "message"),
    [
        ({"A": 0}, {}, "above zero"),
        ({"A": -1}, {}, "quantity of A"),
        ({"A": float("nan")}, {}, "quantity of A"),
        ({"Z": 1}, {}, "no series Z"),
        ({"A": pd.Series([1], ["soon"])}, {}, "by month"),
        ({"A": 1}, {"first_month": "2027-01"}, "only for January 2026 to December 2026"),
        ({"A": 1}, {"hedges": ("B",)}, "hedged item"),
        ({"Short": 1}, {}, "Short: The series is too short"),
        ({"Dollars": 1, "Shillings": 1}, {}, "currencies are mixed"),
    ],
)
def test_a_bad_plan_is_refused_with_the_cause(series, plan, settings, message):
    given = {"A": series["A"], "Short": series["B"][-2:]}
    for name, unit in (("Dollars", "$/t"), ("Shillings", "KES/kg")):
        given[name] = data.Prices(series["C"], "monthly", unit=unit)
    with pytest.raises(InputError, match=message):
        budget.run(given, plan, budget.Settings(**settings))


@pytest.mark.slow
def test_books_of_world_prices_run_short_as_often_as_promised():
    world = data.read_all(shared_path("pink_sheet_2026.csv")).series
    books = budgets.random_books(list(outlooks(world).bounds.values()), 1500)
    assert 0.03 <= books["short"].mean() <= 0.075
    assert (books["budget"] < books["own_budgets"]).mean() > 0.99


@pytest.mark.slow
def test_margin_cash_covers_the_worst_day_as_often_as_promised():
    short = []
    for name in ("cocoa", "coffee", "corn", "gold", "wti"):
        (closes,) = data.read_all(shared_path(f"{name}_bars.csv")).series.values()
        short += budgets.margins(closes.series, outlooks({name: closes}).bounds[name], 6)
    assert 0.02 <= np.mean(short) <= 0.08
