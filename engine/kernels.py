"""The one way to compile a loop: without the GIL, and kept on disk where that is possible."""

import hashlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from numba import njit


def kernel(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """Use as `@kernel`, or as `@kernel(...)` with further options of numba's."""
    if function is None:
        return partial(kernel, **options)
    # numba names the cache after the function, and watches only that function's own file.
    function.__qualname__ += f"_{sources_digest(Path(__file__).parent)}"
    try:
        return njit(cache=True, nogil=True, **options)(function)
    except RuntimeError:  # no folder is writable, so each start compiles anew
        return njit(nogil=True, **options)(function)


@cache
def sources_digest(folder: Path) -> str:
    """Changes with any file that holds a kernel."""
    sources = (path.read_bytes() for path in sorted(folder.rglob("*.py")))
    with_kernels = b"".join(source for source in sources if b"engine.kernels" in source)
    return hashlib.sha256(with_kernels).hexdigest()[:8]
