"""Charts of one series' volatility and of its trend test."""

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Chart
from dashboard.presentation.formats import level
from engine.data.calendar.frequency import PERIOD_NAME
from engine.garch_trend import Result

_HEADROOM = 1.5
_BINS = 40


def in_view(result: Result) -> dict[str, pd.Series]:
    """The expected path and its projection, cut where an explosive one leaves the data behind."""
    ceiling = _HEADROOM * result.volatility["conditional"].max()
    paths = {"expected": result.volatility["expected"], "projection": result.projection}
    return {name: path[path <= ceiling] for name, path in paths.items()}


def volatility(result: Result) -> Chart:
    table, path = result.volatility, in_view(result)
    dates, expected, projection = table.index, path["expected"], path["projection"]
    figure = charts.stacked(
        {"Volatility, a year": True, f"Residual, a {PERIOD_NAME[result.frequency]}": True}
    )
    # A path without evidence behind it should not be the boldest line.
    name, width = "Expected path", 2.6
    if result.verdict == "no evidence":
        name, width = "Expected path (not significant)", 1.2
    elif result.doubts:
        name, width = "Expected path (tentative)", 1.2
    above = [
        charts.line(dates, table["conditional"], "Conditional volatility", width=1.3),
        charts.line(expected.index, expected, name, charts.ORANGE, width),
    ]
    if len(projection) and not result.doubts:
        above.append(
            charts.line(projection.index, projection, "Projection", charts.ORANGE, width, "dot")
        )
    reach = 2 * table["conditional"] / result.periods_per_year**0.5
    below = [
        *charts.band(dates, -reach, reach, "Two deviations"),
        charts.line(dates, table["residual"], "Residual", charts.GREY, 0.9),
    ]
    figure.add_traces(above, panel=1).add_traces(below, panel=2)
    figure.update_yaxes(rangemode="tozero", panel=1)
    figure.update_layout(legend_traceorder="normal")

    caption = (
        "Conditional volatility follows the residuals beneath it. The expected path is where the "
        "model puts volatility before any of them is seen."
    )
    if len(expected) + len(projection) < len(table) + len(result.projection):
        caption += " It is cut where it leaves the range of the data."
    elif result.verdict == "no evidence":
        caption += " Its slope is not significant, so it is no forecast."
    elif result.quoted_change.basis == "measured":
        caption += " Here it is a poor guide, so the figures above are measured instead."
    return Chart("Volatility and its expected path", figure, caption)


def bootstrap_draws(result: Result) -> Chart:
    test, significance = result.test, result.settings.significance
    critical = float(np.quantile(test.draws, 1 - significance))
    # A few wild draws would squeeze the rest into one bar, so the last bar gathers them.
    top = 1.15 * max(test.statistic, critical, float(np.quantile(test.draws, 0.98)), 1.0)
    counts, edges = np.histogram(np.minimum(test.draws, top), _BINS, (0, top))
    figure = charts.figure("Simulated series", "Likelihood ratio")
    figure.add_trace(
        charts.bars((edges[:-1] + edges[1:]) / 2, counts, "Without a trend", charts.GREY)
    )
    for position, name, colour, dash in (
        (critical, f"Needed at {level(significance)}", charts.BLUE, "dash"),
        (test.statistic, "This series", charts.ORANGE, "solid"),
    ):
        figure.add_trace(charts.line([position] * 2, [0, counts.max()], name, colour, 2.4, dash))
    figure.update_layout(bargap=0.05, xaxis_hoverformat=".1f")
    return Chart(
        "The likelihood ratio against series without a trend",
        figure,
        "A trend is found when this series lies to the right of the dashed line. "
        "The last bar holds all larger ratios.",
    )
