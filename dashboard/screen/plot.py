"""A chart on the page, redrawn in place. Streamlit's own draws each figure two or three times."""

import html
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import plotly.io as pio
import streamlit as st
from streamlit.components.v1 import declare_component

from dashboard.export import spans
from dashboard.export.figures import CONFIG, drawable
from dashboard.presentation.blocks import Chart, slug

_SCRIPT = spans.SCRIPT + Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_HOLDER = '<div class="plot"><div class="spans"></div><div></div></div>'


@cache
def _library_address() -> str:
    """Has the server offer the plotly.js that Plotly's package carries, and says where."""
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{folder.name}/plotly.min.js?version={plotly.__version__}"


def show_plot(chart: Chart, image: dict[str, str], ask_for_more: Callable[[], None]) -> str | None:
    """`image` holds the `heading`, `about` and `filename` of a saved picture.

    `ask_for_more` is called when the user looks back beyond a chart that holds only recent years.
    Returns the `customdata` of a marker that was just clicked.
    """
    # Plotly's styles are the page's, and would not reach into a shadow root.
    plot = st.components.v2.component("plot", html=_HOLDER, js=_SCRIPT, isolate_styles=False)
    data = {
        "figure": pio.to_json(_with_shared_dates(drawable(chart)), validate=False),
        "config": CONFIG,
        "library": _library_address(),
        "title": chart.title,
        "image": image,
        "is_wide": chart.is_wide,
        "is_clickable": chart.is_clickable,
        "is_partial": chart.starts is not None,
        "height": chart.figure.layout["height"],
    }
    key = f"plot-{slug(chart.title)}"
    drawn = plot(data=data, key=key, on_more_change=ask_for_more, on_clicked_change=lambda: None)
    return html.unescape(drawn.clicked) if drawn.clicked else None


def _with_shared_dates(spec: dict[str, Any]) -> dict[str, Any]:
    """Dates are most of a figure's size, so a trace names an earlier one that has the same.

    `drawable` gives equal dates as one list.
    """
    first_with: dict[int, int] = {}
    for number, trace in enumerate(spec["data"]):
        earlier = first_with.setdefault(id(trace["x"]), number)
        trace["x"] = trace["x"] if earlier == number else earlier
    return spec
