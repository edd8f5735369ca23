"""The price that is explained: one market's, or the same item's in the whole country."""

from collections.abc import Mapping
from dataclasses import replace

from dashboard.analyses.contract import Values
from dashboard.analyses.whole_file import in_every_market
from dashboard.series.sources import Dataset, prices_of
from engine.compute import Compute
from engine.data.transforms.linking import common_level
from engine.notes import Note


def markets_of(values: Values, datasets: Mapping[str, Dataset]) -> list[Dataset]:
    chosen = values["series"]
    return in_every_market(chosen, datasets) if values["scope"] == "country" else [chosen]


def local_price(values: Values, datasets: Mapping[str, Dataset], compute: Compute) -> Dataset:
    chosen, markets = values["series"], markets_of(values, datasets)
    if len(markets) == 1:
        return chosen
    level = compute(common_level, [prices_of(each) for each in markets])
    told = (
        f"The price is one level over {len(markets):,} markets, linked so that one that joins or "
        "leaves is no move. It equals their median in its last month."
    )
    return replace(
        chosen,
        name=f"{chosen.commodity} across {len(markets):,} markets",
        prices=level,
        frequency="monthly",
        market="",
        notes=(Note(told, "national price"),),
        cautions=(),
    )
