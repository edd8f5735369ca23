"""Futures curve: its shape, a position's risk and margin, and the evidence for both."""

from dashboard.analyses.curve import backtest, fit, margins, position, samuelson
from dashboard.analyses.curve.options import BACKTEST, FIT, MARGINS
from dashboard.analyses.curve.position import MONEY
from dashboard.presentation.blocks import Analysis, Metric, Section
from dashboard.presentation.formats import CHANGE, PERCENT
from dashboard.workspace.model import Limits, Values
from engine import curve
from engine.compute import Compute
from engine.curve.panel import Panel, read_panel
from engine.curve.samuelson import Slope, slope
from engine.curve.settings import SHORTEST_WINDOW
from engine.curve.shocks import longest_window
from engine.data.frequency import PERIOD_NAME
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
    "their day to today's. The backtest takes κ from its first window, and uses nothing later than "
    "each forecast's date. The parameters and factors describe the whole sample.",
    "This is not an exchange's margin: it has no floor for calm markets, and no charge for "
    "delivery, liquidity or concentration. The far tail rests on the few worst moves in the "
    "window. The model cannot foresee a price below zero, or a squeeze in one delivery month.",
)
_USUAL_WINDOW = curve.Settings().window
_FEWEST_FORECASTS = 60
_FLAT = 0.0025
_SEASON = {None: None, "on": True, "off": False}


def limits(values: Values, compute: Compute) -> Limits:
    panel = _panel(values, compute)
    longest = compute(longest_window, panel, values["horizon"])
    window = values["window"] or _automatic_window(longest)
    dates = panel.dates.date
    return {
        "window": {"high": max(longest, SHORTEST_WINDOW), "automatic": _automatic_window(longest)},
        "position": {"default": position.example(panel)},
        "nearby": {"high": panel.price.shape[1]},
        "curve_date": {"first": dates[0], "last": dates[-1]},
        "margin_date": {"first": dates[min(window, len(dates)) - 1], "last": dates[-1]},
    }


def analyse(values: Values, compute: Compute) -> Analysis:
    name, panel = values["series"].name, _panel(values, compute)
    longest = compute(longest_window, panel, values["horizon"])
    # A run holds both kinds of shocks and draws nothing, so those settings need no new one.
    settings = curve.Settings(
        estimator=values["estimator"],
        window=values["window"] or _automatic_window(longest),
        horizon=values["horizon"],
        season=_SEASON[values["season"]],
    )
    result = compute(curve.run, values["series"].curve, settings)
    shocks = values["shocks"]
    risk = compute(
        curve.position_risk,
        result,
        values["position"],
        values["contract_size"],
        shocks=shocks,
        draws=values["draws"],
        seed=values["seed"],
    )
    shape = slope(panel)
    is_example = values["position"] == position.example(panel)
    doubt = backtest.doubt(result, shocks)
    return Analysis(
        subject=name,
        answer=f"{_shape_sentence(name, shape, result)} "
        f"{_risk_sentence(result, risk, is_example)} {doubt}".strip(),
        tone="warning" if doubt else "info",
        metrics=_metrics(shape, result, risk),
        main=[position.overview(result, risk)],
        sections=[
            Section("Position risk", lambda: position.blocks(risk)),
            Section("Samuelson effect", lambda: samuelson.blocks(result, compute)),
            Section(FIT, lambda: fit.blocks(result, values["curve_date"], compute)),
            Section(
                BACKTEST,
                lambda: backtest.blocks(
                    result, shocks, values["side"], values["level"], values["nearby"]
                ),
            ),
            Section(MARGINS, lambda: margins.blocks(result, shocks, values["margin_date"])),
        ],
        notes=(*risk.notes, *_window_notes(values, longest), *result.notes),
        cautions=result.cautions,
        method=METHOD,
    )


def listed_contracts(values: Values, compute: Compute) -> list[str]:
    """Those that a position can hold, nearest first."""
    return list(_panel(values, compute).quotes_on(-1).index)


def _panel(values: Values, compute: Compute) -> Panel:
    return compute(read_panel, values["series"].curve)[0]


def _automatic_window(longest: int) -> int:
    if longest >= _USUAL_WINDOW + _FEWEST_FORECASTS:
        return _USUAL_WINDOW
    return max(2 * longest // 3, SHORTEST_WINDOW)


def _window_notes(values: Values, longest: int) -> list[str]:
    if values["window"] or _automatic_window(longest) == _USUAL_WINDOW:
        return []
    return [
        f"The history of {count(longest, 'usable date')} is too short for the usual "
        f"window of {_USUAL_WINDOW} and a backtest, so the window is {_automatic_window(longest)}."
    ]


def _shape(shape: Slope) -> str:
    if abs(shape.change) < _FLAT:
        return "flat"
    return "contango" if shape.change > 0 else "backwardation"


def _half_life(result: curve.Result) -> str:
    months = 12 * result.half_life
    if months < 2:
        return f"{52 * result.half_life:.1f} weeks"
    return f"{months:.1f} months" if months < 24 else f"{result.half_life:.1f} years"


def _half_life_is_known(result: curve.Result) -> bool:
    return bool(result.std_errors["kappa"] < result.params["kappa"] / 2)


def _shape_sentence(name: str, shape: Slope, result: curve.Result) -> str:
    state = "about flat"
    if _shape(shape) != "flat":
        state = (
            f"in {_shape(shape)}, with the {shape.far} contract {PERCENT(abs(shape.change))} "
            f"{'above' if shape.change > 0 else 'below'} the nearest"
        )
    if not _half_life_is_known(result):
        return f"{name} is {state}; these contracts cannot tell how fast a shock fades."
    return f"{name} is {state}, and half of a short-term shock fades in {_half_life(result)}."


def _horizon(result: curve.Result) -> str:
    return count(result.settings.horizon, PERIOD_NAME[result.panel.frequency])


def _risk_sentence(result: curve.Result, risk: curve.PositionRisk, is_example: bool) -> str:
    return (
        f"Over {_horizon(result)} there is a 1% chance that "
        f"{'the example' if is_example else 'your'} position loses more than "
        f"{MONEY(risk.measures.at[0.99, 'var'])}, and its margin is {MONEY(risk.margin)}."
    )


def _metrics(shape: Slope, result: curve.Result, risk: curve.PositionRisk) -> list[Metric]:
    known = _half_life_is_known(result)
    return [
        Metric(
            "Curve",
            _shape(shape).capitalize(),
            detail=f"{CHANGE(shape.change)} from {shape.near} to {shape.far}",
        ),
        Metric(
            "Half-life of a shock",
            _half_life(result) if known else "Unclear",
            detail=f"κ is {result.params['kappa']:.2f} a year"
            + ("" if known else ", but poorly measured"),
        ),
        Metric(
            "Value at risk, 99%",
            risk.measures.at[0.99, "var"],
            MONEY,
            f"Over {_horizon(result)}, with {risk.settings.shocks} shocks",
        ),
        Metric(
            "Margin",
            risk.margin,
            MONEY,
            f"{PERCENT(risk.margin_share)} of a gross value of {MONEY(risk.gross_value)}",
        ),
    ]
