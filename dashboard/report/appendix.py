"""Analyses computed in full, with what it takes to repeat them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from dashboard.analyses.catalog import MODELS
from dashboard.analyses.contract import Data, Model
from dashboard.presentation.blocks import Analysis, Block, Section, Table, Text
from dashboard.series import file_options
from dashboard.series.provenance import files_of
from dashboard.workspace.request import Request, prepare
from dashboard.workspace.state import Workspace
from engine.compute import Compute
from engine.errors import InputError
from engine.phrases import count, listing


@dataclass(frozen=True)
class Entry:
    """One analysis with nothing left to compute. `tabs` holds its sections' blocks by title."""

    request: Request
    analysis: Analysis
    tabs: dict[str, Sequence[Block]]

    @property
    def title(self) -> str:
        page, subject = self.request.model.title, self.analysis.subject
        return page if subject in ("", page) else f"{page}: {subject}"

    def tables(self) -> list[Table]:
        blocks = [*self.analysis.main, *(block for tab in self.tabs.values() for block in tab)]
        return [block for block in blocks if isinstance(block, Table)]

    def settings(self) -> Table:
        rows = [
            (option.label, _chosen(value) if isinstance(option, Data) else option.describe(value))
            for option in self.request.options
            for value in [self.request.values[option.name]]
        ]
        return Table("Settings", pd.DataFrame(rows, columns=["Setting", "Value"]))

    def sources(self) -> Table:
        rows = []
        for source in files_of(self.request.datasets()):
            choices = [
                f"{option.label}: {option.describe(source.choices[option.name])}"
                for option in file_options.OPTIONS
                if source.choices.get(option.name, option.default) != option.default
            ]
            origin = (
                f"Sample: {source.sample.credit}" if source.sample else source.credit or "Your file"
            )
            rows.append((source.name, origin, "; ".join(choices) or "Automatic", source.digest))
        return Table("Data", pd.DataFrame(rows, columns=["File", "Source", "Read as", "SHA-256"]))


def complete(request: Request, compute: Compute, full: bool = True) -> Entry:
    """Compute all of an analysis for a report. Without `full`, its tabs are left out."""
    analysis = request.analyse(compute)
    tabs = {section.title: _built(section) for section in analysis.sections if full}
    notes = (*request.notes, *analysis.notes)
    return Entry(
        request,
        replace(analysis, details=analysis.all_details(), follow_up=None, notes=notes),
        tabs,
    )


def complete_or_explain(request: Request, compute: Compute, full: bool) -> Entry:
    """An analysis that fails keeps its place in the report, with the reason."""
    try:
        return complete(request, compute, full)
    except InputError as error:
        subject = _chosen(request.values["series"])
        return Entry(request, Analysis(subject, str(error), "warning"), {})


def planned(report: Request, workspace: Workspace, compute: Compute) -> Iterator[Request]:
    """Each analysis that the report asks for, on each series that it can take."""
    names = [dataset.name for dataset in report.values["series"]]
    for model in MODELS.values():
        if report.values[model.key]:
            stored = workspace.stored(model.command)
            for settings in _settings_by_series(model, stored, names, workspace):
                yield prepare(model, settings, workspace, compute)


def _settings_by_series(
    model: Model, stored: dict[str, object], names: list[str], workspace: Workspace
) -> list[dict[str, object]]:
    option = model.main_data(stored)
    datasets = workspace.datasets()
    fitting = [name for name in names if option.accepts(datasets[name])]
    if not names or option not in model.offered(stored):
        return [stored]
    if option.many:
        return [stored | {option.name: fitting}] if fitting else []
    return [model.turned_to(stored, name) for name in fitting]


def _built(section: Section) -> Sequence[Block]:
    try:
        return section.build()
    except InputError as error:
        return [Text(str(error), "warning")]


def _chosen(value: object) -> str:
    if isinstance(value, tuple):
        names = [dataset.name for dataset in value]
        return listing(names) if len(names) <= 5 else count(len(names), "series", "series")
    return getattr(value, "name", "Not used")
