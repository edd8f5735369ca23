"""What spans.js needs to know of a chart over dates: its extent, and the view that it opens on."""

from pathlib import Path
from typing import Any

import numpy as np

from dashboard.presentation.charts import OPENING_YEARS
from dashboard.presentation.figure import Figure, Trace
from engine.data.calendar.frequency import DAYS_PER_YEAR

SCRIPT, STYLE = (
    Path(__file__).with_suffix(kind).read_text(encoding="utf-8") for kind in (".js", ".css")
)

_DAY = np.timedelta64(1, "D")
_DAILY_GAP = 3
_LONG_YEARS = OPENING_YEARS + 1


def dates_of(figure: Figure, starts: np.datetime64 | None = None) -> dict[str, Any] | None:
    """None unless the figure is of lines and markers over dates.

    `starts` is the first date of the whole chart, where the figure holds only its end.
    """
    drawn = [trace for trace in figure.data if len(trace["x"]) and _is_dated(trace)]
    if not drawn or any(trace["type"] != "scatter" for trace in figure.data):
        return None
    first, last = min(t["x"].min() for t in drawn), max(t["x"].max() for t in drawn)
    # Spans count back from the last observation, and not from the end of a projection.
    longest = max(drawn, key=lambda trace: len(trace["x"]))["x"].max()
    now = max(trace["x"].max() for trace in drawn if trace["x"].min() <= longest)
    years = (now - (first if starts is None else starts)) / _DAY / DAYS_PER_YEAR
    is_long = years > _LONG_YEARS and any(map(_is_daily, drawn))
    opening: Any = OPENING_YEARS if is_long else "All"
    if own := figure.layout["xaxis"].get("range"):
        opening = [_day(np.datetime64(end)) for end in own]
    return {
        "first": _day(first),
        "now": _day(now),
        "last": _day(last),
        "years": round(float(years), 1) if is_long else None,
        "opening": opening,
        "followers": _numeric_axes(figure),
    }


def _numeric_axes(figure: Figure) -> list[str]:
    numeric: dict[str, bool] = {}
    for trace in figure.data:
        name = f"yaxis{trace.get('yaxis', 'y')[1:]}"
        numeric[name] = numeric.get(name, True) and trace["y"].dtype.kind in "fiu"
    return [name for name, is_numeric in numeric.items() if is_numeric]


def _is_dated(trace: Trace) -> bool:
    return bool(trace["x"].dtype.kind == "M")


def _is_daily(trace: Trace) -> bool:
    if len(trace["x"]) < 2 or "lines" not in trace["mode"] or trace.get("fill") == "toself":
        return False
    return bool(np.median(np.diff(trace["x"]) / _DAY) <= _DAILY_GAP)


def _day(moment: np.datetime64) -> str:
    return str(moment.astype("datetime64[D]"))
