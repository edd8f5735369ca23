"""How long a browser waits, and the bare Streamlit page that it is compared with."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from testbed.browser import PATIENCE_MS

_BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
st.title("Bare")
seed = st.slider("Seed", 0, 100)
st.plotly_chart(go.Figure(go.Scatter(y=np.random.default_rng(seed).normal(size=800).cumsum())))
"""
# The old chart stays while a page runs, so only the script's end and a still page show the finish.
# The clock starts at the key or click itself, since finding the control is not the user's wait.
_WATCH = """() => {
  window.watcher?.disconnect();
  const app = document.querySelector('[data-testid="stApp"]');
  const seen = (window.seen = { ran: false, progress: false });
  const begin = (event) => (seen.start ??= event.timeStamp);
  for (const kind of ["pointerdown", "keydown", "input"])
    addEventListener(kind, begin, { capture: true, once: true });
  const answer = () => app.querySelector(".callout.answer")?.textContent, before = answer();
  window.isIdle = () => app.dataset.testScriptState === "notRunning";
  window.watcher = new MutationObserver((changes) => {
    seen.last = performance.now();
    // A very short run is never shown as running, and only its new chart tells of it.
    seen.ran ||= !window.isIdle() || changes.some((c) => c.target.closest?.(".js-plotly-plot"));
    if (answer() && answer() !== before) seen.answered ??= seen.last;
    seen.progress ||= !!app.querySelector('[data-testid="stProgress"], [data-testid="stSpinner"]');
  });
  // A line that is redrawn in place changes only its "d", and tables have roots of their own.
  const attributeFilter = ["data-test-script-state", "d"];
  const tables = [...app.querySelectorAll("*")].map((each) => each.shadowRoot).filter(Boolean);
  for (const root of [app.parentNode, ...tables])
    watcher.observe(root, { subtree: true, childList: true, characterData: true, attributeFilter });
}"""
_FINISHED = "seen.ran && isIdle() && performance.now() - seen.last > 600"
_DRAWN = "[...document.querySelectorAll('.plot')].every((plot) => plot.querySelector('.main-svg'))"


@dataclass(frozen=True)
class Wait:
    """Seconds until a new answer first shows, and until the page has finished."""

    answered: float
    finished: float
    showed_progress: bool


def bare_command(folder: Path) -> list[str]:
    """For `serving`: the same server and settings, with a page that draws one chart."""
    (folder / "bare.py").write_text(_BARE_PAGE)
    launch = (
        "import pathlib, dashboard.cli as cli, dashboard.commands.serve as serve;"
        f"serve._APP = pathlib.Path({str(folder / 'bare.py')!r}); serve._warm = lambda: None;"
        "cli.main()"
    )
    return [sys.executable, "-c", launch]


def until_loaded(page: Any) -> None:
    """A page's script ends before its charts are drawn, which is no part of the next wait."""
    page.wait_for_function(_DRAWN, timeout=PATIENCE_MS)
    page.wait_for_timeout(2000)


def until_finished(page: Any, act: Callable[[], object]) -> Wait:
    """From `act` until the script has ended and nothing on the page changes any more."""
    page.evaluate(_WATCH)
    act()
    page.wait_for_function(_FINISHED, polling=50, timeout=PATIENCE_MS)
    seen = page.evaluate("seen")
    answered, finished = (
        seen.get(end, seen["last"]) - seen["start"] for end in ("answered", "last")
    )
    return Wait(answered / 1000, finished / 1000, seen["progress"])


def first_chart(page: Any, address: str, since: float | None = None) -> float:
    start = since or time.perf_counter()
    page.goto(address)
    page.locator(".js-plotly-plot .main-svg").first.wait_for(state="attached", timeout=PATIENCE_MS)
    return time.perf_counter() - start
