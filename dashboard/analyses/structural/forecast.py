"""The forecast, its holdout test, and the kinds of trend compared."""

import math

import pandas as pd

from dashboard.analyses.structural.options import TRENDS
from dashboard.analyses.structural.parts import period_column, price_figure, space_ticks, with_units
from dashboard.analyses.structural.words import when
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text, Tone
from dashboard.presentation.figure import Figure, updated
from dashboard.presentation.formats import (
    NUMBER,
    PERCENT,
    PRICE,
    RATIO,
    WHOLE_PERCENT,
    p_value,
    price_in,
    rounded,
    rounded_in,
)
from engine.data.calendar.frequency import PERIOD_NAME, PERIODS_PER_YEAR
from engine.phrases import count, listing
from engine.structural import Holdout, Result

_BOUNDS = {
    "lower_80": "80% low",
    "upper_80": "80% high",
    "lower_95": "95% low",
    "upper_95": "95% high",
}
_BETTER = "This model usually loses to a forecast of no change; Price outlook has the better one."
_RECORD = (
    "The median and its intervals, which allow for recent volatility and estimated parameters. "
    "They were tested on monthly commodity prices up to 24 months ahead, with the default settings."
)


def ahead(result: Result, horizon: int, test: Holdout | None, unit: str) -> list[Block]:
    forecast = result.forecast.head(horizon)
    last, price = forecast.iloc[-1], price_in(unit)
    sentence = (
        f"The forecast for {when(forecast.index[-1], result.frequency)} is "
        f"{rounded(last['forecast'], unit)}, against {price(result.prices.iloc[-1])} at the end "
        f"of the data, with a 95% interval of {rounded(last['lower_95'])} to "
        f"{rounded(last['upper_95'], unit)}."
    )
    figure = _fan(result, forecast, unit)
    figure.add_trace(
        charts.line(forecast.index, forecast["trend"], "Trend", charts.GREY, dash="dot")
    )
    return [
        Text(f"{sentence} {_verdict(result, test)} {_BETTER}", _tone(test))
        if test
        else Text(f"{sentence} {_BETTER}", "info"),
        Chart("Forecast", space_ticks(figure), _RECORD),
        _prices_table(
            "Forecast",
            result,
            forecast,
            {"forecast": "Forecast", **_BOUNDS, "trend": "Trend"},
            unit,
        ),
    ]


def holdout(result: Result, test: Holdout | None, notes: tuple[str, ...], unit: str) -> list[Block]:
    warnings = [Text(note, "warning") for note in notes]
    if test is None:
        return [*warnings] or [
            Text(
                "There is no holdout. Set one under Advanced; it needs more than 20 prices.", "info"
            )
        ]
    forecasts, step = test.forecasts, PERIOD_NAME[result.frequency]
    figure = _fan(result, forecasts, unit)
    figure.add_trace(
        charts.line(
            forecasts.index, forecasts["random_walk"], "Random walk", charts.GREY, dash="dash"
        )
    )
    known = forecasts["price"].count()
    sentence = (
        f"{_verdict(result, test)} The 95% interval held the price in "
        f"{round(test.coverage * known)} of {count(known, step)}."
    )
    caption = (
        f"The one-step error is that of forecasting each {step} from the one before, with no refit."
    )
    if not math.isnan(chance := test.one_step_p_value):
        clear = "more than" if chance < 0.05 else "within"
        caption += f" Its difference is {clear} chance (Diebold–Mariano, {p_value(chance)})."
    columns = {"price": "Price", "forecast": "Forecast", "random_walk": "Random walk", **_BOUNDS}
    return [
        Text(sentence, _tone(test)),
        *warnings,
        Chart(
            "Holdout forecast",
            space_ticks(figure),
            "Breaks were found and the model fitted on the earlier prices only. A random walk "
            "forecasts no change. One such test is weak evidence either way.",
        ),
        _scores_table(
            "Holdout errors", result, test.scores.rename({"model": "This model"}), caption, unit
        ),
        _prices_table("Holdout forecast", result, forecasts, columns, unit),
    ]


