"""No more points than a screen can show, with every peak and trough among them."""

from typing import Any

import numpy as np
import pandas as pd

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
    known = pd.Series(y).dropna()
    strips = known.groupby(known.index * _STRIPS // len(y))
    edges = np.flatnonzero(np.diff(np.isnan(y)))
    kept = np.unique(
        np.concatenate([strips.idxmin(), strips.idxmax(), edges, edges + 1, [0, len(y) - 1]])
    ).astype(int)
    return trace | {"x": x[kept], "y": y[kept]}
