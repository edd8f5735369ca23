"""All that the Watchlist is about under its settings. The bulletin is written from the same."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from dashboard.analyses.contract import Loaded, Values, engine_settings
from dashboard.analyses.watchlist.parts import Part, named, parts_of
from dashboard.analyses.watchlist.selection import listed, selected
from dashboard.analyses.watchlist.words import filters_told
from dashboard.analyses.whole_file import file_outlook
from dashboard.series.sources import Dataset
from engine import country, cvar, watchlist
from engine.compute import Compute
from engine.errors import InputError


@dataclass(frozen=True)
class Scope:
    """Each property is computed when it is first read."""

    values: Values
    loaded: Loaded
    compute: Compute

    @cached_property
    def listed(self) -> list[Dataset]:
        return listed(self.values, self.loaded)

    @cached_property
    def parts(self) -> dict[str, Part]:
        return parts_of(self.listed)

    @cached_property
    def chosen(self) -> Part | None:
        """The one country or file that the user asked for."""
        return named(self.parts, self.values["country"]) if self.values["country"] else None

    @property
    def offered(self) -> Sequence[Dataset]:
        """What the search and the filters choose from."""
        return self.chosen.datasets if self.chosen else self.listed

    @cached_property
    def shown(self) -> list[Dataset]:
        return selected(self.offered, self.values)

    @property
    def filters(self) -> str:
        return filters_told(self.values["search"], self.values["labels"])

    @cached_property
    def countries(self) -> list[Part]:
        return [part for part in self.parts.values() if part.is_country]

    @property
    def focus(self) -> Part | None:
        """The country to sum up: the one that was chosen, or the only one."""
        if self.chosen:
            return self.chosen if self.chosen.is_country else None
        return self.countries[0] if len(self.countries) == 1 else None

    @cached_property
    def result(self) -> watchlist.Result:
        return self.run(history=False)

    @cached_property
    def table(self) -> pd.DataFrame:
        return self.labelled(self.result.table)

    @cached_property
    def overview(self) -> watchlist.Overview:
        return self.result.overview(self.table)

    @property
    def tail(self) -> str:
        return str(self.values["tail"])

    @cached_property
    def country(self) -> country.Result | None:
        if self.focus is None:
            return None
        companions = {
            name: self.values[name] and self.values[name].prices for name in ("deflator", "rate")
        }
        series = {each.name: each.described for each in self.focus.read}
        weights = self._weights(self.focus)
        return self.compute(country.run, series, listed=self.result, weights=weights, **companions)

    def run(self, history: bool) -> watchlist.Result:
        files = {each.source.name: each for each in self.listed}.values()
        return self.compute(
            watchlist.run,
            {each.name: each.described for each in self.listed},
            engine_settings(cvar.Settings, self.values),
            outlooks=[file_outlook(each, self.loaded.datasets, self.compute) for each in files],
            newest={each.name: each.file_end for each in self.listed},
            history=history,
        )

    def labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        """The shown rows with what the reader told of them, real samples before simulated ones.

        A series that could not even be read keeps a row too.
        """
        part = {each.name: name for name, own in self.parts.items() for each in own.datasets}
        told = pd.DataFrame(
            [(d.unit, d.commodity, d.market, part[d.name], d.is_simulated) for d in self.shown],
            [each.name for each in self.shown],
            ["unit", "commodity", "market", "part", "simulated"],
        )
        table = table.join(told, how="inner").sort_values("simulated", kind="stable")
        if self.filters or self.chosen or not self.loaded.unread:
            return table
        blanks = dict.fromkeys(table.select_dtypes(bool), False) | {"kind": "price"}
        blanks |= dict.fromkeys(("unit", "commodity", "market", "part", "caution"), "")
        reasons = pd.Series(self.loaded.unread, dtype="str")
        unread = pd.DataFrame({"problem": reasons, "alert_problem": reasons, **blanks})
        return pd.concat([table, unread])

    def _weights(self, part: Part) -> Mapping[str, float] | None:
        """Each item's share of the chosen basket's cost, in each of its markets."""
        if not (name := self.values["weights"]):
            return None
        baskets = [d.basket for d in part.datasets if d.basket and d.source.name == name]
        if not baskets:
            raise InputError(
                f"There is no basket “{name}” in {part.name} to weigh the index by. Make it on "
                "the Data page, or choose equal weights."
            )
        return {item: share for each in baskets for item, share in each.weights.items()}
