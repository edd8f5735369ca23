"""Twenty browsers at once, and the server's memory over many uploads, on this computer alone.

With the argument `memory`, only the second is measured.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.measure import print_table, shared_path
from testbed.browser import PATIENCE_MS, Dashboard, chromium_path, serving

_BROWSERS, _COUNTRIES, _LARGE_FILES = 20, 30, 4
_LARGE_MEGABYTES = 49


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


def _countries(folder: Path) -> Iterator[Path]:
    """Kenya's file, each time at other prices so that none is taken for a copy."""
    kenya = pd.read_csv(shared_path("wfp_kenya.csv.gz", "markets"))
    for number in range(1, _COUNTRIES + 1):
        path = folder / f"country-{number:02}.csv"
        kenya.assign(price=kenya["price"] * (1 + number / 10)).to_csv(path, index=False)
        yield path


def _large_files(folder: Path) -> Iterator[Path]:
    syria = pd.read_csv(shared_path("countries/wfp_syr.csv.gz", "markets"), low_memory=False)
    syria = syria[pd.to_numeric(syria["price"], errors="coerce").notna()]
    for number in range(1, _LARGE_FILES + 1):
        prices = syria["price"].astype(float) * number
        parts = (syria.assign(market=syria["market"] + f" {n}", price=prices) for n in range(4))
        content = pd.concat(parts).to_csv(index=False).encode()[: _LARGE_MEGABYTES * 2**20]
        path = folder / f"large-{number}.csv"
        path.write_bytes(content[: content.rindex(b"\n") + 1])
        yield path


def memory_over_uploads(browser: Any, folder: Path) -> None:
    """A browser may hold 200 MB, so each batch has its own, which then reads its watchlist."""
    with serving() as (address, process):

        def megabytes(entry: str = "VmRSS:") -> int:
            return (
                int(Path(f"/proc/{process.pid}/status").read_text().split(entry)[1].split()[0])
                // 1024
            )

        rows, apps = [], {}
        for label, paths in (
            ("30 Kenyas", _countries(folder)),
            ("4 of 49 MB", _large_files(folder)),
        ):
            app = apps[label] = Dashboard(browser, address).open("data")
            rows.append((f"Before {label}", megabytes()))
            for path in paths:
                app.upload(path)
            _go_slowly(app, "Watchlist")
            rows.append((f"After {label}", megabytes()))
        time.sleep(120)  # work is at rest after a minute, and is tidied every half minute
        rows += [("Settled", megabytes()), ("At the peak", megabytes("VmHWM:"))]
        print_table(["Uploads", "Server memory (MB)"], rows)
        returns = [(label, *_return_to(app)) for label, app in apps.items()]
    print_table(["Back after the rest", "Work still there", "Wait (s)"], returns)


def _go_slowly(app: Dashboard, title: str) -> Dashboard:
    """Files at the limits take longer than the tests' patience on a busy computer."""
    patience = 5 * PATIENCE_MS
    app.page.get_by_role("link", name=title, exact=True).first.click(timeout=patience)
    app.page.get_by_role("heading", name=title, exact=True).wait_for(timeout=patience)
    app.page.locator('[data-test-script-state="notRunning"]').wait_for(timeout=patience)
    return app.settle()


def _return_to(app: Dashboard) -> tuple[bool, str]:
    start = time.perf_counter()
    is_there = (
        _go_slowly(app, "Data").page.get_by_role("button", name="Remove this file").is_visible()
    )
    return is_there, f"{time.perf_counter() - start:.0f}"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path())
        if sys.argv[1:] != ["memory"]:
            many_browsers(browser, Path(scratch))
        if sys.platform == "linux":
            memory_over_uploads(browser, Path(scratch))


if __name__ == "__main__":
    main()
