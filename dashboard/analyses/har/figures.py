"""Volatility outlook: the fan, the past bands and the coefficients."""

from typing import Any

import pandas as pd

from dashboard.analyses.har.options import RECENT_DAYS, horizon_names, period_ahead
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import Figure, Trace
from dashboard.presentation.formats import PERCENT, Format, level, period
from engine import har

MODELS = {
    "har_qr": "HAR-QR",
    "har_qr_widened": "HAR-QR, widened",
    "historical": "Historical",
    "trailing": "Trailing",
    "garch": "GARCH(1,1)",
    "har_ols": "HAR, least squares",
}
VOLATILITY = "Volatility a year"
_TERMS = {"daily": charts.BLUE, "weekly": charts.ORANGE, "monthly": charts.GREEN}


def quantile_name(quantile: float) -> str:
    return "Median" if quantile == 0.5 else level(quantile)


def by_horizon(today: har.Outlook, model: str) -> pd.DataFrame:
    """Today's forecasts, with a row for each horizon and a column for each quantile."""
    rows = today.forecasts[today.forecasts["model"] == model]
    return rows.pivot(index="horizon", columns="quantile", values="forecast")


def by_date(result: har.Result, model: str, horizon: int) -> tuple[pd.DataFrame, pd.Series]:
    """Dates by quantiles, and what followed each date."""
    table = result.forecasts
    rows = table[(table["model"] == model) & (table["horizon"] == horizon)]
    forecasts = rows.pivot(index="date", columns="quantile", values="forecast")
    return forecasts, rows.groupby("date")["realized"].first()


def over_horizons(y_title: str) -> Figure:
    figure = charts.figure(y_title, "Horizon", percent=True)
    return figure.update_layout(hovermode="x unified", xaxis_type="category")


def fan_chart(today: har.Outlook, model: str, latest: float) -> Chart:
    fan = by_horizon(today, model).rename(index=horizon_names(today.calendar))
    figure = over_horizons(VOLATILITY)
    figure.add_traces(_bands(fan, median_width=2.5))
    figure.update_traces(mode="lines+markers", marker_size=5)
    recent = [latest] * len(fan)
    figure.add_trace(
        charts.line(fan.index, recent, f"Last {RECENT_DAYS} days", charts.GREY, dash="dash")
    )
    figure.update_yaxes(rangemode="tozero")
    return Chart(
        "Volatility outlook",
        figure,
        f"{MODELS[model]}, from {period(today.date)}. Each point is for the whole period up to "
        "that horizon, so the fan can narrow: a year averages out what one day does not.",
    )


def _bands(quantiles: pd.DataFrame, median_width: float) -> list[Trace]:
    """Pairs from the outside in, so that the middle is darkest. Any odd one out is a line."""

    def trace(quantile: float, width: float = 0, **more: Any) -> Trace:
        name = more.pop("name", quantile_name(quantile))
        hover = f"{quantile_name(quantile)}: %{{y}}<extra></extra>"
        x, y = quantiles.index, quantiles[quantile]
        return charts.line(x, y, name, width=width, hovertemplate=hover, **more)

    lows, highs = [q for q in quantiles if q < 0.5], [q for q in quantiles if q > 0.5][::-1]
    traces = []
    for depth, (low, high) in enumerate(zip(lows, highs, strict=False), start=1):
        name = f"{level(low)} to {level(high)}"
        fill = charts.faded(charts.BLUE, min(0.08 + 0.1 * depth, 0.4))
        traces += [
            trace(low, legendgroup=name, showlegend=False),
            trace(high, name=name, legendgroup=name, fill="tonexty", fillcolor=fill),
        ]
    unpaired = lows[len(highs) :] + highs[len(lows) :]
    return [*traces, *(trace(q, 1, dash="dot") for q in unpaired), trace(0.5, median_width)]


def past_bands(result: har.Result, model: str) -> list[Block]:
    """Past forecasts beside what followed, for a `result` that has one horizon."""
    (horizon,) = result.settings.horizons
    forecasts, realized = by_date(result, model, horizon)
    bound = forecasts.columns[-1]
    span = period_ahead(horizon, result.calendar)
    beaten = realized > forecasts[bound]
    figure = charts.figure(VOLATILITY, percent=True, height=440)
    figure.add_traces(
        [
            *_bands(forecasts, median_width=0.8),
            charts.line(realized.index, realized, "What followed", charts.ORANGE, 1.3),
            charts.points(
                realized.index[beaten],
                realized[beaten],
                f"Above the {level(bound)} bound",
                charts.RED,
                5,
                "x",
                hoverinfo="skip",
            ),
        ]
    )
    columns = {quantile_name(q): forecasts[q] for q in forecasts} | {"What followed": realized}
    outcome = {"Bound beaten": beaten.astype(object).where(realized.notna())}
    return [
        Chart(
            "Past bands against what happened",
            figure,
            f"{MODELS[model]}. Each date shows the forecast made on it for the next "
            f"{span}, and the volatility that followed. The "
            f"bound was beaten after {beaten.sum():,} of {realized.count():,} dates.",
        ),
        Table(
            "Past forecasts",
            pd.DataFrame({"Date": forecasts.index} | columns | outcome)[::-1],
            dict.fromkeys(columns, PERCENT),
            "Newest first. An outcome is blank until its horizon has passed.",
        ),
    ]


def coefficients(table: pd.DataFrame, span: str) -> list[Block]:
    has_intervals, block = bool(table["lower"].notna().all()), table["block_days"].iloc[0]
    needed = table["blocks_needed"].iloc[0]
    figure = charts.figure("Coefficient", "Quantile")
    figure.update_layout(xaxis_type="category", scattermode="group", scattergap=0.7)
    for term, colour in _TERMS.items():
        rows = table[table["term"] == term]
        bars = {
            "array": (rows["upper"] - rows["estimate"]).to_numpy(),
            "arrayminus": (rows["estimate"] - rows["lower"]).to_numpy(),
            "visible": has_intervals,
            "thickness": 1.5,
        }
        x, name = rows["quantile"].map(quantile_name), term.capitalize()
        symbol = {"daily": "circle", "weekly": "square", "monthly": "diamond"}[term]
        figure.add_trace(charts.points(x, rows["estimate"], name, colour, 9, symbol, error_y=bars))
    figure.update_yaxes(hoverformat=".3f")
    numbers = {"Estimate": "estimate", "95% interval, low": "lower", "95% interval, high": "upper"}
    frame = pd.DataFrame(
        {"Term": table["term"].str.capitalize(), "Quantile": table["quantile"].map(quantile_name)}
        | {header: table[column] for header, column in numbers.items()}
    )
    about_bars = f" Bars are 95% intervals, from resampling blocks of {block:,} days."
    too_short = Text(
        f"The history is too short for intervals at this horizon: they need {needed} "
        f"blocks of {block:,} days. Treat the estimates as rough, or choose a shorter horizon.",
        "warning",
    )
    return [
        *([] if has_intervals else [too_short]),
        Chart(
            "Coefficients across quantiles",
            figure,
            f"How many points the forecast for {span} rises for each point of "
            f"volatility in the last day, week or month.{about_bars if has_intervals else ''}",
        ),
        Table(
            "Coefficients",
            frame,
            dict.fromkeys(numbers, Format(3)),
            "Of the latest fit, before widening. The constant is a volatility: 0.100 is 10%.",
        ),
    ]
