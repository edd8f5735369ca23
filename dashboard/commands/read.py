"""Show how a file is understood."""

import argparse

import pandas as pd

from dashboard.analyses.data.analysis import faults_of, series_notes
from dashboard.commands.arguments import given_values
from dashboard.commands.terminal import (
    add_file,
    add_recipes,
    is_project_file,
    open_project,
    write,
    write_apart,
    write_table,
)
from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import PRICE
from dashboard.series.sources import Dataset, LoadedFile
from dashboard.workspace.state import Workspace
from engine.data.calendar.frequency import frequency_name

_HEADERS = ["Series", "Frequency", "Prices", "From", "To", "Last price", "Unit"]


def execute(given: argparse.Namespace) -> int:
    if is_project_file(given.file):
        workspace = open_project(given.file)
    else:
        add_file(workspace := Workspace(), given.file, given_values(given, "reading"))
    made = add_recipes(workspace, given.recipes)
    for each in made or [*workspace.uploads.values(), *workspace.made().values()]:
        _describe(each)
    return 0


def _describe(file: LoadedFile) -> None:
    write(f"{file.source.name}: {file.error or file.summary}")
    write("")
    rows = pd.DataFrame([_row(dataset) for dataset in file.datasets], columns=_HEADERS)
    write_table(Table("Series", rows, {"Last price": PRICE}))
    remarks = [f"Note: {note}" for note in series_notes(file, file.datasets)]
    remarks += [f"Caution: {d.name}: {text}" for d in file.datasets for text in faults_of(d)[0]]
    remarks += [f"Not read: {name}: {reason}" for name, reason in file.failures.items()]
    write_apart(remarks)


def _row(dataset: Dataset) -> tuple[object, ...]:
    if dataset.curve is not None:
        dates = dataset.curve["date"]
        return dataset.name, "futures curve", len(dates), dates.min(), dates.max(), None, ""
    assert dataset.prices is not None
    prices = dataset.prices
    last = prices.iloc[-1], dataset.unit
    frequency = frequency_name(prices.index.values, dataset.frequency)
    return dataset.name, frequency, len(prices), *prices.index[[0, -1]], *last
