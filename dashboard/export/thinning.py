"""No more points than a screen can show, with every peak and trough among them."""

from typing import Any

import numpy as np

_STRIPS = 900
_PER_POINT = ("customdata", "text", "hovertext")


def thinned(trace: dict[str, Any]) -> dict[str, Any]:
    """A long line keeps the lowest and highest point of each strip, its ends, and its breaks.

    Markers, such as violations, are all kept.
    """
    x, y = trace.get("x"), trace.get("y")
    is_line = trace.get("mode") == "lines" and not any(name in trace for name in _PER_POINT)
    if not (is_line and isinstance(x, np.ndarray) and isinstance(y, np.ndarray)):
        return trace
    if len(y) <= 3 * _STRIPS or y.dtype.kind != "f":
        return trace
    starts = np.arange(_STRIPS) * len(y) // _STRIPS
    widths = np.diff(starts, append=len(y))
    edges = np.flatnonzero(np.diff(np.isnan(y)))
    kept = [edges, edges + 1, np.array([0, len(y) - 1])]
    for extreme in (np.fmin, np.fmax):
        found = np.flatnonzero(y == extreme.reduceat(y, starts).repeat(widths))
        kept.append(found[np.searchsorted(found, starts[starts <= found.max(initial=-1)])])
    rows = np.unique(np.concatenate(kept))
    return trace | {"x": x[rows], "y": y[rows]}
