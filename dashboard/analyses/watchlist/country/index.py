"""The food price index as a chart and as a table."""

import numpy as np
import pandas as pd

from dashboard.presentation import charts
from dashboard.presentation.blocks import Chart, Table
from dashboard.presentation.formats import WHOLE_CHANGE, Format
from dashboard.presentation.language import Language
from engine import country

_YEARS_IN_VIEW = 5
_WIDE_RANGE = 12  # beyond this ratio of top to bottom, a straight axis would hide the early years
_POINTS = Format(1)
_REGION_COLOURS = (charts.RED, charts.ORANGE, charts.PURPLE)


def chart(say: Language, result: country.Result, height: int = 400) -> Chart:
    """The nation in each of its terms, and the regions that the headline names."""
    base, frame = _rebased(result)
    frame = frame[result.month - pd.DateOffset(years=_YEARS_IN_VIEW) :]
    base_told = f"{say.month(base)} = 100"
    figure = charts.figure(base_told, height=height)
    named = [name for name in result.named_regions if ("region", name) in frame]
    for name, colour in zip(named, _REGION_COLOURS, strict=False):
        figure.add_trace(charts.line(frame.index, frame["region", name], name, colour, 1.3))
    styles = {
        "real": (say("In real terms"), charts.GREEN, 1.6, "dash"),
        "dollars": (say("In dollars"), charts.GREY, 1.6, "dot"),
        "nominal": (say("National"), charts.BLUE, 2.8, "solid"),
    }
    for terms, style in styles.items():
        if ("terms", terms) in frame:
            figure.add_trace(charts.line(frame.index, frame["terms", terms], *style))
    national, change = frame["terms", "nominal"], result.changes.loc["nominal", "change_12"]
    # A line needs two neighbours, so a month between two gaps is drawn as a point.
    is_lone = national.notna() & national.shift().isna() & national.shift(-1).isna()
    is_lone.iloc[-1] = True
    quiet = {"showlegend": False, "hoverinfo": "skip"}
    figure.add_trace(charts.points(frame.index[is_lone], national[is_lone], "", size=6) | quiet)
    if pd.notna(change):
        label = {"text": [say.number(change, WHOLE_CHANGE)], "textposition": "middle right"}
        last = charts.points(frame.index[-1:], national.iloc[-1:], "", size=8)
        figure.add_trace(last | quiet | label | {"mode": "markers+text", "cliponaxis": False})
    figure.update_layout(showlegend=True, legend_traceorder="reversed", margin_r=44)
    figure.update_xaxes(hoverformat="%B %Y")
    if national.max() > _WIDE_RANGE * national.min():
        # With so few ticks asked for, Plotly marks 1, 2 and 5, and not every digit.
        figure.update_yaxes(type="log", nticks=4, minorloglabels="complete", tickformat=",~r")
        figure.update_yaxes(title_text=say("{base}, on a log scale", base=base_told))
    caption = say.counted(
        "Made from {n} item's market prices. It is no official consumer price index.",
        "Made from {n} items' market prices. It is no official consumer price index.",
        result.members,
    )
    return Chart(say("Food price index"), figure, caption)


def table(result: country.Result, say: Language) -> Table:
    """Every month and region, newest first."""
    base, frame = _rebased(result)
    terms = {"nominal": "National", "real": "In real terms", "dollars": "In dollars"}
    headers = [terms[name] if kind == "terms" else name for kind, name in frame]
    headers = [
        f"{h} (region)" if h in ("Month", *headers[:i]) else h for i, h in enumerate(headers)
    ]
    frame = frame.set_axis(headers, axis=1).dropna(how="all")[::-1]
    caption = (
        f"{say.month(base)} = 100. A region without prices then is set level with the nation in "
        "its nearest month."
    )
    formats = dict.fromkeys(headers, _POINTS)
    return Table("Food price index by month", frame.reset_index(names="Month"), formats, caption)


def _rebased(result: country.Result) -> tuple[pd.Timestamp, pd.DataFrame]:
    """At 100 a year before the month, or as near as there are prices, so that the answer shows."""
    parts = {"terms": result.terms, "region": result.index.iloc[:, 1:]}
    frame = pd.concat(parts, axis=1)[: result.month].dropna(axis=1, how="all")
    values = frame.to_numpy()
    away = np.abs(np.arange(len(frame)) - max(len(frame) - 13, 0))[:, None]
    rows = np.where(np.isfinite(values), away, np.inf).argmin(axis=0)
    national = 100 * frame.iloc[:, 0].ffill().bfill().to_numpy() / values[rows[0], 0]
    return frame.index[rows[0]], frame * national[rows] / values[rows, np.arange(len(rows))]
