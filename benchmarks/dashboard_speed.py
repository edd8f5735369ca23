"""What a user waits for in a browser, and the server's memory over many uploads.

The peer is a bare Streamlit page that redraws one Plotly chart when its slider moves.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.measure import print_table
from dashboard.analyses.catalog import MODELS
from tests.browser.driver import PATIENCE_MS, Dashboard, chromium_path, serving

_BARE_PAGE = """
import numpy as np, plotly.graph_objects as go, streamlit as st
st.title("Bare")
seed = st.slider("Seed", 0, 100)
st.plotly_chart(go.Figure(go.Scatter(y=np.random.default_rng(seed).normal(size=800).cumsum())))
"""
_CHART = "document.querySelector('.js-plotly-plot')"
# Some settings change the figures and leave the main chart as it is.
_DRAWN = f"JSON.stringify([{_CHART}?.data, document.querySelector('.metrics')?.textContent])"
_IS_ANSWERED = "!document.querySelector('[data-testid=stSpinner]')"
_MOVES = 3
_UPLOADS = 50
_WINDOWS = ["1000", "1500", "2000", "2500", "3000"]
_YEARS = ["7", "8", "9", "10", "11"]

Move = Callable[[Any, int], None]


def slide(label: str) -> Move:
    return lambda page, _: page.get_by_role("slider", name=label).press("ArrowRight")


def enter(label: str, values: list[str]) -> Move:
    def move(page: Any, turn: int) -> None:
        box = page.locator(f'input[aria-label="{label}"]')
        box.fill(values[turn])
        box.press("Enter")

    return move


# Each move is to a value not seen before, so that nothing comes from the cache.
CHANGES: list[tuple[str, str, Move]] = [
    ("", "Status window, 16 samples", enter("Status window", ["14", "16", "18", "20", "22"])),
    ("early-warning", "Level, weekly", slide("Level")),
    ("early-warning", "Window, weekly", slide("Window")),
    ("early-warning?series=WTI+crude+oil+(EIA)", "Level, daily", slide("Level")),
    ("volatility-trend", "AR order, monthly", enter("AR order", ["0", "2", "6"])),
    ("volatility-outlook", "Rolling window, daily", enter("Rolling window", _WINDOWS)),
    ("decomposition", "Shortest cycle, monthly", enter("Shortest cycle (years)", _YEARS)),
    ("futures-curve", "Horizon, daily", slide("Horizon")),
]


def first_chart(app: Any, path: str) -> float:
    start = time.perf_counter()
    app.page.goto(f"{app.address}/{path}")
    app.page.wait_for_function(f"{_CHART}?.querySelector('.main-svg')", timeout=PATIENCE_MS)
    return time.perf_counter() - start


def redraw(app: Any, path: str, move: Move) -> float:
    app.open(path)
    if app.page.get_by_text("Advanced", exact=True).count():
        app.click("Advanced")
    times = []
    for turn in range(_MOVES):
        app.page.evaluate(f"window.drawn = {_DRAWN}")
        start = time.perf_counter()
        move(app.page, turn)
        changed = f"{_CHART}?.data && {_IS_ANSWERED} && {_DRAWN} !== window.drawn"
        app.page.wait_for_function(changed, polling=20, timeout=30_000)
        times.append(time.perf_counter() - start)
        app.settle()
    return statistics.median(times)


def bare_redraw(browser: Any, folder: Path) -> float:
    (folder / "bare.py").write_text(_BARE_PAGE)
    launch = (
        "import pathlib, dashboard.cli as cli, dashboard.commands.serve as serve;"
        f"serve._APP = pathlib.Path({str(folder / 'bare.py')!r}); cli.main()"
    )
    with serving([sys.executable, "-c", launch]) as (address, _):
        app = Dashboard(browser, address)
        seconds = redraw(app, "", slide("Seed"))
        app.close()
    return seconds


def first_charts(browser: Any) -> None:
    columns = []
    for visits in (1, 2):  # the first start compiles the kernels
        with serving() as (address, _):
            for _ in range(visits):
                app = Dashboard(browser, address)
                paths = ["" if m.command == "watchlist" else m.address for m in MODELS.values()]
                columns.append([f"{first_chart(app, path):.1f}" for path in paths])
                app.close()
    print_table(
        ["First chart (s)", "First start ever", "Later start", "Server already warm"],
        zip([model.title for model in MODELS.values()], *columns, strict=True),
    )


def redraws(browser: Any, bare: float) -> None:
    with serving() as (address, _):
        app = Dashboard(browser, address)
        rows = [
            (path.split("?")[0] or "watchlist", name, redraw(app, path, move))
            for path, name, move in CHANGES
        ]
        app.close()
    print_table(
        ["Page", "Setting changed", "Redraw (s)", "Times the bare page"],
        [(page, name, f"{seconds:.2f}", f"{seconds / bare:.1f}") for page, name, seconds in rows],
    )
    print(f"The bare page redraws in {bare:.2f} s.\n")


def memory_over_uploads(browser: Any, folder: Path) -> None:
    dates = pd.bdate_range("1995-01-02", periods=8000, name="date")
    rows = []
    with serving() as (address, process):
        app = Dashboard(browser, address).open("data")
        for upload in range(1, _UPLOADS + 1):
            returns = 0.01 * np.random.default_rng(upload).standard_t(5, len(dates))
            path = folder / f"prices {upload}.csv"
            pd.Series(100 * np.exp(returns.cumsum()), dates, name="price").to_csv(path)
            app.upload(path).go("Early warning").go("Data")
            if upload == 1 or upload % 10 == 0:
                status = Path(f"/proc/{process.pid}/status").read_text()
                rows.append((upload, int(status.split("VmRSS:")[1].split()[0]) // 1024))
        app.close()
    print_table(["Uploads of 8,000 days, each analysed", "Server memory (MB)"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        os.environ["NUMBA_CACHE_DIR"] = scratch
        os.environ["STREAMLIT_BROWSER_GATHER_USAGE_STATS"] = "false"
        browser = playwright.chromium.launch(executable_path=chromium_path())
        first_charts(browser)
        redraws(browser, bare_redraw(browser, Path(scratch)))
        if sys.platform == "linux":
            memory_over_uploads(browser, Path(scratch))


if __name__ == "__main__":
    main()
