import shutil
import subprocess
import sys
from pathlib import Path

from numba.core.caching import CacheImpl

from engine import kernels

ENGINE = Path(kernels.__file__).parent
HEAD = "from engine.kernels import kernel\n"


def test_a_change_to_a_kernel_in_another_file_is_noticed(tmp_path):
    package = tmp_path / "engine"
    package.mkdir()
    (package / "__init__.py").touch()
    shutil.copy(kernels.__file__, package)
    (package / "outer.py").write_text(
        f"{HEAD}from engine.inner import inner\n@kernel\ndef outer(): return inner()"
    )
    for value in (1, 22):
        (package / "inner.py").write_text(f"{HEAD}@kernel\ndef inner(): return {value}")
        code = "from engine.outer import outer; print(outer())"
        assert int(subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path)) == value
    assert list(package.rglob("outer*.nbi"))


def test_a_kernel_runs_where_no_folder_can_hold_its_cache(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    assert kernels.kernel(lambda value: value + 1)(1) == 2


def test_every_kernel_uses_the_one_decorator():
    direct = [path.name for path in ENGINE.rglob("*.py") if b"from numba" in path.read_bytes()]
    assert direct == ["kernels.py"]
