"""Saving the work as a project or as settings, opening it again, and keeping it on the disk."""

from functools import partial

import streamlit as st

from dashboard.screen.blocks import download
from dashboard.screen.session import desk, is_private, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import taken
from dashboard.server.desks import IDLE_HOURS
from dashboard.workspace.arrivals import open_project
from dashboard.workspace.keeping import Copy
from dashboard.workspace.project import MOST_PROJECT_MEGABYTES, is_project, project_bytes
from dashboard.workspace.saved import read_saved
from engine.errors import InputError
from engine.phrases import listing

_ICON = ":material/save:"
_OUTCOME, _LOADS = "settings-outcome", "settings-loads"
_MOST_OFFERED = 3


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
    key = f"settings-file-{st.session_state.setdefault(_LOADS, 0)}"
    st.file_uploader(
        "Open a project, or load settings",
        type=["zip", "json"],
        help="A project takes the place of your present work, and settings of your settings. "
        "Undo brings them back.",
        key=key,
        on_change=_load,
        args=(key,),
        max_upload_size=MOST_PROJECT_MEGABYTES,
    )
    if outcome := st.session_state.pop(_OUTCOME, None):
        say(*outcome)
    if is_private():
        with explained():
            _show_keeping()
            for copy in desk().keeper.others():
                _show_copy(copy, can_delete=True)


def offer_kept_copies() -> None:
    """To a browser with no work, which may have lost its cookie. On the user's own computer."""
    if is_private() and not workspace().uploads:
        for copy in [each for each in desk().keeper.others() if each.files][:_MOST_OFFERED]:
            _show_copy(copy, can_delete=False)


def _show_keeping() -> None:
    keeper = desk().keeper

    def switch(is_on: bool) -> None:
        try:
            keeper.keep(workspace()) if is_on else keeper.forget()
        except OSError as error:
            st.session_state[_OUTCOME] = (f"The copy was not deleted: {error}", "warning")

    st.session_state["keep"] = keeper.is_on
    st.toggle(
        "Keep my work on this computer",
        key="keep",
        help="It is then there after a restart. The copy is not encrypted.",
        on_change=lambda: switch(st.session_state["keep"]),
    )
    if keeper.is_on and not keeper.trouble:
        st.caption(literal(f"Kept in {keeper.folder}."))
    if keeper.is_on or keeper.has_draft or keeper.trouble:
        st.button("Forget the kept copy", icon=":material/delete:", on_click=switch, args=(False,))


def _show_copy(copy: Copy, can_delete: bool) -> None:
    def reopen() -> None:
        current = desk()
        try:
            current.keeper.reopen(copy, current.workspace)
        except InputError as error:
            current.refusals.append(str(error))

    held = listing(copy.files, 3) or "settings alone"
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        told = f"Work kept on this computer on {copy.saved:%Y-%m-%d at %H:%M}: {held}."
        st.markdown(literal(told), width="stretch")
        st.button("Reopen it", f"reopen-{copy.path.stem}", on_click=reopen)
        if can_delete:
            with st.popover("Delete", key=f"delete-{copy.path.stem}"):
                delete = partial(copy.path.unlink, missing_ok=True)
                st.button("Delete it for good", f"deleting-{copy.path.stem}", on_click=delete)


def _load(key: str) -> None:
    current, file = desk(), st.session_state.get(key)
    outcome = None
    for name, content in taken([file]):
        try:
            with current.reading:
                if is_project(content) or name.lower().endswith(".zip"):
                    open_project(current.workspace, name, content)
                    outcome = ("Project opened.", "info")
                else:
                    told = current.workspace.load_settings(name, read_saved(content))
                    outcome = (" ".join(["Settings loaded.", *told]), "info")
        except InputError as error:
            outcome = (f"{error} Nothing was changed.", "warning")
    st.session_state[_OUTCOME] = outcome
    st.session_state[_LOADS] += 1  # a new key empties the box
