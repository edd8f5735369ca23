"""Futures curve: the Samuelson effect, in the paper's tables and against the model."""

import calendar

import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import FINE_PERCENT, PERCENT, PRICE, RATIO, Format, in_unit
from engine import curve
from engine.compute import Compute

_HEADERS = {
    "prices": "Prices",
    "price_mean": "Mean price",
    "price_sd": "Price deviation",
    "returns": "Returns",
    "return_mean": "Mean return",
    "return_sd": "Return deviation",
}
_FORMATS = {"Mean return": Format(3, percent=True), "Return deviation": FINE_PERCENT}


def blocks(result: curve.Result, unit: str, compute: Compute) -> list[Block]:
    table = compute(curve.by_maturity, result)
    months = compute(curve.by_expiry_month, result)
    prices, far = result.panel.near_and_far()
    names = [calendar.month_name[month] or "All" for month in months.index]
    price = Format(PRICE.decimals_for(months.at[0, "price_mean"]))
    formats = _FORMATS | dict.fromkeys(("Mean price", "Price deviation"), price)
    in_units = f" Prices are in {unit}." if unit else ""
    leading = {"Contract": table.index, "Years to expiry": table["maturity"]}
    return [
        _summary(table, far, result.has_samuelson_effect),
        _volatility(table),
        _near_and_far(prices, far, unit),
        Table(
            "Prices and returns by maturity",
            pd.DataFrame(leading).join(_statistics(table)),
            formats | {"Years to expiry": RATIO},
            "Contract 1 is the nearest to expiry on each date. A return follows its contract to "
            f"the next date, and is never taken across a roll.{in_units}",
        ),
        Table(
            "Prices and returns by expiry month",
            pd.DataFrame({"Expiry month": names}, months.index).join(_statistics(months)),
            formats,
            f"By the month of the last trade, which can come before that of delivery.{in_units}",
        ),
    ]


def _statistics(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(_HEADERS)].rename(columns=_HEADERS)


def _summary(table: pd.DataFrame, far: int, has_effect: bool) -> Text:
    near, distant = table.loc[[1, far], "volatility"]
    figures = (
        f"the nearest contract has a volatility of {PERCENT(near)} a year, and contract {far}, "
        f"about {12 * table.at[far, 'maturity']:.0f} months out, has {PERCENT(distant)}."
    )
    if has_effect:
        return Text(f"Near contracts move more than far ones: {figures}", "info")
    return Text(f"This panel shows no clear Samuelson effect: {figures}", "warning")


def _volatility(table: pd.DataFrame) -> Chart:
    table = table.sort_values("maturity")
    figure = charts.figure("Volatility a year", "Years to expiry", percent=True)
    figure.add_traces(
        [
            charts.line(table["maturity"], table["model_volatility"], "Model", charts.ORANGE, 2),
            charts.points(table["maturity"], table["volatility"], "Observed", size=8),
        ]
    )
    figure.update_xaxes(hoverformat=".2f", rangemode="tozero")
    return Chart(
        "Volatility by maturity",
        figure,
        "The model's curve comes from the two factors alone, and leaves out pricing errors.",
    )


def _near_and_far(prices: pd.DataFrame, far: int, unit: str) -> Chart:
    figure = charts.figure(in_unit("Price", unit))
    figure.add_traces(
        [
            charts.line(prices.index, prices["near"], "Nearest contract", width=1.2),
            charts.line(prices.index, prices["far"], f"Contract {far}", charts.ORANGE, 1.2),
        ]
    )
    return Chart(
        "Near and far prices", figure, "Where the near price is the higher, it is backwardation."
    )
