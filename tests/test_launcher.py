"""run.py, with this interpreter standing in for the environment that it makes."""

import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import run


def test_a_dashboard_py_in_the_users_folder_is_not_run(tmp_path, monkeypatch, capfd):
    (tmp_path / "dashboard.py").write_text("raise SystemExit('the wrong one')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(run.ROOT))
    monkeypatch.setattr(run, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(run, "install", lambda: None)
    assert run.main(["--version"]) == 0
    assert capfd.readouterr().out.startswith("commodity-risk ")


def test_the_installation_prefers_wheels_and_leaves_nothing_to_compile(tmp_path, monkeypatch):
    commands = []
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run.venv, "create", lambda *args, **kwargs: None)
    monkeypatch.setattr(run.subprocess, "run", lambda command, **kwargs: commands.append(command))
    run.install()
    assert "--prefer-binary" in commands[0]
    assert [command[2] for command in commands[1:]] == ["compileall", "dashboard.server.warming"]


def test_the_full_run_fails_if_either_half_does(monkeypatch):
    monkeypatch.setattr(run, "install", lambda extra: None)
    for failing in ("--slow", "tests/browser"):
        monkeypatch.setattr(run, "module", lambda *given, bad=failing: int(bad in given))
        assert run.main(["test", "--slow"]) == 1


def test_the_interpreter_is_linked_except_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(run.venv.EnvBuilder, "_setup_pip", lambda *_: None)
    monkeypatch.setattr(run.subprocess, "run", lambda *_, **__: None)
    run.install()
    assert (tmp_path / "bin/python").is_symlink() == (sys.platform != "win32")


@pytest.mark.parametrize(("machine", "is_capped"), [("x86_64", True), ("arm64", False)])
def test_an_intel_mac_gets_the_last_numba_that_has_a_wheel_there(machine, is_capped):
    listed = tomllib.loads((run.ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    mac = {"sys_platform": "darwin", "platform_machine": machine}
    wanted = [each for each in map(Requirement, listed) if each.name == "numba"]
    wanted = [each.specifier for each in wanted if not each.marker or each.marker.evaluate(mac)]
    assert all("0.62.1" in each for each in wanted)
    assert all("0.63.0" in each for each in wanted) != is_capped
