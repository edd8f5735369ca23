"""The error with drivers over that without, from rolling origins, and the rates in WFP's files."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import print_table, shared_path
from benchmarks.price_outlook.countries import country_paths
from engine import data
from engine.data.transforms.exchange_rates import implied_rate, named_for
from engine.drivers import record
from engine.drivers.changes import RATE, WORLD
from engine.drivers.priors import prior_for
from engine.drivers.refit import fit, national_changes

_FOLDS = 5


def implied_against_official(path: Path, file: data.PriceFile, rates: data.PriceFile) -> str:
    """The median gap between their yearly log changes, or why there is none."""
    currency = pd.Series([each.currency for each in file.series.values()]).mode()[0]
    if currency == "USD" or not (name := named_for(currency, rates.series)):
        return "in dollars, or without an official rate"
    try:
        dollars = data.read_all(path, columns=["usdprice"]).series
        own = {n: each.series for n, each in file.series.items() if each.currency == currency}
        implied = implied_rate(own, {n: each.series for n, each in dollars.items()})
    except data.InputError as error:
        return str(error)[:70]
    gap = np.log(implied / rates.series[name].series).asfreq("MS").diff(12)
    return f"{gap.abs().median():.3f}"


def main() -> None:
    world = data.read_all(shared_path("pink_sheet_2026.csv")).series
    rates = data.read_all(shared_path("world_bank_exchange_rates.xlsx", "markets"))
    countries, implied = {}, {}
    for path in country_paths():
        file = data.read_all(path)
        countries[path.name] = national_changes(file.series, world, rates.series)
        implied[path.name] = implied_against_official(path, file, rates)
    rows = []
    for fold in range(_FOLDS):
        left_out = list(countries)[fold::_FOLDS]
        pool = [c for name, own in countries.items() if name not in left_out for c in own.values()]
        prior = prior_for((WORLD, RATE), fit(pool))
        rows += [
            (benchmark, *record.judged(record.forecasts(changes, prior)))
            for name in left_out
            for benchmark, changes in countries[name].items()
        ]
    scores = pd.DataFrame(rows, columns=["world", "ratio", "verdict"]).dropna()
    print_table(
        ["World price", "National prices", "Median error ratio", "Better than without"],
        (
            [name, len(own), f"{own['ratio'].median():.2f}", f"{(own['ratio'] < 1).mean():.0%}"]
            for name, own in [("All", scores), *scores.groupby("world")]
        ),
    )
    print_table(["File", "Its implied rate against the official one"], implied.items())


if __name__ == "__main__":
    main()
