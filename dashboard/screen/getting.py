"""The controls that get a file from its publisher, and get it again."""

from typing import Any

import streamlit as st

from dashboard.publishers.catalog import PUBLISHERS, Download, asked, is_allowed
from dashboard.publishers.countries import countries
from dashboard.screen.blocks import show_table
from dashboard.screen.session import desk, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import OPEN_FILE
from dashboard.screen.waiting import progress_bar
from dashboard.server.cache import cached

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
    """A button for the files that were downloaded, and what their last copies changed."""
    held = {
        n: file.source.download for n, file in workspace().uploads.items() if file.source.download
    }
    about = "Get the downloaded files again. The settings are kept."
    if held and is_allowed() and st.button("Refresh", icon=":material/refresh:", help=about):
        for name, download in held.items():
            _take(download, name)
    for name, news in workspace().news.items():
        say(news.told, "info")
        if news.changes:
            with st.expander(f"All {len(news.changes.frame):,} changes", key=f"news-{name}"):
                show_table(news.changes)


def _country(label: str, **more: Any) -> str:
    about = "Pick one, or type its name as the Humanitarian Data Exchange spells it."
    return st.selectbox(label, countries(), None, help=about, accept_new_options=True, **more) or ""


def _get(publisher: str, code: str) -> None:
    is_taken = False
    with explained():
        is_taken = _take(asked(publisher, code), None)
    if is_taken:
        st.rerun()


def _take(download: Download, name: str | None) -> bool:
    from dashboard.workspace.refreshing import take  # the HTTP client is loaded only when asked

    with explained(), st.spinner("Downloading…"), progress_bar() as progress:
        take(workspace(), download, cached(desk().results), progress, name)
        st.session_state[OPEN_FILE] = name or download.file
        return True
    return False
