"""Volatility outlook: the estimators side by side, the repairs, and realized volatility."""

import pandas as pd

from dashboard.analyses.har.figures import VOLATILITY
from dashboard.analyses.har.options import ESTIMATORS, RECENT_DAYS
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.formats import PERCENT, RATIO, WHOLE_PERCENT
from dashboard.series.sources import Dataset
from engine import har
from engine.compute import Compute
from engine.errors import InputError
from engine.har import IntradayComparison

_COLOURS = dict(zip(ESTIMATORS, charts.PALETTE, strict=False))
_FAULTS = {
    "flat": ("High equals low", "Close-to-close move used"),
    "widened": ("Open or close outside the range", "Range widened"),
    "inverted": ("High below low", "Close-to-close move used"),
    "incomplete": ("Open, high or low missing or not positive", "Close-to-close move used"),
}


def blocks(
    data: pd.DataFrame | pd.Series,
    recent: pd.DataFrame,
    has_ranges: bool,
    repairs: pd.DataFrame,
    intraday: Dataset | None,
    compute: Compute,
) -> list[Block]:
    found: list[Block] = []
    if intraday is not None:
        try:
            found += _against_realized(compute(har.compare_with_intraday, data, intraday.intraday))
        except InputError as error:  # the rest of the tab does not depend on that file
            found.append(Text(str(error), "warning"))
    found.append(_side_by_side(recent))
    if not has_ranges:
        found.append(Text("The other three estimators need each day's open, high and low.", "info"))
    if has_ranges or repairs.any(axis=None):
        found.append(_repairs(repairs))
    return found


def _lines(volatility: pd.DataFrame) -> list:
    return [
        charts.line(volatility.index, volatility[name], label, _COLOURS[name], 1.1)
        for name, label in reversed(ESTIMATORS.items())  # the noisiest underneath
        if name in volatility
    ]


def _side_by_side(recent: pd.DataFrame) -> Chart:
    caption = f"Volatility over the {RECENT_DAYS} days to each date."
    if len(recent.columns) > 1:
        caption += " Rogers–Satchell and Parkinson miss the overnight move, so tend to run lower."
    figure = charts.figure(VOLATILITY, percent=True).add_traces(_lines(recent))
    return Chart("Volatility by estimator", figure, caption)


def _repairs(repairs: pd.DataFrame) -> Table:
    rows = []
    for kind, (fault, remedy) in _FAULTS.items():
        dates = repairs.index[repairs[kind]]
        rows.append(
            (fault, len(dates), len(dates) / len(repairs), dates.min(), dates.max(), remedy)
        )
    return Table(
        "Repaired bars",
        pd.DataFrame(rows, columns=["Fault", "Bars", "Share", "First", "Last", "Repair"]),
        {"Share": PERCENT},
        f"{repairs.sum().sum():,} of {len(repairs):,} bars were repaired. Each is counted once.",
    )


def _against_realized(comparison: IntradayComparison) -> list[Block]:
    daily, summary = comparison.daily, comparison.summary
    best = summary["rmse"].idxmin()
    ranking = "is closest to" if len(summary) > 1 else "is set against"
    frame = pd.DataFrame(
        {
            "Estimator": summary.index.map(ESTIMATORS),
            "Volatility": summary["volatility"],
            "Ratio to realized": summary["ratio"],
            "Correlation": summary["correlation"],
            "Typical daily error": summary["rmse"],
        }
    )
    figure = charts.figure(VOLATILITY, percent=True).add_traces(_lines(daily))
    figure.add_trace(charts.line(daily.index, daily["realized"], "Realized", charts.GREY, 2.5))
    return [
        Text(
            f"{ESTIMATORS[best]} {ranking} realized volatility over {len(daily):,} days, and "
            f"comes to {WHOLE_PERCENT(summary['ratio'][best])} of it. {' '.join(comparison.notes)}",
            "info" if comparison.same_market else "warning",
        ),
        Table(
            "Estimators against realized volatility",
            frame,
            dict.fromkeys(["Volatility", "Typical daily error"], PERCENT)
            | dict.fromkeys(["Ratio to realized", "Correlation"], RATIO),
            "Realized volatility sums a day's squared returns, five minutes or more apart, and "
            "the overnight one. The error is a root mean square.",
        ),
        Chart("Daily volatility against realized", figure),
    ]
