"""Saving the settings to a file, and loading them again."""

import streamlit as st

from dashboard.screen.blocks import download
from dashboard.screen.session import workspace
from dashboard.screen.text import say
from dashboard.workspace.saved import read_saved
from engine.errors import InputError


def show_saved_settings() -> None:
    st.subheader("Repeat it next week", anchor=False)
    say(
        "The settings file holds every page's settings and how each file was read, but no prices. "
        "Load it with a newer download to repeat the analysis."
    )
    current = workspace()  # held here, since the download runs where there is no session
    download(
        "Save settings",
        "commodity-risk-settings.json",
        lambda: current.saved().to_json(),
        icon=":material/save:",
    )
    key = f"settings-file-{st.session_state.setdefault('settings_loads', 0)}"
    st.file_uploader(
        "Load settings", type="json", key=key, on_change=_load, args=(key,), max_upload_size=1
    )
    if outcome := st.session_state.pop("settings_outcome", None):
        say(*outcome)


def _load(key: str) -> None:
    st.session_state["settings_loads"] += 1  # a new key empties the box
    if st.session_state[key] is None:
        return
    try:
        notes = workspace().restore(read_saved(st.session_state[key].getvalue()))
        st.session_state["settings_outcome"] = (" ".join(["Settings loaded.", *notes]), "info")
    except InputError as error:
        st.session_state["settings_outcome"] = (f"{error} Nothing was changed.", "warning")
