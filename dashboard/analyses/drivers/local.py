"""The price that is explained: one market's, or the same item's in the whole country."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from dashboard.analyses.contract import Values
from dashboard.analyses.whole_file import in_every_market
from dashboard.presentation.formats import period
from dashboard.series.sources import Dataset, prices_of
from engine.compute import Compute
from engine.data.transforms.linking import common_level
from engine.notes import Caution, Note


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
        name=f"{chosen.commodity}, all markets",
        prices=level,
        frequency="monthly",
        market="",
        notes=(Note(told, "national price"),),
        cautions=(),
    )


def national_name(markets: Sequence[Dataset], month: pd.Timestamp) -> tuple[str, list[str]]:
    """It counts the markets that are priced in the `month`, and cautions where they are few."""

    def priced(when: pd.Timestamp) -> list[Dataset]:
        wanted = when.to_datetime64().astype("datetime64[M]")
        return [m for m in markets if wanted in prices_of(m).index.values.astype("datetime64[M]")]

    now, before = priced(month), priced(month - pd.DateOffset(years=1))
    name = f"{now[0].commodity} across {len(now):,} markets" if len(now) > 1 else now[0].spoken
    for own, when in ((now, month), (before, month - pd.DateOffset(years=1))):
        if len(own) == 1:
            told = (
                f"Only {own[0].market} has a price in {period(when, 'monthly')}, so the change may "
                "not be the country's."
            )
            return name, [Caution(told, "few markets")]
    return name, []
