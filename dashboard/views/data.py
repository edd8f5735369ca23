"""Add files, see how they were read, and correct it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import streamlit as st

from dashboard.analyses.data import analysis as shown
from dashboard.analyses.data.options import OTHERS, SCALE, SERIES
from dashboard.presentation.blocks import Section
from dashboard.presentation.options import Choice
from dashboard.screen.blocks import show_blocks, show_notes
from dashboard.screen.controls import control
from dashboard.screen.getting import show_publishers, show_refresh
from dashboard.screen.making import show_making
from dashboard.screen.notices import show_undo
from dashboard.screen.page import heading, show_sections
from dashboard.screen.reading import (
    exclusion_control,
    preparation_controls,
    reading_controls,
    several,
    show_faults,
    show_questions,
    unit_control,
)
from dashboard.screen.session import workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.uploads import OPEN_FILE, paste_box, upload_box
from dashboard.screen.waiting import compute
from dashboard.series.provenance import about, signed_section
from dashboard.series.sources import Dataset, LoadedFile
from engine.data.reading.outline import Outline, outline
from engine.errors import InputError
from engine.phrases import listing

ADDRESS = "data"
state = st.session_state


def keep(name: str) -> Callable[[Any], None]:
    """Streamlit forgets a control's value when the page is left, so it is held apart."""
    return partial(state.__setitem__, name)


def open_file() -> LoadedFile:
    made = {name: file for name, file in workspace().made().items() if not file.error}
    files = workspace().files | made
    name = state[OPEN_FILE] if state.get(OPEN_FILE) in files else next(iter(files))
    labels = {
        each: f"Made: {each}"
        if each in made
        else f"Sample: {file.source.title}"
        if file.source.sample
        else each
        for each, file in files.items()
    }
    option = Choice("file", "File", "The settings below apply to this file.", choices=labels)
    control(option, name, "data-file", keep(OPEN_FILE))
    if name in workspace().uploads:
        remove = {"icon": ":material/delete:", "type": "tertiary", "args": (name,)}
        st.button("Remove this file", on_click=workspace().remove, **remove)  # type: ignore[arg-type]
    return files[name]


def outline_of(file: LoadedFile) -> Outline | None:
    with suppress(InputError):
        return compute(outline, file.source.content, **file.source.overrides)
    return None


def chosen_series(file: LoadedFile) -> list[Dataset]:
    """The file's series that the other pages have, then those to compare it with."""
    datasets = workspace().datasets()
    own = {name: dataset for name, dataset in datasets.items() if dataset.source is file.source}
    in_use = [stored.get("series") for stored in workspace().settings.values()]
    first = next(name for name in (state.get("data-series"), *in_use, *own) if name in own)
    offered = {name: name for name in own | datasets if name != first}
    others = [name for name in state.get("data-others", ()) if name in offered]

    def follow(name: str) -> None:
        state["data-series"] = name
        workspace().follow(workspace().datasets()[name])

    left, middle, right = st.columns([3, 4, 2])
    with left:
        control(SERIES, first, "data-series-control", follow, own)
    with middle:
        more = {"placeholder": "None", "max_selections": shown.MOST_SERIES - 1}
        several(OTHERS, others, "data-others-control", keep("data-others"), offered, **more)
    if others:
        with right:
            control(
                SCALE, state.get("data-scale", "rebased"), "data-scale-control", keep("data-scale")
            )
    return [datasets[name] for name in (first, *others)]


def show_reading(file: LoadedFile) -> None:
    source = file.source
    if file.error:
        say(f"{source.name} was not read. {file.error}", "warning", answer=True)
    else:
        name = source.title if source.sample and not source.recipe else source.name
        say(
            f"{name}: {file.summary}.",
            "info",
            True,
        )
    show_questions(file)
    if file.failures and not file.questions:
        unread = listing(list(file.failures), 3)
        has_range = source.choices.get("start") or source.choices.get("end")
        lost = "Left out" if has_range else "Could not make" if source.recipe else "Could not read"
        say(f"{lost} {unread}. The Contents tab says why.", "warning")
    for other in workspace().uploads.values():
        if other.error and other is not file:
            say(f"{other.source.name} was not read. Choose it under File to see why.", "warning")
    if source.download:
        st.caption(literal(f"Source: {source.credit}."))
    if source.sample:
        st.caption(literal(f"Sample data: {source.sample.credit}."))


def show_series(file: LoadedFile, layout: Outline | None) -> None:
    chosen = chosen_series(file)
    with st.sidebar:
        unit_control(chosen[0])
    scale = state.get("data-scale", "rebased")
    of_series = [
        Section("Prices", lambda: shown.price_chart(chosen, scale) + shown.returns_chart(chosen)),
        Section("Statistics", lambda: shown.statistics(chosen, compute)),
        Section("Quality", lambda: shown.quality(chosen)),
    ]
    of_file = [
        Section("Contents", lambda: shown.contents(file)),
        Section("Preview", lambda: [shown.preview(layout)] if layout else []),
    ]

    def controls(section: Section) -> None:
        for dataset in chosen if section.title == "Quality" else ():
            exclusion_control(dataset)

    with st.container():
        show_faults(file, chosen)
        show_notes(shown.series_notes(file, chosen), is_open=True)
    lines = about(chosen), about(file.datasets)
    sections = [signed_section(each, lines[0]) for each in of_series]
    sections += [signed_section(each, lines[1]) for each in of_file]
    show_sections(sections, chosen[0].name if len(chosen) == 1 else "", "data-tabs", controls)


def show() -> None:
    heading("Data", "Add price files as you downloaded them, and check how they were read")
    uploading, pasting = st.columns([4, 1], vertical_alignment="center")
    with uploading:
        upload_box("Add price files")
    with pasting, st.popover("Or paste cells", icon=":material/content_paste:", width="stretch"):
        paste_box()

    with explained():
        with st.container():
            show_publishers()
            show_making()
            show_refresh()
            show_undo()
        with st.sidebar:
            file = open_file()
        with st.container(), st.spinner("Working…"):
            layout = outline_of(file)
        with st.sidebar:
            if not file.source.recipe:
                preparation_controls(file)
                reading_controls(file, layout)
        with st.container():
            show_reading(file)
        if file.datasets:
            show_series(file, layout)
        elif layout:
            show_blocks([shown.preview(layout)])


def page() -> st.Page:
    about = "Add price files, and see how they were read."
    return st.Page(show, title="Data", url_path=ADDRESS, help=about)
