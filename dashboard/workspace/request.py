"""From stored settings and loaded data to one page's analysis.

The screen, the report and the command line all come through here, so their numbers agree.
"""

import dataclasses
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from dashboard.analyses.catalog import REPORT, analyser_of
from dashboard.analyses.contract import BySeries, Data, Limits, Loaded, Model, Values
from dashboard.analyses.deflator import DEFLATOR
from dashboard.presentation.blocks import Analysis
from dashboard.presentation.options import Option
from dashboard.series.provenance import about, settings_line, signed, signed_section
from dashboard.series.sources import Dataset
from dashboard.workspace.state import Workspace
from engine.compute import Compute
from engine.errors import InputError
from engine.notes import with_subject
from engine.phrases import listing


@dataclass(frozen=True)
class Request:
    """`options` are those on offer, fitted to the data. `notes` name any setting set aside."""

    model: Model
    options: tuple[Option, ...]
    values: Values
    notes: tuple[str, ...]
    loaded: Loaded

    def datasets(self) -> list[Dataset]:
        chosen = (self.values[o.name] for o in self.options if isinstance(o, Data))
        named = (
            name for o in self.options if isinstance(o, BySeries) for name in self.values[o.name]
        )
        found = [each for value in chosen for each in _as_tuple(value)]
        return found + [
            self.loaded.datasets[name] for name in named if name in self.loaded.datasets
        ]

    def first_look(self, compute: Compute) -> str:
        """What a slow page can say at once, or nothing.

        Nothing is said early of prices with a caution, which must stand beside any answer.
        """
        look = analyser_of(self.model).first_look
        return look(self.values, self.loaded, compute) if look and not self._data_cautions() else ""

    def analyse(self, compute: Compute, briefly: bool = False) -> Analysis:
        """`briefly` lets a slow page cover only the latest years, and offer the rest `in_full`."""
        for option in self.options:
            if isinstance(option, Data) and not option.optional and not self.values[option.name]:
                raise InputError(f"{self.model.title} needs {option.needs}. Choose or add some.")
        analysis = analyser_of(self.model).analyse(self.values, self.loaded, compute)
        if analysis.in_full and not briefly:
            analysis = analysis.in_full()
        notes = dict.fromkeys([*self._data_notes(analysis), *analysis.notes])
        of_data = () if analysis.covers else self._data_cautions()
        cautions = dict.fromkeys([*of_data, *analysis.cautions])
        is_tinted = cautions and analysis.tone == "info" and isinstance(self._main(), Dataset)
        line = self._about(analysis)
        return dataclasses.replace(
            analysis,
            tone="warning" if is_tinted else analysis.tone,
            main=signed(analysis.main, line(None)),
            sections=[signed_section(each, line(each.title)) for each in analysis.sections],
            notes=tuple(notes),
            cautions=tuple(cautions),
        )

    def _about(self, analysis: Analysis) -> Callable[[str | None], str]:
        """What the downloads of a tab, or of the main part, say of their origin."""
        values = self.values
        # On a list of many series a deflator serves the country's index alone, which says so.
        deflator = None if analysis.covers else values.get(DEFLATOR.name)
        companions = [o for o in self.options if isinstance(o, Data) and o.optional]
        used = [each for option in companions for each in _as_tuple(values[option.name])]
        covered = [self.loaded.datasets[name] for name in analysis.covers]
        origin = about(covered or _as_tuple(self._main()), analysis.span, deflator, used)
        told = [
            option
            for option in self.options
            if not isinstance(option, Data | BySeries)
            or (option in companions and option.name != DEFLATOR.name and values[option.name])
        ]

        def line(tab: str | None) -> str:
            settings = settings_line((o for o in told if o.section in (None, tab)), values)
            return f"{origin} {settings}".strip()

        return line

    def _main(self) -> Any:
        return self.values[self.model.main_data(self.values).name]

    def _data_cautions(self) -> tuple[str, ...]:
        main = self._main()
        return main.doubts if isinstance(main, Dataset) else ()

    def _data_notes(self, analysis: Analysis) -> list[str]:
        """How the data was read. For many series that is left to the Data page."""
        offered = (self.values[option.name] for option in self.options)
        singles = [value for value in offered if isinstance(value, Dataset)]
        if len(analysis.covers) > 1:
            singles = [each for each in singles if each is not self._main()]
        elif len(singles) == 1:
            return list(singles[0].notes)
        return [with_subject(each.name, note) for each in singles for note in each.notes]


