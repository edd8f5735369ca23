"""A chart on the page, redrawn in place. Streamlit's own draws each figure two or three times."""

from functools import cache
from pathlib import Path
from typing import Any

import plotly
import plotly.io as pio
import streamlit as st
from streamlit.components.v1 import declare_component

from dashboard.export.figures import CONFIG, drawable
from dashboard.presentation.blocks import Chart, slug

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


@cache
def _library_address() -> str:
    """Has the server offer the plotly.js that Plotly's package carries, and says where."""
    folder = declare_component("plotly", path=Path(plotly.__file__).with_name("package_data"))
    return f"component/{folder.name}/plotly.min.js?version={plotly.__version__}"


def show_plot(chart: Chart, image: dict[str, Any]) -> None:
    """`image` holds the `heading`, `about` and `filename` of a saved picture."""
    # Plotly's styles are the page's, and would not reach into a shadow root.
    plot = st.components.v2.component(
        "plot", html='<div class="plot"><div></div></div>', js=_SCRIPT, isolate_styles=False
    )
    data = {
        "figure": pio.to_json(drawable(chart, meta=image), validate=False),
        "config": CONFIG | {"toImageButtonOptions": {"filename": image["filename"], "scale": 2}},
        "library": _library_address(),
        "title": chart.title,
        "is_wide": chart.is_wide,
        "height": chart.figure.layout["height"],
    }
    plot(data=data, key=f"plot-{slug(chart.title)}")
