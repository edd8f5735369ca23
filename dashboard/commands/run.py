"""Run one model on files, print its answer, and write what was asked for."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.analyses.contract import OTHER_SERIES, Data, Model
from dashboard.analyses.watchlist.selection import groups_by
from dashboard.commands.arguments import HIGH_LIGHT, PRICE_ALERT, flag, given_values
from dashboard.commands.terminal import (
    add_file,
    add_recipes,
    is_project_file,
    open_project,
    progress_line,
    write,
    write_apart,
    write_table,
)
from dashboard.export.tables import table_csv
from dashboard.presentation.blocks import Table, slug
from dashboard.report.appendix import Entry, complete
from dashboard.report.bulletin import bulletin
from dashboard.report.data_files import entry_json, report_workbook
from dashboard.report.document import Bulletin
from dashboard.report.html_file import report_html
from dashboard.report.word_file import bulletin_docx
from dashboard.series.sources import Dataset
from dashboard.server.cache import Cache, cached
from dashboard.workspace.project import project_bytes
from dashboard.workspace.request import Request, candidates, prepare
from dashboard.workspace.saved import read_saved
from dashboard.workspace.state import Workspace, load_sample
from dashboard.workspace.writing import replace_files
from engine.compute import Compute
from engine.errors import InputError
from engine.phrases import listing
from sample_data.catalog import SAMPLES

_CACHE_MEGABYTES = 1000
_PRINTED = Path("-")


def execute(given: argparse.Namespace) -> int:
    model = MODELS[given.model]
    workspace = _workspace(model, given)
    if of_bulletin := given_values(given, "bulletin"):
        workspace.stored(REPORT.command).update(of_bulletin)
    with progress_line() as progress:
        compute = cached(Cache(_CACHE_MEGABYTES), progress)
        request = prepare(model, workspace.stored(model.command), workspace, compute)
        _check_flags(request, given_values(given, "setting"))
        _check_suggested(request, given_values(given, "file"))
        entry = complete(request, compute, full=bool(given.report or given.tables or given.json))
        front = _bulletin(entry, workspace, compute) if given.bulletin else None
    _write_files(entry, front, workspace, given)
    if given.json != _PRINTED:
        _print(entry)
    if vars(given).get("fail_on_high") and entry.analysis.light == "high":
        return HIGH_LIGHT
    return (
        PRICE_ALERT if vars(given).get("fail_on_alert") and entry.analysis.alert == "alert" else 0
    )


def _bulletin(entry: Entry, workspace: Workspace, compute: Compute) -> Bulletin:
    stored = workspace.stored(REPORT.command)
    report = prepare(REPORT, stored | {"bulletin": True}, workspace, compute)
    is_watchlist = entry.request.model.command == "watchlist"
    return bulletin(report, workspace, compute, None if is_watchlist else entry.request)


def _workspace(model: Model, given: argparse.Namespace) -> Workspace:
    if bool(given.files) == given.sample:
        raise InputError("Give a price FILE, or --sample to try the samples, but not both.")
    projects = [path for path in given.files if is_project_file(path)]
    if len(projects) > 1:
        raise InputError("Give one project at a time.")
    workspace = (
        open_project(projects[0])
        if projects
        else Workspace.with_samples()
        if given.sample
        else Workspace()
    )
    files = [path for path in given.files if path not in projects]
    companions: dict[str, Path] = given_values(given, "file")
    if given.settings:
        # Settings saved on the page may deflate by a sample.
        workspace.files |= {s.file: load_sample(s) for s in SAMPLES if s.role != "price"}
        arriving = [path.name for path in (*files, *companions.values())]
        workspace.restore(read_saved(given.settings.read_bytes()), arriving)
    stored, typed = workspace.stored(model.command), given_values(given, "setting")
    saved = dict(stored)
    for path in dict.fromkeys(reversed(files)):
        add_file(workspace, path, given_values(given, "reading"))
    made = add_recipes(workspace, given.recipes)
    for chosen_before in (typed, saved):
        for key in chosen_before.keys() & {o.name for o in model.options if isinstance(o, Data)}:
            chosen_before[key] = _current_names(chosen_before[key], workspace)
    main = {name: d for name, d in workspace.datasets().items() if d.is_sample == given.sample}
    option = model.main_data(stored | typed)
    chosen = {}
    if option not in model.offered(stored | typed):
        pass  # a plan names its own series
    elif made and not option.many and option.name not in typed:
        own = {name: each for name, each in main.items() if each.source is made[-1].source}
        chosen[option.name] = _choose(option, own, typed, {}, flag(option))
    elif projects and not files and option.many and option.name not in typed:
        # Its files are unchanged, so a series that is gone is no longer read as a price.
        if (names := saved.get(option.name)) and main.keys().isdisjoint(names):
            _choose(option, main, typed, saved, flag(option))
    elif given.files or option.name in typed:
        chosen[option.name] = _choose(option, main, typed, saved, flag(option))
    for companion in (o for o in model.options if isinstance(o, Data) and o.optional):
        if path := companions.get(companion.name):
            if path not in given.files:
                add_file(workspace, path, {})
            inside = {n: d for n, d in workspace.datasets().items() if d.source.name == path.name}
            chosen[companion.name] = _companion(companion, inside, typed, saved)
        elif wanted := (stored | typed).get(companion.name):
            for name in {*(wanted if companion.many else [wanted])} - workspace.datasets().keys():
                raise InputError(
                    f"The settings use “{name}”. Give its file with {flag(companion)}."
                )
    if model.of_one_series and isinstance(series := chosen.get("series"), str):
        workspace.turn(model, series)
        if given.settings and OTHER_SERIES not in saved:  # its one position is for this file
            stored |= {
                o.name: saved[o.name]
                for o in model.options
                if o.place == "view" and o.name in saved
            }
    stored |= typed | chosen
    if option.many and not stored.get(option.name) and companions:
        stored[option.name] = tuple(candidates(option, main))
    return workspace


def _current_names(chosen: Any, workspace: Workspace) -> Any:
    if isinstance(chosen, list | tuple):
        return tuple(dict.fromkeys(map(workspace.current_name, chosen)))
    return chosen and workspace.current_name(chosen)


def _companion(
    option: Data, datasets: dict[str, Dataset], typed: dict[str, Any], saved: dict[str, Any]
) -> str | tuple[str, ...] | None:
    """From a file of several series, one must be named unless the page can suggest it."""
    how, fitting = f"{flag(option)}-series", tuple(candidates(option, datasets))
    if not (typed.get(option.name) or saved.get(option.name)):
        if option.suggested and len(fitting) > 1:
            return None
        if option.many:
            return (str(_choose(replace(option, many=False), datasets, {}, {}, how)),)
    return _choose(option, datasets, typed, saved, how)


def _choose(
    option: Data,
    datasets: dict[str, Dataset],
    typed: dict[str, Any],
    saved: dict[str, Any],
    how: str,
) -> str | tuple[str, ...] | None:
    """A page may fall back to another series in plain sight. A batch run must not."""
    fitting = list(candidates(option, datasets))
    if not fitting:
        raise InputError(f"This needs {option.needs}, and the file has none. Try `read` on it.")
    wanted: Any = typed.get(option.name) or saved.get(option.name)
    if not option.many and len(fitting) == 1 and option.name not in typed:
        return fitting[0]
    offer = f"Choose with {how}: {listing([f'“{name}”' for name in fitting], 12)}."
    if not wanted and not option.many:
        raise InputError(f"There are {len(fitting):,} series. {offer}")
    by_spelling = {name.casefold(): name for name in fitting} | {name: name for name in fitting}
    found = []
    for name in (wanted or ()) if option.many else [wanted]:
        if name not in by_spelling and name.casefold() not in by_spelling:
            raise InputError(f"There is no series “{name}”. {offer}")
        found.append(by_spelling.get(name) or by_spelling[name.casefold()])
    return tuple(found) if option.many else found[0]


def _check_flags(request: Request, typed: dict[str, Any]) -> None:
    """A flag that cannot be honoured is an error, where a page would only set it aside."""
    if typed.get("group_by"):
        groups_by(typed["group_by"], request.values["series"])
    fitted = {option.name: option for option in request.options}
    for option in request.model.options:
        if option.name not in typed:
            continue
        if option.name in fitted:
            fitted[option.name].check(typed[option.name])
        elif option.when:
            other, value = option.when
            state = "not given" if value == {} else str(value).lower()
            raise InputError(f"{flag(option)} applies only when {other} is {state}.")
        else:
            raise InputError(f"{flag(option)} does not apply to this data. Leave it out.")


def _check_suggested(request: Request, files: dict[str, Path]) -> None:
    """A file that was given for a driver is never passed over for another's."""
    for option in request.options:
        if isinstance(option, Data) and option.suggested and option.name in files:
            found = request.values[option.name]
            if not found or found.source.name != files[option.name].name:
                raise InputError(
                    f"Name the series to take from {files[option.name].name} with "
                    f"{flag(option)}-series. `read` lists them."
                )


