"""The tab for FAO's IFPA and WFP's ALPS, in whose terms analysts must report."""

import pandas as pd

from dashboard.analyses.contract import Values
from dashboard.presentation import charts
from dashboard.presentation.blocks import Block, Chart, Table, Text
from dashboard.presentation.figure import updated
from dashboard.presentation.formats import COUNT, RATIO, YEAR, month
from engine import price_outlook
from engine.compute import Compute

_NEEDS = {
    "ifpa": "it needs this month's growth over 3 and 12 months, and that of four earlier years",
    "alps": "it needs 36 prices that vary",
}
_BASES = {
    "nominal": (
        "IFPA here is of nominal prices, so inflation raises it. FAO takes real ones: choose a "
        "price index under “Deflate by”."
    ),
    "real": "IFPA here is of real prices, as FAO takes it. ALPS stays nominal.",
}
_LINES = {"ifpa": (0.5, 1), "alps": (0.25, 1, 2)}


def blocks(result: price_outlook.Result, values: Values, compute: Compute) -> list[Block]:
    remarks: list[Block] = []
    if values["deflator"]:
        real = compute(
            price_outlook.run, values["series"].prices, deflator=values["deflator"].prices
        )
        remarks = [Text(told, "warning") for told in real.cautions if told not in result.cautions]
        remarks += [Text(note) for note in real.notes if note not in result.notes]
        result = real
    scores = result.alerts
    told = [Text(" ".join(_latest(scores, name) for name in _NEEDS)), Text(_fao(result)), *remarks]
    known = scores.dropna(subset=list(_NEEDS), how="all")
    if known.empty:
        return told
    figure = charts.stacked({name.upper(): False for name in _NEEDS}, height=460)
    for row, (name, starts) in enumerate(_LINES.items(), start=1):
        line = known[name].asfreq("MS")
        trace = charts.line(line.index, line, name.upper(), width=1.2, showlegend=False)
        figure.add_trace(updated(trace, mode="lines+markers", marker_size=3), panel=row)
        for start in starts:
            colour = charts.RED if start >= 1 else charts.ORANGE
            figure.add_hline(start, line={"color": colour, "width": 1, "dash": "dot"}, panel=row)
    caption = (
        "IFPA is moderately high from 0.5 and abnormally high from 1. ALPS is in stress from 0.25, "
        "alert from 1 and crisis from 2. Both are computed here, so they can differ a little from "
        "the agencies' own, and both look at rises only."
    )
    frame = pd.DataFrame(
        {
            "Month": known.index,
            "IFPA": known["ifpa"],
            "IFPA class": known["ifpa_class"].str.capitalize(),
            "ALPS": known["alps"],
            "ALPS class": known["alps_class"].str.capitalize(),
        }
    )
    return [
        *told,
        Chart("IFPA and ALPS through time", figure, caption),
        Table("IFPA and ALPS", frame[::-1], {"IFPA": RATIO, "ALPS": RATIO}),
        *_by_year(result),
    ]


def _fao(result: price_outlook.Result) -> str:
    """Which prices IFPA is of, and the figure that FAO would report."""
    basis = _BASES[result.ifpa_basis]
    whole = result.ifpa_years.dropna(subset="ifpa_class")
    if whole.empty:
        return basis
    year, mean, kind = whole.index[-1], whole["ifpa"].iloc[-1], whole["ifpa_class"].iloc[-1]
    return f"FAO reports a year's mean, which was {RATIO(mean)} in {year} ({kind}). {basis}"


def _by_year(result: price_outlook.Result) -> list[Table]:
    years = result.ifpa_years[::-1]
    frame = pd.DataFrame(
        {
            "Year": years.index,
            "Mean IFPA": years["ifpa"],
            "Months": years["months"],
            "Class": years["ifpa_class"].str.capitalize(),
        }
    )
    caption = f"Of {result.ifpa_basis} prices. A year gets its class once all twelve months are in."
    formats = {"Year": YEAR, "Mean IFPA": RATIO, "Months": COUNT}
    return [Table("IFPA by year", frame, formats, caption)] if len(frame) else []


def _latest(scores: pd.DataFrame, name: str) -> str:
    last, when = scores.iloc[-1], month(scores.index[-1])
    if pd.isna(last[name]):
        return f"{name.upper()} has no value in {when}: {_NEEDS[name]}."
    return f"{name.upper()} is {RATIO(last[name])} in {when} ({last[f'{name}_class']})."
