"""Futures curve: its shape, a position's risk and margin, and the evidence for both."""

from typing import Any

import pandas as pd

from dashboard.analyses.contract import Limits, Loaded, Values
from dashboard.analyses.curve import backtest, fit, history, margins, position, samuelson
from dashboard.analyses.curve.options import BACKTEST, FIT, HISTORY, MARGINS
from dashboard.presentation.blocks import Analysis, Block, Metric, Section
from dashboard.presentation.formats import CHANGE, PERCENT, period
from dashboard.presentation.money import about_money, money_metric, quantity_of, sum_of
from engine import curve
from engine.compute import Compute
from engine.data.calendar.frequency import PERIOD_NAME
from engine.phrases import count

METHOD = (
    "Schwartz and Smith explain every contract's log price by two factors: a long-term level that "
    "wanders, and a short-term deviation that fades at the rate κ. A short-term shock therefore "
    "moves near contracts more than far ones, which is the Samuelson effect.",
    "Following Guo, risk comes from simulating the two factors and each contract's pricing error "
    "from today's prices. The value at risk is the loss that should be passed one time in a "
    "hundred, at the 99% level; the expected shortfall is the mean loss when it is passed. The "
    "margin is 0.75 of the 99% shortfall and 0.25 of the 99.5% shortfall.",
    "Normal shocks are the paper's, and on real markets are passed two to four times too often in "
    "the far tail. Filtered shocks replay the window's own moves, rescaled from the volatility of "
    "their day to today's. Beyond two days their tails are stretched, since a window holds few "
    "separate long moves. The backtest takes κ from its first window, and uses nothing later than "
    "each forecast's date. The parameters and factors describe the whole sample.",
    "This is not an exchange's margin: it has no floor for calm markets, and no charge for "
    "delivery, liquidity or concentration. The far tail rests on the few worst moves in the "
    "window. The model cannot foresee a price below zero, or a squeeze in one delivery month.",
)
_SEASON = {None: None, "on": True, "off": False}


def limits(values: Values, compute: Compute) -> Limits:
    supported = _supported(values, compute)
    window, dates = values["window"] or supported.window, supported.dates.date
    forecast_dates = {"first": dates[min(window, len(dates)) - 1], "last": dates[-1]}
    return {
        "window": {"high": supported.longest_window, "automatic": supported.window},
        "position": {"default": position.example(supported.quotes)},
        "nearby": {"high": supported.positions},
        "curve_date": {"first": dates[0], "last": dates[-1]},
        "margin_date": forecast_dates,
        "position_date": forecast_dates,
    }


def first_look(values: Values, loaded: Loaded, compute: Compute) -> str:
    """The answer's figures, which need not wait for their backtest."""
    if not values["series"]:
        return ""
    today = compute(curve.outlook, values["series"].curve, _settings(values, compute))
    return "" if today.cautions else f"{_answer(values, today, compute)} Testing that on the past…"


def analyse(values: Values, loaded: Loaded, compute: Compute) -> Analysis:
    name, supported = values["series"].name, _supported(values, compute)
    settings, shocks = _settings(values, compute), values["shocks"]
    today = compute(curve.outlook, values["series"].curve, settings)
    result = curve.run(values["series"].curve, settings, compute=compute)
    risk = _risk(values, today, compute)
    doubt = backtest.doubt(result, shocks)
    unit = values["series"].unit

    lot = quantity_of(values["contract_size"], unit)
    details = [
        doubt,
        f"A lot is {lot}. {about_money(unit, 'beside the position')}".strip(),
        _fading(today),
    ]

    def past() -> pd.DataFrame:
        return compute(history.backtest, result, history.by_nearby(result, risk), shocks)

    def position_history() -> list[Block]:
        size, date = values["contract_size"], values["position_date"]
        return history.blocks(result, risk, past(), size, date, unit, compute)

    return Analysis(
        subject=name,
        answer=_answer(values, today, compute),
        details=tuple(filter(None, details)),
        follow_up=lambda: history.record_sentence(result, risk, past()),
        tone="warning" if doubt else "info",
        metrics=_metrics(result, risk, unit),
        main=[position.overview(result, risk, unit)],
        sections=[
            Section("Position risk", lambda: position.blocks(risk, unit)),
            Section(HISTORY, position_history),
            Section("Samuelson effect", lambda: samuelson.blocks(result, unit, compute)),
            Section(FIT, lambda: fit.blocks(result, values["curve_date"], unit, compute)),
            Section(
                BACKTEST,
                lambda: backtest.blocks(
                    result, shocks, values["side"], values["level"], values["nearby"]
                ),
            ),
            Section(MARGINS, lambda: margins.blocks(result, shocks, values["margin_date"])),
        ],
        notes=(*risk.notes, *(() if values["window"] else supported.notes), *result.notes),
        cautions=result.cautions,
        method=METHOD,
    )


