"""A chart as Plotly draws it in a browser: on the page, in a file of its own, or in a report."""

import base64
import html
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
import plotly.io as pio

from dashboard.export import spans
from dashboard.presentation.blocks import Chart
from dashboard.presentation.charts import TEMPLATE
from dashboard.presentation.figure import Trace

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
}
FONT = "'Source Sans', 'Source Sans Pro', 'Segoe UI', system-ui, sans-serif"
# Paper and ink, as in .streamlit/config.toml.
THEMES = {"light": ("#ffffff", "#1b2430"), "dark": ("#11161d", "#e8ecf1")}

# Plotly reads markup in these. Hover templates are ours, and never hold a user's text.
_TEXT_KEYS = {"name", "text", "hovertext", "ticktext", "categoryarray", "customdata", "x", "y"}
_FOLLOW_THE_ZOOM = """
const plot = document.getElementById("{plot_id}"), { opening } = plot.layout.meta.dates;
const bar = Object.assign(document.createElement("div"), { className: "spans" });
plot.parentNode.before(bar);
Spans.prepare(plot.data, plot.layout, opening);
Plotly.react(plot, plot.data, { ...plot.layout }).then(() => Spans.follow(plot, bar, opening));
"""


def drawable(chart: Chart, theme: str | None = None) -> dict[str, Any]:
    """The figure with every point, our template on, and its text escaped.

    A file needs a `theme`. The screen takes its colours from the page.
    """
    spec = _escaped({"data": chart.figure.data, "layout": chart.figure.layout})
    dates = spans.dates_of(chart.figure, chart.starts and chart.starts.to_datetime64())
    spec["layout"] |= {"template": TEMPLATE, "meta": {"dates": dates}}
    for name in dates["followers"] if dates else ():
        spec["layout"][name]["fixedrange"] = True  # so that a drag chooses dates only
    if any(map(_is_finer_than_months, chart.figure.data)):
        for name in filter(lambda name: name.startswith("xaxis"), spec["layout"]):
            spec["layout"][name].setdefault("hoverformat", "%-d %b %Y")
    if theme:
        paper, ink = THEMES[theme]
        spec["layout"] |= {"paper_bgcolor": paper, "font": {"color": ink, "family": FONT}}
    return spec


def chart_markup(chart: Chart, theme: str, with_library: bool) -> str:
    """A `div` and the script that draws in it."""
    spec = drawable(chart, theme)
    is_dated = spec["layout"]["meta"]["dates"] is not None
    markup = pio.to_html(
        spec,
        config=CONFIG,
        include_plotlyjs=with_library,
        full_html=False,
        validate=False,
        post_script=_FOLLOW_THE_ZOOM if is_dated else None,
    )
    zooming = f"<style>{spans.STYLE}</style><script>{spans.SCRIPT}</script>" if is_dated else ""
    return f"{zooming}{markup}"


def chart_html(chart: Chart, heading: str, theme: str = "light") -> bytes:
    """A page that holds all that it needs to open offline."""
    paper, ink = THEMES[theme]
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{html.escape(heading)}</title>"
        f'<body style="margin:24px;background:{paper};color:{ink};font-family:{FONT}">'
        f"<h3>{html.escape(heading)}</h3>{chart_markup(chart, theme, with_library=True)}"
        f"<p>{html.escape(chart.caption)}</p><p>{html.escape(chart.about)}</p></body></html>"
    ).encode()


def _is_finer_than_months(trace: Trace) -> bool:
    """Over many years Plotly's hover would name only the month."""
    if trace["x"].dtype.kind != "M":
        return False
    days = np.abs(np.diff(trace["x"])) / np.timedelta64(1, "D")
    return bool(((days > 0) & (days < 28)).any())


def _escaped(value: Any, is_text: bool = False) -> Any:
    if isinstance(value, dict):
        return {key: _escaped(item, key in _TEXT_KEYS) for key, item in value.items()}
    if isinstance(value, np.ndarray | pd.Series | pd.Index):
        value = np.asarray(value)
        if value.dtype.kind == "M":  # days are a third the size of full time stamps
            days = value.astype("datetime64[D]")
            return _spelled(days.tobytes()) if (days == value).all() else value
        if value.dtype.kind == "f":
            return _packed(value)
        return value.tolist() if value.dtype.kind in "iub" else _escaped(value.tolist(), is_text)
    if isinstance(value, list | tuple):
        return [_escaped(item, is_text) for item in value]
    if is_text and isinstance(value, str):
        return html.escape(value, quote=False).replace("\n", "<br>")
    return value


@lru_cache(maxsize=8)
def _spelled(days: bytes) -> list[str]:
    """A chart's lines mostly share their dates, and a new setting seldom changes them."""
    return list(np.datetime_as_string(np.frombuffer(days, "datetime64[D]")).tolist())


def _packed(values: np.ndarray) -> dict[str, str]:
    """As bytes, which plotly.js reads far more quickly than digits."""
    kind = "f4" if values.dtype == np.float32 else "f8"
    content = base64.b64encode(values.astype(f"<{kind}").tobytes()).decode()
    return {"dtype": kind, "bdata": content, "shape": ",".join(map(str, values.shape))}
