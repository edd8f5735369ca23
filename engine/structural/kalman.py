"""The Kalman filter of many series at once: the search calls it some thousands of times."""

import numpy as np

from engine.kernels import kernel


@kernel
def filter_columns(
    columns: np.ndarray,
    observed: np.ndarray,
    design: np.ndarray,
    transition: np.ndarray,
    shocks: np.ndarray,
    start: np.ndarray,
    noise: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each column's standardised innovations, their common variances, and the updating gains.

    The state starts at zero with the diagonal covariance `start`. A missing period has zero
    innovations and gain, and a variance of one.
    """
    periods, width = columns.shape
    size = len(design)
    # The covariance and the states share rows, since the same row operations advance both.
    total = size + width
    now = np.zeros((size, total))
    moved = np.zeros((size, total))
    seen = np.zeros(total)
    innovations = np.zeros((periods, width))
    variances = np.ones(periods)
    gains = np.zeros((periods, size))

    # The transition is mostly zeros.
    targets = np.zeros(size * size, np.uint32)
    sources = np.zeros(size * size, np.uint32)
    entries = 0
    for i in range(size):
        now[i, i] = start[i]
        for j in range(size):
            if transition[i, j] != 0:
                targets[entries], sources[entries] = i, j
                entries += 1

    for t in range(periods):
        if observed[t]:
            for j in range(size):
                seen[j] = 0.0
            for j in range(width):
                seen[size + j] = -columns[t, j]
            for i in range(size):
                if design[i] != 0:
                    weight = design[i]
                    for j in range(total):
                        seen[j] += weight * now[i, j]
            variance = noise
            for i in range(size):
                variance += design[i] * seen[i]
            if not variance > 0:
                variances[t] = np.nan
                break
            variances[t] = variance
            weight = -1 / np.sqrt(variance)
            for j in range(width):
                innovations[t, j] = weight * seen[size + j]
            for i in range(size):
                gain = seen[i] / variance
                gains[t, i] = gain
                for j in range(total):
                    now[i, j] -= gain * seen[j]

        for i in range(size):
            for j in range(total):
                moved[i, j] = 0.0
        for entry in range(entries):
            target, source = targets[entry], sources[entry]
            weight = transition[target, source]
            for j in range(total):
                moved[target, j] += weight * now[source, j]
        now, moved = moved, now
        # Both sides of the covariance need the transition: T P T' is T (T P)'.
        for i in range(size):
            for j in range(size):
                moved[j, i] = now[i, j]
                now[i, j] = 0.0
        for entry in range(entries):
            target, source = targets[entry], sources[entry]
            weight = transition[target, source]
            for j in range(size):
                now[target, j] += weight * moved[source, j]
        for i in range(size):
            now[i, i] += shocks[i]
            for j in range(i):
                now[i, j] = now[j, i]  # rounding would otherwise let it drift from symmetry
    return innovations, variances, gains
