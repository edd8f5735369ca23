"""The food price index against the World Bank's, and how rightly regions are named."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_path
from engine import country, data
from testbed.countries import simulated_country, until, with_shock

_OWN_FILES = {"KEN": "kenya", "NIC": "nicaragua", "SOM": "somalia", "LKA": "sri_lanka"}
_FEWEST_JUDGED = 8
_SHAPES = ((4, 2), (6, 3), (15, 2))  # regions, and markets in each


def countries() -> Iterator[tuple[str, dict[str, data.Prices]]]:
    paths = {code: shared_path(f"wfp_{n}.csv.gz", "markets") for code, n in _OWN_FILES.items()}
    paths |= {p.name[4:7].upper(): p for p in shared_path("countries", "markets").glob("wfp_*")}
    paths["PAK"] = shared_path("wfp_pakistan_hxl.csv", "exports")
    for code, path in sorted(paths.items()):
        yield code, data.read_all(path).series


def on_real_files() -> None:
    peer = pd.read_csv(
        shared_path("world_bank_food_indices.csv.gz", "markets"), parse_dates=["date"]
    )
    yearly = np.log(peer.pivot(index="date", columns="ISO3", values="Close")).diff(12)
    correlations, is_named, by_market, random = {}, [], [], np.random.default_rng(0)
    for code, series in countries():
        result = country.run(series)
        if code in yearly:
            correlations[code] = yearly[code].corr(np.log(result.index["national"]).diff(12))
        regions = result.regions["region"][result.regions["read"] >= _FEWEST_JUDGED]
        for region in random.permutation(regions)[:3] if len(result.regions) > 2 else ():
            shocked = country.run(with_shock(series, region, result.month))
            own = shocked.markets["market"][shocked.markets["region"] == region]
            by_market.append(own.isin(shocked.named_markets).any())
            is_named.append(region in shocked.named_regions or by_market[-1])
            if not is_named[-1]:
                print(f"Not named: {region} in {code}, where the spread was {result.spread}.")
    told = pd.Series(correlations).sort_values()
    print_table(
        ["Country", "Correlation of the yearly change with the World Bank's"],
        [
            *((code, f"{each:.2f}") for code, each in told.items()),
            ("Median", f"{told.median():.2f}"),
        ],
    )
    print(
        f"A rise of half in three months was named in {sum(is_named)} of {len(is_named)} regions, "
        f"{sum(by_market)} of them by the one market in which it showed.\n"
    )


def on_calm_countries() -> None:
    rows = []
    for regions, markets in _SHAPES:
        is_named = []
        for seed, end in product(
            range(20), ("2016-12", "2018-03", "2019-06", "2020-09", "2020-12")
        ):
            series, _ = simulated_country(seed, regions=regions, markets=markets)
            result = country.run(until(series, end))
            is_named.append(bool(result.named_regions or result.named_markets))
        rows.append((regions, markets, len(is_named), f"{np.mean(is_named):.0%}"))
    print_table(["Regions", "Markets in each", "Calm months", "With a place named"], rows)


if __name__ == "__main__":
    on_real_files()
    on_calm_countries()
