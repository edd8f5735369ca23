"""The report's content as data: an Excel workbook, or JSON."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from dashboard.analyses.contract import Data
from dashboard.export.tables import sheet_names, stored, workbook
from dashboard.presentation.blocks import Table, Text
from dashboard.presentation.formats import is_number
from dashboard.report.appendix import Entry
from dashboard.version import __version__


def report_workbook(entries: Sequence[Entry], for_programs: bool = False) -> bytes:
    """The answers and their provenance first, then a sheet for each table.

    The command's workbook is read by programs, so its cells keep their released values.
    """
    owned = [
        (number, entry, table.with_released_cells() if for_programs else table)
        for number, entry in enumerate(entries, 1)
        for table in entry.tables()
    ]
    # The number keeps each name apart from the sheets in front, and shows whose it is.
    names = sheet_names(f"{number} {table.title}" for number, _, table in owned)
    contents = pd.DataFrame(
        [(name, e.title, t.title, t.caption) for name, (_, e, t) in zip(names, owned, strict=True)],
        columns=["Sheet", "Analysis", "Table", "About"],
    )
    return workbook(
        [
            _stacked("Answers", entries, _answer),
            _stacked("Figures", entries, lambda entry: _figures(entry, for_programs)),
            Table("Contents", contents),
            _stacked("Notes", entries, lambda entry: pd.DataFrame({"Note": _remarks(entry)})),
            _stacked("Settings", entries, lambda entry: entry.settings().frame),
            _stacked("Data", entries, lambda entry: entry.sources().frame),
            *(replace(table, title=name) for name, (*_, table) in zip(names, owned, strict=True)),
        ]
    )


def entry_json(entry: Entry) -> bytes:
    """Numbers are unrounded, and percentages are decimals."""
    analysis, request = entry.analysis, entry.request
    content: dict[str, Any] = {
        "version": __version__,
        "model": request.model.command,
        "subject": analysis.subject,
        "answer": analysis.answer,
        "details": list(analysis.details),
        "tone": analysis.tone,
        "alert": analysis.alert,
        "cautions": list(analysis.cautions),
        "figures": {each.key or each.label: stored(each.for_programs) for each in analysis.metrics},
        "notes": _remarks(entry),
        "settings": {
            option.name: request.values[option.name]
            for option in request.options
            if not isinstance(option, Data)
        },
        "data": _records(entry.sources()),
        "tables": {
            table.title: _records(table) for table in map(Table.for_programs, entry.tables())
        },
    }
    return (json.dumps(content, indent=1, allow_nan=False) + "\n").encode()


def _records(table: Table) -> list[dict[str, Any]]:
    rows = table.frame.itertuples(index=False, name=None)
    return [dict(zip(table.frame.columns, map(stored, row), strict=True)) for row in rows]


def _stacked(title: str, entries: Sequence[Entry], rows: Callable[[Entry], pd.DataFrame]) -> Table:
    frame = pd.concat(
        [rows(e) for e in entries], keys=[e.title for e in entries], names=["Analysis"]
    )
    return Table(title, frame.reset_index("Analysis"))


def _answer(entry: Entry) -> pd.DataFrame:
    answer, cautions = entry.analysis.answer, " ".join(entry.analysis.cautions)
    told = {"Cautions": cautions, "Details": " ".join(entry.analysis.details)}
    return pd.DataFrame({"Answer": [answer], "Version": __version__, **told})


def _figures(entry: Entry, for_programs: bool) -> pd.DataFrame:
    rows = [
        (
            metric.label,
            metric.text,
            (metric.for_programs if for_programs else metric.value)
            if is_number(metric.value)
            else None,
            metric.detail,
        )
        for metric in entry.analysis.metrics
    ]
    return pd.DataFrame(rows, columns=["Figure", "As shown", "Value", "Detail"], dtype=object)


def _remarks(entry: Entry) -> list[str]:
    """The notes, and any warning in a tab: a model that did badly must say so here too."""
    blocks = [*entry.analysis.main, *(block for tab in entry.tabs.values() for block in tab)]
    warnings = [b.text for b in blocks if isinstance(b, Text) and b.tone == "warning"]
    return [*entry.analysis.notes, *warnings]
