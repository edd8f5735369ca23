"""Early warning: the light, the size of the next move, and the evidence for both."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.cvar import answer, backtest, figures, status
from dashboard.analyses.cvar.options import METHODS, WINDOW_FIT
from dashboard.analyses.price_outlook.files import file_outlook
from dashboard.analyses.price_outlook.mention import price_alert
from dashboard.presentation.blocks import (
    STATUS_LABELS,
    Analysis,
    Block,
    Metric,
    Section,
    Table,
)
from dashboard.presentation.formats import (
    CHANGE,
    FINE_PERCENT,
    PRICE,
    in_unit,
    level,
    period,
    price_in,
)
from engine import cvar, watchlist
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_NAME
from engine.errors import InputError
from engine.phrases import count

METHOD = (
    "Each period's return is modelled as a mean and a deviation that depend on the return before "
    "it, times a shock. The CVaR (conditional value at risk) is the move that should be passed "
    "only one time in twenty, at the 95% level; the expected shortfall is the mean move when it is "
    "passed. Every forecast is fitted on the window of returns before its date.",
    "Two-step (Martins-Filho, Yao and Torero, as run by IFPRI) fits a generalised Pareto tail to "
    "the shocks. Hill (Yao and Hernandez) fits a simpler tail, which suits short weekly and "
    "monthly series. Our bias correction is not the paper's exact estimator. GARCH-filtered "
    "follows current volatility closely, so it sizes the next move best but makes a poor alarm.",
    "The light counts recent moves beyond the 95% threshold, and turns when there are more than "
    "chance would explain. It compares the market with its own window: after a long crisis, large "
    "moves become normal and the light falls back. It does not predict the price's direction.",
    "The model works on log returns; moves are shown as ordinary percent changes unless marked. "
    "Where a price seldom changes, thresholds come from its own past moves instead, and say so.",
)
_LONG_SERIES = 3000
_SHORTEST_RANGE = 100


def limits(values: Values, compute: Compute) -> Limits:
    prices = values["series"].prices
    periods = f"{PERIOD_NAME[values['series'].frequency]}s"
    window = {"label": f"Window ({periods})", "high": max(len(prices), _SHORTEST_RANGE)}
    try:
        usual = compute(cvar.limits, prices, cvar.Settings(method=values["method"]))
    except InputError:  # the analysis explains it
        return {"window": window}
    return {
        "window": window | {"high": usual.longest_window, "automatic": usual.window},
        "status_window": {"automatic": usual.status_window},
        "fit_date": {"first": prices.index[0].date(), "last": prices.index[-1].date()},
    }


def first_look(values: Values, loaded: Loaded, compute: Compute) -> str:
    """Today's lights, which need few of a long series' windows."""
    dataset = values["series"]
    if dataset is None or len(dataset.prices) < _LONG_SERIES:
        return ""
    today = compute(
        watchlist.run,
        {dataset.name: dataset.prices},
        engine_settings(cvar.Settings, values),
        outlooks=[file_outlook(dataset, loaded.datasets, compute)],
        history=False,
    ).table.iloc[0]
    if today["problem"] or today["caution"] or pd.notna(today["turbulence"]):
        return ""
    own, other = answer.MOVES[values["tail"]], answer.MOVES[answer.OTHER[values["tail"]]]
    return (
        f"On {period(today['last_date'], 'daily')} the light of {dataset.name} was "
        f"{today['status']} for {own} and {today['opposite_status']} for {other}. "
        "Working out its history…"
    )


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    name, prices = values["series"].name, values["series"].prices
    settings = engine_settings(cvar.Settings, values)
    today = cvar.assess(prices, settings, compute=compute)
    result, unit = today.result, values["series"].unit
    sized = result
    if today.sized_by != result.settings.method:
        sized = cvar.run(prices, replace(settings, method=today.sized_by), compute=compute)

    def every_method() -> dict[str, cvar.Result]:
        order: dict[Any, None] = dict.fromkeys([today.sized_by, *METHODS])
        return {
            each: cvar.run(prices, replace(settings, method=each), compute=compute)
            for each in order
        }

    def backtest_tab() -> list[Block]:
        results = every_method()
        return backtest.blocks(results, compute(cvar.compare, results))

    def window_fit() -> list[Block]:
        return figures.window_fit(compute(cvar.window_fit, prices, settings, values["fit_date"]))

    alert, on_alert = price_alert(values, loaded, compute)
    tone = answer.tone(today)
    return Analysis(
        subject=name,
        answer=f"{on_alert} {answer.lights(name, today)} {answer.next_move(sized, unit)}".strip(),
        alert=alert,
        light=today.lights[settings.tail],
        tone="warning" if tone == "low" and on_alert and not alert else tone,
        metrics=_metrics(today, unit),
        main=[figures.overview(sized, result, unit)],
        sections=[
            Section("Status history", lambda: status.blocks(result)),
            Section("Backtest", backtest_tab),
            Section(WINDOW_FIT, window_fit),
            Section("Forecasts", lambda: [_thresholds(sized, unit), _forecasts(result, unit)]),
        ],
        notes=today.notes,
        cautions=today.cautions,
        method=METHOD,
    )


def _metrics(today: cvar.Assessment, unit: str) -> list[Metric]:
    result, coming, settings = today.result, today.next_forecast, today.result.settings
    base, price = result.prices.iloc[-1], price_in(unit)

    def light(tail: answer.Tail, key: str) -> Metric:
        label, shown = f"Light for {answer.MOVES[tail]}", today.lights[tail]
        if shown is None:
            return Metric(label, "None yet", detail="Too few forecasts", key=key)
        large = count(today.violations[tail], f"unusually large {answer.MOVES[tail][:-1]}")
        detail = f"{large} in {count(settings.status_window, PERIOD_NAME[result.frequency])}"
        if tail == settings.tail:
            detail = f"S{answer.since(result)[1:]}"
        return Metric(label, STATUS_LABELS[shown], detail=detail, key=key)

    return [
        light(settings.tail, "Light"),
        Metric("Last price", result.last_price, price, period(result.last_date, result.frequency)),
        Metric(
            f"Next threshold, {level(1 - settings.level)} chance",
            math.expm1(coming.var),
            CHANGE,
            f"A price of {price(base * math.exp(coming.var))}{answer.source(coming.fallback)}",
            key=f"Next threshold, {level(settings.level)} CVaR",
        ),
        Metric(
            "Mean move past it",
            math.expm1(coming.es),
            CHANGE,
            "The tail is too heavy to have one"
            if math.isnan(coming.es)
            else f"Expected shortfall, to {price(base * math.exp(coming.es))}",
            key="Expected shortfall",
        ),
        light(answer.OTHER[settings.tail], "Other light"),
    ]


def _thresholds(sized: cvar.Result, unit: str) -> Table:
    forecasts, price = sized.forecasts[::-1], in_unit("Price", unit)
    moves = {"return": "Change", "var": "Threshold", "es": "Mean move past it"}
    frame = pd.DataFrame(
        {
            "Date": forecasts.index,
            price: sized.prices[forecasts.index],
            **{header: np.expm1(forecasts[column]) for column, header in moves.items()},
            "Passed": forecasts["violation"],
        }
    )
    return Table(
        "Thresholds",
        frame,
        {price: PRICE} | dict.fromkeys(moves.values(), CHANGE),
        "The threshold of the answer, newest first. Each was made one period before its date.",
        column_keys={price: "Price"},
    )


def _forecasts(result: cvar.Result, unit: str) -> Table:
    forecasts, price = result.forecasts[::-1], in_unit("Price", unit)
    returns = {
        "return": "Return",
        "var": "CVaR",
        "es": "Expected shortfall",
        "mean": "Mean",
        "sd": "Deviation",
    }
    frame = pd.DataFrame(
        {
            "Date": forecasts.index,
            price: result.prices[forecasts.index],
            **{header: forecasts[column] for column, header in returns.items()},
            "Violation": forecasts["violation"],
            "Status": forecasts["status"].str.capitalize(),
            "Fallback": forecasts["fallback"].str.capitalize(),
        }
    )
    return Table(
        "The light's forecasts, in log returns",
        frame,
        {price: PRICE} | dict.fromkeys(returns.values(), FINE_PERCENT),
        f"{METHODS[result.settings.method]} at {level(result.settings.level)}, newest first. "
        "A log return of −69% is a halving, and one of 69% a doubling.",
        key="Forecasts",
        column_keys={price: "Price"},
    )
