"""The home page: every series' light, with a way in for newcomers."""

import pandas as pd
import streamlit as st

from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.watchlist.page import MODEL
from dashboard.presentation.blocks import Analysis, Table
from dashboard.screen.blocks import show_blocks, show_table
from dashboard.screen.page import page_of, show_page, store
from dashboard.screen.session import workspace
from dashboard.screen.text import literal, say
from dashboard.screen.uploads import upload_box
from dashboard.views import data
from engine.phrases import listing

_SPARKLINE_PRICES = 60
_SPARKLINE = "Recent"


def welcome() -> None:
    uploads = workspace().uploads
    if not uploads:
        say(
            "Commodity Risk tells you whether a market is abnormally volatile, how large the next "
            "move can be, and what lies under the price. These are samples: drop in a price file, "
            "just as you downloaded it, to see your own."
        )
    else:
        st.caption(literal(f"From {listing(list(uploads))}."))
    with st.sidebar if uploads else st.container():
        upload_box("Add price files")
    for name, file in uploads.items():
        if file.error:
            say(f"{name} was not read. {file.error}", "warning")
    if any(file.error for file in uploads.values()):
        st.page_link(data.page(), label="Settle it on the Data page", icon=":material/tune:")


def open_early_warning(name: str) -> None:
    """With the watchlist's settings, so that the page shows the row's numbers."""
    stored, target = workspace().stored(MODEL.command), workspace().stored(cvar.MODEL.command)
    for option in cvar.MODEL.options:
        target.pop(option.name, None)
    target |= stored
    store(cvar.MODEL, "series", name)
    st.switch_page(page_of(cvar.MODEL))


def show_lights(analysis: Analysis) -> None:
    lights, *others = analysis.main
    assert isinstance(lights, Table)
    names, datasets = list(lights.frame["Series"]), workspace().datasets()
    prices = [datasets[name].prices if name in datasets else None for name in names]
    recent: list[list[float]] = [
        [] if each is None else each.iloc[-_SPARKLINE_PRICES:].tolist() for each in prices
    ]
    headers = list(lights.frame.columns)
    headers.insert(headers.index("Last price"), _SPARKLINE)
    st.caption("Click a row to open its Early warning page.")
    show_table(
        lights,
        analysis.subject,
        extra=pd.DataFrame({_SPARKLINE: recent}),
        column_order=headers,
        column_config={
            "Series": st.column_config.Column(width=205),
            "Light": st.column_config.Column(width=90),
            _SPARKLINE: st.column_config.LineChartColumn(width=80, color="blue"),
        },
        key="lights",
        on_select="rerun",
        selection_mode="single-cell",
    )
    for row, _ in st.session_state["lights"]["selection"]["cells"]:
        if names[row] in datasets:
            open_early_warning(names[row])
    show_blocks(others, analysis.subject)


def show() -> None:
    show_page(MODEL, intro=welcome, show_main=show_lights)
