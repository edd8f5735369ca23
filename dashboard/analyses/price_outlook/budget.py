"""The Budget tab: what to set aside for the months ahead, and what has driven a basket's cost."""

import pandas as pd

from dashboard.analyses.price_outlook.backtest import quoted_record
from dashboard.analyses.price_outlook.words import LIT, month, span
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import CHANGE, PERCENT, PRICE, WHOLE_PERCENT, in_unit, rounded
from engine import derived, price_outlook
from engine.backtest.judgement import TOO_FEW
from engine.data.text.money import money_and_measure
from engine.phrases import listing

_SPAN_WITHOUT_AN_ALERT = 3


def amount(result: price_outlook.Result) -> float:
    """For one purchase in each month up to the result's one horizon."""
    return float(result.budgets["budget"].iloc[-1] * result.settings.horizons[0])


def ran_short(record: pd.Series) -> str:
    """From a row of the backtest."""
    doubt = ", on a history too short to judge by" if record["verdict"] == TOO_FEW else ""
    return f"ran short {WHOLE_PERCENT(record['budget_short'])} of the time{doubt}"


def sentence(result: price_outlook.Result, unit: str, what: str) -> str:
    months, money = result.settings.horizons[0], money_and_measure(unit)[0]
    end = month(result.alerts.index[-1] + pd.DateOffset(months=months))
    return (
        f"To be 95% sure of covering {what} a month to {end}, set aside "
        f"{rounded(amount(result), money)}."
    )


def record_sentence(result: price_outlook.Result, unit: str) -> str:
    """What the months would cost at the last price, and how past budgets fared."""
    months, money = result.settings.horizons[0], money_and_measure(unit)[0]
    record, cost = quoted_record(result, months), months * result.alerts["price"].iloc[-1]
    where = "In this series" if record["basis"] == "series" else "For this and the other series"
    checked = (
        "The series is too short to check the budget on."
        if pd.isna(record["budget_short"])
        else f"{where} such budgets {ran_short(record)}."
    )
    return f"At the last price, {span(months)} would cost {rounded(cost, money)}. {checked}"


def blocks(result: price_outlook.Result, unit: str, what: str) -> list[Block]:
    months = result.settings.horizons[0]
    past = result.budgets.set_index("date")[["budget", "realized"]] * months
    short = past["realized"][past["realized"] > past["budget"]]
    figure = charts.figure(in_unit(f"Cost of {span(months)}", money_and_measure(unit)[0]))
    figure.add_trace(charts.line(past.index, past["budget"], "Budget", charts.ORANGE))
    figure.add_trace(charts.line(past.index, past["realized"], "What it then cost"))
    figure.add_trace(charts.points(short.index, short, "Ran short", charts.RED, 7, "x"))
    caption = (
        "Each budget, by the month in which it was set. It bounds the months' total, which is less "
        "than the sum of each month's own bound."
    )
    told = f"{sentence(result, unit, what)} {record_sentence(result, unit)}"
    return [Text(told), Chart("Past budgets", figure, caption)]


def drivers(basket: derived.Basket, result: price_outlook.Result) -> tuple[str, Table]:
    """Each item's part in the change that set off the alert, or else in that of three months."""
    last = result.alerts.iloc[-1]
    costs = basket.costs.resample("MS").last().dropna()
    months = last["horizon"] if last["alert"] in LIT else _SPAN_WITHOUT_AN_ALERT
    earlier = costs[: costs.index[-1] - pd.DateOffset(months=int(months))]
    before, now = (earlier if len(earlier) else costs[:1]).iloc[-1], costs.iloc[-1]
    parts = (now - before) / before.sum()
    cost = in_unit("Cost now", basket.unit)
    frame = pd.DataFrame(
        {
            "Item": costs.columns,
            cost: now,
            "Share of the cost": now / now.sum(),
            "Its own change": now / before - 1,
            "Added to the basket": parts,
        }
    ).sort_values("Added to the basket", ascending=parts.sum() < 0)
    formats = {cost: PRICE, "Share of the cost": PERCENT} | dict.fromkeys(
        frame.columns[-2:], CHANGE
    )
    told = f"Since {month(before.name)} the cost has changed by {CHANGE(parts.sum())}"
    table = Table("What drove the cost", frame, formats, f"{told}.", column_keys={cost: "Cost now"})
    leading = frame["Item"][frame["Added to the basket"] * parts.sum() > 0].iloc[:1]
    return f"Most was added by {listing(list(leading))}." if last["alert"] in LIT and len(
        leading
    ) else "", table
