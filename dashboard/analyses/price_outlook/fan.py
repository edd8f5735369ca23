"""The price with its past alerts and its fan, and the same as tables."""

from typing import Any

import pandas as pd

from dashboard.analyses.price_outlook.words import LIT
from dashboard.presentation import charts
from dashboard.presentation.blocks import ALERT_LABELS, Block, Chart, Table
from dashboard.presentation.figure import Trace, updated
from dashboard.presentation.formats import CHANGE, COUNT, PRICE, in_unit, level, rounded, rounded_in
from engine import price_outlook

_YEARS_IN_VIEW = 8
_SYMBOLS = {"watch": "diamond", "alert": "triangle-up"}


def by_month(result: price_outlook.Result) -> pd.DataFrame:
    """The next twelve months, with a column a quantile."""
    ahead = result.outlook.pivot(index="horizon", columns="quantile", values="forecast")
    return ahead.set_axis(pd.date_range(result.alerts.index[-1], periods=13, freq="MS")[1:])


def furthest(result: price_outlook.Result) -> tuple[pd.Timestamp, pd.Series]:
    """The month that the answer is for, and its prices by quantile."""
    ahead, row = by_month(result), result.settings.horizons[-1] - 1
    return ahead.index[row], ahead.iloc[row]


def chart(result: price_outlook.Result, unit: str, is_price: bool) -> Chart:
    prices, ahead = result.alerts["price"], by_month(result)
    ahead.loc[prices.index[-1]] = prices.iloc[-1]
    ahead = ahead.sort_index()
    what = "Price" if is_price else "Value"
    figure = charts.figure(in_unit(what, unit), height=420)
    below, above = ahead.columns[ahead.columns < 0.5], ahead.columns[ahead.columns > 0.5][::-1]
    for pair in range(max(len(below), len(above))):
        low, high = (side[min(pair, len(side) - 1)] for side in (below, above))
        name = f"{level(low)} to {level(high)}"
        shade = 0.14 + 0.08 * min(pair, 2)
        figure.add_traces(charts.band(ahead.index, ahead[low], ahead[high], name, opacity=shade))
    figure.add_trace(charts.line(ahead.index, ahead[0.5], "Middle", dash="dash"))
    line = prices.asfreq("MS")
    if line.hasnans:  # dotted across the missing months
        quiet: dict[str, Any] = {"showlegend": False, "hoverinfo": "skip"}
        figure.add_trace(charts.line(prices.index, prices, "", width=1, dash="dot", **quiet))
        figure.add_trace(charts.points(prices.index, prices, "", size=4, **quiet))
    figure.add_trace(charts.line(line.index, line, what))
    figure.add_trace(_ends(result))
    for alert, symbol in _SYMBOLS.items() if is_price else ():
        lit, colour = prices[result.alerts["alert"] == alert], charts.ALERT_COLOURS[alert]
        figure.add_trace(charts.points(lit.index, lit, alert.capitalize(), colour, 9, symbol))
    start = prices.index[-1] - pd.DateOffset(years=_YEARS_IN_VIEW)
    caption = "The fan holds the next twelve months."
    if is_price:
        caption += " Marks are the months that were lit at the time."
    if start > prices.index[0]:
        seen = pd.concat([prices[start:], ahead.stack()])
        margin = (seen.max() - seen.min()) / 20
        figure.update_layout(
            xaxis_range=[start, ahead.index[-1]],
            yaxis_range=[seen.min() - margin, seen.max() + margin],
        )
        caption += " Double-click for the whole history."
    figure.update_xaxes(hoverformat="%B %Y")
    return Chart("Price, alerts and outlook", figure, caption)


def _ends(result: price_outlook.Result) -> Trace:
    """The answer's two numbers, written beside their points."""
    date, prices = furthest(result)
    ends = prices[[0.05, 0.95]]
    marks = charts.points(
        pd.DatetimeIndex([date] * 2), ends, "The answer's range", showlegend=False
    )
    return updated(
        marks,
        mode="markers+text",
        text=[rounded(each) for each in ends],
        textposition=["bottom left", "top left"],
        cliponaxis=False,
        hoverinfo="skip",
    )


def tables(result: price_outlook.Result, unit: str, is_price: bool) -> list[Block]:
    def headed(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.rename(columns=lambda quantile: in_unit(level(quantile), unit))

    def keys(frame: pd.DataFrame) -> dict[str, str]:
        return {in_unit(level(quantile), unit): level(quantile) for quantile in frame}

    ahead, price, outcome = by_month(result), in_unit("Price", unit), in_unit("Outcome", unit)
    lit = result.alerts[result.alerts["alert"].isin(LIT) & is_price][::-1]
    past = result.forecasts.pivot(index=["date", "horizon"], columns="quantile", values="forecast")
    realized = result.forecasts.groupby(["date", "horizon"])["realized"].first()
    prices = dict.fromkeys(keys(ahead), rounded_in())
    return [
        Table(
            "Outlook",
            headed(ahead).reset_index(names="Month"),
            prices,
            "Each column is the price that should not be passed with that chance.",
            column_keys=keys(ahead),
        ),
        Table(
            "Past alerts",
            pd.DataFrame(
                {
                    "Month": lit.index,
                    "Alert": lit["alert"].map(ALERT_LABELS),
                    price: lit["price"],
                    "Over months": lit["horizon"],
                    "Change": lit["move"],
                    "Expected at most": lit["bound"],
                }
            ),
            {price: PRICE, "Over months": COUNT, "Change": CHANGE, "Expected at most": CHANGE},
            "The months on watch or alert, newest first, with the change that set each off. A move "
            "of half within six months is lit even where it was expected.",
            column_keys={price: "Price"},
        ),
        Table(
            "Forecasts",
            headed(past)
            .assign(**{outcome: realized})[::-1]
            .reset_index(names=["Made in", "Months ahead"]),
            prices | {outcome: PRICE, "Months ahead": COUNT},
            "Newest first. Each used only the prices up to the month in which it was made.",
            column_keys=keys(past) | {outcome: "Outcome"},
        ),
    ]
