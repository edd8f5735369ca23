"""Fit the priors again: `python -m engine.drivers.refit --world FILE --rates FILE FILE...`."""

import argparse
import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from engine.data import InputError, Prices, read_all
from engine.data.text.world_prices import world_price_for
from engine.data.transforms.exchange_rates import named_for
from engine.data.transforms.linking import common_level
from engine.drivers.changes import RATE, WORLD, Changes, monthly_driver, yearly_changes
from engine.drivers.priors import RESIDUAL, SHIPPED, keys_of, prior_for, shipped_priors
from engine.drivers.shrinking import shrunk

_FEWEST_CHANGES = 60
_ROUNDS, _SETTLED = 500, 1e-5
_HEADER = """\
# The priors of the Drivers page. A term's mean is its usual pass-through over its own lags, which
# end within that many months. "other" is any further driver. The residual has only a deviation.
# The means of the constant, the world price and the rate, and the residual, were fitted on
# {prices} national prices in {countries} countries, from WFP's prices and the World Bank's, by
# python -m engine.drivers.refit --world PINK_SHEET --rates EXCHANGE_RATES COUNTRY_FILE...
"""


def national_changes(
    series: Mapping[str, Prices], world: Mapping[str, Prices], rates: Mapping[str, Prices]
) -> dict[str, Changes]:
    """By world price, the rows of the country's longest national price that follows it."""
    items = defaultdict(list)
    for each in series.values():
        if each.kind == "price" and each.frequency == "monthly":
            items[each.commodity, each.unit, each.labels.get("pricetype")].append(each)
    found: dict[str, Changes] = {}
    for (commodity, *_), markets in items.items():
        benchmark = world_price_for(commodity, world)
        rate = markets[0].currency != "USD" and named_for(markets[0].currency, rates)
        if not benchmark or not rate:
            continue
        with suppress(InputError):
            price = np.log(common_level([each.series for each in markets]).asfreq("MS"))
            given = {WORLD: world[benchmark], RATE: rates[rate]}
            logs = {name: monthly_driver(name, each.series).logs for name, each in given.items()}
            changes = yearly_changes(price, logs)
            longest = len(found[benchmark].months) if benchmark in found else _FEWEST_CHANGES - 1
            if len(changes.months) > longest:
                found[benchmark] = changes
    return found


def fit(pool: Sequence[Changes]) -> pd.DataFrame:
    """Empirical Bayes: the prior mean at which the series' posterior means average to it."""
    priors, keys = shipped_priors().copy(), keys_of((WORLD, RATE))
    priors["mean"] = 0.0
    for _ in range(_ROUNDS):
        prior = prior_for((WORLD, RATE), priors)
        fits = [shrunk(each, prior, np.array([len(each.months)])) for each in pool]
        # Each series counts by what its prices add to the prior, which is Newton's step.
        taught = sum(np.eye(len(keys)) - each.covariance[0] / prior.deviation**2 for each in fits)
        step = np.linalg.solve(taught, sum(each.mean[0] - prior.mean for each in fits))
        priors.loc[keys, "mean"] = prior.mean + step
        variance = np.median([each.variance[0] for each in fits])
        priors.loc[(RESIDUAL, 12), "deviation"] = np.sqrt(variance)
        if np.abs(step).max() < _SETTLED:
            break
    return priors


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description="Fit the priors of the drivers' pass-through.")
    add = parser.add_argument
    add("files", metavar="FILE", type=Path, nargs="+", help="a country's prices, as downloaded")
    add("--world", metavar="FILE", type=Path, required=True, help="the Pink Sheet")
    add("--rates", metavar="FILE", type=Path, required=True, help="dollar rates, by country")
    add("--output", type=Path, default=SHIPPED, help="default: the shipped file")
    given = parser.parse_args(arguments)
    try:
        world, rates = (read_all(path).series for path in (given.world, given.rates))
        countries = [national_changes(read_all(path).series, world, rates) for path in given.files]
    except (InputError, OSError) as error:
        sys.exit(str(error))
    if not (pool := [each for country in countries for each in country.values()]):
        sys.exit("No national price has five years of changes, a world price and a rate.")
    header = _HEADER.format(prices=len(pool), countries=sum(map(bool, countries)))
    given.output.write_text(header + fit(pool).round(3).to_csv(lineterminator="\n"), "utf-8")


if __name__ == "__main__":
    main()
