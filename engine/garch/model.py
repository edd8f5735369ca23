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
    return bool(rows_vary(returns))


def rows_vary(returns: np.ndarray) -> np.ndarray:
    return np.std(returns, axis=-1) >= _NO_VARIATION


def fit_garch(returns: np.ndarray, autoregressive: bool = False) -> Garch:
    """Fit returns that vary, with a constant or an AR(1) mean.

    The starts are fixed, so a fit depends on its own returns alone, and not on earlier fits.
    """
    return fit_rows(np.asarray(returns)[None], autoregressive)[0]


def fit_rows(returns: np.ndarray, autoregressive: bool) -> list[Garch]:
    """`fit_garch` on each row."""
    # On a flat likelihood the optimiser magnifies the last digit, which the price's unit moves.
    returns = np.round(returns, _DECIMALS)
    scales = np.std(returns, axis=1)
    y = returns[:, int(autoregressive) :] / scales[:, None]
    x = returns[:, :-1] / scales[:, None] if autoregressive else np.zeros(y.shape)
    points, starts = _starting_points(y, x)
    losses, converged = descend(points, y, x, starts)
    # Of two starts that reach one peak, take the one that knows it has.
    best = np.arange(len(y)), np.argmin(losses - 1e-4 * converged, axis=1)
    columns = (points[best], scales, starts, converged[best])
    return [_in_units(*row) for row in zip(*(each.tolist() for each in columns), strict=True)]


def _starting_points(y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's points to descend from, and its starting variance."""
    size, centred = y.shape[1], x - x.mean(axis=1, keepdims=True)
    spread = np.vecdot(centred, centred)
    slope = (np.vecdot(centred, y) / np.where(spread == 0, 1.0, spread))[:, None]
    mean = y.mean(axis=1, keepdims=True) - slope * x.mean(axis=1, keepdims=True)
    squares, weights = (y - mean - slope * x) ** 2, _FADING[:size]
    a, b = np.array(_STARTS[:-1] if size >= _LONG_WINDOW else _STARTS).T
    constant = np.maximum(squares.mean(axis=1, keepdims=True) * (1 - a - b), 1e-8)
    points = np.stack(np.broadcast_arrays(mean, slope, constant, a, b / (1 - a)), axis=-1)
    starts = np.vecdot(squares[:, : weights.size], weights) / weights.sum()
    return np.ascontiguousarray(points), starts


def _in_units(point: list[float], scale: float, start: float, converged: bool) -> Garch:
    mean, slope, constant, clustering, share = point
    persistence = share * (1 - clustering)
    return Garch(
        intercept=mean * scale,
        autoregression=slope,
        constant=constant * scale**2,
        clustering=clustering,
        persistence=persistence,
        first_variance=(constant + (clustering + persistence) * start) * scale**2,
        converged=converged,
    )


def filter_garch(model: Garch, returns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of the return that follows each of `returns`.

    Element t uses returns up to t only, so the last one is the next period's forecast.
    """
    mean = model.intercept + model.autoregression * returns
    shocks = returns - np.concatenate([[model.intercept], mean[:-1]])
    added = model.constant + model.clustering * shocks**2
    return mean, carry(added, model.persistence, model.first_variance)
