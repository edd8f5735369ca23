"""The coefficients, fitted once on many files' series together, by pinball loss."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from engine.errors import InputError
from engine.price_outlook.coefficients import HORIZONS, SCALES, Coefficients, Company, Target
from engine.price_outlook.ranges import FIRST_FITTED, SETTLED, Origins, outcomes, stretches_of

SHOCK_QUANTILES = (0.01, 0.025, 0.05, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.95, 0.975, 0.99)
_LEVEL = 0.95
_QUANTILES = np.array([[0.05], [0.25], [0.5], [0.75], [_LEVEL]], np.float32)
_STRETCHES = stretches_of(np.arange(-2.0, 3)).astype(np.float32)
_FEWEST_ROWS = 1000
_MOST_ROWS = 4000  # of one file: its markets move together, so more would add only time
_WORLD_WEIGHT = 8
_FILE_POWER = 0.35  # a file weighs as this power of its rows, for the same reason
# The next crisis is worse than those in the files, and new markets are often opened in one. Fitted
# at 95%, the bound was passed far too often on such origins of countries that were left out.
_INFLATING_LEVEL, _SHORT_LEVEL = 0.985, 0.965
# Long horizons hold few separate periods, so their fit is too sure of itself. Out of sample the
# upper bounds need more room: none at one month, and this much from six.
_WIDENING: dict[Company, float] = {"alone": 1.12, "with_markets": 1.07}
_ROUNDED_WITHIN = 0.03  # of the rough scale: sticky prices pile up on the loss's corner
_LOCATION_RIDGE, _SCALE_RIDGE = 0.06, 0.008
_STEPS = 50


class Sample(NamedTuple):
    """Past forecasts. `rough` guesses the size of each `change`, and `level` is its top bound's."""

    location: pd.DataFrame
    scale: pd.DataFrame
    change: np.ndarray
    rough: np.ndarray
    weight: np.ndarray
    level: np.ndarray


def fit(
    countries: Sequence[Origins],
    world: Sequence[Origins] = (),
    *,
    targets: Iterable[Target] = ("price", "budget"),
    horizons: Sequence[int] = HORIZONS,
) -> Coefficients:
    """Fit one model for a series alone, on every row, and one on the rows that have company.

    The `world` prices serve the first only, at eight times a country's weight.
    """
    coefficients = {}
    for company, target in product(get_args(Company), targets):
        files = [(file, 1) for file in countries]
        files += [(file, _WORLD_WEIGHT) for file in world if company == "alone"]
        fits = {}
        for h in horizons:
            months = h if target == "price" else (h + 1) / 2  # a budget's are spread over the way
            widening = np.interp(months, (1, 6), (1, _WIDENING[company]))
            fits[h] = _fit(_sample(files, company, target, h), float(widening))
        for part in fits[horizons[0]]:
            coefficients[company, target, part] = pd.DataFrame({h: fits[h][part] for h in fits})
    return coefficients


def _sample(
    files: Sequence[tuple[Origins, int]], company: Company, target: Target, horizon: int
) -> Sample:
    parts = []
    for file, share in files:
        change = outcomes(file.months, target, horizon)
        is_used = np.isfinite(change) & (file.months.count >= FIRST_FITTED)
        every = np.flatnonzero(is_used & (file.has_company | (company == "alone")))
        if not every.size:
            continue
        rows = np.random.default_rng(horizon).permutation(every)[: _MOST_ROWS * share]
        drift, follows, location, scale = file.designs(company, target, horizon, rows)
        rough = (location["usual_size"] + 0.01) * horizon**0.4
        weight = np.full(len(rows), share * len(every) ** _FILE_POWER / len(rows))
        # Halfway between counting every series alike and counting it by the size of its moves.
        weight *= np.sqrt(rough / rough.mean())
        strains = [file.is_inflating[rows], file.months.count[rows] < SETTLED]
        level = np.select(strains, [_INFLATING_LEVEL, _SHORT_LEVEL], _LEVEL)
        terms = pd.DataFrame(location).mul(follows, axis=0), pd.DataFrame(scale)
        parts.append(Sample(*terms, change[rows] - drift, rough, weight, level))
    if (found := sum(len(each.change) for each in parts)) < _FEWEST_ROWS:
        raise InputError(
            f"The files give only {found:,} past forecasts to learn from, and "
            f"{_FEWEST_ROWS:,} are needed. Add a file with several markets of each commodity."
        )
    locations, scales, *columns = zip(*parts, strict=True)
    sample = Sample(pd.concat(locations), pd.concat(scales), *map(np.concatenate, columns))
    return sample._replace(weight=sample.weight / sample.weight.sum())


