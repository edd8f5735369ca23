"""Early warning: the light, the size of the next move, and the evidence for both."""

import math
from dataclasses import replace
from typing import Any, cast

import pandas as pd

from dashboard.analyses.cvar import backtest, figures, status
from dashboard.analyses.cvar.options import METHODS, WINDOW_FIT
from dashboard.analyses.price_outlook.mention import price_alert
from dashboard.presentation.blocks import (
    STATUS_LABELS,
    Analysis,
    Block,
    Metric,
    Section,
    Table,
    Tone,
)
from dashboard.presentation.formats import (
    CHANGE,
    FINE_PERCENT,
    PERCENT,
    PRICE,
    level,
    period,
)
from dashboard.workspace.model import Limits, Values, engine_settings
from engine import cvar
from engine.backtest.status import light_rule, status_spells
from engine.compute import Compute
from engine.data.frequency import DAYS_PER_YEAR, PERIOD_NAME, PERIODS_PER_YEAR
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
    "Charts and tables show log returns. The answer converts them to ordinary percent changes. "
    "Where a price seldom changes, thresholds come from its own past moves instead, and say so.",
)
_VOLATILITY = {"low": "normal (low)", "moderate": "moderate", "high": "high"}
_GAPPY = 1.2


def limits(values: Values, compute: Compute) -> Limits:
    prices = values["series"].prices
    usual = cvar.limits(prices, cvar.Settings(method=values["method"]))
    return {
        "window": {"high": usual.longest_window, "automatic": usual.window},
        "status_window": {"automatic": usual.status_window},
        "fit_date": {"first": prices.index[0].date(), "last": prices.index[-1].date()},
    }


def analyse(values: Values, compute: Compute) -> Analysis:
    name, prices = values["series"].name, values["series"].prices
    settings = engine_settings(cvar.Settings, values)
    today = cvar.assess(prices, settings, compute=compute)
    result = today.result

    def every_method() -> dict[str, cvar.Result]:
        order: dict[Any, None] = dict.fromkeys([result.settings.method, *METHODS])
        return {
            each: cvar.run(prices, replace(settings, method=each), compute=compute)
            for each in order
        }

    def backtest_tab() -> list[Block]:
        results = every_method()
        return backtest.blocks(results, compute(cvar.compare, results))

    def window_fit() -> list[Block]:
        return figures.window_fit(compute(cvar.window_fit, prices, settings, values["fit_date"]))

    alert, on_alert = price_alert(values, compute)
    return Analysis(
        subject=name,
        answer=f"{_light_sentence(name, today)} {_next_sentence(today)} {on_alert}".strip(),
        alert=alert,
        tone=cast(Tone, today.lights[settings.tail] or "warning"),
        metrics=_metrics(today),
        main=[figures.overview(result)],
        sections=[
            Section("Status history", lambda: status.blocks(result)),
            Section("Backtest", backtest_tab),
            Section(WINDOW_FIT, window_fit),
            Section("Forecasts", lambda: [_forecasts(result)]),
        ],
        notes=today.notes,
        cautions=today.cautions,
        method=METHOD,
    )


def _since(result: cvar.Result) -> str:
    spells = status_spells(result.forecasts["status"])
    start = period(spells["start"].iloc[-1], result.frequency)
    return f"since {start}" if len(spells) > 1 else f"since at least {start}"


def _recent_periods(result: cvar.Result) -> str:
    window, dates = result.settings.status_window, result.prices.index
    periods = count(window, PERIOD_NAME[result.frequency])
    usual_days = DAYS_PER_YEAR * window / PERIODS_PER_YEAR[result.frequency]
    if (dates[-1] - dates[-window - 1]).days < _GAPPY * usual_days:
        return periods
    first = period(dates[-window], result.frequency)
    return f"{periods} with a price (gaps take them back to {first})"


def _light_sentence(name: str, today: cvar.Assessment) -> str:
    result, tail = today.result, today.result.settings.tail
    light, window = today.lights[tail], result.settings.status_window
    if light is None:
        return f"{name} has too few forecasts for a light: shorten the window or the status window."
    expected = light_rule(window).expected
    return (
        f"{name} has been in a period of {_VOLATILITY[light]} volatility {_since(result)}: in "
        f"{today.violations[tail] or 'none'} of the last "
        f"{_recent_periods(result)} the price "
        f"{'rose' if tail == 'upper' else 'fell'} past its 95% threshold, where "
        f"{'fewer than 1 is' if expected < 1 else f'about {expected:.0f} would be'} expected."
    )


def _next_sentence(today: cvar.Assessment) -> str:
    result, coming = today.result, today.next_forecast
    upper = result.settings.tail == "upper"
    change = math.expm1(coming.var)
    price = PRICE(result.prices.iloc[-1] * (1 + change))
    when = (
        "On the next day"
        if result.frequency == "daily"
        else f"Next {PERIOD_NAME[result.frequency]}"
    )
    if (change if upper else -change) > 0:
        move = f"{'rise' if upper else 'fall'} by more than {PERCENT(abs(change))}, to"
    else:  # a strong drift, or a price that seldom moves
        move = "end"
    chance = level(1 - result.settings.level)
    bound = "at most a" if coming.from_past_moves else "an" if chance[0] == "8" else "a"
    return (
        f"{when} there is {bound} {chance} chance that it will {move} "
        f"{'above' if upper else 'below'} {price}."
    )


def _metrics(today: cvar.Assessment) -> list[Metric]:
    result, coming, settings = today.result, today.next_forecast, today.result.settings
    shown, last = today.lights[settings.tail], result.prices.iloc[-1]
    source = "past moves (sticky price)" if coming.from_past_moves else METHODS[today.sized_by]
    light = (
        Metric("Light", "None yet", detail="Too few forecasts")
        if shown is None
        else Metric(
            "Light", STATUS_LABELS[shown], detail=f"{METHODS[settings.method]}, {_since(result)}"
        )
    )
    return [
        light,
        Metric("Last price", last, PRICE, period(result.prices.index[-1], result.frequency)),
        Metric(
            f"Next threshold, {level(settings.level)} CVaR",
            math.expm1(coming.var),
            CHANGE,
            f"A price of {PRICE(last * math.exp(coming.var))}, by {source}",
        ),
        Metric(
            "Expected shortfall",
            math.expm1(coming.es),
            CHANGE,
            "The tail is too heavy to have one"
            if math.isnan(coming.es)
            else f"Mean move past the threshold, to {PRICE(last * math.exp(coming.es))}",
        ),
    ]


def _forecasts(result: cvar.Result) -> Table:
    forecasts = result.forecasts[::-1]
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
            "Price": result.prices[forecasts.index],
            **{header: forecasts[column] for column, header in returns.items()},
            "Violation": forecasts["violation"],
            "Status": forecasts["status"].str.capitalize(),
            "Fallback": forecasts["fallback"].str.capitalize(),
        }
    )
    return Table(
        "Forecasts",
        frame,
        {"Price": PRICE} | dict.fromkeys(returns.values(), FINE_PERCENT),
        f"{METHODS[result.settings.method]} at {level(result.settings.level)}, newest first. "
        "Each was made one period before its date.",
    )
