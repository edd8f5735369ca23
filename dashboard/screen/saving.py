"""Saving the work as a project or as settings, opening it again, and keeping it on the disk."""

import streamlit as st

from dashboard.screen.blocks import download
from dashboard.screen.session import desk, is_private, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import taken
from dashboard.server.desks import IDLE_HOURS
from dashboard.workspace.project import (
    MOST_PROJECT_MEGABYTES,
    is_project,
    project_bytes,
    read_project,
)
from dashboard.workspace.saved import read_saved
from engine.errors import InputError

_ICON = ":material/save:"


def show_saving() -> None:
    st.subheader("Keep your work", anchor=False)
    say(
        f"Your work survives a reload, and is dropped after {IDLE_HOURS} hours without use. A "
        "project holds the files, recipes and settings, to reopen or to send on. Settings hold no "
        "prices: load them with a newer download to repeat the analysis."
    )
    current = workspace()  # held here, since a download runs where there is no session
    with st.container(horizontal=True):
        download(
            "Save project", "commodity-risk-project.zip", lambda: project_bytes(current), icon=_ICON
        )
        download(
            "Save settings",
            "commodity-risk-settings.json",
            lambda: current.saved().to_json(),
            icon=_ICON,
        )
    key = f"settings-file-{st.session_state.setdefault('settings_loads', 0)}"
    st.file_uploader(
        "Open a project, or load settings",
        type=["zip", "json"],
        help="A project takes the place of all your present work, and settings of your settings.",
        key=key,
        on_change=_load,
        args=(key,),
        max_upload_size=MOST_PROJECT_MEGABYTES,
    )
    if outcome := st.session_state.pop("settings_outcome", None):
        say(*outcome)
    if is_private():
        with explained():
            _show_keeping()


def _show_keeping() -> None:
    keeper = desk().keeper

    def switch(is_on: bool) -> None:
        try:
            keeper.keep(workspace()) if is_on else keeper.forget()
        except (InputError, OSError) as error:
            st.session_state["settings_outcome"] = (str(error), "warning")

    st.session_state["keep"] = keeper.is_on
    st.toggle(
        "Keep my work on this computer",
        key="keep",
        help="It is then there for this browser after a restart. The copy is not encrypted.",
        on_change=lambda: switch(st.session_state["keep"]),
    )
    if keeper.is_on:
        st.caption(literal(f"Kept in {keeper.path.parent}."))
        st.button("Forget the kept copy", icon=":material/delete:", on_click=switch, args=(False,))


def _load(key: str) -> None:
    st.session_state["settings_loads"] += 1  # a new key empties the box
    if st.session_state[key] is None:
        return
    content = taken(st.session_state[key])
    try:
        if is_project(content) or st.session_state[key].name.lower().endswith(".zip"):
            desk().workspace = read_project(content)
            told = ["Project opened."]
        else:
            told = ["Settings loaded.", *workspace().restore(read_saved(content))]
        st.session_state["settings_outcome"] = (" ".join(told), "info")
    except InputError as error:
        st.session_state["settings_outcome"] = (f"{error} Nothing was changed.", "warning")
