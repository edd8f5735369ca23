"""What a user waits for in a browser, against a bare Streamlit page. It needs an idle machine."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.dashboard.waiting import (
    Wait,
    bare_command,
    first_chart,
    until_finished,
    until_loaded,
)
from benchmarks.measure import print_table, shared_path
from dashboard.analyses.catalog import MODELS
from dashboard.analyses.contract import Data, Model
from dashboard.presentation.options import Choice, Day, Flag, Number, Numbers, Option
from dashboard.server.cache import Cache, cached
from dashboard.workspace.request import prepare
from dashboard.workspace.state import Workspace
from testbed.browser import ROOT, Dashboard, chromium_path, serving

_LIMIT = 3
_ROUNDS, _UPLOADS = 3, 9
_FIRST_RELEASE = "beaeaca"
_DAILY = "WTI crude oil (EIA)"
_ON_DAILY = ("price-outlook", "cvar", "garch-trend", "har", "structural")
_TYPED = {"since": "1995", "breaks": "2008-10", "outliers": "2008-10"}


def _change(app: Any, option: Option, value: Any) -> Callable[[], object] | None:
    """Prepares a move to a value not seen before, and gives the last key or click of it."""
    sidebar = app.page.get_by_test_id("stSidebar")
    if isinstance(option, Data | Day | Numbers):
        return None
    if isinstance(option, Flag):
        return sidebar.get_by_text(option.label, exact=True).click
    if isinstance(option, Choice):
        other = next((label for choice, label in option.choices.items() if choice != value), None)
        if other is None:
            return None
        if len(option.choices) <= 2:
            return sidebar.get_by_text(other, exact=True).click
        sidebar.get_by_role("combobox", name=option.label).first.click()
        return app.page.get_by_role("option", name=other, exact=True).click
    typed = _TYPED.get(option.name)
    if isinstance(option, Number):
        now = next(each for each in (value, option.automatic, option.low) if each is not None)
        step = option.step if now + option.step <= option.high else -option.step
        if (slider := sidebar.get_by_role("slider", name=option.label)).count():
            return partial(slider.first.press, "ArrowRight" if step > 0 else "ArrowLeft")
        typed = f"{(now + step) * (100 if option.percent else 1):g}"
    if typed is None:
        return None
    box = sidebar.locator(f'input[aria-label="{option.label}"]')
    box.fill(typed)
    return partial(box.press, "Enter")


def _redraws(app: Any, model: Model, series: str | None) -> Iterator[tuple[str, Wait]]:
    stored = {"series": series} if series else {}
    request = prepare(model, stored, Workspace.with_samples(), cached(Cache(100)))
    path = "" if model.command == "watchlist" else model.address
    app.open(f"{path}?series={series}" if series else path)
    if app.page.get_by_text("Advanced", exact=True).count():
        app.click("Advanced")
    until_loaded(app.page)
    for option in request.options:
        if option.place == "view" or option.section:
            continue
        if act := _change(app, option, request.values[option.name]):
            yield option.label, until_finished(app.page, act)
            until_finished(app.page, app.page.get_by_role("button", name="Reset settings").click)


def _round(browser: Any, folder: Path) -> Iterator[tuple[str, str, Wait, float]]:
    """Each page and setting with its wait and the bare page's. A new server has nothing cached."""
    pages: list[tuple[Model, str | None]] = [(model, None) for model in MODELS.values()]
    pages += [(MODELS[command], _DAILY) for command in _ON_DAILY]
    with serving(bare_command(folder)) as (bare_address, _), serving() as (address, _):
        bare, app = Dashboard(browser, bare_address).open(), Dashboard(browser, address)
        press = partial(bare.page.get_by_role("slider").press, "ArrowRight")
        _open_every_page(app)
        for model, series in pages:
            waits = dict(_redraws(app, model, series))
            # Beside each page, since a shared machine's speed drifts within minutes.
            unit = median(until_finished(bare.page, press).finished for _ in range(7))
            name = f"{model.title}, daily WTI" if series else model.title
            yield from ((name, label, wait, unit) for label, wait in waits.items())
        app.close()
        bare.close()


def _open_every_page(app: Any) -> None:
    """So that the server has finished warming."""
    for model in MODELS.values():
        app.open("" if model.command == "watchlist" else model.address)


