"""The controls that get a file from its publisher, and get it again."""

from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.publishers import catalog
from dashboard.publishers.catalog import PUBLISHERS, Download, asked, is_allowed
from dashboard.screen.session import workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import OPEN_FILE
from dashboard.screen.waiting import compute, progress_bar

_COUNTRIES = (
    Path(catalog.__file__).with_name("countries.txt").read_text(encoding="utf-8").splitlines()
)
_NEWS = "download-news"
_ICON = ":material/cloud_download:"


def show_first_choices() -> None:
    """The home page's two."""
    if not is_allowed():
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        country = _country("Or get a country's food prices from WFP", width=300)
        wants_country = st.button("Get it", icon=_ICON, disabled=not country)
        wants_world = st.button("Get the World Bank's Pink Sheet", icon=_ICON)
    if wants_country or wants_world:
        _get("wfp" if wants_country else "pink-sheet", country if wants_country else "")


def show_publishers() -> None:
    if not is_allowed():
        return
    with st.expander("Get the latest prices from their publisher", key="getting"):
        key = st.selectbox("Publisher", list(PUBLISHERS), format_func=lambda k: PUBLISHERS[k].title)
        publisher, code = PUBLISHERS[key], ""
        if key == "wfp":
            code = _country("Country")
        elif publisher.asks_for:
            code = st.text_input("Code", placeholder=publisher.asks_for)
        st.caption(literal(f"{publisher.credit}; {publisher.licence}."))
        if st.button("Get it", type="primary", icon=_ICON):
            _get(key, code)


def show_refresh() -> None:
    """A button for the files that were downloaded, and what the last download brought."""
    held = {
        n: file.source.download for n, file in workspace().uploads.items() if file.source.download
    }
    about = "Get the downloaded files again. The settings are kept."
    if held and is_allowed() and st.button("Refresh", icon=":material/refresh:", help=about):
        for name, download in held.items():
            _take(download, name)
    for news in st.session_state.pop(_NEWS, ()):
        say(news, "info")


def _country(label: str, **more: Any) -> str:
    about = "Pick one, or type its name as the Humanitarian Data Exchange spells it."
    return st.selectbox(label, _COUNTRIES, None, help=about, accept_new_options=True, **more) or ""


def _get(publisher: str, code: str) -> None:
    with explained():
        _take(asked(publisher, code), None)
    if _NEWS in st.session_state:
        st.rerun()


def _take(download: Download, name: str | None) -> None:
    from dashboard.workspace.refreshing import take  # the HTTP client is loaded only when asked

    with explained(), st.spinner("Downloading…"), progress_bar() as progress:
        news = take(workspace(), download, compute, progress, name)
        st.session_state.setdefault(_NEWS, []).append(news)
        st.session_state[OPEN_FILE] = name or download.file