def comparison(result: Result, table: pd.DataFrame, unit: str) -> list[Block]:
    models = table.drop("random_walk")
    best = models["rmse"].idxmin()
    winners = int((models["rmse"] < table["rmse"]["random_walk"]).sum())
    sentence = (
        f"The {TRENDS[best].lower()} trend forecast the holdout best, and "
        f"{winners or 'none'} of the {len(models)} kinds beat a random walk. "
        "The order often changes with the holdout's length."
    )
    if stalled := [TRENDS[name].lower() for name in models.index[~models["converged"]]]:
        sentence += f" The fit did not converge for {listing(stalled)}."
    labels = TRENDS | {result.settings.trend: f"{TRENDS[result.settings.trend]} (in use)"}
    caption = "Best first. Each kind finds its own breaks, on the prices before the holdout."
    scores = table.sort_values("rmse").rename(labels)
    return [
        Text(sentence, "info"),
        _scores_table("Trends on the holdout", result, scores, caption, unit),
    ]


def _tone(test: Holdout) -> Tone:
    return "info" if test.error_ratio < 1 else "warning"


def _verdict(result: Result, test: Holdout) -> str:
    start = (
        f"Tested on the last {count(len(test.forecasts), PERIOD_NAME[result.frequency])}, the model"
    )
    if math.isnan(test.error_ratio):
        return f"{start} could not beat a random walk, since the price did not move."
    if abs(test.error_ratio - 1) < 0.005:
        return f"{start} did about as well as a random walk."
    gap = WHOLE_PERCENT(abs(test.error_ratio - 1))
    if test.error_ratio < 1:
        return f"{start} beat a random walk: its error was {gap} smaller."
    larger = f"{gap} larger" if test.error_ratio < 2 else f"{test.error_ratio:,.1f} times as large"
    return f"{start} did worse than a random walk: its error was {larger}."


def _fan(result: Result, forecast: pd.DataFrame, unit: str) -> Figure:
    dates = forecast.index
    before = max(2 * len(dates), 6 * PERIODS_PER_YEAR[result.frequency], 20)
    history = result.prices.tail(before + int(dates.isin(result.prices.index).sum()))
    figure = price_figure(result, unit)
    for level in (95, 80):
        low, high = forecast[f"lower_{level}"], forecast[f"upper_{level}"]
        opacity = 0.15 if level == 95 else 0.28
        figure.add_traces(
            charts.band(dates, low, high, f"{level}% interval", charts.ORANGE, opacity)
        )
    figure.add_trace(charts.line(history.index, history, "Price"))
    path = charts.line(dates, forecast["forecast"], "Forecast", charts.ORANGE, 2.2)
    return figure.add_trace(updated(path, mode="markers") if len(dates) == 1 else path)


def _prices_table(
    title: str, result: Result, prices: pd.DataFrame, headers: dict[str, str], unit: str
) -> Table:
    columns = {header: prices[name] for name, header in headers.items()}
    frame = pd.DataFrame(period_column(prices.index, result) | columns)
    formats = {
        header: PRICE if name == "price" else rounded_in() for name, header in headers.items()
    }
    return with_units(Table(title, frame, formats), columns, unit)


def _scores_table(
    title: str, result: Result, scores: pd.DataFrame, caption: str, unit: str
) -> Table:
    error = PERCENT if result.settings.logs else NUMBER
    columns = {
        "rmse": ("Root mean squared error", error),
        "error_ratio": ("Ratio to random walk", RATIO),
        "mape": ("Mean absolute error", PERCENT),
        "one_step_rmse": ("One-step error", error),
        "coverage": ("Inside 95% interval", WHOLE_PERCENT),
    }
    shown = {name: column for name, column in columns.items() if name in scores}
    if result.settings.logs:
        caption += " Squared errors are those of the log price."
    frame = scores[list(shown)].rename({"random_walk": "Random walk"})
    frame.columns = [header for header, _ in shown.values()]
    table = Table(title, frame.reset_index(names="Forecast"), dict(shown.values()), caption)
    amounts = [] if result.settings.logs else [columns["rmse"][0], columns["one_step_rmse"][0]]
    return with_units(table, amounts, unit)
