"""Futures curve: the user's own position, held by nearby position through the past."""

from dataclasses import replace

import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import FINE_PERCENT, PERCENT, in_unit, period
from dashboard.presentation.money import in_money, money_of, with_money
from engine import curve
from engine.backtest.judgement import TOO_FEW, TOO_MANY
from engine.compute import Compute
from engine.phrases import count, listing

_WORST = 10


def by_nearby(result: curve.Result, risk: curve.PositionRisk) -> dict[int, float]:
    nearby = result.curve_on(risk.date)["nearby"]
    return {int(nearby[contract]): float(lots) for contract, lots in risk.legs["lots"].items()}


def backtest(result: curve.Result, lots: dict[int, float], shocks: str) -> pd.DataFrame:
    chosen = replace(result, settings=replace(result.settings, shocks=shocks))
    return curve.backtest_position(chosen, lots)


def record_sentence(result: curve.Result, risk: curve.PositionRisk, past: pd.DataFrame) -> str:
    return f"{_record(result, past)} {_seasonal_spread(result, risk, past)}".strip()


def _seasonal_spread(result: curve.Result, risk: curve.PositionRisk, past: pd.DataFrame) -> str:
    """The same nearby positions are other delivery months for most of the year."""
    if result.season is None or len(set(risk.legs["lots"] > 0)) < 2:
        return ""
    sentence = (
        "This market is seasonal, and that record is of every season, so it can flatter a spread"
    )
    alike = past.loc[past.index.isin(result.dates_like(risk.date))].dropna()
    if alike.empty:
        return f"{sentence}."
    passed = int((alike["loss"] > alike["var"]).sum())
    return (
        f"{sentence}: in these delivery months it lost more in {passed:,} of "
        f"{count(len(alike), 'overlapping move')} ({PERCENT(passed / len(alike))})."
    )


def _record(result: curve.Result, past: pd.DataFrame) -> str:
    known, verdict = past.dropna(), result.judge_position(past)
    if known.empty:
        return "This position has no past outcome to test that on."
    rate = FINE_PERCENT((known["loss"] > known["var"]).mean())
    sentence = f"In the past, this position lost more than its value at risk {rate} of the time"
    if verdict == TOO_FEW:
        return f"{sentence}, in too few separate moves to judge."
    return f"{sentence}, well over the 1% promised." if verdict == TOO_MANY else f"{sentence}."


def blocks(
    result: curve.Result,
    risk: curve.PositionRisk,
    past: pd.DataFrame,
    size: float,
    date: str | None,
    unit: str,
    compute: Compute,
) -> list[Block]:
    lots = by_nearby(result, risk)
    legs = listing([f"{number:+,.12g} in contract {nearby}" for nearby, number in lots.items()], 8)
    summary = Text(
        f"Lots of {legs}, where 1 is the nearest to expiry on each date. "
        + record_sentence(result, risk, past),
        "warning" if result.judge_position(past) in (TOO_FEW, TOO_MANY) else "info",
    )
    past = past * size
    shown = past.index[-1 if date is None else max(past.index.searchsorted(date, "right") - 1, 0)]
    contracts = result.curve_on(shown).index
    then = compute(
        curve.position_risk,
        result,
        {contracts[nearby - 1]: number for nearby, number in lots.items()},
        size,
        shown,
        shocks=risk.settings.shocks,
        draws=risk.settings.draws,
        seed=risk.settings.seed,
    )
    found: list[Block] = [summary, _on_date(then, past.at[shown, "loss"], unit)]
    if past["loss"].notna().any():
        found += [_chart(past, unit), _worst(result, past, unit)]
    return found


def _in_money(title: str, frame: pd.DataFrame, amounts: dict, unit: str, caption: str) -> Table:
    return with_money(Table(title, frame.assign(**amounts), caption=caption), list(amounts), unit)


def _on_date(risk: curve.PositionRisk, loss: float, unit: str) -> Table:
    return _in_money(
        "The position's risk on a date",
        pd.DataFrame({"Date": [risk.date], "Contracts": ", ".join(risk.legs.index)}),
        {
            "Value at risk, 99%": risk.measures.at[0.99, "var"],
            "Margin": risk.margin,
            "Loss that followed": loss,
        },
        unit,
        f"From what was known on {period(risk.date)}, the last date up to the chosen one on which "
        "every leg had a price above zero. It is simulated, so the chart's figure can differ a "
        "little. A negative loss is a profit, and a dash means that the panel or a contract ended "
        "within the horizon.",
    )


def _chart(past: pd.DataFrame, unit: str) -> Chart:
    is_known = past.notna().all(axis=1)
    past = in_money(past[["loss", "var"]], unit)
    known = past[is_known]
    beyond = known["loss"][known["loss"] > known["var"]]
    figure = charts.figure(in_unit("Loss", money_of(unit)), height=420)
    figure.add_traces(
        [
            charts.line(known.index, known["loss"], "Loss", charts.GREY, 0.7),
            charts.line(past.index, past["var"], "99% value at risk", charts.BLUE, 1.4),
            charts.points(beyond.index, beyond, "Lost more", charts.RED, 7, "x", hoverinfo="skip"),
        ]
    )
    return Chart(
        "The position's losses against its value at risk",
        figure,
        f"Dated when each forecast was made. It was passed {count(len(beyond), 'time')} in "
        f"{len(known):,} moves, leaving out those that ran past a contract's expiry.",
    )


def _worst(result: curve.Result, past: pd.DataFrame, unit: str) -> Table:
    dates, horizon = result.panel.dates, result.settings.horizon
    starts: list[int] = []
    for row in dates.get_indexer(past["loss"].dropna().sort_values(ascending=False).index):
        if all(abs(row - taken) >= horizon for taken in starts):
            starts.append(row)
        if len(starts) == _WORST:
            break
    worst = past.loc[dates[starts]].reset_index(drop=True)
    return _in_money(
        "The position's worst days",
        pd.DataFrame({"From": dates[starts], "To": dates[[row + horizon for row in starts]]}),
        {"Loss": worst["loss"], "Value at risk, 99%": worst["var"]},
        unit,
        "The largest losses over the horizon that do not overlap, at the prices of the time, "
        "beside the value at risk that was set beforehand.",
    )
