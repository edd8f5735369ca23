"""The Season tab: the last twelve months against the same months of earlier years."""

import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import PRICE, WHOLE_PERCENT, in_unit, month, price_in
from engine import price_outlook
from engine.phrases import count

_YEARS = 5


def blocks(result: price_outlook.Result, unit: str) -> list[Block]:
    year = result.season
    earlier = {back: year[f"earlier_{back}"] for back in range(_YEARS, 0, -1)}
    earlier = {back: prices for back, prices in earlier.items() if prices.notna().any()}
    if not earlier:
        return [Text("The series has no price from the five years before its last twelve months.")]
    lines = [
        (prices, f"{count(back, 'year')} before", charts.faded(charts.GREY, 1.1 - 0.15 * back), 1.2)
        for back, prices in earlier.items()
    ]
    if year["average"].notna().any():
        lines.append((year["average"], "Five-year average", charts.ORANGE, 2.4))
    figure = charts.figure(in_unit("Price", unit))
    for prices, name, colour, width in [
        *lines,
        (year["price"], "Last 12 months", charts.BLUE, 2.8),
    ]:
        line = charts.line(year.index, prices, name, colour, width)
        figure.add_trace(updated(line, mode="lines+markers", marker_size=2.5 * width))
    figure.update_xaxes(tickformat="%b %Y", hoverformat="%B %Y")
    caption = (
        "Prices as they were paid, so inflation lifts each year above the one before. The average "
        "is of the same month in the five years before, of which three must be known."
    )
    chart = Chart("This year against the usual season", figure, caption)
    return [Text(_against_average(year.iloc[-1], year.index[-1], unit)), chart]


def _against_average(last: pd.Series, date: pd.Timestamp, unit: str) -> str:
    if pd.isna(last["average"]):
        return f"{month(date)} has no five-year average: it takes that month in three of the years."
    change = last["price"] / last["average"] - 1
    return (
        f"In {month(date)} it was {price_in(unit)(last['price'])}, {WHOLE_PERCENT(abs(change))} "
        f"{'above' if change >= 0 else 'below'} the five-year average of {PRICE(last['average'])}."
    )