def _fit(sample: Sample, widening: float) -> dict[str, pd.Series]:
    x, z = sample.location.to_numpy(), sample.scale.to_numpy()
    slopes, log_scales = _least_loss(x, z, sample)
    residual = sample.change - x @ slopes
    lower_outer, lower_inner, upper_inner, upper_outer = np.exp(log_scales @ z.T)
    inner = np.where(residual > 0, upper_inner, lower_inner)
    outer = np.where(residual > 0, upper_outer, lower_outer)
    core = np.clip(residual, -inner, inner)
    shocks = core / inner + (residual - core) / outer
    calm = sample.weight * (sample.level == _LEVEL)
    quantiles = np.quantile(shocks, SHOCK_QUANTILES, weights=calm, method="inverted_cdf")
    quantiles[np.array(SHOCK_QUANTILES) > 0.5] *= widening
    scales = zip(SCALES, log_scales, strict=True)
    return {
        "location": pd.Series(slopes, sample.location.columns),
        **{part: pd.Series(each, sample.scale.columns) for part, each in scales},
        "shock": pd.Series(quantiles, SHOCK_QUANTILES),
    }


def _least_loss(x: np.ndarray, z: np.ndarray, sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    """The location's slopes and each log scale's, with the least loss over five quantiles.

    The loss is in units of the rough scale, so that the tolerances suit every series.
    """
    x, weight = x / sample.rough[:, None], sample.weight
    (to_x, x_penalty), (to_z, z_penalty) = _whitening(x, weight), _whitening(z, weight)
    penalty = np.append(_LOCATION_RIDGE * x_penalty, np.tile(_SCALE_RIDGE * z_penalty, len(SCALES)))
    offset = to_z @ ((z @ to_z).T @ (weight * np.log(sample.rough)))
    base = z @ offset - np.log(sample.rough)
    x, z, change, base, weight = (
        np.ascontiguousarray(each, np.float32)  # halves the time, which goes on reading them
        for each in ((x @ to_x).T, (z @ to_z).T, sample.change / sample.rough, base, weight)
    )

    levels = np.tile(_QUANTILES, len(change))
    levels[-1] = sample.level

    def loss_and_slope(flat: np.ndarray) -> tuple[float, np.ndarray]:
        slopes, log_scales = np.split(flat.astype(np.float32), [len(x)])
        scales = np.exp(np.minimum(log_scales.reshape(len(SCALES), -1) @ z + base, 10))
        error = change - slopes @ x - _STRETCHES.T @ scales
        size = np.sqrt(error**2 + _ROUNDED_WITHIN**2)
        loss = (size / 2 + (levels - 0.5) * error).sum(axis=0) @ weight.astype(float)
        tilt = (0.5 - levels - error / (2 * size)) * weight
        slope = np.append(x @ tilt.sum(axis=0), (_STRETCHES @ tilt * scales) @ z.T)
        return loss + penalty @ flat**2 / 2, slope + penalty * flat

    start = np.zeros(len(x) + len(SCALES) * len(z))
    best = minimize(loss_and_slope, start, jac=True, method="L-BFGS-B", options={"maxiter": _STEPS})
    slopes, log_scales = np.split(best.x, [len(x)])
    return to_x @ slopes, log_scales.reshape(len(SCALES), -1) @ to_z.T + offset


def _whitening(terms: np.ndarray, weight: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Maps the terms to nearly uncorrelated ones of unit size, on which the optimiser is quick.

    With it comes the weight of each new term in a ridge penalty on the old ones, standardised.
    """
    products = (terms.T * weight) @ terms
    sizes = np.sqrt(np.diag(products)) + 1e-4  # a whole year's season is zero
    values, vectors = np.linalg.eigh(products / np.outer(sizes, sizes))
    return vectors / np.sqrt(values + 0.01) / sizes[:, None], 1 / (values + 0.01)
