"""Taking files in. Streamlit drops an upload on a change of page, so its bytes are copied."""

from collections.abc import Iterable
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.screen.session import desk, workspace
from dashboard.screen.text import say
from dashboard.workspace.project import is_project, read_project
from engine.data.limits import MEGABYTE, MOST_BYTES
from engine.errors import InputError

OPEN_FILE = "open-file"
"""The session's entry for the file that the Data page shows."""

_UPLOADS, _REFUSALS = "uploads-taken", "upload-refusals"


def upload_box(label: str) -> None:
    key = f"upload-{st.session_state.setdefault(_UPLOADS, 0)}"
    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        help="CSV, Excel, OpenDocument, Parquet or text, as downloaded. Only this browser sees it.",
        max_upload_size=MOST_BYTES // MEGABYTE,
        on_change=_take_uploads,
        args=(key,),
    )
    for refusal in st.session_state.pop(_REFUSALS, ()):
        say(refusal, "warning")


def paste_box() -> None:
    with st.form("paste", clear_on_submit=True, border=False):
        st.text_area("Cells copied from a spreadsheet, with their dates", key="pasted", height=160)
        st.text_input("Name", key="pasted-name", placeholder="Pasted prices")
        st.form_submit_button("Add", on_click=_take_pasted)


def taken(file: Any) -> bytes:
    """An upload's bytes. It frees Streamlit's copy, which would stay until the session ends."""
    if context := get_script_run_ctx():
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
    return bytes(file.getvalue())


def _take_uploads(key: str) -> None:
    st.session_state[_UPLOADS] += 1  # a new key empties the box
    _take((file.name, taken(file)) for file in st.session_state.get(key) or ())


def _take_pasted() -> None:
    name = st.session_state["pasted-name"].strip()
    if not name:
        numbered = (f"Pasted prices {n}" for n in range(1, len(workspace().files) + 2))
        name = next(one for one in numbered if f"{one}.txt" not in workspace().files)
    _take([(f"{name}.txt", st.session_state["pasted"].encode(errors="replace"))])


def _take(files: Iterable[tuple[str, bytes]]) -> None:
    added = []
    for name, content in files:
        try:
            if not is_project(content):
                added.append(workspace().add(name, content))
            elif workspace().uploads:
                raise InputError(
                    f"{name} is a project, which would take the place of your files. Open it on "
                    "the Report page."
                )
            else:
                desk().workspace = read_project(content)
        except InputError as error:
            st.session_state.setdefault(_REFUSALS, []).append(str(error))
    if added:
        st.session_state[OPEN_FILE] = next((f for f in added if f.error), added[-1]).source.name
