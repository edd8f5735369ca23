"""Futures curve: the margin as a share of a contract's value, across contracts and dates."""

import numpy as np
import pandas as pd

from dashboard.analyses.curve.backtest import COLOURS, NAMES
from dashboard.analyses.curve.options import SHOCKS, SIDES
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import FINE_PERCENT, RATIO, period
from engine import curve

_TENORS = {"front": "Front", "one_year": "One year"}
_BINS = 60
_SHARE_SHOWN = 0.995


def blocks(result: curve.Result, shocks: str, date: str | None) -> list[Block]:
    margins = {method: result.forecasts.benchmark_margins(method) for method in SHOCKS}
    means = result.coverage.set_index(["method", "side"])["mean"][shocks]
    return [
        Text(
            f"With {shocks} shocks the margin on a single contract has averaged "
            f"{FINE_PERCENT(means['long'])} of its value for a long position, and "
            f"{FINE_PERCENT(means['short'])} for a short one.",
            "info",
        ),
        _on_date(margins, date),
        _through_time(margins[shocks], shocks),
        _coverage(result.coverage),
        *(_histogram(result, side) for side in SIDES),
    ]


def _on_date(margins: dict[str, pd.DataFrame], date: str | None) -> Table:
    dates = margins["filtered"].index
    shown = dates[-1 if date is None else max(dates.searchsorted(date, side="right") - 1, 0)]
    rows = {method: table.loc[shown] for method, table in margins.items()}
    shares = {
        f"{side.capitalize()}, {method}": [rows[method][tenor, side] for tenor in _TENORS]
        for method in SHOCKS
        for side in SIDES
    }
    frame = pd.DataFrame(
        {
            "Tenor": list(_TENORS.values()),
            "Contract": [rows["filtered"][tenor, "contract"] for tenor in _TENORS],
            "Years to expiry": [rows["filtered"][tenor, "maturity"] for tenor in _TENORS],
            **shares,
        }
    )
    return Table(
        "Front and one-year margins",
        frame,
        dict.fromkeys(shares, FINE_PERCENT) | {"Years to expiry": RATIO},
        f"As they stood on {period(shown)}. The second is the contract nearest a year from expiry.",
    )


def _through_time(margins: pd.DataFrame, shocks: str) -> Chart:
    figure = charts.stacked({f"{side.capitalize()} margin": True for side in SIDES}, height=460)
    for row, side in enumerate(SIDES, start=1):
        for (tenor, name), colour in zip(_TENORS.items(), (charts.BLUE, charts.GREEN), strict=True):
            trace = charts.line(margins.index, margins[tenor, side], name, colour, 1.2)
            figure.add_trace(updated(trace, legendgroup=name, showlegend=row == 1), panel=row)
    return Chart(
        "Margins through time",
        figure.update_yaxes(rangemode="tozero"),
        f"As a share of the contract's value, with {shocks} shocks.",
    )


def _coverage(coverage: pd.DataFrame) -> Table:
    by_side = coverage.pivot(index="method", columns="side").loc[list(NAMES)]
    shares = {
        f"{header}, {side}": by_side[column, side]
        for column, header in (("mean", "Mean margin"), ("breached", "Losses beyond it"))
        for side in SIDES
    }
    return Table(
        "Margin coverage",
        pd.DataFrame({"Method": by_side.index.map(NAMES), **shares}),
        dict.fromkeys(shares, FINE_PERCENT),
        "Over all contracts and dates. In theory the margin is passed about 0.3% of the time.",
    )


def _histogram(result: curve.Result, side: str) -> Chart:
    margins = {method: result.forecasts.table(method, side)["margin"] for method in SHOCKS}
    # A few days of crisis would squeeze all the rest into a bar or two.
    top = max(max(values.quantile(_SHARE_SHOWN) for values in margins.values()), 0.001)
    edges = np.linspace(0, top, _BINS + 1)
    figure = charts.figure("Share of forecasts", "Margin", percent=True, height=300)
    for method, values in margins.items():
        shares = np.histogram(values.clip(0, top), edges)[0] / len(values)
        centres = (edges[:-1] + edges[1:]) / 2
        figure.add_trace(charts.bars(centres, shares, NAMES[method], COLOURS[method], opacity=0.65))
    figure.update_layout(barmode="overlay", bargap=0.05).update_xaxes(**charts.PERCENT_AXIS)
    highest = max(values.max() for values in margins.values())
    return Chart(
        f"Margin coverage, {side} positions",
        figure,
        f"Over all contracts and dates. The last bar holds all above it, "
        f"up to {FINE_PERCENT(highest)}.",
    )