def _print(entry: Entry) -> None:
    analysis = entry.analysis
    write(analysis.answer)
    for caution in analysis.cautions:
        write(f"Caution: {caution}")
    for detail in analysis.details:
        write(detail)
    write("")
    for metric in (each for each in analysis.metrics if each.shown):
        detail = f" ({metric.detail})" if metric.detail else ""
        write(f"{metric.label}: {metric.text}{detail}")
    for block in analysis.main:
        if isinstance(block, Table):
            write("")
            write_table(block)
    write_apart([f"Note: {note}" for note in analysis.notes])


def _write_files(
    entry: Entry, front: Bulletin | None, workspace: Workspace, given: argparse.Namespace
) -> None:
    outputs = {}
    if front:
        is_word = given.bulletin.suffix.lower() == ".docx"
        outputs[given.bulletin] = bulletin_docx(front) if is_word else report_html([], front)
    if given.report:
        outputs[given.report] = report_html([entry])
    if given.tables and given.tables.suffix.lower() == ".xlsx":
        outputs[given.tables] = report_workbook([entry], for_programs=True)
    elif given.tables:
        tables = [*map(Table.for_programs, entry.tables()), entry.settings(), entry.sources()]
        outputs |= {given.tables / f"{slug(table.title)}.csv": table_csv(table) for table in tables}
    if given.json == _PRINTED:
        sys.stdout.write(entry_json(entry).decode())
    elif given.json:
        outputs[given.json] = entry_json(entry)
    if given.save_settings:
        outputs[given.save_settings] = workspace.saved().to_json()
    if given.save_project:
        outputs[given.save_project] = project_bytes(workspace)
    inputs = {path.resolve() for path in (*given.files, *given_values(given, "file").values())}
    if given.save_project in given.files and is_project_file(given.save_project):
        inputs.remove(given.save_project.resolve())
    for path in outputs:
        if path.resolve() in inputs:
            raise InputError(f"Writing {path} would overwrite your data. Choose another name.")
    replace_files(outputs)
