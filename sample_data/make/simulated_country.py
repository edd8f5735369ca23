"""Monthly food prices of an imaginary country, laid out as WFP's files are.

It has harvests, skipped months, a new market, one that stopped reporting, and a drought in the
north that is still raising cereal prices when the file ends.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sample_data.outlines import ISLAND

_SEED = 3
_MONTHS = pd.date_range("2021-07-01", "2025-12-01", freq="MS") + pd.Timedelta(days=14)
# Region, the first and last months reported, and degrees east and north of the island's middle.
_Markets = dict[str, tuple[str, int, int, float, float]]
_MARKETS: _Markets = {
    "Northgate": ("North", 0, 54, 0.6, 2.5),
    "Drywell": ("North", 0, 54, -1.1, 2.0),
    "Capital": ("Centre", 0, 54, 0.1, 0.2),
    "Riverside": ("Centre", 0, 54, 1.0, 0.8),
    "Newport": ("Coast", 46, 54, 2.7, 0.3),
    "Old Harbour": ("Coast", 0, 40, 2.5, -1.4),
}
_FURTHER_MARKETS: _Markets = {
    "Saltpan": ("North", 0, 54, -0.1, 1.7),
    "Fairhaven": ("Coast", 0, 54, 2.2, -0.6),
    "Crossroads": ("Centre", 0, 54, 0.3, -0.8),
    "Highfield": ("Highlands", 0, 54, -1.7, 0.5),
    "Stonepass": ("Highlands", 0, 54, -2.2, -0.5),
    "Greenvale": ("South", 0, 54, -0.9, -1.9),
    "Lakeside": ("South", 0, 54, 0.2, -2.6),
    "Southend": ("South", 0, 54, 1.2, -1.9),
}
# Unit, usual price, monthly deviation, the season's swing, and exposure to the drought.
_COMMODITIES = {
    "Maize": ("KG", 48, 0.035, 0.10, 1.0),
    "Sorghum": ("KG", 55, 0.03, 0.08, 0.8),
    "Beans": ("KG", 120, 0.03, 0.06, 0.3),
    "Rice": ("KG", 135, 0.015, 0.0, 0.0),
    "Cooking oil": ("L", 260, 0.015, 0.0, 0.0),
}
_DROUGHT_MONTHS, _DROUGHT_RISE = 5, 0.11
_SKIPPED_SHARE = 0.08


def make() -> pd.DataFrame:
    # The further markets draw apart, so that adding one changes no other market's prices.
    rng, further = np.random.default_rng(_SEED), np.random.default_rng(_SEED + 1)
    frames: list[pd.DataFrame] = []
    for commodity, (_, _, deviation, swing, _) in _COMMODITIES.items():
        season = swing * np.cos(2 * np.pi * (_MONTHS.month - 6) / 12)
        national = 0.004 * np.arange(len(_MONTHS)) + season + _reverting(rng, deviation, 0.9)
        frames += _markets(_MARKETS, commodity, national, 0.35, rng)
        frames += _markets(_FURTHER_MARKETS, commodity, national, 0.1, further)
    return pd.concat(frames).sort_values("date", kind="stable")


def _markets(
    markets: _Markets, commodity: str, national: np.ndarray, spill: float, rng: np.random.Generator
) -> Iterator[pd.DataFrame]:
    """`spill` is the share of the drought that reaches those outside the north."""
    unit, usual, deviation, _, exposure = _COMMODITIES[commodity]
    time = np.arange(len(_MONTHS))
    drought = _DROUGHT_RISE * np.maximum(time - time[-1] + _DROUGHT_MONTHS, 0)
    for market, (region, first, last, east, north) in markets.items():
        hit = exposure * (1.0 if region == "North" else spill) * drought
        logs = national + hit + rng.normal(0, 0.08) + _reverting(rng, deviation, 0.5)
        is_reported = (rng.random(len(time)) > _SKIPPED_SHARE) | (time == time[-1])
        place = {"latitude": round(ISLAND[1] + north, 1), "longitude": round(ISLAND[0] + east, 1)}
        labels = {"region": region, "market": f"{market} (simulated)", **place}
        price = {"unit": unit, "currency": "LCU", "price": np.round(usual * np.exp(logs), 1)}
        frame = pd.DataFrame({"date": _MONTHS, **labels, "commodity": commodity, **price})
        yield frame[is_reported & (first <= time) & (time < last)]


def _reverting(rng: np.random.Generator, deviation: float, memory: float) -> np.ndarray:
    shocks = rng.normal(0, deviation, len(_MONTHS))
    return np.convolve(shocks, memory ** np.arange(len(shocks)))[: len(shocks)]