def listed_contracts(values: Values, compute: Compute) -> list[str]:
    """The contracts that a position can hold, nearest first."""
    return list(_supported(values, compute).quotes.index)


def _supported(values: Values, compute: Compute) -> Any:
    return compute(curve.limits, values["series"].curve, values["horizon"])


def _settings(values: Values, compute: Compute) -> curve.Settings:
    """A run holds both kinds of shocks and draws nothing, so those settings need no new one."""
    return curve.Settings(
        estimator=values["estimator"],
        window=values["window"] or _supported(values, compute).window,
        horizon=values["horizon"],
        season=_SEASON[values["season"]],
    )


def _risk(values: Values, today: curve.Outlook, compute: Compute) -> curve.PositionRisk:
    drawing = {name: values[name] for name in ("shocks", "draws", "seed")}
    return compute(
        curve.position_risk, today, values["position"], values["contract_size"], **drawing
    )


def _answer(values: Values, today: curve.Outlook, compute: Compute) -> str:
    risk = _risk(values, today, compute)
    is_example = values["position"] == position.example(today.panel.quotes_on(-1))
    unit = values["series"].unit
    return (
        f"{_shape_sentence(values['series'].name, today)} "
        f"Over {_horizon(today)} there is a 1% chance that "
        f"{'the example' if is_example else 'your'} position loses more than "
        f"{sum_of(risk.measures.at[0.99, 'var'], unit)}, "
        f"and its margin is {sum_of(risk.margin, unit)}."
    )


def _half_life(result: curve.Fit) -> str:
    months = 12 * result.half_life
    if months < 2:
        return f"{52 * result.half_life:.1f} weeks"
    return f"{months:.1f} months" if months < 24 else f"{result.half_life:.1f} years"


def _shape_sentence(name: str, result: curve.Fit) -> str:
    slope, state = result.slope, "about flat"
    if slope.shape != "flat":
        state = (
            f"in {slope.shape}, with the {slope.far} contract {PERCENT(abs(slope.change))} "
            f"{'above' if slope.change > 0 else 'below'} the nearest"
        )
    return f"On {period(slope.date)}, {name} was {state}."


def _fading(result: curve.Fit) -> str:
    if not result.half_life_is_known:
        return "These contracts cannot tell how fast a shock fades."
    return f"Half of a short-term shock fades in {_half_life(result)}."


def _horizon(result: curve.Result | curve.Outlook) -> str:
    return count(result.settings.horizon, PERIOD_NAME[result.panel.frequency])


def _metrics(result: curve.Result, risk: curve.PositionRisk, unit: str) -> list[Metric]:
    slope, known = result.slope, result.half_life_is_known
    return [
        Metric(
            "Curve",
            slope.shape.capitalize(),
            detail=f"{CHANGE(slope.change)} from {slope.near} to {slope.far}",
        ),
        Metric(
            "Half-life of a shock",
            _half_life(result) if known else "Unclear",
            detail="Until half of a short-term move fades"
            if known
            else "Too poorly measured to give",
        ),
        money_metric(
            "Value at risk, 99%",
            risk.measures.at[0.99, "var"],
            unit,
            f"Over {_horizon(result)} from {period(risk.date)}",
        ),
        money_metric(
            "Margin",
            risk.margin,
            unit,
            f"{PERCENT(risk.margin_share)} of a gross value of {sum_of(risk.gross_value, unit)}",
        ),
    ]
