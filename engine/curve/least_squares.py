"""The two least-squares estimators.

Given κ, the factors, the pricing errors and the factors' innovations are all linear in the other
parameters. So each date reduces to two small matrices of cross-products, and any set of dates (the
whole sample, a rolling window, a jackknife sample) is fitted by adding them up.

A coefficient vector holds 1 (for the log price), then b1 to b4, then any seasonal effects.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar

from engine.curve.panel import Panel
from engine.curve.pricing import KAPPA_RANGE, split_by_factor

BLOCKS = 20
_B1, _B2, _B3, _B4, _FIRST_MONTH = 1, 2, 3, 4, 5
_GRID_POINTS = 12
_DATES_AT_ONCE = 256


@dataclass(frozen=True)
class CrossProducts:
    """By fittable date, or summed: of the pricing errors, and of the factors' innovations."""

    pricing: np.ndarray
    transition: np.ndarray


class LeastSquares:
    """One panel's fit, by `estimator` "least_squares" or "transition"."""

    def __init__(self, panel: Panel, estimator: str, season: bool) -> None:
        fittable = panel.fittable
        self.estimator = estimator
        self.log_price = panel.log_price[fittable]
        self.used = np.isfinite(self.log_price)
        self.maturity = panel.maturity[fittable]
        self.steps = np.diff(panel.clock[fittable])
        self.month = panel.months[panel.contract[fittable]]
        self.months = np.unique(self.month[self.used]) if season else np.empty(0, dtype=int)
        # The first month is the base: a common effect would be the long-term factor again.
        self.size = _FIRST_MONTH + len(self.months[1:])
        # By (date, term, contract). That of b1 depends on κ, and is filled in for each.
        terms = [self.log_price, self.log_price, -self.maturity]
        terms += [-1.0 * (self.month == month) for month in self.months[1:]]
        self._terms = np.stack(terms, axis=1)

    def cross_products(self, kappa: float, summed: bool = False) -> CrossProducts:
        dates = len(self.log_price)
        pricing = np.zeros((1 if summed else dates, self.size, self.size))
        factors = np.zeros((dates, 2, self.size))
        priced = np.array([0, _B1, _B3, *range(_FIRST_MONTH, self.size)])
        for start in range(0, dates, _DATES_AT_ONCE):
            rows = slice(start, start + _DATES_AT_ONCE)
            decay = np.exp(-kappa * self.maturity[rows])
            self._terms[rows, 1] = decay**2 - 1
            long, short, errors = split_by_factor(self._terms[rows], decay, self.used[rows])
            pricing[slice(1) if summed else rows, priced[:, None], priced] += _squares(
                errors, summed
            )
            factors[rows, 0, priced], factors[rows, 1, priced] = long, short
        # The term in b2 is a mix of the two loadings, so it moves the factors and no price.
        factors[:, :, _B2] = (-1, 1)
        innovations = np.zeros_like(factors)
        innovations[1:] = factors[1:] - factors[:-1] * self._persistence(kappa)[:, :, None]
        innovations[1:, 0, _B4] = -self.steps
        return CrossProducts(pricing, _squares(innovations.swapaxes(1, 2), summed))

    def solve(self, pricing: np.ndarray, transition: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Coefficients and the objective that chooses κ, for each sum of cross-products."""
        coefficients = np.zeros(pricing.shape[:-1])
        coefficients[..., 0] = 1
        _minimise(pricing, coefficients, [_B1, _B3, *range(_FIRST_MONTH, self.size)])
        as_printed = self.estimator == "transition"
        _minimise(transition, coefficients, [_B1, _B2, _B3, _B4] if as_printed else [_B2, _B4])
        objective = transition if as_printed else pricing
        return coefficients, np.einsum("...i,...ij,...j", coefficients, objective, coefficients)

    def at(self, kappa: float) -> tuple[np.ndarray, float]:
        products = self.cross_products(kappa, summed=True)
        coefficients, objective = self.solve(products.pricing[0], products.transition[0])
        return coefficients, float(objective)

    def best_kappa(self) -> float:
        """A grid first, since the objective can have several minima."""
        grid = np.log(np.geomspace(*KAPPA_RANGE, _GRID_POINTS))

        def objective(log_kappa: float) -> float:
            return self.at(np.exp(log_kappa))[1]

        best = int(np.argmin([objective(point) for point in grid]))
        bounds = grid[max(best - 1, 0)], grid[min(best + 1, _GRID_POINTS - 1)]
        found = minimize_scalar(objective, bounds=bounds, method="bounded", options={"xatol": 1e-5})
        return float(np.exp(found.x))

    def seasonal_effects(self, coefficients: np.ndarray) -> np.ndarray:
        """For the twelve months, with a mean of zero over those listed; NaN for the rest."""
        effects = np.full(12, np.nan)
        listed = np.concatenate([[0.0], coefficients[_FIRST_MONTH:]])
        effects[self.months] = listed - listed.mean()
        return effects

    def standard_errors(self, kappa: float, kappa_is_free: bool) -> np.ndarray:
        """Of κ and b1 to b4, by leaving out each twentieth of the dates in turn.

        Pricing errors last for months, so the textbook formula would be many times too small.
        Each sample's κ is one Newton step from the whole sample's.
        """
        shift = 0.02
        starts = np.arange(BLOCKS) * len(self.log_price) // BLOCKS
        fits = []
        for log_shift in (-shift, 0, shift):
            products = self.cross_products(kappa * np.exp(log_shift))
            sums = [np.add.reduceat(p, starts) for p in (products.pricing, products.transition)]
            fits.append(self.solve(*(blocks.sum(axis=0) - blocks for blocks in sums)))
        (b_low, low), (b_middle, middle), (b_high, high) = fits
        curvature = np.mean(low - 2 * middle + high)
        kappa_is_free = kappa_is_free and curvature > 0
        moves = (low - high) / (2 * curvature) if kappa_is_free else np.zeros(BLOCKS)
        coefficients = b_middle + moves[:, None] * (b_high - b_low) / 2
        estimates = np.column_stack([kappa * shift * moves, coefficients[:, _B1:_FIRST_MONTH]])
        errors = np.sqrt((BLOCKS - 1) * estimates.var(axis=0))
        if not kappa_is_free:
            errors[0] = np.nan
        return errors

    def rolling(self, kappa: float, window: int) -> np.ndarray:
        """b1 to b4 on each run of `window` fittable dates."""
        products = self.cross_products(kappa)
        coefficients, _ = self.solve(
            _moving_sums(products.pricing, window),
            _moving_sums(products.transition[1:], window - 1),
        )
        return coefficients[:, _B1:_FIRST_MONTH]

    def _persistence(self, kappa: float) -> np.ndarray:
        return np.column_stack([np.ones_like(self.steps), np.exp(-kappa * self.steps)])


def _squares(terms: np.ndarray, summed: bool) -> np.ndarray:
    """Each date's terms times their transpose. For the sum, one large product is far quicker."""
    if summed:
        terms = terms.swapaxes(0, 1).reshape(1, terms.shape[1], -1)
    return terms @ terms.swapaxes(1, 2)


def _minimise(products: np.ndarray, coefficients: np.ndarray, free: list[int]) -> None:
    """Set the `free` coefficients to their least-squares values, holding the others."""
    coefficients[..., free] = 0
    rows = products[..., free, :]
    square = rows[..., free]
    # Scaled, so that the pseudo-inverse drops only what the dates cannot tell apart.
    scale = np.sqrt(np.maximum(np.diagonal(square, axis1=-2, axis2=-1), 1e-20))[..., None]
    inverse = np.linalg.pinv(square / scale / scale.swapaxes(-1, -2), rtol=1e-12, hermitian=True)
    coefficients[..., free] = -(inverse @ (rows @ coefficients[..., None] / scale) / scale)[..., 0]


def _moving_sums(values: np.ndarray, size: int) -> np.ndarray:
    totals = np.cumsum(values, axis=0)
    sums = totals[size - 1 :].copy()
    sums[1:] -= totals[:-size]
    return sums
