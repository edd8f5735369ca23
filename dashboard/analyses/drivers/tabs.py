"""The Drivers page's charts and tables."""

from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.contract import Values
from dashboard.analyses.drivers.answer import record_line, titled
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import (
    CHANGE,
    COUNT,
    RATIO,
    WHOLE_CHANGE,
    WHOLE_PERCENT,
    in_unit,
    month,
    rounded,
    rounded_in,
)
from dashboard.series.sources import Dataset
from engine import drivers
from engine.data.text.measures import size_of
from engine.data.text.money import money_and_measure

_YEARS_IN_VIEW = 6
_FURTHER_COLOURS = (charts.GREEN, charts.PURPLE, charts.SKY, charts.OLIVE)
_SPANS = {1: "A month", 6: "Six months", 12: "A year"}


def split_chart(result: drivers.Result) -> Chart:
    points = result.points.asfreq("MS")
    total = points.sum(axis=1, min_count=1)
    figure = charts.figure("Change on a year before", percent=True, height=420)
    for driver, colour in _colours(result).items():
        figure.add_trace(charts.bars(points.index, points[driver], titled(driver), colour))
    figure.add_trace(charts.line(total.index, total, "The price's change", charts.RED, 2))
    if len(alone := total[total.shift().isna() & total.shift(-1).isna()].dropna()):
        quiet: dict[str, Any] = {"showlegend": False, "hoverinfo": "skip"}
        figure.add_trace(charts.points(alone.index, alone, "", charts.RED, 4, **quiet))
    last = charts.points(total.index[-1:], total[-1:], "", charts.RED, showlegend=False)
    label = {"text": [WHOLE_CHANGE(result.change)], "textposition": "middle right"}
    figure.add_trace(
        updated(last, mode="markers+text", cliponaxis=False, hoverinfo="skip", **label)
    )
    figure.update_layout(barmode="relative", bargap=0.1, margin_r=60)
    figure.update_xaxes(hoverformat="%B %Y")
    caption = (
        "The bars add up to the line. A driver's move goes on counting for a year, so its part can "
        "differ from its own change."
    )
    if (start := result.month - pd.DateOffset(years=_YEARS_IN_VIEW)) > points.index[0]:
        seen = points[start:]
        low, high = seen.clip(upper=0).sum(axis=1).min(), seen.clip(lower=0).sum(axis=1).max()
        figure.update_layout(
            xaxis_range=[start, result.month + pd.DateOffset(days=20)],
            yaxis_range=[low - (high - low) / 20, high + (high - low) / 20],
        )
        caption += " Double-click for the whole history."
    return Chart("What drove the price", figure, caption)


def split_table(result: drivers.Result) -> list[Block]:
    points = result.points[::-1]
    frame = points.rename(columns=titled).assign(**{"The price's change": points.sum(axis=1)})
    caption = "In points of the change on a year before. One fit, on all months, splits each."
    formats = dict.fromkeys(frame.columns, CHANGE)
    return [Table("The split by month", frame.reset_index(names="Month"), formats, caption)]


def what_if(result: drivers.Result, values: Values, local: Dataset) -> list[Block]:
    sizes = {"world": values["world_shock"], "rate": values["rate_shock"]}
    shocks = {d: size for d in result.moves.index if (size := sizes.get(d, values["other_shock"]))}
    if not shocks:
        return [Text("Set a change for at least one driver.", "info")]
    cases = {_shocked(driver, size): {driver: size} for driver, size in shocks.items()}
    cases |= {"All of these": shocks} if len(shocks) > 1 else {}
    last, price = result.levels["price"].dropna(), in_unit("Price then", local.unit)
    rows = []
    for name, own in cases.items():
        effect = result.what_if(own).set_index("months")
        year = effect.loc[12]
        rows.append([name, *effect["estimate"], *year[1:], last.iloc[-1] * (1 + year["estimate"])])
    changes = [*(f"Within {span.lower()}" for span in _SPANS.values()), "Low end", "High end"]
    frame = pd.DataFrame(rows, columns=["Shock", *changes, price])
    told = " ".join(
        f"{row[0]}: about {WHOLE_CHANGE(row[3])} on the price within a year "
        f"({WHOLE_CHANGE(row[4])} to {WHOLE_CHANGE(row[5])})."
        for row in rows[: len(shocks)]
    )
    caption = (
        f"From {rounded(last.iloc[-1], local.unit)} in {month(last.index[-1])}. The ends hold the "
        "year's effect 9 times in 10. The Price outlook covers all else that can happen."
    )
    path = effect.reindex([0, *effect.index], fill_value=0.0)
    figure = charts.figure(
        "Effect on the price", "Months after the shock", percent=True, height=300
    )
    figure.add_traces(charts.band(path.index, path["low"], path["high"], "9 times in 10"))
    figure.add_trace(charts.line(path.index, path["estimate"], "Effect"))
    figure.update_xaxes(tickvals=list(path.index))
    formats = dict.fromkeys(changes, CHANGE) | {price: rounded_in()}
    return [
        Text(told),
        Table("What if", frame, formats, caption),
        Chart("All shocks together" if len(shocks) > 1 else "The shock's path", figure),
    ]


