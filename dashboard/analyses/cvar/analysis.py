"""Early warning: the light, the size of the next move, and the evidence for both."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.cvar import answer, backtest, figures, status, tables
from dashboard.analyses.cvar.options import METHODS, WINDOW_FIT
from dashboard.analyses.price_outlook.mention import price_alert
from dashboard.analyses.whole_file import file_outlook
from dashboard.presentation.blocks import (
    STATUS_LABELS,
    Analysis,
    Block,
    Metric,
    Section,
)
from dashboard.presentation.charts import OPENING_YEARS
from dashboard.presentation.formats import (
    CHANGE,
    level,
    period,
    price_in,
    rounded,
)
from engine import cvar, watchlist
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_NAME
from engine.errors import InputError
from engine.phrases import count
from engine.tails import Tail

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
_ONLY_RECENT = (
    f"This window has been tried on the last {OPENING_YEARS} years only. A longer span of the "
    "chart works out the rest."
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
    if usual.sizing_window != usual.window:
        window["automatic_words"] = (
            f"{usual.window:,} for the light, {usual.sizing_window:,} for the threshold"
        )
    return {
        "window": window | {"high": usual.longest_window, "automatic": usual.window},
        "status_window": {"automatic": usual.status_window},
        "fit_date": {"first": prices.index[0].date(), "last": prices.index[-1].date()},
    }


def first_look(values: Values, loaded: Loaded, compute: Compute) -> str:
    """Today's lights, which need few of a long series' windows."""
    dataset = values["series"]
    if dataset is None or len(dataset.prices) < _LONG_SERIES or _recent_forecasts(values):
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
    last = _recent_forecasts(values)
    whole = partial(_analysis, values, loaded, compute, None)
    return replace(_analysis(values, loaded, compute, last), in_full=whole) if last else whole()


def _recent_forecasts(values: Values) -> int | None:
    """How many forecasts the opening view needs, where all of them would keep the user waiting.

    Each step of Window refits every forecast. The automatic window is always worked out whole, so
    that a warning which rests on all the years is seen first.
    """
    dates, window = values["series"].prices.index, values["window"]
    if window is None or values["series"].frequency != "daily":
        return None
    shown = len(dates) - dates.searchsorted(dates[-1] - pd.DateOffset(years=OPENING_YEARS, days=3))
    return int(shown) if len(dates) - window > 2 * shown else None


def _analysis(values: Values, loaded: Loaded, compute: Compute, last: int | None) -> Analysis:
    name, prices = values["series"].name, values["series"].prices
    settings = engine_settings(cvar.Settings, values)
    today = cvar.assess(prices, settings, compute=compute, last=last)
    result, unit = today.result, values["series"].unit
    sized = result
    if today.sized_by != result.settings.method:
        sizing = replace(settings, method=today.sized_by)
        sized = cvar.run(prices, sizing, compute=compute, last=last)

    def status_tab() -> list[Block]:
        whole = cvar.run(prices, settings, compute=compute)
        return [*status.blocks(whole), tables.forecasts(whole, unit)]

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
    tone = answer.tone(replace(today, cautions=(*values["series"].doubts, *today.cautions)))
    details = [on_alert, *answer.details(today, sized, unit), _ONLY_RECENT if last else ""]
    return Analysis(
        subject=name,
        answer=answer.answer(name, alert, today, sized, unit),
        details=tuple(filter(None, details)),
        alert=alert,
        light=today.lights[settings.tail],
        tone="warning" if tone == "low" and on_alert and not alert else tone,
        metrics=_metrics(today, unit),
        main=[figures.overview(sized, result, unit, is_recent=last is not None)],
        sections=[
            Section("Forecasts", lambda: [tables.thresholds(sized, unit)]),
            Section("Status history", status_tab),
            Section("Backtest", backtest_tab),
            Section(WINDOW_FIT, window_fit),
        ],
        notes=today.notes,
        cautions=today.cautions,
        method=METHOD,
    )


def _metrics(today: cvar.Assessment, unit: str) -> list[Metric]:
    result, coming, settings = today.result, today.next_forecast, today.result.settings
    base, price = result.prices.iloc[-1], price_in(unit)

    def light(tail: Tail, key: str) -> Metric:
        label, shown = f"Light for {answer.MOVES[tail]}", today.lights[tail]
        if shown is None:
            return Metric(label, "None yet", detail="Too few forecasts", key=key)
        large = count(today.violations[tail], f"unusually large {answer.MOVE[tail]}")
        detail = f"{large} in {count(settings.status_window, PERIOD_NAME[result.frequency])}"
        if tail == settings.tail:
            detail = f"Since {answer.spell_start(result)}"
        return Metric(label, STATUS_LABELS[shown], detail=detail, key=key)

    threshold = f"{level(settings.level)} CVaR, at {rounded(base * math.exp(coming.var), unit)}"
    return [
        light(settings.tail, "Light"),
        Metric("Last price", result.last_price, price, period(result.last_date, result.frequency)),
        Metric(
            f"Next threshold, {level(1 - settings.level)} chance",
            math.expm1(coming.var),
            CHANGE,
            ", ".join(filter(None, (threshold, answer.source(coming.fallback)))),
            key=f"Next threshold, {level(settings.level)} CVaR",
        ),
        Metric(
            "Mean move past it",
            math.expm1(coming.es),
            CHANGE,
            "The tail is too heavy to have one"
            if math.isnan(coming.es)
            else f"Expected shortfall, at {rounded(base * math.exp(coming.es), unit)}",
            key="Expected shortfall",
        ),
        light(answer.OTHER[settings.tail], "Other light"),
    ]
