"""Coasts and borders as plain lines, for a map that needs no network. See README.md for terms."""

import gzip
import json
from functools import cache
from pathlib import Path

import numpy as np

PATH = Path(__file__).with_name("outlines.json.gz")
STEP = 0.02
"""The file holds each line as whole steps of this many degrees: its start, then each move."""

ISLAND = (-25.0, -32.0)
"""Where the simulated country lies, in open sea."""


def near(middle: np.ndarray, reach: float) -> np.ndarray:
    """Longitudes and latitudes within `reach` degrees, with a row of NaN between two lines."""
    points = _points()
    is_near = (np.abs(points - middle) <= reach).all(axis=1)
    is_break = ~is_near & np.append(False, is_near[:-1])
    return np.where(is_near[:, None], points, np.nan)[is_near | is_break]


def island() -> np.ndarray:
    """An invented coast around the simulated country's markets."""
    turn = np.linspace(0, 2 * np.pi, 181)
    radius = 1 + 0.09 * np.sin(3 * turn + 1) + 0.05 * np.sin(7 * turn) + 0.02 * np.sin(17 * turn)
    return np.column_stack([3.3 * np.cos(turn), 3.6 * np.sin(turn)]) * radius[:, None] + ISLAND


@cache
def _points() -> np.ndarray:
    lines = json.loads(gzip.decompress(PATH.read_bytes()))
    gap = np.full((1, 2), np.nan)
    parts = [part for line in lines for part in (np.reshape(line, (-1, 2)).cumsum(axis=0), gap)]
    return np.vstack(parts) * STEP