def pass_through(result: drivers.Result) -> list[Block]:
    table, colours = result.pass_through, _colours(result)
    figure = charts.figure("Share passed through", "Within", percent=True, height=340)
    for driver, own in table.groupby("driver", sort=False):
        reach = {"type": "data", "array": (own["high"] - own["estimate"]).tolist()}
        spans = own["months"].map(_SPANS)
        bars = charts.bars(spans, own["estimate"], titled(driver), colours[driver])
        figure.add_trace(bars | {"error_y": reach | {"color": charts.GREY}})
    frame = pd.DataFrame(
        {
            "Driver": table["driver"].map(titled),
            "Within months": table["months"],
            "Passed through": table["estimate"],
            "Low end": table["low"],
            "High end": table["high"],
            "From the pool": table["pooled"],
        }
    )
    formats = {"Within months": COUNT} | dict.fromkeys(frame.columns[2:], WHOLE_PERCENT)
    caption = (
        "At 30%, a 10% rise in the driver adds about 3% to the price. The ends hold the truth 9 "
        "times in 10. The pool is other countries' prices, and for a further driver no effect."
    )
    return [Chart("Pass-through by lag", figure), Table("Pass-through", frame, formats, caption)]


def against_world(
    result: drivers.Result, local: Dataset, world: Dataset, is_in_dollars: bool
) -> list[Block]:
    """Where the two cannot be put in one unit, each is shown against its own average."""
    levels = result.levels
    if "rate" not in levels and not is_in_dollars:
        return [Text("Choose an exchange rate, to put both prices in one currency.", "info")]
    both = pd.DataFrame(
        {"local": levels["price"], "world": levels["world"] * levels.get("rate", 1)}
    )
    own, theirs = (size_of(money_and_measure(each.unit)[1]) for each in (local, world))
    currency = money_and_measure(local.unit)[0] or "local money"
    if own and theirs and own[0] == theirs[0]:
        both["world"] *= own[1] / theirs[1]
        title, caption = (
            in_unit("Price", local.unit),
            "The gap holds transport, processing and tax.",
        )
    else:
        both *= 100 / both.dropna().mean()
        title, caption = "Average = 100", "Their units differ or are not given."
    figure = charts.figure(title)
    figure.add_trace(charts.line(both.index, both["local"], "Local price"))
    figure.add_trace(charts.line(both.index, both["world"], "World price", charts.ORANGE))
    figure.update_xaxes(hoverformat="%B %Y")
    return [Chart("Local and world price", figure, f"Both are in {currency}. {caption}")]


def backtest(result: drivers.Result) -> list[Block]:
    past = np.expm1(result.forecasts).asfreq("MS")
    if past.empty:
        return [Text(record_line(result), "info")]
    figure = charts.figure("Change on a year before", percent=True)
    figure.add_trace(charts.line(past.index, past["realized"], "What happened", charts.RED))
    figure.add_trace(charts.line(past.index, past["with_drivers"], "With the drivers"))
    figure.add_trace(charts.line(past.index, past["without"], "Without", charts.GREY, dash="dash"))
    figure.update_xaxes(hoverformat="%B %Y")
    errors = result.forecasts.sub(result.forecasts["realized"], axis=0).abs().mean()
    frame = pd.DataFrame(
        {
            "Months tested": [len(result.forecasts)],
            "Error with the drivers": errors["with_drivers"],
            "Error without": errors["without"],
            "Ratio": result.error_ratio,
        }
    )
    formats = dict.fromkeys(frame.columns[1:3], WHOLE_PERCENT) | {"Ratio": RATIO}
    caption = (
        "Each year's change, from a fit on what was known a year before and the drivers' true "
        "moves. Without them it is the series' own past mean change."
    )
    return [
        Text(record_line(result)),
        Chart("Past changes, explained in advance", figure, caption),
        Table("Backtest", frame, formats, "Mean absolute errors."),
    ]


def _colours(result: drivers.Result) -> dict[str, str]:
    fixed = {"world": charts.BLUE, "rate": charts.ORANGE, "other": charts.GREY}
    return {
        driver: fixed.get(driver, _FURTHER_COLOURS[number % len(_FURTHER_COLOURS)])
        for number, driver in enumerate(result.split.index)
    }


def _shocked(driver: str, size: float) -> str:
    return f"{'Dollar' if driver == 'rate' else titled(driver)} {WHOLE_CHANGE(size)}"