def redraws(browser: Any, folder: Path) -> None:
    timed: dict[str, dict[str, list[tuple[Wait, float]]]] = {}
    for _ in range(_ROUNDS):
        for page, label, wait, unit in _round(browser, folder):
            timed.setdefault(page, {}).setdefault(label, []).append((wait, unit))
    headers = ["Finished within 3", "Longer, with an answer within 3", "Neither", "Median"]
    print_table(
        ["Page, in bare redraws", "Bare (s)", *headers, "Slowest", "Which are neither"],
        [[page, *_summary(settings)] for page, settings in timed.items()],
    )
    print_table(
        ["Page", "Longer than 3", "Answered", "Finished"],
        [
            [page, label, f"{answered:.1f}", f"{finished:.1f}"]
            for page, settings in timed.items()
            for label, (answered, finished) in zip(
                settings, map(_ratios, settings.values()), strict=True
            )
            if finished > _LIMIT
        ],
    )


def _ratios(rounds: list[tuple[Wait, float]]) -> tuple[float, float]:
    """Until the answer and until the finish, in bare redraws."""
    return (
        median(wait.answered / unit for wait, unit in rounds),
        median(wait.finished / unit for wait, unit in rounds),
    )


def _summary(settings: dict[str, list[tuple[Wait, float]]]) -> list[str]:
    """A wait of over a second must also have shown its progress."""
    finished = {label: _ratios(rounds)[1] for label, rounds in settings.items()}
    longer = {label: settings[label] for label, ratio in finished.items() if ratio > _LIMIT}
    neither = [
        f"{label} ({_ratios(rounds)[0]:.1f})"
        for label, rounds in longer.items()
        if _ratios(rounds)[0] > _LIMIT
        or median(wait.finished > 1 and not wait.showed_progress for wait, _ in rounds)
    ]
    slowest = max(finished, key=finished.__getitem__)
    return [
        f"{median(unit for _, unit in settings[slowest]):.2f}",
        *map(str, (len(settings) - len(longer), len(longer) - len(neither), len(neither))),
        f"{median(finished.values()):.1f}",
        f"{finished[slowest]:.1f}, {slowest}",
        ", ".join(neither),
    ]


def first_screens(browser: Any, folder: Path) -> None:
    def from_start(*command: list[str]) -> float:
        app, start = Dashboard(browser, ""), time.perf_counter()
        with serving(*command) as (address, _):
            seconds = first_chart(app.page, address, start)
            app.close()
        return seconds

    bare = min(from_start(bare_command(folder)) for _ in range(2))
    subprocess.run([sys.executable, "-m", "dashboard.server.warming"], check=True)
    starts = {"The first start after installing": from_start(), "A later start": from_start()}
    print_table(
        ["From the command to the home page's first chart", "Seconds", "In bare pages"],
        [[name, f"{seconds:.1f}", f"{seconds / bare:.1f}"] for name, seconds in starts.items()],
    )


def uploads(browser: Any, folder: Path) -> None:
    """Against the first release, which git unpacks into `folder`."""
    files = [
        shared_path("world_bank_pink_sheet_2026.xlsx", "exports"),
        shared_path("wfp_kenya.csv.gz", "markets"),
    ]
    archive = folder / "released.zip"
    subprocess.run(["git", "archive", "-o", archive, _FIRST_RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(archive, folder / "released")

    def seconds(app: Any, path: Path) -> float:
        box = app.open().page.locator('input[type="file"]').first
        until_loaded(app.page)
        return until_finished(app.page, partial(box.set_input_files, path)).finished

    with serving() as (address, _), serving(cwd=folder / "released") as (former, _):
        apps, rows = [Dashboard(browser, each) for each in (address, former)], []
        for app in apps:
            _open_every_page(app)
        for path in files:
            pairs = [[seconds(app, path) for app in apps] for _ in range(_UPLOADS)]
            now, then = map(median, zip(*pairs, strict=True))
            rows.append([path.name, f"{now:.1f}", f"{then:.1f}", f"{now / then:.2f}"])
        for app in apps:
            app.close()
    print_table(["From an upload to its watchlist", "Seconds", "First release", "Ratio"], rows)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        os.environ["NUMBA_CACHE_DIR"] = scratch
        browser = playwright.chromium.launch(executable_path=chromium_path())
        first_screens(browser, Path(scratch))
        uploads(browser, Path(scratch))
        redraws(browser, Path(scratch))


if __name__ == "__main__":
    main()
