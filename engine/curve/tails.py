"""Value at risk, expected shortfall and margin, without simulation.

Losses are positive, as shares of the price. Results end in the axes (side, level).
"""

import numpy as np
from scipy.special import ndtr, ndtri

SIDES = ("long", "short")
LEVELS = (0.95, 0.975, 0.99, 0.995)
MARGIN_WEIGHTS = np.array([0, 0, 0.75, 0.25])
_TAILS = 1 - np.array(LEVELS)


def lognormal_tails(mean: np.ndarray, deviation: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a normal log return."""
    mean, deviation = mean[..., None, None], deviation[..., None, None]
    sign = np.array([[-1.0], [1.0]])
    cut = ndtri(LEVELS)
    growth_beyond = np.exp(mean + deviation**2 / 2) * ndtr(sign * deviation - cut) / _TAILS
    return sign * np.expm1(mean + sign * cut * deviation), sign * (growth_beyond - 1)


def scenario_place(probability: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Where a quantile lies among `size` sorted scenarios: an index, and a share of the next.

    A new outcome falls below the kth of n with probability k / (n + 1), so that is its place.
    """
    place = np.clip(probability * (size + 1) - 1, 0, size - 1)
    below = np.minimum(place.astype(int), size - 2)
    return below, place - below


class ScenarioTails:
    """For `size` scenarios of a log return, joined by straight lines.

    Both measures are then fixed weighted sums of the worst few scenarios.
    """

    def __init__(self, size: int) -> None:
        self.worst = int(scenario_place(_TAILS, size)[0].max()) + 2
        var = self._weights(_TAILS, size)
        knots = np.arange(self.worst + 1) / (size + 1)
        shortfall = []
        for tail in _TAILS:
            points = np.append(knots[knots < tail], tail)
            shortfall.append(np.trapezoid(self._weights(points, size), points, axis=0) / tail)
        self.weights = np.vstack([var, shortfall]).T

    def __call__(
        self, returns: np.ndarray, stretch: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """From log returns with the scenarios on the last axis, each stretched by its rank."""
        ordered = np.sort(returns, axis=-1)
        falls, rises = ordered[..., : self.worst], ordered[..., : -self.worst - 1 : -1]
        if stretch is not None:
            falls, rises = falls * stretch[: self.worst], rises * stretch[: self.worst]
        measures = np.stack([-growth(falls), growth(rises)], axis=-2) @ self.weights
        return measures[..., : len(LEVELS)], measures[..., len(LEVELS) :]

    def _weights(self, probability: np.ndarray, size: int) -> np.ndarray:
        below, share = scenario_place(probability, size)
        unit = np.eye(self.worst)
        return unit[below] * (1 - share[:, None]) + unit[below + 1] * share[:, None]


def growth(log_returns: np.ndarray) -> np.ndarray:
    """Simple returns. The cap only keeps a misprinted price from overflowing."""
    return np.expm1(np.minimum(log_returns, 100.0))
