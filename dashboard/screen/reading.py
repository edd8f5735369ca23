"""The controls for how one file is read and prepared, and the reader's questions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from dashboard.analyses.data.analysis import faults_of, finding_label
from dashboard.presentation.options import Choice, Day, Option
from dashboard.screen.controls import control
from dashboard.screen.session import workspace
from dashboard.screen.text import literal, say
from dashboard.series import file_options
from dashboard.series.sources import Dataset, LoadedFile
from engine.data.cells.container import members
from engine.data.reading.outline import Outline

_OPTIONS = {option.name: option for option in file_options.OPTIONS}
_MOST_BUTTONS = 6
# Choices that name things in one sheet, and mean nothing in another.
_BY_SHEET = ("header_row", "date_column", "columns", "where")


def choose(file_name: str, name: str, value: Any) -> None:
    """Read the file again with one choice changed."""
    choices = dict(workspace().files[file_name].source.choices)
    for dropped in (name, *{"sheet": _BY_SHEET, "member": ("sheet", *_BY_SHEET)}.get(name, ())):
        choices.pop(dropped, None)
    option = _OPTIONS[name]
    if option.check(value) != option.default:
        choices[name] = option.check(value)
    workspace().reread(file_name, choices)


def preparation_controls(file: LoadedFile) -> None:
    is_curve = any(dataset.curve is not None for dataset in file.datasets)
    for name in ("start", "end"):
        _show(file, _OPTIONS[name])
    if not is_curve:
        _show(file, _OPTIONS["reduce_to"])
    if file.source.choices.get("reduce_to") and not is_curve:
        _show(file, _OPTIONS["reduce_by"])
    _show(file, _OPTIONS["repair"])
    if not is_curve:
        _show(file, _OPTIONS["without_rolls"])


def unit_control(dataset: Dataset) -> None:
    """The unit is kept with the file, so every page has it. A made series takes its parts'."""
    if dataset.source.recipe:
        return
    file_name, name_in_file = dataset.source.name, dataset.name_in_file

    def state_unit(unit: str | None) -> None:
        file = workspace().files[file_name]
        if len(file.datasets) == 1:
            choose(file_name, "unit", unit)
            return
        units = {**file.source.choices.get("series_units", {}), name_in_file: unit}
        choose(file_name, "series_units", {name: each for name, each in units.items() if each})

    control(_OPTIONS["unit"], dataset.unit or None, "unit-of-the-price", state_unit)


def reading_controls(file: LoadedFile, outline: Outline | None) -> None:
    name, choices = file.source.name, file.source.choices
    with st.expander("How to read the file", expanded=file.error is not None):
        if inside := members(file.source.content):
            _show(file, _one_of(file, "member", tuple(inside), ""))
        if outline and len(outline.sheets) > 1:
            _show(file, _one_of(file, "sheet", outline.sheets, outline.sheet))
        header = {"automatic": outline.header_row} if outline else {}
        _show(file, replace(_OPTIONS["header_row"], **header))  # type: ignore[arg-type]
        if outline:
            _show(file, _one_of(file, "date_column", outline.date_columns, outline.date_column))
        for option in ("date_order", "decimal"):
            _show(file, _OPTIONS[option])
        several(
            _OPTIONS["columns"],
            choices.get("columns", ()),
            f"file-{name}-columns",
            partial(choose, name, "columns"),
            {column: column for column in outline.columns} if outline else {},
            placeholder="All with prices",
        )
        _filters(file, outline.labels if outline else {})
        for option in ("values", "use_as", "conflicts", "separator", "encoding", "time_zone"):
            _show(file, _OPTIONS[option])
        if file.error or "dated_from" in choices:
            _show(file, _OPTIONS["dated_from"])
    if file.assumed_expiries or any(option.name in choices for option in file_options.EXPIRY):
        with st.expander("Expiry rule", expanded=True):
            for each in file_options.EXPIRY:
                _show(file, each)
    if choices:
        st.button(
            "Reset this file",
            icon=":material/restart_alt:",
            type="tertiary",
            on_click=_reset,
            args=(name,),
        )


def _reset(file_name: str) -> None:
    workspace().reread(file_name, {})


