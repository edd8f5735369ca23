"""Data flows one way: file, engine, presentation, then the screen or an export."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MODELS = ("cvar", "garch_trend", "har", "structural", "curve")
EVERY_MODEL = [f"engine.{name}" for name in MODELS]
SCREEN = ["streamlit", "dashboard.screen", "dashboard.views"]

FORBIDDEN = {
    "engine/**/*.py": ["streamlit", "plotly", "dashboard", "sample_data"],
    "engine/data/**/*.py": [*EVERY_MODEL, "engine.backtest"],
    "engine/backtest/*.py": EVERY_MODEL,
    **{
        f"engine/{m}/**/*.py": [each for each in EVERY_MODEL if each != f"engine.{m}"]
        for m in MODELS
    },
    "dashboard/presentation/*.py": [*SCREEN, "dashboard.export"],
    "dashboard/export/*.py": SCREEN,
    "dashboard/workspace/*.py": SCREEN,
    "dashboard/analyses/**/*.py": [*SCREEN, "dashboard.export"],
    "dashboard/screen/*.py": EVERY_MODEL,
}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import, which these rules cannot follow"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("pattern", FORBIDDEN)
def test_no_layer_imports_one_above_or_beside_it(pattern):
    paths = list(ROOT.glob(pattern))
    assert paths
    breaches = [
        (path.name, name)
        for path in paths
        for name in imported_names(path)
        if any(f"{name}.".startswith(f"{package}.") for package in FORBIDDEN[pattern])
    ]
    assert breaches == []


def test_the_flags_are_built_without_the_slow_libraries():
    code = "import sys, dashboard.cli as cli; cli.parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert {"numpy", "pandas", "plotly", "streamlit"}.isdisjoint(loaded)
