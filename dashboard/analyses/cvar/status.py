"""Early warning: how the light works, and what it has shown."""

import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import STATUS_LABELS, Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import PERCENT, YEAR
from engine import cvar
from engine.backtest.status import STATUSES, light_rule, status_spells
from engine.data.calendar.frequency import PERIOD_NAME
from engine.phrases import count

_HATCHING = {"low": "", "moderate": ".", "high": "/"}


def blocks(result: cvar.Result) -> list[Block]:
    status, unit = result.forecasts["status"].dropna(), PERIOD_NAME[result.frequency]
    rule = Text(_rule(result.settings.status_window, unit))
    if status.empty:
        return [rule]
    periods = f"{unit.capitalize()}s"
    by_year = (
        pd.DataFrame({name: status == name for name in STATUSES}).groupby(status.index.year).sum()
    )
    figure = charts.figure(periods, height=300)
    for name in reversed(STATUSES):
        colour, label = charts.STATUS_COLOURS[name], STATUS_LABELS[name]
        bars = charts.bars(by_year.index, by_year[name], label, colour)
        figure.add_trace(updated(bars, marker_pattern_shape=_HATCHING[name]))
    figure.update_layout(barmode="stack", xaxis={"type": "category"})
    yearly = by_year.rename(columns=str.capitalize).rename_axis("Year").reset_index()
    spells = status_spells(status)[::-1]
    spells = spells[spells["status"] != "low"]
    spells = spells.assign(status=spells["status"].map(STATUS_LABELS))
    alerts = Table(
        "Moderate and high periods", spells.set_axis(["Status", "From", "To", periods], axis=1)
    )
    return [
        rule,
        Chart(f"{periods} in each status", figure),
        alerts if len(spells) else Text("The light has never left low."),
        Table(f"{periods} in each status by year", yearly[::-1], {"Year": YEAR}),
    ]


def _rule(window: int, unit: str) -> str:
    rule = light_rule(window)
    high = f"high from {rule.high_from}"
    if rule.moderate_from == rule.high_from:
        turns = f"It turns {high}, with no moderate step"
        calm = f"that count {PERCENT(rule.calm_high)}"
    else:
        turns = f"It turns moderate from {rule.moderate_from} and {high}"
        calm = f"those counts {PERCENT(rule.calm_moderate)} and {PERCENT(rule.calm_high)}"
    return (
        f"The light counts violations of the 95% threshold in the last {count(window, unit)}. "
        f"{turns}. By chance alone, a calm market reaches {calm} of the time."
    )
