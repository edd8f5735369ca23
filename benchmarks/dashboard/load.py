"""Twenty browsers at once, and the server's memory over fifty uploads, on this computer alone."""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.dashboard.waiting import until_finished
from benchmarks.measure import print_table
from testbed.browser import PATIENCE_MS, Dashboard, chromium_path, serving

_BROWSERS, _UPLOADS = 20, 50


def _price_file(folder: Path, number: int, days: int) -> Path:
    dates = pd.bdate_range("1995-01-02", periods=days, name="date")
    returns = 0.01 * np.random.default_rng(number).standard_t(5, days)
    path = folder / f"prices-{number:02}.csv"
    pd.Series(100 * np.exp(returns.cumsum()), dates, name="price").to_csv(path)
    return path


def many_browsers(browser: Any, folder: Path) -> None:
    with serving() as (address, _):
        apps = [Dashboard(browser, address).open("data") for _ in range(_BROWSERS)]
        paths = [_price_file(folder, number, 2500) for number in range(_BROWSERS)]
        for app, path in zip(apps, paths, strict=True):
            app.page.locator('input[type="file"]').set_input_files(path)
        for app in apps:
            app.page.get_by_text("2,500 days").first.wait_for(timeout=PATIENCE_MS)
        start = time.perf_counter()
        for app in apps:
            app.page.get_by_role("link", name="Early warning").dispatch_event("click")
        for app in apps:
            app.page.locator(".metrics").wait_for(timeout=PATIENCE_MS)
        slowest = time.perf_counter() - start
        texts = [app.settle().text() for app in apps]
        seen = [[path.stem for path in paths if path.stem in text] for text in texts]
        own = sum(names == [path.stem] for names, path in zip(seen, paths, strict=True))
        for app in apps:
            app.close()
    print_table(
        ["Browsers", "Saw their own file alone", "Slowest answer (s)"],
        [[_BROWSERS, own, f"{slowest:.1f}"]],
    )


def memory_over_uploads(browser: Any, folder: Path) -> None:
    rows = []
    with serving() as (address, process):
        app = Dashboard(browser, address).open("data")
        for upload in range(1, _UPLOADS + 1):
            app.page.locator('input[type="file"]').set_input_files(
                _price_file(folder, upload, 8000)
            )
            app.page.get_by_text(f"prices-{upload:02}.csv: ").wait_for()
            for title in ("Early warning", "Data"):
                until_finished(app.page, app.page.get_by_role("link", name=title, exact=True).click)
            if upload == 1 or upload % 10 == 0:
                status = Path(f"/proc/{process.pid}/status").read_text()
                rows.append((upload, int(status.split("VmRSS:")[1].split()[0]) // 1024))
        app.close()
    print_table(["Uploads of 8,000 days, each analysed", "Server memory (MB)"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        many_browsers(browser, Path(scratch))
        if sys.platform == "linux":
            memory_over_uploads(browser, Path(scratch))


if __name__ == "__main__":
    main()
