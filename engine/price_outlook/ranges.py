"""The change over h months is location + scale × shock, with one scale for each side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.price_outlook.coefficients import Coefficients, Company, Target
from engine.price_outlook.kernels import add_weighted
from engine.price_outlook.market_inputs import with_other_markets
from engine.price_outlook.months import Months
from engine.price_outlook.own_inputs import Inputs, inputs_of

FIRST_BOUND = 6  # the price from which a range is given
_LEAST_KNOWN_SHARE = 2 / 3
_EVERY_ROW = slice(None)

Rows = slice | np.ndarray


@dataclass(frozen=True)
class Origins:
    """Every month with a price, and what was known then."""

    months: Months
    inputs: Inputs
    own_inputs: Inputs
    has_markets: np.ndarray

    @classmethod
    def of(cls, months: Months) -> "Origins":
        own = inputs_of(months)
        inputs, has_markets = with_other_markets(months, own)
        return cls(months, inputs, own, has_markets)

    def only(self, series: int) -> "Origins":
        """One series' rows, with all that the others told it."""
        rows = slice(*np.searchsorted(self.months.series, [series, series + 1]))
        columns = (self.months.series, self.months.month, self.months.price, self.months.group)
        months = Months(*(each[rows] for each in columns))
        return Origins(
            months, self.inputs.at(rows), self.own_inputs.at(rows), self.has_markets[rows]
        )

    def designs(
        self, company: Company, target: Target, horizon: int, rows: Rows = _EVERY_ROW
    ) -> tuple[np.ndarray, dict[str, np.ndarray], dict[str, np.ndarray]]:
        """A factor on the location, the location's terms, and those of the log scale."""
        inputs = (self.own_inputs if company == "alone" else self.inputs).at(rows)
        # A price that seldom changes will probably not follow its drivers either, in the short run.
        follows = (1 - inputs.scale["sticky"]) ** (2 / np.sqrt(horizon))
        coming = slice(0 if target == "budget" else horizon - 1, horizon)
        location = {
            name: values if values.ndim == 1 else values[:, coming].mean(axis=1)
            for name, values in inputs.location.items()
        }
        return follows, location, inputs.scale


def log_bounds(
    origins: Origins,
    coefficients: Coefficients,
    target: Target,
    horizon: int,
    quantiles: Sequence[float],
    rows: Rows = _EVERY_ROW,
) -> np.ndarray:
    """The log change's quantiles, a row an origin among `rows` and a column a quantile."""
    asked, has_markets = (target, horizon, quantiles, rows), origins.has_markets[rows]
    bounds = _bounds(origins, coefficients, "alone", *asked)
    if has_markets.any():
        informed = _bounds(origins, coefficients, "with_markets", *asked)
        bounds = np.where(has_markets, informed, bounds)
    bounds[:, origins.months.count[rows] < FIRST_BOUND] = np.nan
    return bounds.T


def outcomes(months: Months, target: Target, horizon: int) -> np.ndarray:
    """The log change that followed each origin: of the price, or of its mean on the way there."""
    at_end = months.change_ahead(horizon)
    if target == "price":
        return at_end
    path = np.exp([months.change_ahead(step) for step in range(1, horizon + 1)])
    known = np.isfinite(path).sum(axis=0)
    is_known = np.isfinite(at_end) & (known >= _LEAST_KNOWN_SHARE * horizon)
    return np.log(np.where(is_known, np.nansum(path, axis=0) / np.maximum(known, 1), np.nan))


def _bounds(
    origins: Origins,
    coefficients: Coefficients,
    company: Company,
    target: Target,
    horizon: int,
    quantiles: Sequence[float],
    rows: Rows,
) -> np.ndarray:
    """A row a quantile, along which NumPy is quicker."""

    def combined(part: str, terms: dict[str, np.ndarray]) -> np.ndarray:
        total = np.zeros(len(follows))
        for name, weight in coefficients[company, target, part][horizon].to_dict().items():
            add_weighted(total, terms[name], weight)
        return total

    follows, location, scale = origins.designs(company, target, horizon, rows)
    known = coefficients[company, target, "shock"][horizon]
    shocks = np.interp(ndtri(quantiles), ndtri(known.index.to_numpy(float)), known.to_numpy())
    upper, lower = (np.exp(combined(part, scale)) for part in ("upper_scale", "lower_scale"))
    bounds = np.tile(follows * combined("location", location), (len(shocks), 1))
    for row, shock in zip(bounds, shocks, strict=True):
        add_weighted(row, upper if shock > 0 else lower, shock)
    return bounds
