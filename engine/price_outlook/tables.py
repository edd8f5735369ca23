"""A panel's long tables, from the bounds of all its series."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from engine.price_outlook import indicators
from engine.price_outlook.alerts import FIRST_ALERT, readings
from engine.price_outlook.coefficients import HORIZONS, Coefficients, Target
from engine.price_outlook.ranges import FIRST_BOUND, Origins, log_bounds, outcomes
from engine.price_outlook.record import SCORED_QUANTILES, scores
from engine.price_outlook.settings import Settings, Tail

_BUDGET_LEVEL = 0.95


class Tables:
    """`names` go by the series' numbers. Those not `shown` only inform the others."""

    def __init__(
        self, origins: Origins, names: list[str], shown: Iterable[str], coefficients: Coefficients
    ) -> None:
        self._origins, self._months, self._coefficients = origins, origins.months, coefficients
        self._names = pd.Index(names, tupleize_cols=False)
        self._is_shown = self._names.isin(list(shown))[self._months.series]
        self._has_range = self._is_shown & (self._months.count >= FIRST_BOUND)

    def forecasts(self, settings: Settings) -> pd.DataFrame:
        return self._ranges(self._has_range, settings.horizons, settings.quantiles)

    def outlook(self, settings: Settings) -> pd.DataFrame:
        last = self._has_range & self._months.is_last
        return self._ranges(last, HORIZONS, settings.quantiles).drop(columns="realized")

    def alerts(self, tail: Tail) -> pd.DataFrame:
        months, bounds = (
            self._months,
            partial(log_bounds, self._origins, self._coefficients, "price"),
        )
        by_tail = readings(months, bounds)
        parts = [
            self._keys(np.arange(len(months))).assign(price=months.price),
            by_tail[tail],
            by_tail["lower" if tail == "upper" else "upper"].add_prefix("opposite_"),
            indicators.both(months),
        ]
        return pd.concat(parts, axis=1)[self._is_shown].reset_index(drop=True)

    def budgets(self, horizons: Sequence[int]) -> pd.DataFrame:
        prices = {h: np.exp(self._budget(h)).mul(self._months.price, axis=0) for h in horizons}
        return self._by_horizon(self._has_range, prices)

    def scores(self, horizons: Sequence[int]) -> pd.DataFrame:
        """Each past forecast from a series' 13th price whose outcome is known."""
        by_horizon = {}
        for h in horizons:
            overspent = self._budget(h).diff(axis=1)["realized"]
            by_horizon[h] = scores(self._months, h, self._bounds("price", h, SCORED_QUANTILES))
            by_horizon[h]["budget_short"] = (overspent > 0).astype(float).where(overspent.notna())
        table = self._by_horizon(self._is_shown & (self._months.count >= FIRST_ALERT), by_horizon)
        return table[table["loss"].notna()].reset_index(drop=True)

    def _bounds(self, target: Target, horizon: int, quantiles: Sequence[float]) -> np.ndarray:
        return log_bounds(self._origins, self._coefficients, target, horizon, quantiles)

    def _budget(self, horizon: int) -> pd.DataFrame:
        bound = self._bounds("budget", horizon, [_BUDGET_LEVEL])[:, 0]
        return pd.DataFrame(
            {"budget": bound, "realized": outcomes(self._months, "budget", horizon)}
        )

    def _keys(self, rows: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame(
            {
                "series": self._names.take(self._months.series[rows]),
                "date": self._months.dates[rows],
            }
        )

    def _by_horizon(self, wanted: np.ndarray, frames: Mapping[int, pd.DataFrame]) -> pd.DataFrame:
        rows = np.flatnonzero(wanted)
        values = {
            column: np.column_stack([each[column].to_numpy()[rows] for each in frames.values()])
            for column in next(iter(frames.values()))
        }
        return self._keys(rows.repeat(len(frames))).assign(
            horizon=np.tile(list(frames), len(rows)),
            **{column: each.ravel() for column, each in values.items()},
        )

    def _ranges(
        self, wanted: np.ndarray, horizons: Sequence[int], quantiles: Sequence[float]
    ) -> pd.DataFrame:
        rows, price = np.flatnonzero(wanted), self._months.price
        bounds = np.stack([self._bounds("price", h, quantiles)[rows] for h in horizons], axis=1)
        realized = np.column_stack([self._months.at(price, h)[rows] for h in horizons])
        return self._keys(rows.repeat(len(horizons) * len(quantiles))).assign(
            horizon=np.tile(np.repeat(horizons, len(quantiles)), len(rows)),
            quantile=np.tile(quantiles, len(rows) * len(horizons)),
            forecast=(price[rows, None, None] * np.exp(bounds)).ravel(),
            realized=realized.repeat(len(quantiles)),
        )
