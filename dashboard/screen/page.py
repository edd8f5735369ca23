"""The page that every model shares: settings, the answer, figures, the main chart, then tabs."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.analyses.contract import OTHER_SERIES, Data, Model
from dashboard.export import spans
from dashboard.export.markup import STYLE, answer_box, callout
from dashboard.presentation.blocks import Analysis, Section, slug
from dashboard.presentation.options import Option
from dashboard.report.brief import brief
from dashboard.report.word_file import bulletin_docx
from dashboard.screen.address import read_address, write_address
from dashboard.screen.blocks import download, show_blocks, show_metrics, show_notes
from dashboard.screen.controls import control
from dashboard.screen.notices import show_notices
from dashboard.screen.reading import show_questions, unit_control
from dashboard.screen.session import cookie_script, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.waiting import SECONDS_BEFORE_BAR, compute, computing
from dashboard.series.sources import Dataset
from dashboard.workspace.request import Request, prepare

_PAGE_STYLE, *_SCRIPTS = (
    Path(__file__).with_name(name).read_text(encoding="utf-8")
    for name in ("page.css", "images.js", "navigation.js", "downloads.js")
)
_SECONDS_BEFORE_FIRST_LOOK = 0.08
_IN_FULL = "in-full"
_WORKING = "Working… A model's first run on a computer takes longer."


def heading(title: str, subtitle: str) -> None:
    """Every page starts with this."""
    with st.container(gap=None):
        st.html(f"<style>{STYLE}{spans.STYLE}{_PAGE_STYLE}</style>")
        st.html(f"<script>{''.join(_SCRIPTS)}</script>", unsafe_allow_javascript=True)
        st.html(f"<script>{cookie_script()}</script>", unsafe_allow_javascript=True)
        st.title(title, anchor=False)
        st.caption(literal(subtitle))
    with st.container():
        show_notices()


def is_waiting_for_an_answer() -> bool:
    """Where no upload could be read, show the reader's questions, and no sample's answer."""
    uploads = workspace().uploads
    if not uploads or not all(file.error for file in uploads.values()):
        return False
    for name, file in uploads.items():
        say(f"{name} was not read. {file.error}", "warning")
        show_questions(file)
        remove = partial(workspace().remove, name)
        st.button("Remove this file", f"unread-{name}", on_click=remove, icon=":material/delete:")
    st.caption("The Data page shows the file's cells, and has more ways to read it.")
    return True


def show_page(
    model: Model,
    editor: Callable[[Request], None] | None = None,
    intro: Callable[[], None] | None = None,
    show_main: Callable[[Analysis], None] | None = None,
) -> None:
    """`editor` draws the settings placed in the "view", under the figures.

    It is drawn even when the analysis fails, since it may hold the way out.
    """
    heading(model.title, f"{model.question} · {model.method}")
    if intro:
        with st.container():
            intro()
    if is_waiting_for_an_answer():
        return
    stored = workspace().stored(model.command)
    faults = read_address(model, stored)
    # Each part has a fixed slot, so that a progress bar or a warning does not remount the rest.
    warnings, top, editing, body = (st.container() for _ in range(4))
    with top, explained():
        with st.spinner("Working…"):
            request = prepare(model, stored, workspace(), compute)
        _sidebar(request, with_unit=editor is None)
        write_address(model, stored)
        with warnings:
            for fault in (*faults, *request.notes):
                say(fault, "warning")
            _say_if_stayed(request)
        if editor:
            with editing, explained():
                editor(request)
        # The old answer keeps its room until the new one comes, so that the page holds still.
        with st.container(key="answer"):
            meanwhile, answer = (cache(st.container().empty) for _ in range(2))
        with st.container():
            try:
                analysis = _analysed(request, meanwhile)
                answer().html(answer_box(analysis))
            except Exception:
                answer().empty()
                meanwhile().empty()
                raise
            meanwhile().empty()
            show_metrics(analysis.metrics)
        with body:
            _show_body(request, analysis, answer(), show_main)


def _analysed(request: Request, meanwhile: Callable[[], Any]) -> Analysis:
    """Runs the analysis. If it is slow, a first finding covers the old answer meanwhile."""
    start = time.monotonic()
    with st.spinner(_WORKING):
        finding = request.first_look(compute)
        box = callout(finding or "Working…", "info", answer=bool(finding))
        due = start + (_SECONDS_BEFORE_FIRST_LOOK if finding else SECONDS_BEFORE_BAR)
        cover = f'<div class="meanwhile">{box}</div>'
        with computing(lambda: meanwhile().html(cover), due) as shared:
            return request.analyse(
                shared, briefly=st.session_state.get(_IN_FULL) != _asked(request)
            )


def _asked(request: Request) -> str:
    """The sidebar's settings as text. A request for all years holds only until they change."""
    stored = workspace().stored(request.model.command)
    sidebar = (option.name for option in request.options if option.section is None)
    return repr([request.model.command, *(stored.get(name) for name in sidebar)])


def page_of(model: Model, show: Callable[[], None] | None = None) -> st.Page:
    """Its entry in the navigation, which is also the target of a link to it."""
    show = show or (lambda: show_page(model))
    return st.Page(show, title=model.title, url_path=model.address, help=model.question)


