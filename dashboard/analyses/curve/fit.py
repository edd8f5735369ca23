"""Futures curve: the parameters, the factors, and how well they price the curve."""

import calendar

import numpy as np
import pandas as pd

from dashboard.analyses.curve.options import ESTIMATORS
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import FINE_PERCENT, RATIO, Format, in_unit, period
from engine import curve
from engine.compute import Compute

_PARAMETERS = {
    "kappa": ("κ", "How fast a short-term shock fades"),
    "b1": ("b₁", "Short-term variance, as it bends the curve"),
    "b2": ("b₂", "Short-term risk premium and covariance"),
    "b3": ("b₃", "Slope of the far end of the curve"),
    "b4": ("b₄", "Drift of the long-term level"),
}
_STRUCTURAL = {
    "kappa": "Speed of mean reversion (κ)",
    "short_term_volatility": "Short-term volatility",
    "short_term_premium": "Short-term risk premium",
    "long_term_drift": "Long-term drift",
    "risk_neutral_drift": "Long-term drift, risk-neutral",
    "long_term_volatility": "Long-term volatility",
    "correlation": "Correlation of the shocks",
}
_ESTIMATES = dict.fromkeys(("Estimate", "Standard error"), Format(4))


def blocks(result: curve.Result, date: str | None, unit: str, compute: Compute) -> list[Block]:
    return [
        Text(
            f"{ESTIMATORS[result.settings.estimator]} prices the contracts with a typical error "
            f"of {FINE_PERCENT(result.rmse)} (root mean square), over "
            f"{len(result.factors):,} dates.",
            "info",
        ),
        _fitted_curve(result, date, unit),
        _parameters(result),
        *([] if result.structural is None else [_structural(result.structural, result.loglik)]),
        _factors(result),
        *([] if result.season is None else [_season(result.season)]),
        _errors(compute(curve.by_maturity, result)),
        _rolling(result),
    ]


def _fitted_curve(result: curve.Result, date: str | None, unit: str) -> Chart:
    quotes = result.curve_on(date)
    figure = charts.figure(in_unit("Price", unit), "Years to expiry")
    figure.add_traces(
        [
            charts.line(quotes["maturity"], quotes["fitted"], "Fitted", charts.ORANGE, 2),
            charts.points(
                quotes["maturity"], quotes["price"], "Observed", size=8, text=quotes.index
            ),
        ]
    )
    figure.update_xaxes(hoverformat=".2f", rangemode="tozero")
    unfitted = " It has too few contracts to fit." if quotes["fitted"].isna().all() else ""
    shown = period(result.panel.dates[result.panel.row(date)])
    return Chart("Fitted and observed curve", figure, f"The curve of {shown}.{unfitted}")


def _parameters(result: curve.Result) -> Table:
    frame = pd.DataFrame(_PARAMETERS, index=["Parameter", "Meaning"]).T
    frame["Estimate"], frame["Standard error"] = result.params, result.std_errors
    return Table(
        "Parameters",
        frame,
        _ESTIMATES,
        "Per year, on the whole sample. The standard errors allow for pricing errors that last "
        "for months, so they are wider than the textbook's.",
    )


def _structural(table: pd.DataFrame, loglik: float | None) -> Table:
    def name(key: str) -> str:
        positions = key.removeprefix("error_").replace("_", " ")
        contracts = "contracts" if "to" in key else "contract"
        return _STRUCTURAL.get(key, f"Pricing error, {contracts} {positions}")

    frame = pd.DataFrame(
        {
            "Parameter": table.index.map(name),
            "Estimate": table["estimate"],
            "Standard error": table["std_error"],
        }
    )
    return Table(
        "Structural parameters",
        frame,
        _ESTIMATES,
        f"Schwartz and Smith's own, as decimals. The log-likelihood is {RATIO(loglik)}.",
    )


def _factors(result: curve.Result) -> Chart:
    long, short = result.factors["long_term"], result.factors["short_term"]
    figure = charts.stacked({"Long-term (log price)": False, "Short-term (log)": False})
    figure.add_trace(charts.line(long.index, long, "Long-term level", width=1.2), panel=1)
    figure.add_trace(
        charts.line(short.index, short, "Short-term deviation", charts.ORANGE, 1.2), panel=2
    )
    deviations = np.sqrt(np.diag(result.covariance))
    long_volatility, short_volatility = map(Format(percent=True), deviations)
    return Chart(
        "The two factors",
        figure,
        "They add up to the log of the spot price. The long-term level has a volatility of "
        f"{long_volatility} a year, and the short-term deviation of {short_volatility}.",
    )


def _season(effects: pd.Series) -> Chart:
    figure = charts.figure("Effect on the price", "Delivery month", percent=True, height=300)
    months = [calendar.month_abbr[month] for month in effects.index]
    figure.add_trace(charts.bars(months, effects, "Effect"))
    return Chart(
        "Seasonal effects",
        figure,
        "Against the mean month. Contracts not named by delivery month go by month of expiry.",
    )


def _errors(table: pd.DataFrame) -> Chart:
    figure = charts.figure("Pricing error", "Contract, nearest first", percent=True, height=320)
    figure.add_traces(
        [
            charts.bars(table.index, table["rmse"], "Root mean square"),
            charts.points(table.index, table["error_mean"], "Mean", charts.ORANGE, 8, "diamond"),
        ]
    )
    figure.update_xaxes(dtick=1 + len(table) // 20)
    return Chart("Pricing errors by maturity", figure, "Observed less fitted.")


def _rolling(result: curve.Result) -> Chart:
    params = result.rolling_params.drop(columns="kappa")
    symbols = [_PARAMETERS[name][0] for name in params]
    figure = charts.stacked(dict.fromkeys(symbols, False), height=560)
    for row, (name, symbol) in enumerate(zip(params, symbols, strict=True), start=1):
        figure.add_trace(charts.line(params.index, params[name], symbol, width=1.2), panel=row)
    by = " by least squares" if result.settings.estimator == "kalman" else ""
    return Chart(
        "Rolling parameters",
        figure.update_layout(showlegend=False),
        f"Refitted{by} on each window of {result.settings.window:,} dates, with κ held at the "
        f"first window's {RATIO(result.history.kappa)}.",
    )
