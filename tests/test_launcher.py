"""run.py, with this interpreter standing in for the environment that it makes."""

import sys
from pathlib import Path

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
