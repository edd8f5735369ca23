"""The Budget page's charts and tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from dashboard.analyses.budget.answer import chance
from dashboard.analyses.budget.purchases import Goods
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import (
    PRICE,
    WHOLE_PERCENT,
    Format,
    in_unit,
    level,
    month,
    rounded,
    rounded_in,
)
from dashboard.series.sources import Dataset
from engine import budget
from engine.data.text.money import money_and_measure
from engine.phrases import count, listing

_LEFT_OUT = (
    "Basis risk, fees and the initial margin are left out. This shows the trade, and is no advice."
)


class _Quantity(Format):
    def __call__(self, value: float) -> str:
        return f"{value:,.10g}"


def cost_chart(result: budget.Result, money: str) -> Chart:
    months, settings = result.months, result.settings
    dates, sure = months.index, level(settings.level)
    figure = charts.stacked(
        {in_unit("So far", money): False, in_unit("A month", money): False}, 480
    )
    budget_line = charts.line(dates, months["budget_so_far"], f"Budget ({sure})", charts.ORANGE, 2)
    figure.add_trace(budget_line, 1)
    figure.add_trace(charts.line(dates, months["expected_so_far"], "Expected"), 1)
    end = charts.points(dates[-1:], [result.budget], "", charts.ORANGE, showlegend=False)
    label = {"text": [rounded(result.budget)], "textposition": "middle right"}
    figure.add_trace(
        updated(end, mode="markers+text", cliponaxis=False, hoverinfo="skip", **label), 1
    )
    band = f"{level(round(1 - settings.level, 4))} to {sure}"
    figure.add_traces(charts.band(dates, months["low"], months["high"], band), 2)
    monthly = charts.line(dates, months["expected"], "Expected", showlegend=False)
    figure.add_trace(updated(monthly, mode="lines+markers"), 2)
    if settings.allowance is not None:
        given = [settings.allowance] * len(dates)
        line = charts.line(dates, given, "Allowance", charts.RED, dash="dash")
        figure.add_trace(line, 2 if settings.allowance_per == "month" else 1)
    figure.update_layout(margin_r=90)
    figure.update_xaxes(hoverformat="%B %Y", tickformat="%b %Y", dtick="M1")
    return Chart("The cost of the plan", figure)


def item_table(result: budget.Result, goods: Goods, names: Mapping[str, str]) -> Table:
    items = result.items.sort_values("expected", ascending=False)
    units = {name: money_and_measure(each.unit)[1] for name, each in goods.datasets.items()}
    price, cost, own = (
        in_unit(each, goods.money) for each in ("Last price", "Expected cost", "Own budget")
    )
    frame = pd.DataFrame(
        {
            "Item": items.index.map(names),
            "Quantity": items["quantity"],
            **(
                {"Unit": [units.get(name) or None for name in items.index]}
                if any(units.values())
                else {}
            ),
            price: items["last_price"],
            cost: items["expected"],
            own: items["own_budget"],
            "Share of cost": items["cost_share"],
            "Share of risk": items["risk_share"],
        }
    )
    formats = {"Quantity": _Quantity(significant=True), price: PRICE}
    formats |= dict.fromkeys((cost, own), rounded_in())
    formats |= dict.fromkeys(("Share of cost", "Share of risk"), WHOLE_PERCENT)
    caption = "An item's share of the risk is its part of the overrun when the budget is passed."
    if len(items) > 1 and result.has_risk:
        caption += (
            f" The items' own budgets add up to {rounded(items['own_budget'].sum(), goods.money)}, "
            "since they allow for every price being high at once."
        )
    return Table("Items", frame, formats, caption)


def month_table(result: budget.Result, money: str) -> list[Block]:
    headers = {
        "expected": "Expected",
        "low": "Low end",
        "high": "High end",
        "expected_so_far": "Expected so far",
        "budget_so_far": "Budget so far",
    }
    frame = result.months.rename(columns={name: in_unit(h, money) for name, h in headers.items()})
    formats = dict.fromkeys(frame.columns, rounded_in())
    if result.allowance:
        frame["Allowance short by then"] = result.allowance.short_by
        formats["Allowance short by then"] = WHOLE_PERCENT
    frame.insert(0, "Month", [month(each) for each in frame.index])
    caption = (
        "The months' high ends add up to more than the budget, since they seldom all come true."
    )
    return [Table("Cost by month", frame, formats, caption)]


def hedges(result: budget.Result, goods: Goods, names: Mapping[str, str]) -> list[Block]:
    if result.locked.columns.empty:
        return [Text("No item is hedged. Tick “Hedge” in the plan for those with futures.", "info")]
    table, money = result.hedges, goods.money
    headers = {"expected": "Expected cost", "budget": "Budget", "margin": "Margin cash"}
    shown = {name: in_unit(header, money) for name, header in headers.items()}
    frame = table.rename(columns={"share": "Hedged", **shown})
    full, sure = table.iloc[-1], level(result.settings.level)
    told = (
        f"Hedging all of {listing([names[name] for name in result.locked], 3)} takes the budget "
        f"from {rounded(result.budget)} to {rounded(full['budget'], money)}, and calls for "
        f"{rounded(full['margin'], money)} of margin cash."
    )
    at_today = [names[name] for name in result.locked if name not in goods.forwards]
    basis = f"With no futures curve, the last price is locked for {listing(at_today, 3)}. "
    caption = (
        f"Margin cash covers the worst loss on the open hedges along the way, {sure} of the time. "
        f"It comes back through cheaper purchases. {basis * bool(at_today)}{_LEFT_OUT}"
    )
    figure = charts.figure(in_unit("Sum", money), "Share hedged", height=320)
    for name, colour in (
        ("budget", charts.ORANGE),
        ("expected", charts.BLUE),
        ("margin", charts.RED),
    ):
        line = charts.line(table["share"], table[name], headers[name], colour)
        figure.add_trace(updated(line, mode="lines+markers"))
    figure.update_xaxes(tickvals=table["share"].tolist(), tickformat=".0%", hoverformat=".0%")
    formats = {"Hedged": WHOLE_PERCENT} | dict.fromkeys(shown.values(), rounded_in())
    blocks: list[Block] = [Text(told), Table("Hedges", frame, formats, caption)]
    if curves := [name for name in result.locked if name in goods.forwards]:
        locked = result.locked[curves].rename(columns=names)
        locked.insert(0, "Month", [month(each) for each in locked.index])
        unit = f"In {money} for one of each item's unit. " if money else ""
        prices = dict.fromkeys(locked.columns[1:], PRICE)
        blocks.append(
            Table("Locked prices", locked, prices, f"{unit}From the last day of each curve.")
        )
    return [*blocks, Chart("The budget against the margin cash", figure)]


def market_table(
    table: pd.DataFrame,
    markets: Sequence[Dataset],
    settings: budget.Settings,
    money: str,
    elsewhere: Mapping[str, int],
) -> Table:
    """`table` is the engine's, by the `markets`' names. `elsewhere` counts those in other money."""
    order = ["budget"] if settings.allowance is None else ["needed", "budget"]
    table, by_name = table.sort_values(order, ascending=False), {m.name: m for m in markets}
    headers = {"today": "At last prices", "expected": "Expected", "budget": "Budget"}
    frame = pd.DataFrame(
        {
            "Market": [by_name[name].market for name in table.index],
            "To": [f"{each:%b %Y}" for each in table["last_month"]],
            **{in_unit(header, money): table[name] for name, header in headers.items()},
        }
    )
    formats = dict.fromkeys(frame.columns[2:], rounded_in())
    caption = "Dearest first. The sums are for all the months."
    if settings.allowance is not None:
        is_monthly = settings.allowance_per == "month"
        needed = in_unit("Raise needed a month" if is_monthly else "Raise needed", money)
        frame["Chance it is enough"] = table["chance"]
        frame["Falls short in"] = [None if pd.isna(m) else f"{m:%b %Y}" for m in table["short_in"]]
        frame[needed] = table["raise_needed"]
        formats |= {"Chance it is enough": WHOLE_PERCENT, needed: rounded_in()}
        caption = (
            "Worst first. The first three sums are for all the months. The allowance falls short "
            "in the month by which that is more likely than not. "
            f"The raise makes it {level(settings.level)} sure."
        )
    if table["is_doubtful"].any():
        frame["Prices"] = table["is_doubtful"].map({True: "In doubt", False: None})
        caption += " Choose a market whose prices are in doubt to see why."
    for other, number in elsewhere.items():
        caption += f" Choose a basket in {other} for the {count(number, 'market')} that use it."
    if missing := len(markets) - len(table):
        caption += f" Left out {count(missing, 'market')} with too few or too old prices."
    return Table("By market", frame, formats, caption)


def markets_line(table: pd.DataFrame, markets: Sequence[Dataset], money: str) -> str:
    place, many = {each.name: each.market for each in markets}, count(len(table), "market")
    if table["needed"].isna().all():
        low, high = (
            table.loc[name] for name in (table["budget"].idxmin(), table["budget"].idxmax())
        )
        return (
            f"Across {many} the budget runs from {rounded(low['budget'])} in {place[low.name]} to "
            f"{rounded(high['budget'], money)} in {place[high.name]}."
        )
    worst, short = table.loc[table["needed"].idxmax()], int((table["raise_needed"] > 0).sum())
    if not short:
        return f"The allowance needs no raise in any of {many}."
    return (
        f"The allowance needs a raise in {short} of {many}. It is worst in {place[worst.name]}, "
        f"where its chance is {chance(worst['chance'])} and it needs "
        f"{rounded(worst['raise_needed'], money)} more."
    )