def store(model: Model, name: str, value: Any) -> None:
    """Keep a setting that the user changed."""
    datasets = workspace().datasets()
    if name == "series" and isinstance(value, str) and value in datasets:
        workspace().follow(datasets[value])
        workspace().turn(model, value)
    workspace().stored(model.command)[name] = value
    _forget_twin(model.option(name))


def _forget_twin(option: Option | None) -> None:
    if option and option.twin:
        page, name = option.twin
        workspace().stored(page).pop(name, None)


def show_sections(
    sections: Sequence[Section],
    subject: str,
    key: str,
    controls: Callable[[Section], None] = lambda section: None,
) -> None:
    """Only the open tab is computed."""
    titles = [section.title for section in sections]
    for section, tab in zip(sections, st.tabs(titles, key=key, on_change="rerun"), strict=True):
        if tab.open:
            with tab, explained():
                controls(section)
                with st.container(), st.spinner("Working…"):
                    blocks = section.build()
                show_blocks(blocks, subject)


def _show_body(
    request: Request, analysis: Analysis, answer: Any, show_main: Callable[[Analysis], None] | None
) -> None:
    def ask_for_all_years(asked: str = _asked(request)) -> None:
        st.session_state[_IN_FULL] = asked

    with st.container():
        _credit(request, analysis)
        handing_in = st.container() if analysis.brief else None
        if show_main:
            show_main(analysis)
        else:
            show_blocks(analysis.main, analysis.subject, ask_for_all_years)
        if analysis.in_full:
            st.button("Work out all years", "all-years", on_click=ask_for_all_years)
    with st.container():
        show_notes(analysis.notes)
        if analysis.follow_up:
            with explained(), st.spinner("Checking the answer against the past…"):
                full = replace(analysis, details=analysis.all_details())
                with answer:
                    st.html(answer_box(full))
    if handing_in:
        with handing_in, explained():
            word = partial(bulletin_docx, brief(request, analysis))
            name = f"{request.model.command}-{slug(analysis.subject)}.docx"
            download("This answer as a report (Word)", name, word, icon=":material/download:")

    def tab_controls(section: Section) -> None:
        if options := [option for option in request.options if option.section == section.title]:
            for column, option in zip(st.columns(max(len(options), 3)), options, strict=False):
                with column:
                    show_controls(request, [option])

    if analysis.sections:
        show_sections(
            analysis.sections, analysis.subject, f"{request.model.command}-tabs", tab_controls
        )
    with st.expander("The method and its limits"):
        for paragraph in analysis.method:
            say(paragraph)


def _say_if_stayed(request: Request) -> None:
    option, own = request.model.option("series"), request.values.get("series")
    wanted = workspace().datasets().get(workspace().followed)
    if not (isinstance(own, Dataset) and isinstance(option, Data) and option in request.options):
        return
    if wanted and wanted is not own and option.accepts(wanted) and not option.suits(wanted):
        say(f"{wanted.name} is {option.unsuited}, so this page shows {own.name}.", "info")


def _credit(request: Request, analysis: Analysis) -> None:
    shown = [request.loaded.datasets[name] for name in analysis.covers] or request.datasets()
    samples = [dataset.source.sample for dataset in shown]
    credits = dict.fromkeys(
        sample.credit if sample.role == "price" else f"{sample.title}, from the {sample.credit}"
        for sample in samples
        if sample
    )
    if credits:
        st.caption(literal(f"Sample data: {'; '.join(credits)}."))


def _sidebar(request: Request, with_unit: bool) -> None:
    options = [option for option in request.options if option.section is None]
    with st.sidebar:
        with st.container():  # a fixed slot, so that Advanced stays open as these come and go
            show_controls(request, (option for option in options if option.place == "main"))
        if advanced := [option for option in options if option.place == "advanced"]:
            with st.expander("Advanced"):
                show_controls(request, advanced)
                series = request.values[request.model.main_data(request.values).name]
                if with_unit and isinstance(series, Dataset):
                    unit_control(series)
        st.button(
            "Reset settings",
            icon=":material/restart_alt:",
            type="tertiary",
            on_click=_reset,
            args=(request.model,),
        )


def show_controls(request: Request, options: Iterable[Option]) -> None:
    model, datasets = request.model, workspace().datasets()
    for option in options:
        value = request.values[option.name]
        if isinstance(option, Data) and option.many:
            wanted = workspace().stored(model.command).get(option.name) or ()
            value = [dataset.name for dataset in value if dataset.name in wanted]
        elif isinstance(option, Data) and option.suggested:
            is_chosen = value and workspace().stored(model.command).get(option.name) == value.name
            value = value.name if is_chosen else None
        elif isinstance(option, Data):
            value = value and value.name

        def change(new: Any, name: str = option.name) -> None:
            store(model, name, new)

        control(option, value, f"{model.command}-{option.name}", change, datasets)


def _reset(model: Model) -> None:
    """What was entered on the page itself, such as a position, is work and not a setting."""
    stored = workspace().stored(model.command)
    entered = {option.name for option in model.options if option.place == "view"}
    for name in stored.keys() - {"series", OTHER_SERIES, *entered}:
        del stored[name]
    for option in model.options:
        _forget_twin(option)
