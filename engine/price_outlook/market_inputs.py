"""What the other markets of a commodity, and the country as a whole, say at each origin.

Nothing here crosses from one pool (`Months.pool`) to another.
"""

import numpy as np
import pandas as pd

from engine.price_outlook.kernels import fade_by_month
from engine.price_outlook.months import MONTHS_APART, YEAR, Months
from engine.price_outlook.own_inputs import LARGEST_DRIFT, Inputs, saturated, with_gaps
from engine.price_outlook.season import season_so_far

# A mean over few is drawn toward zero, as if so many more markets or commodities had not moved.
_MARKET_DOUBT, _COUNTRY_DOUBT = 0.5, 0.5
_INFLATION_MEMORIES = (3, 12, 36)  # half-lives, in months
_USUAL_INFLATION = 0.008
_FEWEST_COMMODITIES = 3


class Cells:
    """The rows by commodity and month (`cell`), and those cells by pool and month."""

    def __init__(self, months: Months) -> None:
        when = months.month + MONTHS_APART // 2
        self.cell = pd.factorize(months.group * MONTHS_APART + when, sort=True)[0]
        self._period, keys = pd.factorize(months.pool * MONTHS_APART + when, sort=True)
        self._pool, self._month = np.divmod(keys, MONTHS_APART)
        self._is_known = months.group >= 0
        self.markets = np.where(self._is_known, np.bincount(self.cell)[self.cell], 1)
        commodities = np.bincount(self._period, self._is_known / self.markets)[self._period]
        is_among_many = self._is_known & (commodities > _FEWEST_COMMODITIES - 0.5)
        self.has_company = (self.markets > 1) | is_among_many

    def among_others(self, values: np.ndarray) -> np.ndarray:
        """The mean over the commodity's other markets in the row's month."""
        others = (np.bincount(self.cell, values)[self.cell] - values) * (self.markets > 1)
        return others / (self.markets - 1 + _MARKET_DOUBT)

    def in_country(self, values: np.ndarray, half_life: float | None = None) -> np.ndarray:
        """The mean over the commodities of their markets' mean, and with a half-life over time.

        The mean over time is drawn toward zero, as if one more month had been quiet.
        """
        counts = self._is_known & np.isfinite(values)
        weight = counts / (np.bincount(self.cell, counts)[self.cell] + _MARKET_DOUBT)
        total = np.bincount(self._period, np.where(counts, values, 0) * weight)
        weight = np.bincount(self._period, weight)
        total, weight = total / (weight + _COUNTRY_DOUBT), weight / (weight + _COUNTRY_DOUBT)
        if half_life is None:
            return total[self._period]
        for each in (total, weight):
            fade_by_month(each, self._pool, self._month, 0.5 ** (1 / half_life))
        return (total / (weight + 1))[self._period]

    def median_in_country(self, values: np.ndarray) -> np.ndarray:
        return pd.Series(values).groupby(self._period).median().to_numpy()[self._period]


def with_other_markets(months: Months, own: Inputs, cells: Cells) -> Inputs:
    """A series' own inputs with the others' added, and its gaps taken from the country's trend."""
    move = np.clip(months.change / months.step, -LARGEST_DRIFT, LARGEST_DRIFT)
    inflation = {memory: cells.in_country(move, memory) for memory in _INFLATION_MEMORIES}
    own = with_gaps(months, own, (own.location["steady_drift_48"] + inflation[36]) / 2)
    # A month's last market has seen them all.
    order = cells.cell.argsort(kind="stable")
    shared = season_so_far(months, order, months.group, 1 / cells.markets)
    last = np.bincount(cells.cell).cumsum()[cells.cell] - 1
    season, clarity = shared.ahead[last], shared.clarity[last]
    others = (cells.markets - 1) / (cells.markets - 1 + _MARKET_DOUBT)
    followed = ("last_move", "move_before", "gap_4", "gap_12", "gap_48")
    location = {f"markets_{name}": cells.among_others(own.location[name]) for name in followed}
    location |= {f"{name}_x_markets": own.location[name] * others for name in followed}
    for memory, rate in inflation.items():
        location[f"inflation_{memory}"] = rate
        location[f"fast_inflation_{memory}"] = np.maximum(rate - _USUAL_INFLATION, 0)
    location |= {
        "markets_season": season,
        "markets_season_x_clarity": season * clarity[:, None],
        "markets_season_level": -season.mean(axis=1),
        "markets_gap_12_x_size": location["markets_gap_12"] * np.tanh(own.scale["log_usual_size"]),
        "country_last_move": cells.in_country(own.location["last_move"]),
        "country_gap_12": cells.in_country(own.location["gap_12"]),
    }
    borrowed = ("log_usual_size", "log_recent_size", "sticky", "last_unchanged")
    scale = {f"markets_{name}": cells.among_others(own.scale[name]) for name in borrowed}
    yearly = cells.in_country(months.change_over(months.row_at(-YEAR)))
    apart = np.abs(own.location["gap_12"] * others - location["markets_gap_12"])
    scale |= {
        "markets": others,
        "markets_x_size": others * own.scale["log_usual_size"],
        "markets_size_x_shortness": scale["markets_log_usual_size"] * own.scale["shortness"],
        "apart_from_markets": apart / (apart + 3 * own.location["usual_size"]),
        "country_log_recent_size": cells.in_country(own.scale["log_recent_size"]),
        "inflation_3_size": saturated(inflation[3]),
        "inflation_12_size": saturated(inflation[12]),
        "yearly_inflation_size": np.tanh(2 * np.maximum(yearly, 0)),
    }
    return Inputs(own.location | location, own.scale | scale)
