"""The Backtest tab: how past ranges fared, beside a random walk."""

import pandas as pd

from dashboard.analyses.price_outlook.words import FITTED_ON, span
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import COUNT, P_VALUE, PERCENT, RATIO, WHOLE_PERCENT, in_unit
from engine import price_outlook
from engine.backtest.judgement import TOO_FEW, TOO_MANY

_BASES = {"series": "This series", "file": "The whole file"}


def quoted_record(result: price_outlook.Result, horizon: int) -> pd.Series:
    record = result.backtest
    return record[record["answers"] & (record["horizon"] == horizon)].iloc[0]


def record_sentence(result: price_outlook.Result) -> str:
    record = quoted_record(result, result.settings.horizons[-1])
    if not record["forecasts"]:
        return "The series is too short to check the range on."
    where = "In this series" if record["basis"] == "series" else "Across this file"
    share = WHOLE_PERCENT(1 - record["above"] - record["below"])
    held = f"{where} such ranges held {share} of the time"
    if record["verdict"] == TOO_MANY:
        return f"{held}, so take this one as too narrow."
    if record["verdict"] == TOO_FEW:
        return f"{held}, on a history too short to judge by."
    return (
        f"{held}."
        if record["beats_random_walk"]
        else f"{held}, and were not shown to beat a random walk's."
    )


def blocks(result: price_outlook.Result, unit: str) -> list[Block]:
    record = result.backtest
    frame = pd.DataFrame(
        {
            "Judged on": record["basis"].map(_BASES),
            "Months ahead": record["horizon"],
            "Forecasts": record["forecasts"],
            "Separate periods": record["periods"],
            "Above the range": record["above"],
            "Below the range": record["below"],
            "Loss": record["loss"],
            "p-value": record["p_value"],
            "Beats a random walk": record["beats_random_walk"],
        }
    )
    formats = dict.fromkeys(("Months ahead", "Forecasts", "Separate periods"), COUNT)
    formats |= dict.fromkeys(("Above the range", "Below the range"), PERCENT)
    caption = (
        "The price should end above the 90% range 5% of the time, and below it 5%. Loss is pinball "
        "loss over that of a random walk with the series' own past size of move, so under 1 is "
        "better; the p-value is Diebold and Mariano's. The answer quotes the whole file where the "
        "series has under 20 separate periods. In a table of several countries or currencies, "
        "that means the series' own."
    )
    flatters = f"The model was fitted on {FITTED_ON}. On those prices this backtest flatters it."
    table = Table("Backtest", frame, formats | {"Loss": RATIO, "p-value": P_VALUE}, caption)
    return [table, Text(flatters), *_chart(result, unit)]


def _chart(result: price_outlook.Result, unit: str) -> list[Chart]:
    horizon = result.settings.horizons[-1]
    made = result.forecasts[result.forecasts["horizon"] == horizon].dropna()
    if made.empty:
        return []
    made = made.assign(date=made["date"] + pd.DateOffset(months=horizon))
    bounds = made.pivot(index="date", columns="quantile", values="forecast")
    price = made.groupby("date")["realized"].first()
    outside = price[(price < bounds[0.05]) | (price > bounds[0.95])]
    figure = charts.figure(in_unit("Price", unit))
    figure.add_traces(charts.band(bounds.index, bounds[0.05], bounds[0.95], "90% range"))
    figure.add_trace(charts.line(price.index, price, "Price"))
    figure.add_trace(charts.points(outside.index, outside, "Outside", charts.RED, 7, "x"))
    caption = f"Each month's price, and the range that was forecast for it {span(horizon)} before."
    return [Chart("Past ranges", figure, caption)]
