"""Run Commodity Risk from a checkout, in an environment that this script makes in .venv.

python run.py             open the dashboard
python run.py test        run the quick tests; --slow adds the rest, and more goes to pytest
python run.py check       run ruff and mypy
python run.py ARGUMENTS   the same as `commodity-risk ARGUMENTS`
"""

import hashlib
import os
import sqlite3
import subprocess
import sys
import venv
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
CHECKS = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"])
TWO_CORES = ("--numprocesses=2", "--dist=loadfile")  # the tests of a file share their fixtures


def install(extra: str = "") -> None:
    """Install once, and again when the dependencies change or the checkout moves."""
    wanted = (
        hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest() + extra
    )
    stamp = ENVIRONMENT / "installed.txt"

    def is_installed() -> bool:
        return PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(wanted)

    if is_installed():
        return
    print("Installing into .venv. The first time takes a few minutes.", file=sys.stderr)
    ENVIRONMENT.mkdir(exist_ok=True)
    # A second command waits here. SQLite's lock works everywhere, and ends with its process.
    with closing(sqlite3.connect(ENVIRONMENT / "install.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if is_installed():
            return
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        pip.append("--prefer-binary")  # an older numba that has a wheel, over compiling the newest
        try:
            if not stamp.exists() or not PYTHON.exists():
                # A copy of a Python from uv, mise or Homebrew cannot find its libraries.
                venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
            subprocess.run([*pip, "--no-compile", "--editable", f".{extra}"], cwd=ROOT, check=True)
        except (subprocess.CalledProcessError, OSError) as error:
            sys.exit(f"The installation failed ({error}). Delete .venv, and run this again.")
        stamp.write_text(wanted)
        # Quicker than pip's own compiling, on every core and without the libraries' tests.
        compiling = [str(PYTHON), "-m", "compileall", "-qq", "-j0", "-x", r"[\\/]tests[\\/]"]
        subprocess.run([*compiling, ENVIRONMENT.name, "engine", "dashboard"], cwd=ROOT, check=False)
        if not extra:
            print("Compiling what the first page needs.", file=sys.stderr)
            subprocess.run([str(PYTHON), "-m", "dashboard.server.warming"], cwd=ROOT, check=False)


def module(*arguments: str, cwd: Path = ROOT) -> int:
    try:
        # -P keeps the working folder, which may hold a dashboard.py of its own, off the path.
        return subprocess.call([str(PYTHON), "-P", "-m", *arguments], cwd=cwd)
    except KeyboardInterrupt:
        return 130


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Commodity Risk needs Python 3.11 or later, from python.org.")
    if arguments[:1] == ["test"]:
        install("[dev]")
        if arguments[1:] != ["--slow"]:
            return module("pytest", *TWO_CORES, *arguments[1:])
        # A browser and its server need both cores, or clicks land on a page that is still drawing.
        failed = module("pytest", *TWO_CORES, "--slow", "--ignore=tests/browser")
        return module("pytest", "tests/browser") or failed
    if arguments == ["check"]:
        install("[dev]")
        return int(any([module(*check) for check in CHECKS]))  # noqa: C419 (run them all)
    install()
    return module("dashboard.cli", *arguments, cwd=Path.cwd())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
