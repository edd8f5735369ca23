"""Taking in an upload: as a new file, as a newer copy of one that is held, or as a project."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count as numbers
from pathlib import PurePath

import numpy as np

from dashboard.series.sources import LoadedFile, Source, load, prices_of
from dashboard.workspace.news import last_date, price_count, record_news
from dashboard.workspace.project import is_project, read_project
from dashboard.workspace.saved import pair_files
from dashboard.workspace.state import Workspace
from engine.compute import Compute
from engine.errors import InputError
from engine.phrases import day

_MOSTLY, _SAME_PRICES = 0.5, 0.9  # publishers revise a few prices
_FEWEST_IN_COMMON = 2
_MOST_COMPARED = 200


def take_upload(workspace: Workspace, name: str, content: bytes, compute: Compute) -> str:
    """Returns the name that it is held under. A refusal changes nothing."""
    if is_project(content):
        open_project(workspace, name, content)
        return next(iter(workspace.uploads), "")
    workspace.require_room(name, len(content))
    source, held = Source(name, content, workspace.awaited_choices(name)), workspace.files.get(name)
    new = load(source)
    for old, as_old in _read_as_held(workspace, new):
        if is_copy(as_old, old):
            _replace(workspace, old, as_old, compute)
            return name
    if held and not held.error:
        if new.error and not new.questions:
            raise InputError(f"The new {name} was not read, so the one held stays. {new.error}")
        renamed = _unused(name, workspace.files)
        new = load(replace(source, name=renamed))
        told = f"{name} holds other prices than the file of that name, and is added as {renamed}."
        with workspace.step(told, is_loss=True):
            return workspace.add_loaded(new).source.name
    with workspace.step(f"Added {name}.", is_loss=held is not None):
        return workspace.add_loaded(new).source.name


def open_project(workspace: Workspace, name: str, content: bytes) -> None:
    opened = read_project(content)
    had_work = bool(workspace.uploads or workspace.recipes)
    told = f"Opened {name}{', in place of your earlier work' if had_work else ''}."
    with workspace.step(told, is_loss=had_work):
        workspace.become(opened)


def is_copy(new: LoadedFile, old: LoadedFile) -> bool:
    """Whether `new` has mostly the same series as `old`, and the same prices where they overlap."""
    if new.source.digest == old.source.digest:
        return True
    ours, theirs = ({d.name_in_file: d for d in file.datasets} for file in (new, old))
    shared = [name for name in theirs if name in ours]
    if len(shared) <= _MOSTLY * max(len(ours), len(theirs)):
        return False
    same = []
    for name in shared[:: max(len(shared) // _MOST_COMPARED, 1)]:
        one, other = prices_of(ours[name]), prices_of(theirs[name])
        _, here, there = np.intersect1d(one.index.values, other.index.values, return_indices=True)
        same.append(np.isclose(one.to_numpy()[here], other.to_numpy()[there], rtol=1e-3, atol=0))
    is_same = np.concatenate(same)
    return len(is_same) >= _FEWEST_IN_COMMON and bool(is_same.mean() >= _SAME_PRICES)


def _read_as_held(workspace: Workspace, new: LoadedFile) -> Iterator[tuple[LoadedFile, LoadedFile]]:
    """Each held file that the new one could be a copy of, with the new one read as that one is."""
    name = new.source.name
    for old in sorted(workspace.uploads.values(), key=lambda each: each.source.name != name):
        if old.error or (name in workspace.files and old.source.name != name):
            continue
        if old.source.choices == new.source.choices:
            yield old, new
            continue
        # Reading again takes seconds, so it is tried only where the two look alike.
        is_alike = old.source.content[:60] == new.source.content[:60]
        is_alike |= bool(pair_files([old.source.name], [name], sole=False))
        if is_alike or not new.as_read.keys().isdisjoint(old.as_read):
            yield old, load(replace(new.source, choices=old.source.choices))


def _replace(workspace: Workspace, old: LoadedFile, new: LoadedFile, compute: Compute) -> None:
    name, former = new.source.name, old.source.name
    told = f"{name} took the place of {'its earlier copy' if name == former else former}"
    told += ", with the same recipes and settings."
    if last_date(new) < last_date(old):
        told += f" It is older: it ends on {day(last_date(new))}, and not {day(last_date(old))}."
    elif (size := price_count(new)) < _SAME_PRICES * price_count(old):
        told += f" It is smaller: it holds {size:,} prices, and not {price_count(old):,}."
    with workspace.step(told, is_loss=True):
        workspace.succeed(former, new)
        record_news(workspace, old, new, compute)


def _unused(name: str, taken: Collection[str]) -> str:
    suffix = PurePath(name.removesuffix(".gz")).suffix + ".gz" * name.endswith(".gz")
    names = (f"{name.removesuffix(suffix)} ({number}){suffix}" for number in numbers(2))
    return next(each for each in names if each not in taken)
