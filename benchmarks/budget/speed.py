"""How long a large plan takes to redraw, against a bare Streamlit page, on an idle machine."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import pandas as pd
from playwright.sync_api import sync_playwright

from benchmarks.dashboard.waiting import bare_command, until_finished, until_loaded
from benchmarks.measure import print_table, shared_path
from dashboard.series.recipes import typed_recipe
from dashboard.workspace.project import project_bytes
from dashboard.workspace.state import Workspace
from testbed.browser import Dashboard, chromium_path, serving
from testbed.countries import simulated_country

_MOVES = {"How sure": 5, "Months to cover": 3}


def twenty_items() -> Workspace:
    workspace, path = Workspace(), shared_path("world_bank_pink_sheet_2026.xlsx", "exports")
    current = [
        each
        for each in workspace.add(path.name, path.read_bytes()).datasets
        if not each.has_stopped
    ]
    workspace.stored("budget").update(plan={each.name: 100 for each in current[:20]}, months=12)
    return workspace


def forty_markets() -> Workspace:
    series, _ = simulated_country(0, months=180, regions=10, markets=4)
    rows = (
        pd.DataFrame({"market": each.market, "commodity": each.commodity, "price": each.series})
        for each in series.values()
    )
    workspace = Workspace()
    workspace.add("country.csv", pd.concat(rows).to_csv(index_label="date").encode())
    workspace.add_recipe(typed_recipe("basket", "Food: Maize=30; Beans=5; Rice=10; Cooking oil=2"))
    workspace.stored("budget").update(allowance=60_000)
    return workspace


def _redraws(app: Any, bare: Any, project: Path) -> list[float]:
    """The median for each slider, in bare redraws. Each move is to a value not seen before."""
    app.open().upload(project).go("Budget")
    until_loaded(app.page)
    ratios, press = [], partial(bare.page.get_by_role("slider").press, "ArrowRight")
    for label, times in _MOVES.items():
        move = partial(app.page.get_by_role("slider", name=label).press, "ArrowLeft")
        wait = median(until_finished(app.page, move).finished for _ in range(times))
        ratios.append(wait / median(until_finished(bare.page, press).finished for _ in range(7)))
    return ratios


def main() -> None:
    cases = {"20 items, 12 months": twenty_items, "A basket of four in 40 markets": forty_markets}
    with (
        tempfile.TemporaryDirectory() as scratch,
        sync_playwright() as playwright,
        serving(bare_command(Path(scratch))) as (bare_address, _),
        serving() as (address, _),
    ):
        browser = playwright.chromium.launch(executable_path=chromium_path())
        bare, app = Dashboard(browser, bare_address).open(), Dashboard(browser, address)
        app.open().page.wait_for_timeout(30_000)  # the server prepares its other pages
        rows, project = [], Path(scratch) / "project.zip"
        for name, make in cases.items():
            project.write_bytes(project_bytes(make()))
            rows.append([name, *(f"{each:.1f}" for each in _redraws(app, bare, project))])
    print_table(["In bare redraws", *_MOVES], rows)


if __name__ == "__main__":
    main()
