"""Budget: what a plan will cost, what to set aside, and what an allowance or a hedge does."""

from collections import Counter
from collections.abc import Mapping

from dashboard.analyses.budget import answer, tabs
from dashboard.analyses.budget.elsewhere import by_market
from dashboard.analyses.budget.purchases import (
    Goods,
    Plan,
    goods_of,
    parts_of,
    quantities_of,
    series_named,
)
from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.whole_file import in_every_market, same_file
from dashboard.presentation.blocks import Analysis, Block, Metric, Section
from dashboard.presentation.formats import CHANGE, WHOLE_PERCENT, level, month, rounded_in
from dashboard.series.sources import Dataset
from engine import budget
from engine.budget.model import budgeted, tried
from engine.budget.record import Record
from engine.compute import Compute
from engine.notes import Caution, Note, with_subject

METHOD = (
    "Every item's next months are simulated together, 5,000 times. Each item follows its own range "
    "from the Price outlook, and they move together as their six-month changes have over ten "
    "years. On a quarter of the paths all move nearly as one, as prices do in a crisis.",
    "Each month's quantity is bought at that month's price. A hedge fixes a share of it at the "
    "futures price for the month, or at the last price where there is no curve. Quantities are "
    "taken as certain, and freight and taxes count only if the price holds them.",
)
_SAMPLE_PLAN = {
    "Arabica coffee (World Bank)": 20_000,
    "World sugar (World Bank)": 150_000,
    "Mombasa tea (World Bank)": 10_000,
}
_BY_MONTH, _HEDGES = "Cost by month", "Hedges"
_LONGEST_NAME = 6


def limits(values: Values, compute: Compute) -> Limits:
    return {} if values["allowance"] is not None else {"allowance_per": None}


def suggest(values: Values, loaded: Loaded, compute: Compute) -> Values:
    """The sample's plan while there is no other, and in any other each series' whole name."""
    if plan := values["plan"]:
        typed = plan.keys() - values["fixed_prices"].keys()
        names = {name: series_named(name, loaded.datasets) or name for name in typed}
        whole = {names.get(name, name): amount for name, amount in plan.items()}
        return {"plan": whole} if len(whole) == len(plan) else {}
    is_untouched = not loaded.settings.get("budget", {}).keys() & {"series", "plan"}
    has_sample = values["series"].is_sample and _SAMPLE_PLAN.keys() <= loaded.datasets.keys()
    return {"plan": _SAMPLE_PLAN} if is_untouched and has_sample else {}


def plan_in(values: Values) -> Plan:
    return values["plan"] or ({values["series"].name: 1} if values["series"] else {})


