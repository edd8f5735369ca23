"""What a page declares: its name and address, the series that it takes, and its analysis."""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

from dashboard.presentation.options import Option

if TYPE_CHECKING:  # these import pandas, which --help does not wait for
    from dashboard.presentation.blocks import Analysis
    from dashboard.series.sources import Dataset
    from engine.compute import Compute

S = TypeVar("S")

Values = Mapping[str, Any]
"""Each setting's value by name. A Data setting holds a Dataset, a tuple of them, or None."""

OTHER_SERIES = "other_series"
"""Among a page's stored settings: by series, what belongs to each that is not on show."""

Limits = dict[str, dict[str, Any] | None]
"""By setting, the fields of its Option that this data changes, or None if it is not offered."""


@dataclass(frozen=True, kw_only=True)
class Data(Option):
    """A loaded series, stored by name and handed to the analysis as a Dataset.

    With nothing chosen it is the first upload that it `accepts`, and failing that `sample`. An
    `optional` one is then None; one that takes `many` is every such upload, or every such sample.
    `needs` says in words what it accepts. A page stays on an upload that `suits` it, when another
    page turns to one that it could only refuse. Its picker marks those with `unsuited`, and says
    `empty` while nothing is chosen. The page may then fill one that is `suggested`.
    """

    accepts: Callable[["Dataset"], bool] = lambda dataset: dataset.is_price
    needs: str = "a price series"
    suits: Callable[["Dataset"], bool] = lambda dataset: True
    unsuited: str = "too short or sparse"
    sample: str | None = None
    optional: bool = False
    many: bool = False
    empty: str = ""
    suggested: bool = False

    def _check(self, value: Any) -> Any:
        if not self.many:
            return super()._check(value)
        if not isinstance(value, list | tuple):
            self._refuse(value, "Give a list of series names.")
        return tuple(Option._check(self, name) for name in value)


@dataclass(frozen=True)
class BySeries(Option):
    """The base of a setting that maps the names of series to something, and follows a renaming."""


@dataclass(frozen=True)
class Loaded:
    """What the workspace holds besides a page's settings.

    `datasets` has every series by name, since those of one file inform each other. `unread` gives
    the reason for each that could not be read; it is empty once the user has chosen some series.
    `settings` holds what the user changed on each page, by its command.
    """

    datasets: Mapping[str, "Dataset"]
    unread: Mapping[str, str] = dataclasses.field(default_factory=dict)
    settings: Mapping[str, Values] = dataclasses.field(default_factory=dict)


@dataclass(frozen=True)
class Analyser:
    """The functions of a page's `analysis.py`.

    `limits` fits the options to the data, and `analyse` gives the page's content. A slow page also
    has a `first_look`: a sentence to show meanwhile, which the answer must not contradict. A page
    may `suggest` values for settings that the user has left alone.
    """

    limits: Callable[[Values, "Compute"], Limits]
    analyse: Callable[[Values, Loaded, "Compute"], "Analysis"]
    first_look: Callable[[Values, Loaded, "Compute"], str] | None = None
    suggest: Callable[[Values, Loaded, "Compute"], Values] | None = None


@dataclass(frozen=True)
class Model:
    """A page that analyses data. `command` names it in flags and saved settings.

    `of_one_series` names the settings that mean nothing for another series, such as break dates.
    """

    command: str
    title: str
    address: str
    method: str
    question: str
    options: tuple[Option, ...]
    of_one_series: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """The page's name among the Report's settings."""
        return self.command.replace("-", "_")

    def offered(self, stored: Mapping[str, Any]) -> list[Option]:
        """The options that apply, given the other settings."""
        values = {o.name: stored.get(o.name, o.default) for o in self.options}
        return [o for o in self.options if o.when is None or values[o.when[0]] == o.when[1]]

    def main_data(self, stored: Mapping[str, Any]) -> Data:
        """The series that is analysed, as against a price index or another companion."""
        options = (*self.offered(stored), *self.options)
        return next(o for o in options if isinstance(o, Data) and not o.optional)

    def turned_to(self, stored: Mapping[str, Any], series: str | None) -> dict[str, Any]:
        """The stored settings, for this series. Those of the last one wait for its return."""
        last = stored.get("series", getattr(self.option("series"), "sample", None))
        if last == series:
            return {**stored, "series": series}
        waiting = dict(stored.get(OTHER_SERIES, {}))
        if last and (own := {n: stored[n] for n in self.of_one_series if n in stored}):
            waiting[last] = own
        turned = {n: v for n, v in stored.items() if n not in (*self.of_one_series, OTHER_SERIES)}
        turned |= waiting.pop(series, {}) if series else {}
        return turned | {"series": series} | ({OTHER_SERIES: waiting} if waiting else {})

    def option(self, name: str) -> Option | None:
        return next((option for option in self.options if option.name == name), None)


def engine_settings(settings: type[S], values: Values, **others: Any) -> S:
    """An engine's Settings from the values of the same names."""
    names = {field.name for field in dataclasses.fields(settings)}  # type: ignore[arg-type]
    return settings(**{name: values[name] for name in names & values.keys()} | others)
