"""Robust measures of a price's moves, which the checks share."""

import numpy as np


def usual_move(moves: np.ndarray) -> float:
    """A standard deviation that is not swayed by spikes, nor by a sticky price's zeros."""
    sizes = np.abs(moves[moves != 0])
    return 1.4826 * median(sizes) if len(sizes) else 0.0


def median(values: np.ndarray) -> float:
    """The median, since NumPy's own takes ten times as long on a short series."""
    ordered = np.sort(values)
    return (ordered.item((len(ordered) - 1) // 2) + ordered.item(len(ordered) // 2)) / 2


def runs(is_so: np.ndarray, least: int = 1) -> list[tuple[int, int]]:
    """Where each run of at least `least` true values starts, and the row after its end."""
    if np.count_nonzero(is_so) < least:
        return []
    padded = np.zeros(len(is_so) + 2, bool)
    padded[1:-1] = is_so
    edges = (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)
    return [(start, end) for start, end in edges.tolist() if end - start >= least]