def can_be_hedged(name: str, values: Values, datasets: Mapping[str, Dataset]) -> bool:
    """For an entry of the plan. By default that is all but a local market's price."""
    if name in values["fixed_prices"] or (found := series_named(name, datasets)) is None:
        return False
    if values["hedges"] is None:
        return not datasets[found].market
    return found in {series_named(each, datasets) for each in values["hedges"]}


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    plan, fixed, datasets = plan_in(values), values["fixed_prices"], loaded.datasets
    parts = parts_of(plan, fixed, datasets)
    goods = goods_of(parts, datasets, compute, fixed, values["rate"])
    hedged = {name: 1 for name in plan if can_be_hedged(name, values, datasets)}
    settings = engine_settings(
        budget.Settings, values, hedges=(*parts_of(hedged, fixed, datasets),)
    )
    quantities = quantities_of(parts, goods, settings)
    result = compute(budgeted, goods.items, quantities, settings, goods.forwards)
    entries = [
        datasets[n] for typed in plan if (n := typed not in fixed and series_named(typed, datasets))
    ]
    only = entries[0] if len(plan) == len(entries) == 1 else None
    names, money = _short_names(goods, list(result.items.index)), goods.money

    def record() -> Record:
        span = budget.Settings(settings.months, first_month=settings.first_month)
        return compute(tried, goods.items, quantities, span).at(settings.level)

    main: list[Block] = [tabs.cost_chart(result, money), tabs.item_table(result, goods, names)]
    details = [answer.beyond_line(result, money), answer.shortfall_line(result)]
    if only and only.basket and not fixed and not values["rate"]:
        markets = [each for each in in_every_market(only, datasets) if not each.has_stopped]
        baskets = same_file(only, datasets)
        elsewhere = Counter(b.unit for b in baskets if b.unit != only.unit and not b.has_stopped)
        if len(markets) > 1 and len(
            table := by_market(markets, settings, datasets, compute, *plan.values())
        ):
            main.insert(1, tabs.market_table(table, markets, settings, money, elsewhere))
            details.append(tabs.markets_line(table, markets, money))
    details.append(answer.risk_line(result, names))
    expected = answer.expected_sentence(result, money) if result.has_risk else ""
    first = answer.budget_sentence(result, money, _what(only, plan))
    second = answer.allowance_sentence(result, money) or expected
    if not money:
        told = "The sums are in the prices' own money, which the file does not name."
        details.append(Note(told, "no unit", "State the unit on the Data page."))
    return Analysis(
        subject=only.spoken if only else f"A plan of {len(plan)} items",
        answer=f"{first} {second}".strip(),
        details=tuple(filter(None, details)),
        follow_up=lambda: answer.record_line(result, record()),
        metrics=_metrics(result, money),
        main=main,
        sections=[
            Section(_HEDGES, lambda: tabs.hedges(result, goods, names)),
            Section(_BY_MONTH, lambda: tabs.month_table(result, money)),
            Section("Backtest", lambda: answer.past_budgets(result, record(), money)),
        ],
        notes=(*goods.notes, *result.notes),
        cautions=(
            *_doubts(entries),
            *goods.cautions,
            *result.cautions,
            *_strays(values, entries, datasets),
        ),
        method=METHOD,
        covers=[each.name for each in entries],
        brief=(_BY_MONTH, _HEDGES) if len(result.locked.columns) else (_BY_MONTH,),
    )


def _what(only: Dataset | None, plan: Plan) -> str:
    if only is None or [*plan.values()] != [1]:
        return "this plan"
    if only.basket:
        return f"one basket a month in {only.market}" if only.market else "one basket a month"
    is_short = len(only.spoken.split()) <= _LONGEST_NAME
    return f"one unit of {only.spoken} a month" if is_short else "one unit a month"


def _short_names(goods: Goods, items: list[str]) -> dict[str, str]:
    """Without the labels that are not needed to tell the items apart."""
    is_one_market = len({each.market for each in goods.datasets.values()}) == 1
    short = {
        name: (each.commodity if is_one_market and each.market else "") or each.spoken
        for name, each in goods.datasets.items()
    }
    counts = Counter(short.values())
    return {name: short[name] if counts[short.get(name, "")] == 1 else name for name in items}


def _doubts(entries: list[Dataset]) -> list[str]:
    if len(entries) == 1:
        return list(entries[0].doubts)
    return [with_subject(each.name, doubt) for each in entries for doubt in each.doubts]


def _strays(values: Values, entries: list[Dataset], datasets: Mapping[str, Dataset]) -> list[str]:
    bought = {each.name for each in entries}
    return [
        Caution(f"“{name}” is no series of the plan, so it is not hedged.", "unknown hedge")
        for name in values["hedges"] or ()
        if series_named(name, datasets) not in bought
    ]


def _metrics(result: budget.Result, money: str) -> list[Metric]:
    shown, sure = rounded_in(money), level(result.settings.level)

    def over_today(amount: float) -> str:
        return f"{CHANGE(amount / result.today - 1)} on last prices"

    metrics = [
        Metric("Budget", result.budget, shown, f"{sure} sure; {over_today(result.budget)}"),
        Metric("Expected cost", result.expected, shown, over_today(result.expected)),
        Metric(
            "At last prices",
            result.today,
            shown,
            month(result.priced_in),
            shown=not result.allowance,
        ),
    ]
    if tested := result.allowance:
        metrics += [
            Metric("Allowance is enough", tested.chance, WHOLE_PERCENT, "The chance"),
            Metric("Raise needed", tested.raise_needed, shown, f"To be {sure} sure"),
        ]
    return metrics
