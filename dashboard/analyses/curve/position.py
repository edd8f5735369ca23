"""Futures curve: the main chart, and the position's risk leg by leg."""

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import (
    FINE_PERCENT,
    PERCENT,
    PRICE,
    WHOLE_PERCENT,
    Format,
    in_unit,
    level,
    period,
)
from dashboard.presentation.money import in_money, money_of, sum_of, with_money
from engine import curve

_BINS = 50


def example(quotes: pd.DataFrame) -> dict[str, float]:
    """Long near and half as short further out, in contracts that are not about to expire."""
    is_priced = quotes["price"].to_numpy() > 0
    is_lasting = is_priced & (quotes["maturity"].to_numpy() > 1 / 24)
    contracts = quotes.index[is_lasting if is_lasting.sum() > 1 else is_priced][:6].tolist()
    return dict(zip(contracts[:1] + contracts[1:][-1:], (10.0, -5.0), strict=False))


def overview(result: curve.Result, risk: curve.PositionRisk, unit: str) -> Chart:
    figure = charts.figure(in_unit("Price", unit), "Years to expiry")
    for months, name, dash in ((12, "A year earlier", "dot"), (1, "A month earlier", "dash")):
        date = risk.date - pd.DateOffset(months=months)
        if date >= result.panel.dates[0]:
            past = result.curve_on(date)
            figure.add_trace(
                charts.line(
                    past["maturity"], past["price"], name, charts.GREY, 1.2, dash, text=past.index
                )
            )
    today = result.curve_on(risk.date)
    trace = charts.line(
        today["maturity"], today["price"], period(risk.date), width=2, text=today.index
    )
    figure.add_trace(updated(trace, mode="lines+markers"))
    sides = (("Long", 1, charts.GREEN, "triangle-up"), ("Short", -1, charts.RED, "triangle-down"))
    for name, sign, colour, symbol in sides:
        held = today.loc[risk.legs.index[sign * risk.legs["lots"] > 0]]
        if len(held):
            figure.add_trace(
                charts.points(
                    held["maturity"], held["price"], name, colour, 15, symbol, text=held.index
                )
            )
    figure.update_xaxes(hoverformat=".2f", rangemode="tozero")
    return Chart(
        "The curve, and the position on it",
        figure,
        "A curve that rises with maturity is in contango, and one that falls is in backwardation.",
    )


def blocks(risk: curve.PositionRisk, unit: str) -> list[Block]:
    return [
        *_offset(risk, unit),
        _measures(risk, unit),
        _legs(risk, unit),
        _distribution(risk, unit),
    ]


def _offset(risk: curve.PositionRisk, unit: str) -> list[Text]:
    lots, alone = risk.legs["lots"], risk.legs["margin_alone"].sum()
    if (lots > 0).all() or (lots < 0).all() or alone <= 0:
        return []
    if risk.offset <= 0:
        return [Text("The long and short legs give no offset: together they need no less margin.")]
    return [
        Text(
            f"Long and short legs offset each other. Margined apart they would need "
            f"{sum_of(alone, unit)}; together they need {sum_of(risk.margin, unit)}, which is "
            f"{WHOLE_PERCENT(risk.offset / alone)} less.",
            "info",
        )
    ]


def _measures(risk: curve.PositionRisk, unit: str) -> Table:
    var, es = risk.measures["var"], risk.measures["es"]
    money = {"Value at risk": var, "Expected shortfall": es}
    shares = {f"{header}, of gross value": v / risk.gross_value for header, v in money.items()}
    table = Table(
        "Value at risk and expected shortfall",
        pd.DataFrame({"Level": risk.measures.index.map(level), **money, **shares}),
        dict.fromkeys(shares, FINE_PERCENT),
        "Losses, as lots × contract size × the change in price. The gross value adds up the legs, "
        "whether long or short.",
    )
    return with_money(table, list(money), unit)


def _legs(risk: curve.PositionRisk, unit: str) -> Table:
    legs, price = risk.legs, in_unit("Price", unit)
    money = {
        "Value": legs["value"],
        "Margin alone": legs["margin_alone"],
        "Part of the margin": legs["contribution"],
    }
    frame = pd.DataFrame(
        {
            "Contract": legs.index,
            "Expiry": legs["expiry"],
            "Lots": legs["lots"],
            price: legs["price"],
            **money,
            "Share": legs["share"],
        }
    )
    table = Table(
        "Margin by leg",
        frame,
        {"Lots": Format(2 if (legs["lots"] % 1).any() else 0), price: PRICE, "Share": PERCENT},
        "A leg's part is its mean loss in the position's worst outcomes. The parts add up to the "
        "margin, and a hedge has a negative one.",
        column_keys={price: "Price"},
    )
    return with_money(table, list(money), unit)


def _distribution(risk: curve.PositionRisk, unit: str) -> Chart:
    counts, edges = np.histogram(in_money(risk.profits, unit), _BINS)
    shares = counts / counts.sum()
    figure = charts.figure(
        "Share of outcomes", in_unit("Profit or loss", money_of(unit)), percent=True
    )
    figure.add_trace(charts.bars((edges[:-1] + edges[1:]) / 2, shares, "Outcomes"))
    marks = (
        ("99% value at risk", risk.measures.at[0.99, "var"], charts.ORANGE, "dash"),
        ("Margin", risk.margin, charts.RED, "solid"),
    )
    for name, loss, colour, dash in marks:
        label, at = f"{name}: {sum_of(loss, unit)}", -in_money(loss, unit)
        figure.add_trace(charts.line([at, at], [0, shares.max()], label, colour, 2, dash))
    figure.update_layout(bargap=0.05).update_xaxes(**charts.NUMBER_AXIS)
    source = (
        f"from the last {risk.settings.window:,} dates' moves, rescaled to today's volatility"
        if risk.settings.shocks == "filtered"
        else "of normal shocks"
    )
    return Chart("Simulated profit and loss", figure, f"{risk.profits.size:,} draws {source}.")
