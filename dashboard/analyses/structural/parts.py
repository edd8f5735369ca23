"""The price with its trend, the other parts, and the breaks and outliers."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.structural.words import scale_of, season_name, with_bounds
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import Figure
from dashboard.presentation.formats import P_VALUE, PRICE, RATIO, in_unit, p_value
from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR
from engine.phrases import period_label
from engine.structural import Result

_MARKS = {"break": (charts.RED, "diamond"), "outlier": (charts.PURPLE, "x")}


def price_figure(result: Result, unit: str, height: int = 380) -> Figure:
    logs = result.settings.logs
    title = in_unit("Price", ", ".join(filter(None, [unit, "log scale" if logs else ""])))
    figure = charts.figure(title, height=height)
    if logs:
        figure.update_yaxes(type="log", minorloglabels="complete", tickformat=",~r")
    return by_period(figure, result)


def space_ticks(figure: Figure) -> Figure:
    """On a tall log axis the labels of 6 to 9 would run together, so only 1, 2 and 5 get one."""
    if figure.layout["yaxis"].get("type") == "log":
        values = np.concatenate([np.asarray(trace["y"], float) for trace in figure.data])
        values = values[np.isfinite(values) & (values > 0)]
        decades = np.log10(values.max()) - np.log10(values.min())
        if decades > 0.8:
            figure.update_yaxes(dtick="D2" if decades < 4 else int(np.ceil(decades / 8)))
    return figure


def by_period(figure: Figure, result: Result) -> Figure:
    """Dates in the hover are no finer than the data."""
    forms = {"weekly": "%d %b %Y", "monthly": "%b %Y", "quarterly": "%Y Q%q", "annual": "%Y"}
    return figure.update_xaxes(hoverformat=forms[result.frequency])


def period_column(dates: Iterable[pd.Timestamp], result: Result) -> dict[str, list[str]]:
    """A column of periods, spelled as the user types them when adding a break."""
    header = PERIOD_NAME[result.frequency].capitalize()
    return {header: [period_label(date, result.frequency) for date in dates]}


def overview(result: Result, unit: str) -> Chart:
    scale, dates = scale_of(result, unit), result.prices.index
    trend, low, high = map(
        scale.price, with_bounds(result.components["trend"], result.std_errors["trend"])
    )
    figure = price_figure(result, unit, 420)
    figure.add_traces(charts.band(dates, low, high, "Trend's band", charts.ORANGE))
    figure.add_trace(charts.line(dates, result.prices, "Price", width=1.2))
    figure.add_trace(charts.line(dates, trend, "Trend", charts.ORANGE, 2.2))
    for kind, found in result.interventions.groupby("kind"):
        (colour, symbol), on = _MARKS[kind], trend if kind == "break" else result.prices
        effects = [scale.worded(effect) for effect in scale.effect(found["effect"])]
        hover = {"text": effects, "hovertemplate": "%{text}"}
        name = kind.capitalize()
        figure.add_trace(
            charts.points(found["date"], on[found["date"]], name, colour, 9, symbol, **hover)
        )
    return Chart("Price, trend and breaks", space_ticks(figure))


def components(result: Result, unit: str) -> list[Block]:
    parts = _shown_parts(result)
    blocks: list[Block] = [_parts(result, parts, unit)]
    if result.season:
        blocks.append(_season(result, unit))
    return [*blocks, _parts_table(result, parts, unit)]


def _shown_parts(result: Result) -> dict[str, tuple[pd.Series, ...]]:
    """By title, each part that the model has, with the low and high ends of its band."""
    parts = result.components.assign(slope=result.slope)
    titles = {"slope": "Slope, a year", "season": "Season", "cycle": "Cycle", "irregular": "Noise"}
    absent = {
        "slope": result.settings.trend == "local_level",
        "season": not result.season,
        "cycle": not result.cycle,
    }
    shown = {}
    for name, title in titles.items():
        if not absent.get(name):
            factor = PERIODS_PER_YEAR[result.frequency] if name == "slope" else 1
            # Rounding dust would fill the panel of a part that is zero.
            dust = 1e-7 * (1 if result.settings.logs else result.prices.abs().max())
            bounds = (factor * each for each in with_bounds(parts[name], result.std_errors[name]))
            shown[title] = tuple(
                scale_of(result).effect(each.mask(each.abs() < dust, 0)) for each in bounds
            )
    return shown


def _parts(result: Result, parts: dict[str, tuple[pd.Series, ...]], unit: str) -> Chart:
    dates = result.prices.index
    figure = charts.stacked(dict.fromkeys(parts, result.settings.logs), 60 + 165 * len(parts))
    colours = (charts.ORANGE, charts.GREEN, charts.BLUE, charts.PURPLE)
    colour_of = dict(zip(("Slope, a year", "Season", "Cycle", "Noise"), colours, strict=True))
    for row, (title, (part, low, high)) in enumerate(parts.items(), start=1):
        colour = colour_of[title]
        traces = [
            *charts.band(dates, low, high, "95% band", colour),
            charts.line(dates, part, title, colour, 1.3),
        ]
        figure.add_traces(traces, panel=row)
    figure.update_layout(showlegend=False)
    amounts = f"in {unit}" if unit else "in the price's own unit"
    measure = "as a percentage of the price" if result.settings.logs else amounts
    caption = (
        f"Each part {measure}, with the model's 95% band. Later prices move the last trend or "
        "slope out of its band in about one case in four. Noise includes the outliers."
    )
    if result.variances["estimate"]["irregular"] == 0:
        caption += " Otherwise it is zero, which is common for averaged prices."
    if result.cycle:
        caption += (
            f" The evidence for a regular cycle is a likelihood ratio of "
            f"{max(result.cycle.statistic, 0):.1f}, or {max(result.cycle.strict_statistic, 0):.1f} "
            f"allowing for the momentum of averaged prices. "
            f"The cycle counts as real only if both are over {result.cycle.critical_value:g}."
        )
    return Chart("Slope, season, cycle and noise", by_period(figure, result), caption)


def _season(result: Result, unit: str) -> Chart:
    assert result.season is not None
    pattern, scale = result.season.pattern, scale_of(result, unit)
    effect, low, high = map(scale.effect, with_bounds(pattern["effect"], pattern["std_error"]))
    across = "Quarter" if result.frequency == "quarterly" else "Month"
    figure = charts.figure(scale.header("Seasonal effect"), across, scale.logs, 320)
    reach = {
        "array": high - effect,
        "arrayminus": effect - low,
        "color": charts.GREY,
        "thickness": 1.2,
    }
    names = [season_name(month, result)[:3] for month in pattern.index]
    figure.add_trace(charts.bars(names, effect, "Seasonal effect", charts.GREEN, error_y=reach))
    verdict = "is more than chance" if result.season.real else "could well be chance"
    return Chart(
        "The season now",
        figure,
        f"With 95% intervals. The pattern as a whole {verdict} ({p_value(result.season.p_value)}).",
    )


def with_units(table: Table, headers: Iterable[str], unit: str) -> Table:
    """The unit joins these headers, and programs still read the bare ones."""
    shown = {header: in_unit(header, unit) for header in headers if header in table.frame}
    return replace(
        table,
        frame=table.frame.rename(columns=shown),
        formats={shown.get(header, header): each for header, each in table.formats.items()},
        column_keys={new: old for old, new in shown.items() if new != old},
    )


def _parts_table(result: Result, shown: dict[str, tuple[pd.Series, ...]], unit: str) -> Table:
    scale = scale_of(result)
    parts = {title: part for title, (part, _, _) in shown.items()}
    frame = pd.DataFrame(
        period_column(result.prices.index, result)
        | {"Price": result.prices, "Trend": scale.price(result.components["trend"])}
        | parts
    )
    how = "times one plus each of" if scale.logs else "plus"
    table = Table(
        "Components",
        frame[::-1],
        {"Price": PRICE, "Trend": PRICE} | dict.fromkeys(parts, scale.signed),
        f"Newest first. The price is the trend {how} season, cycle and noise.",
    )
    return with_units(table, ["Price", "Trend", *([] if scale.logs else parts)], unit)


def interventions(result: Result, unit: str) -> list[Block]:
    found, scale = result.interventions, scale_of(result)
    if found.empty:
        return [
            Text("The model has no break or outlier. You can add some by date above."),
            _statistics(result),
        ]
    effects = map(scale.effect, with_bounds(found["effect"], found["std_error"]))
    sizes = dict(zip(("Effect", "95% low", "95% high"), effects, strict=True))
    frame = pd.DataFrame(
        period_column(found["date"], result)
        | {"Kind": found["kind"].str.capitalize()}
        | sizes
        | {
            "t-statistic": found["statistic"],
            "p-value": found["p_value"],
            "Source": found["detected"].map({True: "Found", False: "Added by you"}),
        }
    )
    table = Table(
        "Breaks and outliers",
        frame,
        dict.fromkeys(sizes, scale.signed) | {"t-statistic": RATIO, "p-value": P_VALUE},
        "Strongest first. A break moves the price from that date on, and an outlier on that date "
        "alone. The p-values of those found are too small, since every date was tried.",
    )
    return [with_units(table, [] if scale.logs else sizes, unit), _statistics(result)]


def _statistics(result: Result) -> Chart:
    dates, threshold = result.prices.index, result.settings.threshold
    figure = charts.stacked({"Break (t)": False, "Outlier (t)": False}, 460)
    detected = result.interventions[result.interventions["detected"]]
    for row, (kind, (colour, symbol)) in enumerate(_MARKS.items(), start=1):
        statistics, own = result.shock_statistics[kind], detected["date"][detected["kind"] == kind]
        shared: dict[str, Any] = {"showlegend": row == 1}
        ends, heights = dates[[0, -1, -1, 0, -1]], threshold * np.array([1, 1, np.nan, -1, -1])
        traces = [
            charts.line(
                dates, statistics, "Statistic", width=0.9, legendgroup="statistic", **shared
            ),
            charts.line(
                ends,
                heights,
                "Threshold",
                charts.GREY,
                1.2,
                "dash",
                hoverinfo="skip",
                legendgroup="threshold",
                **shared,
            ),
            charts.points(own, statistics[own], f"{kind.capitalize()} found", colour, 9, symbol),
        ]
        figure.add_traces(traces, panel=row)
    return Chart(
        "Evidence for a break or an outlier at each date",
        by_period(figure.update_yaxes(hoverformat=".2f"), result),
        "The t-statistics before the search. Each find changes the other statistics, so a date "
        "can pass the threshold later, or stop passing it.",
    )
