"""A step of Window on daily WTI, and the opening of each page, beside the last release.

It needs an idle machine. Give the folder of a checkout of that release, or git unpacks one, whose
kernels then take some minutes to compile.
"""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.dashboard.waiting import bare_command, until_finished
from benchmarks.measure import print_table
from dashboard.analyses.catalog import MODELS
from testbed.browser import ROOT, Dashboard, chromium_path, serving

_RELEASE = "a97389c"
_DAILY = "WTI crude oil (EIA)"
_STEPS, _VISITS = 5, 3
_PAGES = ["Data", *(model.title for model in MODELS.values())]


def _seconds(app: Any, act: Callable[[], object]) -> float:
    return until_finished(app.page, act).finished


def _step(app: Any, label: str) -> float:
    return _seconds(app, partial(app.page.get_by_role("slider", name=label).press, "ArrowRight"))


def _visit(app: Any, title: str) -> float:
    return _seconds(app, app.page.get_by_role("link", name=title, exact=True).first.click)


def window(now: Any, released: Any, bare: Any) -> None:
    """In turn, since a shared machine's speed drifts."""
    sliders = ((now, "Window"), (released, "Window"), (bare, "Seed"))
    rounds = [[_step(*each) for each in sliders] for _ in range(_STEPS)]
    ours, theirs, unit = map(median, zip(*rounds, strict=True))
    print_table(
        ["A step of Window on daily WTI", "Seconds", "Bare redraws"],
        [
            [name, f"{seconds:.2f}", f"{seconds / unit:.1f}"]
            for name, seconds in (("Now", ours), ("The release", theirs), ("A bare page", unit))
        ],
    )


def pages(now: Any, released: Any) -> None:
    """With every result cached, so that what is timed is building and drawing the page."""
    timed: dict[str, list[list[float]]] = {title: [] for title in _PAGES}
    for _ in range(_VISITS):
        for title in _PAGES:
            timed[title].append([_visit(app, title) for app in (now, released)])
    rows = []
    for title, pairs in timed.items():
        ours, theirs = map(median, zip(*pairs, strict=True))
        rows.append([title, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"])
    print_table(["Opening a page, on daily WTI", "Seconds", "The release", "Ratio"], rows)


def _unpacked(folder: Path) -> Path:
    subprocess.run(["git", "archive", "-o", folder / "release.zip", _RELEASE], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "release.zip", folder / "release")
    return folder / "release"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", nargs="?", type=Path)
    given = parser.parse_args().release
    with (
        tempfile.TemporaryDirectory() as scratch,
        sync_playwright() as playwright,
        serving() as (ours, _),
        serving(cwd=given or _unpacked(Path(scratch))) as (theirs, _),
        serving(bare_command(Path(scratch))) as (plain, _),
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path())
        now, released, bare = (Dashboard(browser, each) for each in (ours, theirs, plain))
        bare.open()
        for app in (now, released):
            app.open("early-warning").choose("Series", _DAILY)
            for title in _PAGES:
                app.go(title)
        pages(now, released)
        for app in (now, released):
            app.go("Early warning").slide("Window", "ArrowRight")
        window(now, released, bare)


if __name__ == "__main__":
    main()
