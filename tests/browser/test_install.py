"""The product as users get it: installed in a new environment, away from the checkout."""

import os
import subprocess
import sys
import venv

import pytest

from testbed.browser import ROOT, Dashboard, serving

pytestmark = pytest.mark.skipif(
    os.environ.get("CI") != "true", reason="Installs every dependency anew; set CI=true to run it"
)


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def built_wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("source", [built_wheel, git_url])
def test_the_installed_command_runs_a_model_and_the_themed_dashboard(
    source, programs, browser, tmp_path
):
    pip = [programs / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "commodity-risk"], cwd=tmp_path, check=True)
    subprocess.run([*pip, "install", "--no-compile", source(tmp_path)], cwd=tmp_path, check=True)
    command = programs / "commodity-risk"

    outputs = ["--report", "report.html", "--tables", "tables.xlsx"]
    printed = subprocess.check_output([command, "run", "cvar", "--sample", *outputs], cwd=tmp_path)
    assert printed.startswith(b"Urea (simulated) ")

    for model in ("drivers", "budget"):  # each ships a file of its own
        subprocess.run([command, "run", model, "--sample"], cwd=tmp_path, check=True)

    with serving([command], cwd=tmp_path) as (address, _):
        app = Dashboard(browser, address).open()
        assert "Abnormal rises gather in North" in app.answer()
        title = app.page.locator("h1").evaluate("title => getComputedStyle(title).color")
        assert title == "rgb(27, 36, 48)"
        app.close()
