"""Reduce Natural Earth's outlines to the file that the maps are drawn from.

Unpack the npm package `world-atlas`, then: python -m sample_data.make.outlines countries-50m.json
"""

import gzip
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from sample_data.outlines import PATH, STEP

_FEWEST_POINTS = 2


def lines_of(topology: dict[str, Any]) -> Iterator[list[int]]:
    """TopoJSON holds each border once, as an arc, so no line is drawn twice."""
    scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
    for arc in topology["arcs"]:
        points = np.round((np.cumsum(arc, axis=0) * scale + shift) / STEP).astype(int)
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        # A line that crosses the date line would be drawn across the whole map.
        crossings = np.flatnonzero(np.abs(np.diff(points[:, 0])) > 180 / STEP) + 1
        for part in np.split(points, crossings):
            if len(part) >= _FEWEST_POINTS:
                yield np.diff(part, axis=0, prepend=[[0, 0]]).ravel().tolist()


if __name__ == "__main__":
    lines = list(lines_of(json.loads(Path(sys.argv[1]).read_bytes())))
    PATH.write_bytes(gzip.compress(json.dumps(lines, separators=(",", ":")).encode(), mtime=0))
    print(f"{PATH.name}: {len(lines):,} lines, {PATH.stat().st_size:,} bytes")
