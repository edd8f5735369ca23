"""GARCH(1,1) by Gaussian maximum likelihood, and its forecasts."""

from dataclasses import dataclass

import numpy as np

from engine.garch.kernels import carry, descend

_DECIMALS = 9
_NO_VARIATION = 1e-8
# The starting variance is arch's: a fading mean of the first squared residuals.
_FADING = 0.94 ** np.arange(75)
# Pairs of clustering and persistence. A short window's likelihood often has several peaks.
_STARTS = ((0.08, 0.88), (0.01, 0.985), (0.1, 0.05), (0.3, 0.5))
_LONG_WINDOW = 750  # from here on, the last start is left out


@dataclass(frozen=True)
class Garch:
    """Parameters in the units of the returns that were fitted."""

    intercept: float
    autoregression: float
    constant: float
    clustering: float
    persistence: float
    first_variance: float
    converged: bool


def varies(returns: np.ndarray) -> bool:
    return bool(np.std(returns) >= _NO_VARIATION)


def fit_garch(returns: np.ndarray, autoregressive: bool = False) -> Garch:
    """Fit returns that vary, with a constant or an AR(1) mean.

    The starts are fixed, so a fit depends on its own returns alone, and not on earlier fits.
    """
    # On a flat likelihood the optimiser magnifies the last digit, which the price's unit moves.
    returns = np.round(returns, _DECIMALS)
    scale = float(np.std(returns))
    y = returns[int(autoregressive) :] / scale
    x = returns[:-1] / scale if autoregressive else np.zeros(y.size)
    centred = x - x.mean()
    slope = centred @ y / (centred @ centred or 1.0)
    mean = y.mean() - slope * x.mean()
    squares, weights = (y - mean - slope * x) ** 2, _FADING[: y.size]
    start = float(squares[: weights.size] @ weights / weights.sum())
    level = float(squares.mean())
    starts = _STARTS[:-1] if y.size >= _LONG_WINDOW else _STARTS
    points = np.array(
        [[mean, slope, max(level * (1 - a - b), 1e-8), a, b / (1 - a)] for a, b in starts]
    )
    peaks = [descend(point, y, x, start) for point in points]
    # Of two starts that reach one peak, take the one that knows it has.
    best = int(np.argmin([loss - 1e-4 * converged for loss, converged in peaks]))
    mean, slope, constant, clustering, share = points[best].tolist()
    persistence = share * (1 - clustering)
    return Garch(
        intercept=mean * scale,
        autoregression=slope,
        constant=constant * scale**2,
        clustering=clustering,
        persistence=persistence,
        first_variance=(constant + (clustering + persistence) * start) * scale**2,
        converged=peaks[best][1],
    )


def filter_garch(model: Garch, returns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of the return that follows each of `returns`.

    Element t uses returns up to t only, so the last one is the next period's forecast.
    """
    mean = model.intercept + model.autoregression * returns
    shocks = returns - np.concatenate([[model.intercept], mean[:-1]])
    added = model.constant + model.clustering * shocks**2
    return mean, carry(added, model.persistence, model.first_variance)
