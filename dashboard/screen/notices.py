"""What every page says about the work itself: a step that can be undone, and what is at risk."""

from collections.abc import Callable

import streamlit as st

from dashboard.export.markup import callout
from dashboard.screen.session import desk, is_cookie_received, is_private, loss, workspace
from dashboard.screen.text import literal, say
from dashboard.screen.uploads import show_refusals
from engine.phrases import listing

_SEEN = "step-seen"
_NO_COOKIE = (
    "This server does not get the cookie by which it finds your work, as behind some proxies and "
    "on Streamlit's Community Cloud. Each reload loses your work: save a project on Report first."
)


def show_notices() -> None:
    if lost := loss():
        say(lost, "warning")
    elif awaited := list(workspace().awaited):
        say(f"The loaded settings are waiting for {listing(awaited)}.", "info")
    if not is_cookie_received():  # the cookie's script shows it, if the browser did send one
        st.html(f'<div class="no-cookie">{callout(_NO_COOKIE, "warning")}</div>')
    show_refusals()
    done, extras = workspace().history.done, desk().extras
    if done and done[-1].is_loss and extras.get(_SEEN) is not done[-1]:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(literal(done[-1].told), width="stretch")
            _button("Undo", "undo", workspace().undo, "notice")
            st.button("Close", type="tertiary", on_click=extras.__setitem__, args=(_SEEN, done[-1]))


def show_undo() -> None:
    """For any earlier step, one at a time."""
    history = workspace().history
    if history.done or history.undone:
        with st.container(horizontal=True, vertical_alignment="center"):
            if history.done:
                _button("Undo the last step", "undo", workspace().undo, "data")
            if history.undone:
                _button("Redo", "redo", workspace().redo, "data")
            if history.done:
                st.caption(literal(history.done[-1].told))


def finish_run() -> None:
    """After each run of a page, keep the work. A failure is pinned where it cannot be missed."""
    current = desk()
    if is_private() and current.keeper.is_forgotten_elsewhere():
        current.refusals.append(
            "The kept copy was deleted or reopened elsewhere, so keeping is off."
        )
        st.rerun()
    if is_private() and current.keeper.is_on:
        with current.reading:
            current.keeper.keep(current.workspace)
    if current.keeper.trouble:
        st.html(f'<div class="pinned">{callout(current.keeper.trouble, "warning")}</div>')


def _button(label: str, icon: str, act: Callable[[], None], place: str) -> None:
    st.button(label, f"{icon}-{place}", on_click=act, icon=f":material/{icon}:")
