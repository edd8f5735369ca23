"""Data flows one way: file, engine, presentation, then the screen or an export."""

import ast
import graphlib
import importlib
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
# The budget has settings too, but is built on a model, as the watchlist is.
MODELS = sorted({path.parent.name for path in ROOT.glob("engine/*/settings.py")} - {"budget"})
EVERY_MODEL = [f"engine.{name}" for name in MODELS]
SCREEN = ["streamlit", "dashboard.screen", "dashboard.views"]
CHECKING = ["tests", "benchmarks", "testbed"]
WITHOUT_SCREEN = {path.parent.name for path in ROOT.glob("dashboard/*/__init__.py")} - {
    "screen",
    "views",
    "commands",  # it starts Streamlit's server
}

# By folder, with all its subfolders.
FORBIDDEN = {
    "engine": ["streamlit", "plotly", "dashboard", "sample_data", *CHECKING],
    "engine/data": [*EVERY_MODEL, "engine.backtest"],
    "engine/backtest": EVERY_MODEL,
    "engine/garch": EVERY_MODEL,
    **{f"engine/{m}": [each for each in EVERY_MODEL if each != f"engine.{m}"] for m in MODELS},
    "dashboard": CHECKING,
    **{f"dashboard/{folder}": SCREEN for folder in sorted(WITHOUT_SCREEN)},
    "dashboard/presentation": [*SCREEN, "dashboard.export"],
    "dashboard/analyses": [*SCREEN, "dashboard.export"],
    "dashboard/screen": EVERY_MODEL,
    "tests": ["benchmarks"],
    "benchmarks": ["tests"],
    "testbed": ["tests", "benchmarks"],
}


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import, which these rules cannot follow"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_no_layer_imports_one_above_or_beside_it(folder):
    paths = list((ROOT / folder).rglob("*.py"))
    assert paths
    breaches = [
        (path.name, name)
        for path in paths
        for name in imported_names(path)
        if any(f"{name}.".startswith(f"{package}.") for package in FORBIDDEN[folder])
    ]
    assert breaches == []


def sources(package):
    """Each module's path, by its dotted name."""
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in ROOT.glob(f"{package}/**/*.py")
    }


@pytest.mark.parametrize("model", MODELS)
def test_the_dashboard_takes_from_a_model_only_what_it_exports(model):
    package = f"engine.{model}"
    public = {f"{package}.{name}" for name in importlib.import_module(package).__all__}
    used = set()
    for path in sources("dashboard").values():
        imported = set(imported_names(path))
        used |= {name for name in imported if name.startswith(f"{package}.")}
        if package in imported:
            nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
            dotted = (node for node in nodes if isinstance(node, ast.Attribute))
            used |= {f"{package}.{n.attr}" for n in dotted if ast.unparse(n.value) == model}
    assert used - public == set()


@pytest.mark.parametrize("model", MODELS)
def test_the_engine_takes_from_a_model_only_its_exports_and_its_inner_module(model):
    package = f"engine.{model}"
    allowed = {"inner", *importlib.import_module(package).__all__}
    others = (path for name, path in sources("engine").items() if name.split(".")[1:2] != [model])
    names = (name for path in others for name in imported_names(path))
    assert {n.split(".")[2] for n in names if n.startswith(f"{package}.")} <= allowed


@pytest.mark.parametrize("model", MODELS)
def test_no_module_hides_a_public_name(model):
    package = importlib.import_module(f"engine.{model}")
    modules = {path.stem for path in ROOT.glob(f"engine/{model}/*.py")}
    assert modules.isdisjoint(package.__all__)
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "absent")


def import_graph():
    """What each module imports. Imports inside a function, or for the type checker, count too."""
    modules = sources("engine") | sources("dashboard")
    return {
        module: {
            name if name in modules else name.rpartition(".")[0] for name in imported_names(path)
        }
        for module, path in modules.items()
    }


def folder_graph(modules):
    """Each import as one between neighbours: the folders or modules where the two paths part."""
    graph = defaultdict(set)
    for module, imported in modules.items():
        for other in imported:
            own, theirs = module.split("."), other.split(".")
            depth = sum(own[: n + 1] == theirs[: n + 1] for n in range(len(own)))
            if depth < min(len(own), len(theirs)):
                graph[".".join(own[: depth + 1])].add(".".join(theirs[: depth + 1]))
    return graph


def test_no_modules_import_each_other_in_a_circle():
    graph = import_graph()
    assert "engine.cvar.stage" in graph["engine.cvar.model"]
    graphlib.TopologicalSorter(graph).prepare()


def test_no_folders_import_each_other_in_a_circle():
    graphlib.TopologicalSorter(folder_graph(import_graph())).prepare()


@pytest.mark.parametrize(
    ("module", "imported"),
    [
        ("engine.data.text.planted", "engine.data.reading.labels"),
        ("dashboard.analyses.cvar.planted", "dashboard.workspace.state"),
    ],
)
def test_a_planted_circle_of_folders_is_found(module, imported):
    planted = import_graph() | {module: {imported}}
    graphlib.TopologicalSorter(planted).prepare()  # the modules alone form none
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(folder_graph(planted)).prepare()


def test_few_modules_lie_loose_in_the_reader():
    assert len(list(ROOT.glob("engine/data/*.py"))) <= 6


def test_the_flags_are_built_without_the_slow_libraries():
    code = "import sys, dashboard.cli as cli; cli.parser(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert {"numpy", "pandas", "plotly", "streamlit"}.isdisjoint(loaded)
