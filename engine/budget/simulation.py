"""All items' next months at once: joint normal scores, made prices by each one's outlook."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np
from scipy.special import ndtri

from engine.budget.items import YEAR, Quote, quote_of
from engine.price_outlook.inner import KNOTS, Bounds

PATHS = 4999
"""Path i lies at the quantile i/5000, so that the usual levels fall on a path."""

_USUAL_CORRELATION, _ITS_WEIGHT = 0.3, 6
_CHANGE_MONTHS, _YEARS_BACK = 6, 10
# Prices surge together, so on some paths all items move nearly as one. No item's own range changes.
_CRISIS_SHARE, _CRISIS_CORRELATION = 0.25, 0.9
_FAR = 10.0  # beyond any score
_SCORES = np.array([-_FAR, *ndtri(KNOTS), _FAR])
MIDDLE = KNOTS.index(0.5)


def simulated_prices(
    items: Sequence[Bounds], origin: int, months: int, seed: int, paths: int = PATHS
) -> np.ndarray:
    """By item, month after `origin`, and path. It uses only the prices up to `origin`."""
    quotes = [quote_of(item, origin) for item in items]
    moving = [i for i, quote in enumerate(quotes) if quote.log_bounds is not None]
    logs = np.zeros((len(items), months, paths))
    if moving:
        scores = _joint_scores(correlation([items[i] for i in moving], origin), months, seed, paths)
        bounds = _extended(np.array([log_bounds(quotes[i], months) for i in moving]))
        for (row, i), month in product(enumerate(moving), range(months)):
            logs[i, month] = np.interp(scores[row, month], _SCORES, bounds[row, month])
    prices = np.exp(logs, out=logs)
    prices *= np.array([quote.price for quote in quotes])[:, None, None]
    return prices


def log_bounds(quote: Quote, months: int) -> np.ndarray:
    """By month and knot. Where a late price needs over a year, the year's range is stretched."""
    if quote.log_bounds is None:
        return np.zeros((months, len(KNOTS)))
    horizons = quote.age + np.arange(1, months + 1)
    bounds = quote.log_bounds[np.minimum(horizons, YEAR) - 1]
    longer, middle = np.maximum(horizons / YEAR, 1)[:, None], bounds[:, [MIDDLE]]
    return middle * longer + (bounds - middle) * np.sqrt(longer)


def quantile(values: np.ndarray, level: float | Sequence[float]) -> np.ndarray:
    """Over the paths, which are the last axis."""
    return np.asarray(np.quantile(values, level, axis=-1, method="weibull"))


def correlation(items: Sequence[Bounds], origin: int) -> np.ndarray:
    """The rank correlation of their six-month changes, shrunk toward what is usual."""
    span = _YEARS_BACK * YEAR + _CHANGE_MONTHS
    logs = np.full((len(items), span), np.nan)
    for row, item in zip(logs, items, strict=True):
        is_seen = (item.months <= origin) & (item.months > origin - span)
        row[item.months[is_seen] - origin - 1] = np.log(item.prices[is_seen])
    changes = logs[:, _CHANGE_MONTHS:] - logs[:, :-_CHANGE_MONTHS]
    known = np.isfinite(changes).astype(float)
    ranks = np.array([_centred_ranks(row) for row in np.round(changes, 10)])
    squares = ranks**2 @ known.T
    scale = np.sqrt(squares * squares.T)
    periods = np.where(scale > 0, known @ known.T / _CHANGE_MONTHS, 0)
    measured = ranks @ ranks.T / np.where(scale > 0, scale, 1)
    shrunk = (periods * measured + _ITS_WEIGHT * _USUAL_CORRELATION) / (periods + _ITS_WEIGHT)
    np.fill_diagonal(shrunk, 1)
    # Pairs that are measured over different months need not fit together.
    values, vectors = np.linalg.eigh(shrunk)
    shrunk = (vectors * np.maximum(values, 1e-3)) @ vectors.T
    return np.asarray(shrunk / np.sqrt(np.outer(shrunk.diagonal(), shrunk.diagonal())))


def _centred_ranks(values: np.ndarray) -> np.ndarray:
    """How many values lie below each, less how many lie above. Zero for one that is missing."""
    known = np.sort(values[np.isfinite(values)])
    below, above = known.searchsorted(values), len(known) - known.searchsorted(values, "right")
    return np.where(np.isfinite(values), below - above, 0.0)


def _joint_scores(between: np.ndarray, months: int, seed: int, paths: int) -> np.ndarray:
    """Standard normal, by item, month and path."""
    apart = np.stack([_walk(seed, item, paths)[:months] for item in range(len(between))])
    crisis = round(_CRISIS_SHARE * paths)
    together = _CRISIS_CORRELATION + (1 - _CRISIS_CORRELATION) * between
    scores = np.tensordot(np.linalg.cholesky(between), apart, 1)
    scores[..., :crisis] = np.tensordot(np.linalg.cholesky(together), apart[..., :crisis], 1)
    return scores


@lru_cache(maxsize=64)
def _walk(seed: int, item: int, paths: int) -> np.ndarray:
    """Scores by month and path. Each month's are the normal quantiles exactly, in some order."""
    horizons = np.arange(1, YEAR + 1)
    over_time = np.sqrt(np.minimum.outer(horizons, horizons) / np.maximum.outer(horizons, horizons))
    shocks = np.random.default_rng([seed, item]).standard_normal((YEAR, paths))
    ranks = (np.linalg.cholesky(over_time) @ shocks).argsort(axis=1).argsort(axis=1)
    return np.asarray(ndtri((ranks + 1) / (paths + 1)))


def _extended(bounds: np.ndarray) -> np.ndarray:
    """With a column at each far score, along the outermost slope."""
    slopes = np.diff(bounds)[..., [0, -1]] / np.diff(_SCORES[1:-1])[[0, -1]]
    ends = bounds[..., [0, -1]] + slopes * (_SCORES[[0, -1]] - _SCORES[[1, -2]])
    return np.concatenate([ends[..., :1], bounds, ends[..., 1:]], axis=-1)
