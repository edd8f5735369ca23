"""The coefficients, fitted once on many files' series together."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import get_args

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.signal import lfilter

from engine.errors import InputError
from engine.price_outlook.coefficients import HORIZONS, Coefficients, Company, Target
from engine.price_outlook.ranges import FIRST_BOUND, Origins, outcomes

SHOCK_QUANTILES = (0.01, 0.025, 0.05, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.95, 0.975, 0.99)
_SIDE_QUANTILES = np.array([0.75, 0.95, 0.975])
_FEWEST_ROWS = 1000
_ROUNDS = 12
_MONTHLY_INFLATION = (0.01, 0.02, 0.03, 0.015, 0.025)
_INFLATED_WEIGHT = 0.25
_LARGEST_RESIDUAL = 8  # in scales, so that one mistyped price does not set them


def fit(
    files: Sequence[Origins],
    targets: Iterable[Target] = ("price", "budget"),
    horizons: Sequence[int] = HORIZONS,
) -> Coefficients:
    """The model for a series alone learns from every row, and the other from those with company."""
    countries = [file for file in files if file.has_markets.any()]
    inflated = [_inflated(file, seed) for seed, file in enumerate(countries)]
    coefficients = {}
    for company, target in product(get_args(Company), targets):
        weighted = [(file, 1.0) for file in files]
        # In one series alone inflation looks like a boom, and booms do revert.
        weighted += [(file, _INFLATED_WEIGHT) for file in inflated if company != "alone"]
        fits = {h: _fit(*_rows(weighted, company, target, h)) for h in horizons}
        for part in fits[horizons[0]]:
            coefficients[company, target, part] = pd.DataFrame({h: fits[h][part] for h in fits})
    return coefficients


def _inflated(file: Origins, seed: int) -> Origins:
    """A copy under simulated inflation, whose rate wanders slowly about one of the usual ones.

    The real files hold little lasting inflation. Fitted on them alone, the model takes every long
    rise for one that will revert, and under inflation its 95% bound is passed a third of the time.
    """
    months = file.months
    when = months.month - months.month.min()
    shocks = np.random.default_rng(seed).normal(0, 0.12, when.max() + 1)
    rates = _MONTHLY_INFLATION[seed % len(_MONTHLY_INFLATION)] * np.exp(
        lfilter([1], [1, -0.98], shocks)
    )
    return Origins.of(replace(months, price=months.price * np.exp(rates.cumsum())[when]))


def _rows(
    files: Sequence[tuple[Origins, float]], company: Company, target: Target, horizon: int
) -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray, np.ndarray]:
    locations, scales, changes, weights = [], [], [], []
    for file, share in files:
        change = outcomes(file.months, target, horizon)
        used = np.isfinite(change) & (file.months.count >= FIRST_BOUND)
        used &= file.has_markets | (company == "alone")
        follows, location, scale = file.designs(company, target, horizon)
        locations.append(pd.DataFrame(location).mul(follows, axis=0)[used])
        scales.append(pd.DataFrame(scale)[used])
        changes.append(change[used])
        # A file's markets move together, so twice the rows are not twice the evidence.
        weights.append(np.full(used.sum(), share / np.sqrt(max(used.sum(), 1))))
    weight = np.concatenate(weights)
    if len(weight) < _FEWEST_ROWS:
        raise InputError(
            f"The files give only {len(weight):,} past forecasts to learn from, and "
            f"{_FEWEST_ROWS:,} are needed. Add a file with several markets of each commodity."
        )
    return pd.concat(locations), pd.concat(scales), np.concatenate(changes), weight / weight.sum()


def _fit(
    location: pd.DataFrame, scale: pd.DataFrame, change: np.ndarray, weight: np.ndarray
) -> dict[str, pd.Series]:
    """Laplace likelihood for the location and a common scale, then pinball loss for each side."""
    x, z = location.to_numpy(), scale.to_numpy()
    common = _mean_size(z, np.abs(change), weight)
    for _ in range(2):
        slopes = _median_regression(x, change, np.exp(z @ common), weight)
        residual = change - x @ slopes
        common = _mean_size(z, np.abs(residual), weight)
    upper, lower = (_side_scale(z, sign * residual, weight, common) for sign in (1, -1))
    shocks = residual / np.exp(np.where(residual > 0, z @ upper, z @ lower))
    return {
        "location": pd.Series(slopes, location.columns),
        "upper_scale": pd.Series(upper, scale.columns),
        "lower_scale": pd.Series(lower, scale.columns),
        "shock": pd.Series(_quantiles(shocks, SHOCK_QUANTILES, weight), SHOCK_QUANTILES),
    }


def _median_regression(
    x: np.ndarray, y: np.ndarray, scale: np.ndarray, weight: np.ndarray
) -> np.ndarray:
    """By reweighted least squares, rounded off near zero, where sticky prices pile up."""
    slopes = np.zeros(x.shape[1])
    for _ in range(_ROUNDS):
        weighted = x.T * (weight / (scale * np.maximum(np.abs(y - x @ slopes), scale / 10)))
        slopes = np.linalg.lstsq(weighted @ x, weighted @ y, rcond=1e-12)[0]
    return slopes


def _mean_size(z: np.ndarray, size: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """The log of the mean size as linear in `z`, by Fisher scoring."""
    projection = np.linalg.pinv((z.T * weight) @ z) @ (z.T * weight)
    slopes = projection @ np.log(size + np.mean(size) / 4)
    for _ in range(_ROUNDS):
        slopes += projection @ (np.minimum(size / np.exp(z @ slopes), _LARGEST_RESIDUAL) - 1)
    return slopes


def _side_scale(
    z: np.ndarray, residual: np.ndarray, weight: np.ndarray, start: np.ndarray
) -> np.ndarray:
    """The log scale that best places the residuals' upper quantiles."""
    common = np.exp(z @ start)
    shocks = _quantiles(residual / common, _SIDE_QUANTILES, weight)
    # Halfway between counting every series alike and counting it by the size of its moves.
    weight = weight / np.sqrt(common)
    weight *= 5 / (weight @ common)  # a loss near 1, which suits the optimiser's tolerances

    def loss_and_slope(slopes: np.ndarray) -> tuple[float, np.ndarray]:
        scale = np.exp(z @ slopes)
        error = residual[:, None] - scale[:, None] * shocks
        tilt = _SIDE_QUANTILES - (error < 0)
        return (error * tilt).sum(axis=1) @ weight, -z.T @ ((tilt @ shocks) * scale * weight)

    return minimize(loss_and_slope, start, jac=True, method="L-BFGS-B", options={"maxiter": 30}).x


def _quantiles(
    values: np.ndarray, quantiles: Sequence[float] | np.ndarray, weight: np.ndarray
) -> np.ndarray:
    return np.quantile(values, quantiles, weights=weight, method="inverted_cdf")
