"""A country's tables: its items, its regions and its markets."""

import pandas as pd

from dashboard.analyses.watchlist.words import change_headers, goods, readings
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import CHANGE, COUNT, PRICE, WHOLE_PERCENT, Format
from dashboard.presentation.language import Language
from engine import country

_MOST_PRINTED = 15
_LARGE_PRICE = 1000


class _MedianPrice(Format):
    """Cents say nothing of a median in the thousands."""

    def decimals_for(self, value: float) -> int:
        return 0 if abs(value) >= _LARGE_PRICE else PRICE.decimals_for(value)


NATIONAL_PRICE = _MedianPrice()


def item_names(items: pd.DataFrame) -> pd.Series:
    """The commodity, with only what is needed to tell it from another row's."""
    names = items["commodity"]
    if items["variant"].nunique() > 1:
        is_usual = items["variant"].isin((items["variant"].mode().iloc[0], ""))
        names = names.where(is_usual, names + ", " + items["variant"])
    is_repeated = names.duplicated() & (items["unit"] != "")
    return names.where(~is_repeated, names + ", " + items["unit"])


def items(say: Language, result: country.Result) -> Table:
    found, changes = result.items, change_headers(say)
    price, lit = say("Price"), say("Markets lit")
    has_choice = found["cheapest_price"] < found["dearest_price"]
    frame = pd.DataFrame(
        {
            say("Item"): item_names(found),
            price: found["price"],
            say("Unit"): found["unit"],
            **{header: found[column] for column, header in changes.items()},
            say("Markets"): found["markets"],
            lit: found["share_lit"],
            say("Cheapest"): found["cheapest"].where(has_choice),
            say("Dearest"): found["dearest"].where(has_choice),
        }
    )
    formats = {price: NATIONAL_PRICE, say("Markets"): COUNT, lit: WHOLE_PERCENT}
    caption = say(
        "Staples first, in {month}. The price is the median over markets, and changes compare "
        "like markets with like. “Lit” is on watch or alert.",
        month=say.month(result.month),
    )
    formats |= dict.fromkeys(changes.values(), CHANGE)
    printed = range(min(len(frame), _MOST_PRINTED))
    return Table(say("Items"), frame, formats, caption, printed_rows=printed, opens="item")


def regions(say: Language, result: country.Result) -> Table:
    found, changes = result.regions, change_headers(say)
    names = found["region"].mask(found["stands_out"], "▲ " + found["region"])
    is_apart = found["currency"] != result.currency
    counts = {say("Markets"): found["markets"], say("Prices judged"): found["read"]}
    frame = pd.DataFrame(
        {
            say("Region"): names.mask(is_apart, names + " (" + found["currency"] + ")"),
            **counts,
            say("Share lit"): found["share_lit"],
            **{header: found[column] for column, header in changes.items()},
            say("Led by"): [goods(say, each) or None for each in found["led_by"]],
        }
    )
    formats = dict.fromkeys(counts, COUNT) | dict.fromkeys(changes.values(), CHANGE)
    caption = say(
        "Worst first. ▲ marks a region with more prices lit than chance explains. Changes are "
        "those of each region's own food price index."
    )
    return Table(say("Regions"), frame, formats | {say("Share lit"): WHOLE_PERCENT}, caption)


def markets(say: Language, result: country.Result) -> Table:
    found = result.markets
    counts = {say("Prices judged"): found["read"], say("Lit"): found["lit"]}
    frame = pd.DataFrame(
        {
            say("Market"): found["market"],
            say("Region"): found["region"],
            say("Reading"): found["reading"].map(readings(say)),
            **counts,
        }
    )
    caption = say("A market takes the reading that a quarter of its food prices reach.")
    return Table(say("Markets"), frame, dict.fromkeys(counts, COUNT), caption)
