"""Taking files in. Streamlit drops an upload on a change of page, so its bytes are copied.

A click interrupts a running page, so an upload waits on the desk until some run has read it.
"""

from collections.abc import Iterable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.screen.session import desk, is_put_away, workspace
from dashboard.screen.text import literal, say
from dashboard.server.memory import give_back
from engine.data.limits import MEGABYTE, MOST_BYTES

OPEN_FILE = "open-file"
"""The session's entry for the file that the Data page shows."""

_UPLOADS = "uploads-taken"
_LARGE = 5 * MEGABYTE


def upload_box(label: str) -> None:
    key = f"upload-{st.session_state.setdefault(_UPLOADS, 0)}"
    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help="CSV, Excel, OpenDocument, Parquet or text, as downloaded. Only this browser sees it.",
        max_upload_size=MOST_BYTES // MEGABYTE,
        on_change=_queue_uploads,
        args=(key,),
    )


def paste_box() -> None:
    with st.form("paste", clear_on_submit=True, border=False):
        st.text_area("Cells copied from a spreadsheet, with their dates", key="pasted", height=160)
        st.text_input("Name", key="pasted-name", placeholder="Pasted prices")
        st.form_submit_button("Add", on_click=_queue_pasted)


def taken(files: Iterable[Any]) -> list[tuple[str, bytes]]:
    """Each upload's name and bytes. It frees Streamlit's copy, which would stay with the session.

    One that was taken by an interrupted run comes again without a name, and is passed over.
    """
    found, context = [], get_script_run_ctx()
    for file in files:
        if hasattr(file, "name"):
            found.append((file.name, bytes(file.getvalue())))
            if context:
                context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
    return found


def read_arrivals() -> None:
    """Before any page is drawn. Streamlit is not called while a file is being taken in."""
    if is_put_away():
        with st.spinner("Reading your files again, since the server was short of memory…"):
            desk()
    current = desk()
    if total := len(current.arriving):
        size, bar = sum(len(content) for _, content in current.arriving), st.empty()
        while waiting := list(current.arriving):
            text = literal(f"Reading {waiting[0][0]}…")
            bar.progress(max(total - len(waiting) + 0.3, 0) / total, text)
            current.read_next()
        bar.empty()
        if size > _LARGE:
            give_back()
    if current.arrived:
        st.session_state[OPEN_FILE], current.arrived = current.arrived, ""


def show_refusals() -> None:
    """They stay until closed, since a click may have cut their first showing short."""
    if refusals := desk().refusals:
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            with st.container():
                for refusal in refusals:
                    say(refusal, "warning")
            st.button("Close", "close-refusals", type="tertiary", on_click=refusals.clear)


def _queue_uploads(key: str) -> None:
    current, files = desk(), st.session_state.get(key) or ()
    if arrived := taken(files):
        current.arriving += arrived
        current.refusals.clear()
    st.session_state[_UPLOADS] += 1  # a new key empties the box


def _queue_pasted() -> None:
    name = st.session_state["pasted-name"].strip()
    if not name:
        numbered = (f"Pasted prices {n}" for n in range(1, len(workspace().files) + 2))
        name = next(one for one in numbered if f"{one}.txt" not in workspace().files)
    desk().refusals.clear()
    desk().arriving.append((f"{name}.txt", st.session_state["pasted"].encode(errors="replace")))
