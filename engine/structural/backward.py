"""The pass back over the filter's output, for the score, the shock statistics and the smoother.

In Durbin and Koopman's notation it carries r for every column, with its variance N, and gives the
smoothing errors u, with their variance D. The state is that of `kalman.py`.
"""

import numpy as np

from engine.kernels import kernel
from engine.structural.kalman import ARITHMETIC, CORE


@kernel(**ARITHMETIC)
def pass_back(
    innovations: np.ndarray,
    variances: np.ndarray,
    gains: np.ndarray,
    observed: np.ndarray,
    loadings: np.ndarray,
    pairs: np.ndarray,
    motion: np.ndarray,
    history: np.ndarray,
) -> tuple[float, float, float, float, float, float, float]:
    """Sums over time of a variance, less the squares that the columns show.

    For whitened columns these are the deviance's derivatives by the variance of the level, slope,
    cycle, season and noise. The last two are the real and imaginary part of the same for u g, where
    g is the derivative of the cycle's r by its rotation, with both as complex numbers.

    history: if it has periods, each one's first row is given u, then D. As far as there is room,
        the other rows are given r, then N, of that period's state.
    """
    periods, width = innovations.shape
    cosine, sine, seasons = motion[8], motion[9], loadings.shape[1]
    size = CORE + seasons
    # Each row holds r, then N, then the covariance of r with g: one row operation advances all.
    cross = size + 1  # past the state that stands for none
    total = (width + cross + 5) // 4 * 4
    now = np.zeros((size + 1, total))
    information = now[:, width:]
    seen = np.zeros(total)
    shared = seen[width:]
    lagged = np.zeros((2, width))
    level = slope = cycle = season = noise = real = imaginary = 0.0

    for t in range(periods - 1, -1, -1):
        level += information[0, 0]
        slope += information[1, 1]
        cycle += information[2, 2] + information[3, 3]
        for j in range(width):
            level -= now[0, j] ** 2
            slope -= now[1, j] ** 2
            cycle -= now[2, j] ** 2 + now[3, j] ** 2
        for k in range(pairs.shape[1]):
            up, down = pairs[t, k, 0], pairs[t, k, 1]
            season += information[up, up] + information[down, down] - 2 * information[up, down]
            for j in range(width):
                season -= (now[up, j] - now[down, j]) ** 2

        for j in range(width):
            wave, companion = lagged[0, j], lagged[1, j]
            lagged[0, j] = now[2, j] + cosine * wave - sine * companion
            lagged[1, j] = now[3, j] + cosine * companion + sine * wave
        for i in range(size):
            wave, companion = information[i, cross], information[i, cross + 1]
            information[i, cross] = information[i, 2] + cosine * wave - sine * companion
            information[i, cross + 1] = information[i, 3] + cosine * companion + sine * wave
            # The transition, from the right here and from the left below.
            information[i, 1] += information[i, 0]
            wave, companion = information[i, 2], information[i, 3]
            information[i, 2] = cosine * wave - sine * companion
            information[i, 3] = cosine * companion + sine * wave
        first, second = gains[t, 0], gains[t, 1]
        for j in range(total):
            now[1, j] += now[0, j]
            seen[j] = -first * now[0, j] - second * now[1, j]
        first, second = gains[t, 2], gains[t, 3]
        for j in range(total):
            wave = cosine * now[2, j] - sine * now[3, j]
            companion = cosine * now[3, j] + sine * now[2, j]
            now[2, j], now[3, j] = wave, companion
            seen[j] -= first * wave + second * companion

        precision = 0.0
        if observed[t]:
            for i in range(CORE, size):
                gain = gains[t, i]
                if gain != 0:
                    for j in range(total):
                        seen[j] -= gain * now[i, j]
            precision = 1 / variances[t]
            weight = np.sqrt(precision)
            for j in range(width):
                seen[j] += weight * innovations[t, j]
            for i in range(size):
                precision -= gains[t, i] * shared[i]
            noise += precision
            real += shared[cross]
            imaginary += shared[cross + 1]
            for j in range(width):
                noise -= seen[j] ** 2
                real -= seen[j] * lagged[0, j]
                imaginary -= seen[j] * lagged[1, j]

            # N gains z s' + s z' + D z z', for the design z and the `shared` s.
            for j in range(total):
                now[0, j] += seen[j]
                now[2, j] += seen[j]
            for i in range(seasons):
                weight = loadings[t, i]
                if weight != 0:
                    for j in range(total):
                        now[CORE + i, j] += weight * seen[j]
            shared[0] += precision
            shared[2] += precision
            for i in range(seasons):
                shared[CORE + i] += precision * loadings[t, i]
            for i in range(size):
                information[i, 0] += shared[i]
                information[i, 2] += shared[i]
            for k in range(seasons):
                weight = loadings[t, k]
                if weight != 0:
                    for i in range(size):
                        information[i, CORE + k] += weight * shared[i]
        if len(history) > 0:
            for j in range(width):
                history[t, 0, j] = seen[j]
            history[t, 0, width] = precision
            for i in range(1, history.shape[1]):
                for j in range(history.shape[2]):
                    history[t, i, j] = now[i - 1, j]

    # The cycle's first variance is in proportion to that of its shocks.
    start = information[2, 2] + information[3, 3]
    for j in range(width):
        start -= now[2, j] ** 2 + now[3, j] ** 2
    cycle += start / (1 - cosine**2 - sine**2)
    return level, slope, cycle, season, noise, real, imaginary
