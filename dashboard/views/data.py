"""Add files, see how they were read, and correct it."""

from contextlib import suppress

import streamlit as st

from dashboard.options.kinds import Choice, Data
from dashboard.presentation import data as shown
from dashboard.presentation.blocks import Section
from dashboard.screen.blocks import show_blocks, show_notes
from dashboard.screen.controls import control
from dashboard.screen.page import heading, show_sections
from dashboard.screen.reading import (
    exclusion_control,
    preparation_controls,
    reading_controls,
    show_questions,
)
from dashboard.screen.session import compute, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import OPEN_FILE, paste_box, upload_box
from dashboard.sources import Dataset, LoadedFile
from engine.data.outline import Outline, outline
from engine.errors import InputError

SERIES = Data(
    "series",
    "Series",
    "The first is the one that the other pages analyse. Add others, from any file, to compare.",
    accepts=lambda dataset: True,
    needs="a series",
    many=True,
)
SCALE = Choice("scale", "Scale", "How several series share the chart.", choices=shown.SCALES)
state = st.session_state


def open_file() -> LoadedFile:
    files = workspace().files
    name = state[OPEN_FILE] if state.get(OPEN_FILE) in files else next(iter(files))
    labels = {
        each: f"Sample: {file.source.title}" if file.source.sample else each
        for each, file in files.items()
    }
    option = Choice("file", "File", "The settings below apply to this file.", choices=labels)
    control(option, name, "data-file", lambda new: state.update({OPEN_FILE: new}))
    if files[name].source.sample is None:
        remove = {"icon": ":material/delete:", "type": "tertiary", "args": (name,)}
        st.button("Remove this file", on_click=workspace().remove, **remove)  # type: ignore[arg-type]
    return files[name]


def outline_of(file: LoadedFile) -> Outline | None:
    with suppress(InputError):
        return compute(outline, file.source.content, **file.source.overrides)
    return None


def chosen_series(file: LoadedFile) -> list[Dataset]:
    """Kept for each file. At first it is the file's series that another page has, or its first."""
    datasets = workspace().datasets()
    own = [name for name, dataset in datasets.items() if dataset.source is file.source]
    in_use = [stored.get("series") for stored in workspace().settings.values()]
    by_file = state.setdefault("data-series", {})
    names = [name for name in by_file.get(file.source.name, ()) if name in datasets]
    names = names or [next((name for name in own if name in in_use), own[0])]

    def change(new: tuple[str, ...]) -> None:
        by_file[file.source.name] = new[-shown.MOST_SERIES :]
        if new:
            workspace().follow(datasets[by_file[file.source.name][0]])

    picker, scale = st.columns([3, 1])
    with picker:
        control(
            SERIES, names, "data-picker", change, {name: datasets[name] for name in own} | datasets
        )
    if len(names) > 1:
        with scale:
            value = state.setdefault("data-scale", "rebased")
            control(
                SCALE, value, "data-scale-control", lambda new: state.update({"data-scale": new})
            )
    return [datasets[name] for name in names]


def show_series(file: LoadedFile, layout: Outline | None) -> None:
    chosen = chosen_series(file)
    scale = state.get("data-scale", "rebased")
    sections = [
        Section("Prices", lambda: shown.price_chart(chosen, scale) + shown.returns_chart(chosen)),
        Section("Statistics", lambda: shown.statistics(chosen, compute)),
        Section("Quality", lambda: shown.quality(chosen)),
        Section("Contents", lambda: shown.contents(file)),
        Section("Preview", lambda: [shown.preview(layout)] if layout else []),
    ]

    def controls(section: Section) -> None:
        for dataset in chosen if section.title == "Quality" else ():
            exclusion_control(dataset)

    with st.container():
        show_notes(shown.series_notes(file, chosen))
    show_sections(sections, chosen[0].name if len(chosen) == 1 else "", "data-tabs", controls)


heading("Data", "Add price files as you downloaded them, and check how they were read")
upload_box("Add price files")
with st.expander("Or paste from a spreadsheet"):
    paste_box()

with explained():
    with st.sidebar:
        file = open_file()
    with st.container(), st.spinner("Working…"):
        layout = outline_of(file)
    with st.sidebar:
        preparation_controls(file)
        reading_controls(file, layout)
    with st.container():
        if file.error:
            say(f"{file.source.name} was not read. {file.error}", "warning", answer=True)
        else:
            title = file.source.title if file.source.sample else file.source.name
            say(f"{title}: {file.summary}.", "info", answer=True)
        show_questions(file)
        for other in workspace().uploads.values():
            if other.error and other is not file:
                say(
                    f"{other.source.name} was not read. Choose it under File to see why.", "warning"
                )
        if file.source.sample:
            st.caption(literal(f"Sample data: {file.source.sample.credit}."))
    if file.datasets:
        show_series(file, layout)
    elif layout:
        show_blocks([shown.preview(layout)])
