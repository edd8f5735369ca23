"""What was done to make the index, and what would make it wrong."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.country.goods import Goods
from engine.country.levels import Levels
from engine.notes import Caution, Note
from engine.phrases import count, listing

FEWEST_ITEMS = 3


def notes_on(goods: Goods, levels: Levels, row: int, currency: str, given: int) -> Iterator[Note]:
    """`given` counts all the series, foods or not."""
    series = goods.series
    if others := given - len(series):
        text = f"The index leaves out {count(others, 'series', 'series')} other than food prices."
        yield Note(text, "not food")
    if len(apart := series["currency"][series["currency"] != currency]):
        text = (
            f"The national index is in {currency}, and leaves out "
            f"{count(len(apart), 'series', 'series')} in {listing(sorted(set(apart) - {''}))}."
        )
        yield Note(text, "other currency")
    if steps := int(goods.is_rescaled.sum()):
        names = list(map(str, series.index[goods.is_rescaled.any(axis=0)]))
        text = f"The index takes {count(steps, 'step')} by a power of ten for a change of unit"
        yield Note(f"{text} ({listing(names, 3)}).", "unit change")
    if len(unlinked := goods.months[levels.areas.is_unlinked[:, 0]]):
        text = (
            f"The index stays as it was in {count(len(unlinked), 'month')} in which only new "
            f"series were priced ({_months(unlinked)}). No change across one is given."
        )
        yield Note(text, "unlinked")
    if len(later := goods.months[row + 1 :][np.isfinite(levels.areas.level[row + 1 :, 0])]):
        text = f"Too few prices have come in for {_months(later)} to speak for the country."
        yield Note(text, "thin month")


def cautions_on(goods: Goods, levels: Levels, row: int) -> Iterator[Caution]:
    if levels.is_indirect(row, 12):
        text = (
            "Few of this month's items were priced a year before, so any change on the year or "
            "against five years is linked through other items and months."
        )
        yield Caution(text, "indirect comparison")
    if 0 < levels.members[row] < FEWEST_ITEMS:
        items = count(int(levels.members[row]), "item")
        yield Caution(
            f"The index rests on only {items}, so it may not speak for food.", "few items"
        )
    if 2 * goods.is_rescaled[row].sum() > np.isfinite(goods.prices[row]).sum():
        text = "Most prices stepped by a power of ten this month, which is taken for a new unit."
        yield Caution(text, "unit change")


def _months(dates: pd.DatetimeIndex) -> str:
    return listing([f"{each:%Y-%m}" for each in dates], 3)
