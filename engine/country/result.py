"""What `country.run` returns."""

from dataclasses import dataclass

import pandas as pd

from engine.country.chance import Spread
from engine.country.notes import FEWEST_ITEMS
from engine.tails import Tail

_RESTLESS = 0.03


@dataclass(frozen=True)
class Result:
    """Food prices in one country, as of `month`. Every change is an ordinary one, in decimals.

    `index` has a row for each month's 1st, with the column `national` and one for each region.
    It is NaN where nothing was priced. `terms` has the national index again as `nominal`, and
    where they can be had as `real` and in `dollars`; `rate` names the file's own exchange rate
    if that was used. `changes` has a row for each of those, with `change_1` and `change_12` over
    that many months and `against_5_years`. A change that was not measured is NaN.

    `items` has a row for each commodity, `variant` (such as "Retail") and `unit`, staples first:
    the median `price` over its `markets`, the three changes of its level, how many markets were
    `read` and `lit`, `share_lit`, the `cheapest` and `dearest` market with their prices, and the
    names of its `series`.

    `regions` and `markets` count the series that were `read`, `lit` and on alert (`alerts`),
    worst first. A region also has its index's `currency` and changes, whether it `stands_out`
    from the rest, and the commodities that it is `led_by`. A market has its `reading`, its
    `longitude` and its `latitude`. `all_markets` also has those with no price in the month, and
    counts each one's `priced` series, most first.

    Of the `priced` series, `read` had a reading for the `tail`, and `lit` were on watch or on
    alert, where `usual_share` is ordinary. `spread` is "calm", "raised", "widespread", or
    "unjudged" where too few were read to call it calm. `named_regions` stand out, led by
    `named_goods`. `named_markets` stand for a region whose lit prices are in that one market, and
    for a file without regions. With no place named, `named_goods` are the commodities that stand
    out. `paired` of the priced series also had a price a year before.

    `members` items make up the index. `rising` of the `compared` ones are a tenth dearer than a
    year before, and `is_inflation` where that is general and fast. `doubtful` names the priced
    series that have a caution. `is_average_indirect` where, in one of the years of the five-year
    average, under a quarter of the items were priced.
    """

    name: str
    month: pd.Timestamp
    currency: str
    tail: Tail
    index: pd.DataFrame
    terms: pd.DataFrame
    rate: str
    changes: pd.DataFrame
    items: pd.DataFrame
    regions: pd.DataFrame
    markets: pd.DataFrame
    all_markets: pd.DataFrame
    priced: int
    paired: int
    read: int
    lit: int
    usual_share: float
    spread: Spread
    named_regions: tuple[str, ...]
    named_markets: tuple[str, ...]
    named_goods: tuple[str, ...]
    members: int
    compared: int
    rising: int
    is_inflation: bool
    is_average_indirect: bool
    doubtful: tuple[str, ...]
    notes: tuple[str, ...]
    cautions: tuple[str, ...]

    @property
    def speaks_for_food(self) -> bool:
        """Enough items were priced for the index to be called that of food."""
        return (self.items["currency"] == self.currency).sum() >= FEWEST_ITEMS

    @property
    def silent_regions(self) -> tuple[str, ...]:
        """Those with earlier prices, and none in the month."""
        return tuple(sorted({*self.all_markets["region"]} - {*self.markets["region"], ""}))

    @property
    def is_narrow(self) -> bool:
        """Most of the regions, or with none given most of the markets, have no price now."""
        if len(self.regions):
            return len(self.silent_regions) > len(self.regions)
        return len(self.all_markets) > 2 * len(self.markets)

    @property
    def has_few_pairs(self) -> bool:
        """There is a change on the year, though under half of the series had a price then."""
        return pd.notna(self.changes.loc["nominal", "change_12"]) and 2 * self.paired < self.priced

    @property
    def is_calm(self) -> bool:
        """Nothing stands out, and the index itself has not moved much in the month."""
        is_named = self.named_regions or self.named_markets or self.named_goods
        is_moving = self.is_inflation or abs(self.changes.loc["nominal", "change_1"]) > _RESTLESS
        return self.spread == "calm" and not (is_named or is_moving or self.cautions)
