"""What belongs to one browser: its workspace and its results, found again by a cookie."""

import re
import secrets
import threading
import time

import streamlit as st

from dashboard.server.cache import Cache
from dashboard.server.desks import IDLE_HOURS, Desk, Desks
from dashboard.server.memory import give_back
from dashboard.server.warming import sample_results
from dashboard.workspace.state import Workspace
from engine.errors import InputError

_SECONDS_BETWEEN_TIDYING = 30
_COOKIE, _COOKIE_SECONDS = "commodity-risk", 400 * 24 * 3600
_KEY, _HAS_FILES, _LOSS = "browser-key", "has-files", "loss"
_DROPPED = (
    "Your earlier files and settings are no longer here: work is dropped after "
    f"{IDLE_HOURS} hours without use, when the server runs short of memory, or when it restarts. "
    "Add the files again, or open a saved project."
)

_desks = Desks()


def tidy() -> None:
    _desks.tidy()


def _tidy_for_ever() -> None:
    size = 0
    while True:
        time.sleep(_SECONDS_BETWEEN_TIDYING)
        tidy()
        if _desks.size != size:  # it holds up the pages for a moment, so not without cause
            size = _desks.size
            give_back()


threading.Thread(target=_tidy_for_ever, daemon=True).start()


def is_private() -> bool:
    """The server answers this computer alone."""
    return st.get_option("server.address") in ("localhost", "127.0.0.1", "::1")


def desk() -> Desk:
    found = _found_desk()
    if found.workspace.is_put_away:
        with found.reading:
            found.workspace.take_out()
    return found


def is_put_away() -> bool:
    """Whether `desk` will first have to read the files again."""
    return _found_desk().workspace.is_put_away


def _found_desk() -> Desk:
    """The session holds only the key, so that work which is dropped really leaves the memory."""
    state = st.session_state
    if _KEY not in state:
        known = str(st.context.cookies.get(_COOKIE, ""))
        state[_KEY] = known if re.fullmatch(r"[0-9a-f]{64}", known) else secrets.token_hex(32)
        state[_HAS_FILES] = st.context.cookies.get(_files_cookie()) == "1"
    found, is_new = _desks.of(state[_KEY], threading.current_thread())
    if is_new:
        try:
            with found.reading:
                kept = found.keeper.open() if is_private() else None
                found.workspace = kept or found.workspace
        except InputError as error:
            state[_LOSS] = str(error)
        else:
            state[_LOSS] = _DROPPED if state[_HAS_FILES] and not kept else ""
    return found


def is_cookie_received() -> bool:
    """False on a first visit too."""
    return _COOKIE in st.context.cookies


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
    # A cookie that the browser had on loading, and the server lacks, was dropped on its way.
    noting = f'window.hadCookie ??= document.cookie.includes("{_COOKIE}=");'
    noting += 'document.body.classList.toggle("had-cookie", window.hadCookie);'
    setting = (f'document.cookie = "{n}={v}; {rest}" + {secure};' for n, v in cookies.items())
    return noting + "".join(setting)


def _files_cookie() -> str:
    """Servers on one computer share their cookies, and each has its own files."""
    return f"{_COOKIE}-files-{st.get_option('server.port')}"


def results() -> Cache:
    current = desk()
    return current.results_to_fit() if current.workspace.uploads else sample_results
