"""What belongs to one browser: its workspace and its results, found again by a cookie."""

import re
import secrets
import threading
import time

import streamlit as st

from dashboard.screen.text import explained
from dashboard.server.cache import Cache
from dashboard.server.desks import IDLE_HOURS, Desk, Desks
from dashboard.server.warming import sample_results
from dashboard.workspace.state import Workspace
from engine.errors import InputError

_SECONDS_BETWEEN_TIDYING = 60
_COOKIE, _COOKIE_SECONDS = "commodity-risk", 400 * 24 * 3600
_KEY, _HAS_FILES, _LOSS = "browser-key", "has-files", "loss"
_DROPPED = (
    "Your earlier files and settings are no longer here: work is dropped after "
    f"{IDLE_HOURS} hours without use, when the server runs short of memory, or when it restarts. "
    "Add the files again, or open a saved project."
)

_desks = Desks()


def _tidy_for_ever() -> None:
    while True:
        time.sleep(_SECONDS_BETWEEN_TIDYING)
        _desks.tidy()


threading.Thread(target=_tidy_for_ever, daemon=True).start()


def is_private() -> bool:
    """The server answers this computer alone."""
    return st.get_option("server.address") in ("localhost", "127.0.0.1", "::1")


def desk() -> Desk:
    """The session holds only the key, so that work which is dropped really leaves the memory."""
    state = st.session_state
    if _KEY not in state:
        known = str(st.context.cookies.get(_COOKIE, ""))
        state[_KEY] = known if re.fullmatch(r"[0-9a-f]{64}", known) else secrets.token_hex(32)
        state[_HAS_FILES] = st.context.cookies.get(_files_cookie()) == "1"
    found, is_new = _desks.of(state[_KEY])
    if is_new and is_private() and found.keeper.is_on:
        try:
            found.workspace = found.keeper.open()
        except InputError as error:
            state[_LOSS] = str(error)
    elif is_new and state[_HAS_FILES]:
        state[_LOSS] = _DROPPED
    return found


def workspace() -> Workspace:
    return desk().workspace


def loss() -> str:
    """Why earlier work is gone, until there is new work."""
    if workspace().uploads:
        st.session_state.pop(_LOSS, None)
    return str(st.session_state.get(_LOSS, ""))


def cookie_script() -> str:
    """Streamlit can read cookies, but not set them."""
    st.session_state[_HAS_FILES] = bool(workspace().uploads)
    cookies = {_COOKIE: st.session_state[_KEY], _files_cookie(): int(st.session_state[_HAS_FILES])}
    rest = f"path=/; max-age={_COOKIE_SECONDS}; SameSite=Strict"
    secure = '(location.protocol === "https:" ? "; Secure" : "")'
    return "".join(f'document.cookie = "{n}={v}; {rest}" + {secure};' for n, v in cookies.items())


def finish_run() -> None:
    """After each run of a page."""
    current = desk()
    if is_private() and current.keeper.is_on:
        with explained():
            current.keeper.keep(current.workspace)
    _desks.tidy()


def _files_cookie() -> str:
    """Servers on one computer share their cookies, and each has its own files."""
    return f"{_COOKIE}-files-{st.get_option('server.port')}"


def results() -> Cache:
    current = desk()
    return current.results if current.workspace.uploads else sample_results
