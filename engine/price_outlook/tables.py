"""A panel's long tables, from the bounds of all its series."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from engine.price_outlook import indicators
from engine.price_outlook.alerts import readings
from engine.price_outlook.coefficients import HORIZONS
from engine.price_outlook.ranges import FIRST_RANGE, SETTLED, Ranges, outcomes
from engine.price_outlook.record import SCORED_QUANTILES, scores
from engine.price_outlook.settings import Settings, Tail

_BUDGET_LEVEL = 0.95


class Tables:
    """`names` go by the series' numbers. Those that `is_shown` leaves out only inform the rest."""

    def __init__(self, ranges: Ranges, names: pd.Index, is_shown: np.ndarray) -> None:
        self.ranges, self._months = ranges, ranges.origins.months
        self._names, self._is_shown = names, is_shown[self._months.series]
        self.series_shown = int(np.count_nonzero(self._is_shown & self._months.is_last))
        self._has_range = self._is_shown & (self._months.count >= FIRST_RANGE)

    def forecasts(self, settings: Settings) -> pd.DataFrame:
        return self._prices(self._has_range, settings.horizons, settings.quantiles)

    def outlook(self, settings: Settings) -> pd.DataFrame:
        last = self._has_range & self._months.is_last
        return self._prices(last, HORIZONS, settings.quantiles).drop(columns="realized")

    def alerts(self, tail: Tail) -> pd.DataFrame:
        months, by_tail = self._months, readings(self.ranges)
        parts = [
            self._keys(np.arange(len(months))).assign(price=months.price),
            by_tail[tail],
            by_tail["lower" if tail == "upper" else "upper"].add_prefix("opposite_"),
            indicators.both(months),
            pd.DataFrame({"borrowed": months.count < SETTLED}),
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
            bounds = self.ranges.log_bounds("price", h, SCORED_QUANTILES)
            by_horizon[h] = scores(self._months, h, bounds)
            by_horizon[h]["budget_short"] = (overspent > 0).astype(float).where(overspent.notna())
        table = self._by_horizon(self._is_shown & (self._months.count >= SETTLED), by_horizon)
        return table[table["loss"].notna()].reset_index(drop=True)

    def _budget(self, horizon: int) -> pd.DataFrame:
        bound = self.ranges.log_bounds("budget", horizon, [_BUDGET_LEVEL])[:, 0]
        return pd.DataFrame(
            {"budget": bound, "realized": outcomes(self._months, "budget", horizon)}
        )

    def _keys(self, rows: np.ndarray) -> pd.DataFrame:
        names = self._names.take(self._months.series[rows])
        return pd.DataFrame({"series": names, "date": self._months.dates[rows]})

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

    def _prices(
        self, wanted: np.ndarray, horizons: Sequence[int], quantiles: Sequence[float]
    ) -> pd.DataFrame:
        rows, price = np.flatnonzero(wanted), self._months.price
        every = (self.ranges.log_bounds("price", h, quantiles) for h in horizons)
        bounds = np.stack([each[rows] for each in every], axis=1)
        realized = np.column_stack([self._months.at(price, h)[rows] for h in horizons])
        return self._keys(rows.repeat(len(horizons) * len(quantiles))).assign(
            horizon=np.tile(np.repeat(horizons, len(quantiles)), len(rows)),
            quantile=np.tile(quantiles, len(rows) * len(horizons)),
            forecast=(price[rows, None, None] * np.exp(bounds)).ravel(),
            realized=realized.repeat(len(quantiles)),
        )
