"""Decomposition: trend, season, cycle and breaks, and the forecast that follows from them."""

from dataclasses import replace
from typing import Any

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values, engine_settings
from dashboard.analyses.structural import estimates, forecast, parts, words
from dashboard.analyses.structural.options import BREAKS, FORECAST, STEPS
from dashboard.presentation.blocks import Analysis, Block, Section, Text
from engine import structural
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_CODE, PERIOD_NAME, PERIODS_PER_YEAR

METHOD = (
    "The log price is modelled as a trend, a season, a cycle and noise, each of which may change "
    "over time (Harvey's structural model, as Hazrana applies it to oilseeds). The model is fitted "
    "by maximum likelihood from several starts. Each part is then estimated from all the prices, "
    "so the last year or two of the trend and cycle will be revised as new prices arrive.",
    "A break is a lasting step in the trend, and an outlier is one period that stands apart. De "
    "Jong and Penzer's statistic is computed for both at every date; the strongest is added and "
    "the model refitted, until none passes the threshold or the limit is reached. Prices have "
    "more large moves than the model expects, so the weaker finds may be no more than that.",
    "The model always fits some cycle. It is called real only if it explains the prices clearly "
    "better than swings that fade with no rhythm, has a length inside the range searched, and fits "
    "twice into the sample. It is only tentative if the momentum that averaging gives to monthly "
    "prices could explain it as well. Single swings vary widely in length. The season is called "
    "real if its latest pattern differs from zero at the 5% level.",
    "The forecast is a median. Its intervals allow for further breaks, for how much the price has "
    "moved lately, and for error in the fitted parameters. A random walk is hard to beat, so read "
    "the holdout test before relying on the forecast, and prefer that of Price outlook.",
)


def limits(values: Values, compute: Compute) -> Limits:
    given = PERIODS_PER_YEAR[values["series"].frequency]
    offered = {s: label for s, label in STEPS.items() if s is None or PERIODS_PER_YEAR[s] <= given}
    step = values["average_to"] if values["average_to"] in offered else None
    supported = _supported(values, step, compute)
    units = f"{PERIOD_NAME[supported.frequency]}s"
    usual, longest = supported.horizon, supported.longest_holdout
    return {
        "average_to": {"choices": offered},
        "holdout": {"label": f"Holdout ({units})", "high": longest, "default": min(usual, longest)},
        "horizon": {
            "label": f"{units.capitalize()} ahead",
            "high": supported.longest_horizon,
            "automatic": usual,
        },
        "most_detected": {"automatic": supported.most_detected},
    }


def first_look(values: Values, loaded: Loaded, compute: Compute) -> str:
    """Nothing on the trend yet: breaks can put the price on the other side of it."""
    if not values["series"]:
        return ""
    settings, deflator = _settings(values), values["deflator"] and values["deflator"].prices
    found = structural.sharpest_move(
        values["series"].prices, settings, deflator=deflator, compute=compute
    )
    if not found or abs(found[1]) <= settings.threshold:
        return ""
    when = words.when(found[0], _supported(values, settings.frequency, compute).frequency)
    return (
        f"The sharpest move of {values['series'].name} that its trend, season and cycle leave "
        f"unexplained is a {'rise' if found[1] > 0 else 'fall'} in {when}. Working out the rest…"
    )


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    name, prices = values["series"].name, values["series"].prices
    unit = values["series"].unit
    deflator = values["deflator"] and values["deflator"].prices
    tested = _settings(values)
    supported = _supported(values, tested.frequency, compute)
    # The holdout and the horizon are kept out of the main fit, so that changing them is quick.
    settings = replace(tested, holdout=0, horizon=supported.longest_horizon)
    result = structural.run(prices, settings, deflator=deflator, compute=compute)
    horizon = values["horizon"] or supported.horizon

    def holdout() -> tuple[structural.Holdout | None, tuple[str, ...]]:
        return compute(structural.run_holdout, prices, tested, deflator=deflator)

    def trends() -> list[Block]:
        if holdout()[0] is None:
            return [Text("The trends are compared on the holdout test, and there is none.", "info")]
        table = compute(structural.compare_trends, prices, tested, deflator=deflator)
        return forecast.comparison(result, table, unit)

    return Analysis(
        subject=name,
        answer=words.answer(
            f"{name}, in real terms," if values["deflator"] else name, result, unit
        ),
        details=words.details(result, unit),
        span=_span(prices, result) if deflator is not None else None,
        tone="info" if result.converged and not result.cautions else "warning",
        metrics=words.metrics(result, unit),
        main=[parts.overview(result, unit)],
        sections=[
            Section("Components", lambda: parts.components(result, unit)),
            Section(BREAKS, lambda: parts.interventions(result, unit)),
            Section(FORECAST, lambda: forecast.ahead(result, horizon, holdout()[0], unit)),
            Section("Holdout test", lambda: forecast.holdout(result, *holdout(), unit)),
            Section("Trends compared", trends),
            Section("Estimates", lambda: estimates.estimates(result, unit)),
            Section("Residuals", lambda: estimates.residuals(result)),
        ],
        notes=result.notes,
        cautions=result.cautions,
        method=METHOD,
    )


def _span(prices: pd.Series, result: structural.Result) -> tuple[pd.Timestamp, pd.Timestamp]:
    """The dates of the prices in the result's periods, since a price index may cover fewer."""
    first, last = result.prices.index[[0, -1]].to_period(PERIOD_CODE[result.frequency])
    used = prices[first.start_time : last.end_time].index
    return used[0], used[-1]


def _settings(values: Values) -> structural.Settings:
    years = (values["shortest_cycle"], values["longest_cycle"])
    cycle = {"cycle_years": years} if values["cycle"] else {}
    return engine_settings(
        structural.Settings, values, frequency=values["average_to"], horizon=None, **cycle
    )


def _supported(values: Values, frequency: Any, compute: Compute) -> Any:
    deflator = values["deflator"] and values["deflator"].prices
    shape = structural.Settings(logs=values["logs"], frequency=frequency)
    return compute(structural.limits, values["series"].prices, shape, deflator=deflator)
