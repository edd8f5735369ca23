"""The Report page: the bulletin and the full analyses as files, and the saved work."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

import streamlit as st

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.analyses.watchlist.page import MODEL as WATCHLIST
from dashboard.analyses.watchlist.scope import Scope
from dashboard.export.markup import answer_box
from dashboard.presentation.options import Choice
from dashboard.report import bulletin_html
from dashboard.report.appendix import Entry, complete_or_explain, planned
from dashboard.report.bulletin import bulletin, watchlist_scope
from dashboard.report.data_files import report_workbook
from dashboard.report.document import Bulletin
from dashboard.report.html_file import report_html
from dashboard.report.word_file import bulletin_docx
from dashboard.screen.blocks import download
from dashboard.screen.controls import control
from dashboard.screen.page import heading, is_waiting_for_an_answer, show_controls, store
from dashboard.screen.saving import show_saving
from dashboard.screen.session import desk, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.waiting import compute
from dashboard.workspace.request import Request, prepare
from engine.errors import InputError
from engine.phrases import count

_MOST_ANALYSES = 100
_ANALYSES = {model.key for model in MODELS.values()}
_MAIN = ("title", "language", "commentary")
_BUILT = "built-report"
_ICON = ":material/download:"
_PAPER = "border:1px solid #d5dae1;border-radius:6px;background:#fff;padding:1.2rem"


@dataclass(frozen=True)
class Built:
    """Kept with the browser's work, and offered for as long as that work is as it `was`."""

    entries: list[Entry]
    when: datetime
    was: object


def state_of_work() -> object:
    """All that the analyses rest on: the files, and every setting but the bulletin's wording."""
    saved = workspace().saved()
    own = {n: v for n, v in saved.pages.get(REPORT.command, {}).items() if n not in _MAIN}
    settings = replace(saved, pages={**saved.pages, REPORT.command: own})
    return [file.source.digest for file in workspace().uploads.values()], settings.to_json()


def build(report: Request) -> Built:
    with st.spinner("Working…"):
        requests = list(planned(report, workspace(), compute))
    if not requests:
        raise InputError("Turn on at least one analysis that suits the series chosen.")
    _require_few(len(requests))
    bar, entries = st.empty(), []
    for done, request in enumerate(requests):
        step = f"{request.model.title} ({done + 1} of {len(requests)})"
        bar.progress(done / len(requests), literal(step))
        entries.append(complete_or_explain(request, compute, report.values["detail"] == "full"))
    bar.empty()
    return Built(entries, datetime.now(), state_of_work())


def _require_few(analyses: int) -> None:
    if analyses > _MOST_ANALYSES:
        many = count(analyses, "analysis", "analyses")
        raise InputError(f"That makes {many}, and a report holds {_MOST_ANALYSES}. Choose fewer.")


def show_scope(scope: Scope) -> None:
    """Which country and which filters the bulletin is about. They are the Watchlist's."""
    if len(scope.parts) > 1 and scope.countries:
        about = "It is the Watchlist's choice too."
        option = Choice("country", "Country or file", about, choices={n: n for n in scope.parts})
        part = scope.chosen or scope.countries[0]
        control(option, part.name, "report-country", partial(store, WATCHLIST, "country"))
    if scope.filters:
        whole = " The country's own figures stay whole." if scope.focus else ""
        say(
            f"The Watchlist's filters apply to the lists of series: {scope.filters}.{whole}", "info"
        )
        st.button("Clear the filters", on_click=clear_filters)


def clear_filters() -> None:
    for name in ("search", "labels"):
        workspace().stored(WATCHLIST.command).pop(name, None)


def show_bulletin(report: Request) -> Bulletin:
    """It is written anew on each run, so it is never of an earlier file or setting."""
    show_scope(watchlist_scope(workspace(), compute))
    _require_few(len(report.values["series"]))
    with st.spinner("Working…"):
        front = bulletin(report, workspace(), compute)
    with st.container(horizontal=True):
        word = partial(bulletin_docx, front)
        download("Bulletin (Word)", "bulletin.docx", word, icon=_ICON, type="primary")
        download("Bulletin (HTML)", "bulletin.html", partial(report_html, [], front), icon=_ICON)
    st.caption("Both open offline. For a PDF, print either one.")
    return front


def show_analyses(report: Request, front: Bulletin | None) -> None:
    with st.grid(2):
        show_controls(report, [each for each in report.options if each.name in _ANALYSES])
    show_controls(report, [each for each in report.options if each.name == "detail"])
    st.caption("Each answer uses the settings on its own page.")
    if st.button("Build the report", type="secondary" if front else "primary"):
        desk().extras[_BUILT] = build(report)
    built = desk().extras.get(_BUILT)
    if built is None or built.was != state_of_work():
        desk().extras.pop(_BUILT, None)
        return
    with st.container(horizontal=True):
        html, tables = (
            partial(report_html, built.entries, front),
            partial(report_workbook, built.entries),
        )
        download("Report (HTML)", "commodity-risk.html", html, icon=_ICON)
        download("Tables (Excel)", "commodity-risk.xlsx", tables, icon=_ICON)
    st.caption(f"Built at {built.when:%H:%M}. It opens offline. For a PDF, print it.")
    for entry in built.entries:
        st.markdown(f"**{literal(entry.title)}**")
        st.html(answer_box(entry.analysis, large=False))


def show() -> None:
    heading(REPORT.title, REPORT.method)
    making, saving = st.columns([3, 2], gap="large")
    front = None
    with saving, explained():
        show_saving()
    with making, explained():
        st.subheader("Make a report", anchor=False)
        if is_waiting_for_an_answer():
            return
        report = prepare(REPORT, workspace().stored(REPORT.command), workspace(), compute)
        for note in report.notes:
            say(note, "warning")
        general = [o for o in report.options if o.name not in (*_ANALYSES, "detail")]
        show_controls(report, [each for each in general if each.name in _MAIN])
        with st.container(), explained():
            front = show_bulletin(report) if report.values["bulletin"] else None
        with st.expander("More choices", expanded=not report.values["bulletin"], key="more"):
            show_controls(report, [each for each in general if each.name not in _MAIN])
        if report.values["appendix"] or not report.values["bulletin"]:
            show_analyses(report, front)
    if front:
        with explained():
            markup = bulletin_html.bulletin_markup(front, "h2")
            st.html(f'<style>{bulletin_html.STYLE}</style><div style="{_PAPER}">{markup}</div>')


def page() -> st.Page:
    about = "Make a bulletin or a report, and save your work."
    return st.Page(show, title=REPORT.title, url_path=REPORT.address, help=about)
