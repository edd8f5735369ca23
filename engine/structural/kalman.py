"""The Kalman filter of many columns at once: the search calls it about a thousand times.

The state is the level, the slope, the cycle and its companion; one that the model lacks stays at
zero. The season follows, as the first period's state that would lead to the present one. So
written, it needs no transition, and what changes by period is how it shows in the price.
"""

from typing import Any

import numpy as np

from engine.kernels import kernel

CORE = 4  # states before the season's
# Sums may be reordered, which lets their loops vectorise. NaN and infinity keep their meaning.
ARITHMETIC: dict[str, Any] = {"fastmath": {"contract", "reassoc"}, "error_model": "numpy"}


@kernel(**ARITHMETIC)
def filter_columns(
    columns: np.ndarray,
    observed: np.ndarray,
    loadings: np.ndarray,
    pairs: np.ndarray,
    motion: np.ndarray,
    history: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each column's standardised innovations, their common variances, and the updating gains.

    A missing period has zero innovations and gain, and a variance of one.

    loadings: period by season state, how it shows in the price.
    pairs: see `Form.season_pairs`.
    motion: see `Form.motion`.
    history: if it has periods, it is given each one's predicted states, then their covariance.
    """
    periods, width = columns.shape
    level, slope, cycle, season, noise = motion[0], motion[1], motion[2], motion[3], motion[4]
    cosine, sine = motion[8], motion[9]
    seasons = loadings.shape[1] if season > 0 else 0  # a fixed season is all regression
    size = CORE + seasons
    # The states and their covariance share rows, since the same row operations advance both.
    total = (width + size + 4) // 4 * 4  # in whole vectors, with the state that stands for none
    now = np.zeros((size + 1, total))
    covariance = now[:, width:]
    covariance[0, 0], covariance[1, 1] = motion[5], motion[6]
    covariance[2, 2] = covariance[3, 3] = motion[7]
    seen = np.zeros(total)
    shared = seen[width:]
    innovations = np.zeros((periods, width))
    variances = np.ones(periods)
    gains = np.zeros((periods, CORE + loadings.shape[1]))

    for t in range(periods):
        if len(history) > 0:
            for i in range(size):
                for j in range(width + size):
                    history[t, i, j] = now[i, j]
        if observed[t]:
            for j in range(total):
                seen[j] = now[0, j] + now[2, j]
            variance = noise
            for i in range(seasons):
                weight = loadings[t, i]
                if weight != 0:
                    for j in range(total):
                        seen[j] += weight * now[CORE + i, j]
            for i in range(seasons):
                variance += loadings[t, i] * shared[CORE + i]
            variance += shared[0] + shared[2]
            if not variance > 0:
                variances[t] = np.nan
                break
            variances[t] = variance
            for i in range(size):
                gains[t, i] = shared[i] / variance
            weight = -1 / np.sqrt(variance)
            for j in range(width):
                seen[j] -= columns[t, j]
                innovations[t, j] = weight * seen[j]
            for i in range(CORE, size):
                gain = gains[t, i]
                for j in range(total):
                    now[i, j] -= gain * seen[j]

        first, second = gains[t, 0], gains[t, 1]
        for j in range(total):
            growth = now[1, j] - second * seen[j]
            now[0, j] += growth - first * seen[j]
            now[1, j] = growth
        first, second = gains[t, 2], gains[t, 3]
        for j in range(total):
            wave, companion = now[2, j] - first * seen[j], now[3, j] - second * seen[j]
            now[2, j] = cosine * wave + sine * companion
            now[3, j] = cosine * companion - sine * wave
        # The covariance needs the transition from the right as well.
        for i in range(size):
            covariance[i, 0] += covariance[i, 1]
            wave, companion = covariance[i, 2], covariance[i, 3]
            covariance[i, 2] = cosine * wave + sine * companion
            covariance[i, 3] = cosine * companion - sine * wave
        covariance[0, 0] += level
        covariance[1, 1] += slope
        covariance[2, 2] += cycle
        covariance[3, 3] += cycle
        if seasons > 0:
            for k in range(pairs.shape[1]):
                up, down = pairs[t, k, 0], pairs[t, k, 1]
                covariance[up, up] += season
                covariance[down, down] += season
                covariance[up, down] -= season
                covariance[down, up] -= season
    return innovations, variances, gains