def show_questions(file: LoadedFile) -> None:
    """Each with a button for every answer. Long lists are left to the sidebar's controls."""
    for question in file.questions:
        if question is not file.error:
            say(f"Some series were not read. {question}", "warning")
        option = _OPTIONS[question.override]
        if len(question.choices) > _MOST_BUTTONS:
            continue
        with st.container(horizontal=True):
            for i, choice in enumerate(question.choices):
                value = (choice,) if isinstance(option, file_options.Texts) else choice
                if isinstance(option, file_options.Filters):
                    value = {**file.source.choices.get(option.name, {}), **choice}
                st.button(
                    literal(option.describe(value)),
                    key=f"answer-{file.source.name}-{option.name}-{i}",
                    on_click=choose,
                    args=(file.source.name, option.name, value),
                )


def show_faults(file: LoadedFile, chosen: Sequence[Dataset]) -> None:
    """What the models will say of these series, with the way out where it is one click."""
    for dataset in chosen:
        cautions, coarser = faults_of(dataset)
        for caution in cautions:
            say(f"Caution for {dataset.name}. {caution}", "warning")
        if coarser and dataset.source is file.source and not file.source.recipe:
            args = (file.source.name, "reduce_to", coarser)
            st.button(
                f"Make it all {coarser}", f"reduce-{dataset.name}", on_click=choose, args=args
            )


def exclusion_control(dataset: Dataset) -> None:
    """What is excluded is no longer a finding, so it stays on offer by its dates."""
    name, prefix = dataset.source.name, f"{dataset.name_in_file}: "
    entries = dataset.source.choices.get("exclude", ())
    own = [entry for entry in entries if entry.startswith(prefix) or ": " not in entry]
    offered = {entry: _dates_of(entry.removeprefix(prefix)) for entry in own}
    offered |= {
        one.exclusion(dataset.name_in_file): finding_label(one)
        for one in dataset.findings
        if one.suspect
    }
    if offered and not dataset.source.recipe:
        option = replace(
            _OPTIONS["exclude"],
            label=f"Exclude from {dataset.name}",
            help="Every page then leaves these dates out, and says so.",
        )
        others = [entry for entry in entries if entry not in own]
        several(
            option,
            own,
            f"file-{name}-exclude-{dataset.name}",
            lambda new: choose(name, "exclude", [*others, *new]),
            offered,
            placeholder="Nothing excluded",
        )


def _dates_of(span: str) -> str:
    return " to ".join(dict.fromkeys(span.split("..")))


def _show(file: LoadedFile, option: Option) -> None:
    name = file.source.name
    if isinstance(option, Day):
        option = replace(option, first=date(1800, 1, 1), last=date(2100, 1, 1))
    value = file.source.choices.get(option.name, option.default)
    control(option, value, f"file-{name}-{option.name}", partial(choose, name, option.name))


def _one_of(file: LoadedFile, name: str, offered: Sequence[str], found: str) -> Choice:
    option, current = _OPTIONS[name], file.source.choices.get(name)
    automatic = f"Automatic ({found})" if found and current is None else "Automatic"
    choices = {None: automatic} | {one: one for one in (*offered, current) if one}
    return Choice(name, option.label, option.help, choices=choices)


def _filters(file: LoadedFile, labels: dict[str, list[str]]) -> None:
    name, where = file.source.name, dict(file.source.choices.get("where", {}))
    for column in {**labels, **where}:

        def change(value: str | None, column: str = column) -> None:
            others = {other: wanted for other, wanted in where.items() if other != column}
            choose(name, "where", others if value is None else others | {column: value})

        values = [*labels.get(column, ()), *filter(None, [where.get(column)])]
        choices = {None: "(all)"} | {value: value for value in values}
        about = f"Keep only the rows with one value under {column}."
        option = Choice("where", f"Filter: {column}", about, choices=choices)
        control(option, where.get(column), f"file-{name}-where-{column}", change)


def several(
    option: Option,
    chosen: Sequence[str],
    key: str,
    change: Callable[[list[str]], None],
    offered: dict[str, str],
    **more: Any,
) -> None:
    """A control for a list of texts, each shown by its label in `offered`."""
    offered = {one: one for one in chosen if one not in offered} | offered
    by_label = {label: value for value, label in offered.items()}
    st.session_state[key] = [offered[one] for one in chosen]
    st.multiselect(
        literal(option.label),
        list(by_label),
        key=key,
        help=literal(option.help),
        on_change=lambda: change([by_label[one] for one in st.session_state[key]]),
        select_all=False,
        wrap=True,
        **more,
    )
