"""The change over h months is a location, plus a shock that each side's two scales stretch.

A shock of ±1 is a quartile, and lies one inner scale from the location. A shock of ±2 is the 5% or
95% bound, one outer scale further. So a sticky price can have a narrow core and still long tails.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from engine.price_outlook.coefficients import SCALES, Coefficients, Company, Target
from engine.price_outlook.kernels import add_weighted
from engine.price_outlook.market_inputs import Cells, with_other_markets
from engine.price_outlook.months import YEAR, Months
from engine.price_outlook.own_inputs import Inputs, inputs_of
from engine.price_outlook.skill import trust_in_middle

FIRST_FITTED, FIRST_RANGE = 2, 3  # the prices from which a range is fitted, and is shown
SETTLED = 13  # the price from which a series' own history outweighs what it borrows
FAST_INFLATION = np.log(1.3)
_LEAST_KNOWN_SHARE = 2 / 3
_EVERY_ROW = slice(None)

Rows = slice | np.ndarray
Terms = dict[str, np.ndarray]


class Design(NamedTuple):
    """The location is `drift` + `follows` × a sum of its terms. A log scale is a sum of its own."""

    drift: np.ndarray
    follows: np.ndarray
    location: Terms
    scale: Terms


@dataclass(frozen=True)
class Origins:
    """Every month with a price, and what was known then.

    A row `has_company` when its pool has other prices that month, of which `other_markets` are of
    its own commodity. `pool_rise` is the median log change of the pool's series over a year.
    """

    months: Months
    own_inputs: Inputs
    inputs: Inputs
    has_company: np.ndarray
    other_markets: np.ndarray
    pool_rise: np.ndarray

    @classmethod
    def of(cls, months: Months) -> "Origins":
        own, cells = inputs_of(months), Cells(months)
        inputs = with_other_markets(months, own, cells) if cells.has_company.any() else own
        rise = cells.median_in_country(months.change_over(months.row_at(-YEAR)))
        return cls(months, own, inputs, cells.has_company, cells.markets - 1, rise)

    def only(self, rows: Rows) -> "Origins":
        """Some whole series' rows, with all that the others told them."""
        return Origins(
            self.months.only(rows),
            self.own_inputs.at(rows),
            self.inputs.at(rows),
            self.has_company[rows],
            self.other_markets[rows],
            self.pool_rise[rows],
        )

    def designs(
        self, company: Company, target: Target, horizon: int, rows: Rows = _EVERY_ROW
    ) -> Design:
        inputs = (self.own_inputs if company == "alone" else self.inputs).at(rows)
        # A price that seldom changes will probably not follow its drivers either, in the short run.
        follows = (1 - inputs.scale["sticky"]) ** (2 / np.sqrt(horizon))
        coming = slice(0 if target == "budget" else horizon - 1, horizon)
        location = {
            name: values if values.ndim == 1 else values[:, coming].mean(axis=1)
            for name, values in inputs.location.items()
        }
        # A drift that is beyond doubt goes on. The fitted slopes would halve it, since few do.
        sure, drift = location.pop("sureness"), location.pop("lesser_drift")
        elapsed = np.arange(1, horizon + 1)[coming].mean()
        # A large seasonal move is not the same size every year.
        season = np.abs(location["season_x_clarity"])
        scale = inputs.scale | {"season_size": season / (season + location["usual_size"])}
        return Design(sure * drift * elapsed, follows * (1 - sure), location, scale)

    @property
    def is_inflating(self) -> np.ndarray:
        """Whether the row has company whose median price rose over 30% in the last year."""
        return self.has_company & (self.pool_rise > FAST_INFLATION)


class Ranges:
    """The forecast at any of the origins, by one set of coefficients."""

    def __init__(self, origins: Origins, coefficients: Coefficients) -> None:
        self.origins, self._coefficients = origins, coefficients

    def log_bounds(
        self, target: Target, horizon: int, quantiles: Sequence[float], rows: Rows = _EVERY_ROW
    ) -> np.ndarray:
        """The log change's quantiles, a row an origin among `rows` and a column a quantile."""
        bounds = self._as_fitted(target, horizon, (0.5, *quantiles), rows)
        return (bounds[1:] - (1 - self.trust[rows]) * bounds[0]).T

    @cached_property
    def trust(self) -> np.ndarray:
        """By row, the share of the fitted middle that is kept. The range moves with it."""
        next_middle = self._as_fitted("price", 1, (0.5,), _EVERY_ROW)[0]
        return trust_in_middle(self.origins.months, self.origins.own_inputs, next_middle)

    def _as_fitted(
        self, target: Target, horizon: int, quantiles: Sequence[float], rows: Rows
    ) -> np.ndarray:
        """A row a quantile, along which NumPy is quicker."""
        asked, is_alone = (target, horizon, quantiles), ~self.origins.has_company[rows]
        bounds = self._of_model("alone" if is_alone.all() else "with_markets", *asked, rows)
        if is_alone.any() and not is_alone.all():
            alone = np.arange(len(self.origins.months))[rows][is_alone]
            bounds[:, is_alone] = self._of_model("alone", *asked, alone)
        bounds[:, self.origins.months.count[rows] < FIRST_FITTED] = np.nan
        return bounds

    def _of_model(
        self, company: Company, target: Target, horizon: int, quantiles: Sequence[float], rows: Rows
    ) -> np.ndarray:
        def fitted(part: str) -> tuple[list[str], np.ndarray]:
            # A column taken by pandas leaves a weak reference behind, which pins freed memory.
            table = self._coefficients[company, target, part]
            return table.index.tolist(), table.to_numpy()[:, table.columns.get_loc(horizon)]

        def combined(part: str, terms: Terms) -> np.ndarray:
            total = np.zeros(len(follows))
            for name, weight in zip(*fitted(part), strict=True):
                add_weighted(total, terms[name], weight)
            return total

        drift, follows, location, scale = self.origins.designs(company, target, horizon, rows)
        levels, known = fitted("shock")
        shocks = np.interp(ndtri(quantiles), ndtri(np.array(levels, float)), known)
        bounds = np.tile(drift + follows * combined("location", location), (len(shocks), 1))
        for part, stretches in zip(SCALES, stretches_of(shocks), strict=True):
            if stretches.any():
                size = np.exp(combined(part, scale))
                for row, stretch in zip(bounds, stretches, strict=True):
                    add_weighted(row, size, stretch)
        return bounds


def stretches_of(shocks: np.ndarray) -> np.ndarray:
    """How many of each of the `SCALES` (a row each) every shock lies above the location."""
    inner = np.clip(shocks, -1, 1)
    outer = shocks - inner
    return np.array([outer.clip(max=0), inner.clip(max=0), inner.clip(min=0), outer.clip(min=0)])


def outcomes(months: Months, target: Target, horizon: int) -> np.ndarray:
    """The log change that followed each origin: of the price, or of its mean on the way there."""
    at_end = months.change_ahead(horizon)
    if target == "price":
        return at_end
    path = np.exp([months.change_ahead(step) for step in range(1, horizon + 1)])
    known = np.isfinite(path).sum(axis=0)
    is_known = np.isfinite(at_end) & (known >= _LEAST_KNOWN_SHARE * horizon)
    return np.log(np.where(is_known, np.nansum(path, axis=0) / np.maximum(known, 1), np.nan))