def prepare(model: Model, stored: Values, workspace: Workspace, compute: Compute) -> Request:
    """A stored value that this data cannot support gives way to the default, with a note."""
    stored = {**_of_twins(model, workspace), **stored}
    values = {option.name: stored.get(option.name, option.default) for option in model.options}
    options, datasets = model.offered(stored), workspace.datasets()
    many = [o.name for o in options if isinstance(o, Data) and o.many and not o.optional]
    unread = {} if any(map(stored.get, many)) else workspace.unread()
    loaded = Loaded(datasets, unread, workspace.settings)
    notes: list[str] = []
    for option in model.options:
        if isinstance(option, Data):
            offered = option in options
            values[option.name] = _pick(
                option, values[option.name], datasets, notes if offered else []
            )
    suggested = _suggested(model, values, loaded, compute)
    values |= suggested
    stored |= {name: each for name, each in suggested.items() if not isinstance(each, Dataset)}
    limits = _limits(model, values, compute)
    for name, each in suggested.items():
        if isinstance(each, Dataset):
            limits[name] = {"empty": f"{each.name} (suggested)"}
    changes = ((option, limits.get(option.name, {})) for option in model.offered(stored))
    options = [dataclasses.replace(o, **fields) for o, fields in changes if fields is not None]
    for option in options:
        if not isinstance(option, Data):
            values[option.name] = _supported(option, stored, notes)
    return Request(model, tuple(options), values, tuple(notes), loaded)


def candidates(option: Data, datasets: Mapping[str, Dataset]) -> dict[str, Dataset]:
    return {name: dataset for name, dataset in datasets.items() if option.accepts(dataset)}


def _of_twins(model: Model, workspace: Workspace) -> dict[str, Any]:
    twins = {option.name: option.twin for option in model.options if option.twin}
    return {
        name: workspace.settings[page][twin]
        for name, (page, twin) in twins.items()
        if twin in workspace.settings.get(page, {})
    }


def _suggested(model: Model, values: Values, loaded: Loaded, compute: Compute) -> Values:
    if model is REPORT or not values[model.main_data(values).name]:
        return {}
    suggest = analyser_of(model).suggest
    return suggest(values, loaded, compute) if suggest else {}


def _limits(model: Model, values: Values, compute: Compute) -> Limits:
    if model is REPORT or not values[model.main_data(values).name]:
        return {}
    try:
        return analyser_of(model).limits(values, compute)
    except InputError:
        return {}  # the analysis meets the same fault, and explains it


def _pick(option: Data, wanted: Any, datasets: Mapping[str, Dataset], notes: list[str]) -> Any:
    fitting = candidates(option, datasets)
    found = tuple(fitting[name] for name in _as_tuple(wanted) if name in fitting)
    lacking = [f"“{name}”" for name in _as_tuple(wanted) if name not in fitting]
    if lacking:
        notes.append(
            f"Left out {listing(lacking)}: not loaded, or not {option.needs}. "
            "Files are added on the Data page."
        )
    if not found and not option.optional:
        found = tuple(dataset for dataset in fitting.values() if not dataset.is_sample)
        if not found and any(name not in datasets for name in _as_tuple(wanted)):
            return () if option.many else None  # a sample never stands in for a missing upload
        if not found and option.sample in fitting and not option.many:
            found = (fitting[str(option.sample)],)
        found = found or tuple(fitting.values())
    return found if option.many else next(iter(found), None)


def _supported(option: Option, stored: Values, notes: list[str]) -> Any:
    if option.name not in stored:
        return option.default
    try:
        return option.check(stored[option.name])
    except InputError:
        notes.append(
            f"This data cannot support your “{option.label}” of "
            f"{option.describe(stored[option.name])}, so the default is used."
        )
        return option.default


def _as_tuple(value: Any) -> tuple[Any, ...]:
    if value is None:
        return ()
    return tuple(value) if isinstance(value, list | tuple) else (value,)
