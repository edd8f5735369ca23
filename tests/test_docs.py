"""The examples in the docs run, and their links lead somewhere."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

from dashboard.cli import main
from dashboard.workspace.saved import read_saved

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", ROOT / "sample_data/README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def examples(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)
    assert found
    return found


@pytest.fixture
def project_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("project_folder")
def test_the_python_examples_run(capsys):
    names = {}
    for example in examples("python.md", "python"):
        exec(example, names)
        assert capsys.readouterr().out


@pytest.mark.usefixtures("project_folder")
def test_the_command_line_examples_run(capsys):
    for line in "".join(
        examples("command-line.md", "sh") + examples("bulletin.md", "sh")
    ).splitlines():
        assert main(shlex.split(line)[1:]) == 0, capsys.readouterr().err


def entry_points():
    for path in sorted(ROOT.glob("engine/*/__init__.py")):
        package = importlib.import_module(f"engine.{path.parent.name}")
        for name in package.__all__:
            if name.startswith(("run", "read_")):
                yield pytest.param(getattr(package, name), id=f"{path.parent.name}.{name}")


@pytest.mark.usefixtures("project_folder")
@pytest.mark.parametrize("function", list(entry_points()))
def test_each_run_and_reader_has_an_example_that_runs(function):
    (example,) = doctest.DocTestFinder().find(function)
    assert example.examples
    assert doctest.DocTestRunner().run(example).failed == 0


def test_the_example_settings_file_opens():
    (example,) = examples("settings-file.md", "json")
    assert read_saved(example.encode()).pages["cvar"]["level"] == 0.99


def test_the_public_names_are_the_documented_ones():
    rows = re.findall(r"^\| `(engine\.\w+)` \| (.*) \|$", text_of("python.md"), re.MULTILINE)
    assert len(rows) == len(list(ROOT.glob("engine/*/__init__.py"))) + 2  # and summary and derived
    for package, names in rows:
        assert set(re.findall(r"`(\w+)`", names)) == set(importlib.import_module(package).__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
