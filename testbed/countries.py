"""Simulated countries with a known true index, and shocks planted in real ones."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.data import Prices

FOODS = ("Maize", "Rice", "Sorghum", "Beans", "Sugar", "Cooking oil", "Milk", "Onions")


def simulated_country(
    seed: int, months: int = 72, regions: int = 6, markets: int = 3, turnover: bool = False
) -> tuple[dict[str, Prices], pd.Series]:
    """Its series, and the true index. No region is special, but prices share their shocks.

    A price is the sum in logs of its food's national path, its region's and its market's swings,
    and its own. With `turnover`, markets of very different price levels come and go.
    """
    random, dates = np.random.default_rng(seed), pd.date_range("2015-01", periods=months, freq="MS")

    def swings(deviation: float, memory: float) -> np.ndarray:
        return np.convolve(random.normal(0, deviation, months), memory ** np.arange(months))[
            :months
        ]

    national = {food: 0.004 * np.arange(months) + swings(0.03, 0.95) for food in FOODS}
    series = {}
    for region in range(regions):
        regional = swings(0.01, 0.6)
        for market in (f"Market {region}.{number}" for number in range(markets)):
            local, start, end = regional + swings(0.015, 0.6), 0, months
            if turnover:
                start = max(int(random.integers(-months // 2, months - 18)), 0)
                end, local = start + int(random.integers(18, months)), local + start / months
            for food, path in national.items():
                prices = pd.Series(100 * np.exp(path + local + swings(0.05, 0.6)), dates)
                prices = prices[start:end][random.random(len(prices[start:end])) > 0.1 * turnover]
                series[f"{market}, {food}"] = Prices(
                    prices,
                    "monthly",
                    unit="KES/kg",
                    commodity=food,
                    market=market,
                    region=f"Region {region}",
                )
    return series, pd.Series(np.exp(np.mean(list(national.values()), axis=0)), dates)


def until(series: Mapping[str, Prices], end: str | pd.Timestamp) -> dict[str, Prices]:
    """As the file stood on that date."""
    cut = {name: replace(each, series=each.series[:end]) for name, each in series.items()}
    return {name: each for name, each in cut.items() if len(each.series)}


def with_shock(
    series: Mapping[str, Prices], region: str, month: pd.Timestamp, rise: float = 0.5
) -> dict[str, Prices]:
    """Every price in the region rises by that much over the three months to `month`."""

    def shocked(prices: pd.Series) -> pd.Series:
        age = (month.year - prices.index.year) * 12 + month.month - prices.index.month
        return prices * (1 + rise) ** np.clip((3 - age.to_numpy()) / 3, 0, 1)

    return {
        name: replace(each, series=shocked(each.series)) if each.region == region else each
        for name, each in series.items()
    }
