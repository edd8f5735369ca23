"""The parts of a watchlist that stand alone: each file, and each country within one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from dashboard.series.provenance import files_of
from dashboard.series.sources import Dataset
from engine import country
from engine.errors import InputError
from engine.phrases import listing


@dataclass(frozen=True)
class Part:
    """`datasets` are those that were read, and then those that were made from them."""

    name: str
    datasets: Sequence[Dataset]

    @property
    def read(self) -> list[Dataset]:
        return [each for each in self.datasets if not each.source.recipe]

    @property
    def end(self) -> pd.Timestamp:
        return max(each.file_end for each in self.datasets if each.file_end)

    @property
    def is_country(self) -> bool:
        return country.has_food_prices(each.described for each in self.read if each.market)


def parts_of(datasets: Sequence[Dataset]) -> dict[str, Part]:
    """Group series by file and country. A part goes by its country's name, or else its file's."""
    origins = {name: files_of([d])[0] for name, d in {d.source.name: d for d in datasets}.items()}
    found = defaultdict(list)
    for each in sorted(datasets, key=lambda each: bool(each.source.recipe)):
        found[origins[each.source.name].name, each.country].append(each)
    titles = {source.name: source.title for source in origins.values()}
    names = {key: key[1] or titles[key[0]] for key in found}
    taken = Counter(names.values())
    names = {key: name if taken[name] == 1 else f"{name} ({key[0]})" for key, name in names.items()}
    return {names[key]: Part(names[key], own) for key, own in found.items()}


def named(parts: Mapping[str, Part], wanted: str) -> Part:
    found = {name.casefold(): part for name, part in parts.items()}.get(wanted.casefold())
    if found is None:
        offer = listing([f"“{name}”" for name in parts], 12)
        raise InputError(f"There is no country or file “{wanted}”. Choose from {offer}.")
    return found
