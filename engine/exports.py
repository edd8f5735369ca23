"""Lets a package import each of its public names on first use.

The command builds its flags from each model's `Settings`, and `--help` should not wait for pandas
and numba. A package lists its imports once, under `if TYPE_CHECKING:`, where checkers follow them.
"""

import ast
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any


def on_first_use(package: dict[str, Any]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of the package whose `globals()` are given."""
    nodes = ast.walk(ast.parse(Path(package["__file__"]).read_bytes()))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: str(node.module) for node in imports for alias in node.names}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        package[name] = getattr(import_module(homes[name]), name)
        return package[name]

    return find, lambda: sorted({*package, *homes})
