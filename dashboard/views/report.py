"""The Report page: one file with the chosen analyses, and the saved settings."""

from dataclasses import dataclass
from datetime import datetime

import streamlit as st

from dashboard.analyses.catalog import MODELS, REPORT
from dashboard.export.markup import answer_box
from dashboard.report.appendix import Entry, complete_or_explain, planned
from dashboard.report.bulletin import Bulletin, bulletin
from dashboard.report.data_files import report_workbook
from dashboard.report.html_file import report_html
from dashboard.screen.blocks import download
from dashboard.screen.page import heading, show_controls
from dashboard.screen.saving import show_saving
from dashboard.screen.session import desk, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.screen.waiting import compute
from dashboard.workspace.request import Request, prepare
from engine.errors import InputError
from engine.phrases import count

_MOST_ANALYSES = 100
_ANALYSES = {model.key for model in MODELS.values()}
_BUILT = "built-report"


def build(requests: list[Request], full: bool) -> list[Entry]:
    bar, entries = st.empty(), []
    for done, request in enumerate(requests):
        step = f"{request.model.title} ({done + 1} of {len(requests)})"
        bar.progress(done / len(requests), literal(step))
        entries.append(complete_or_explain(request, compute, full))
    bar.empty()
    return entries


@dataclass(frozen=True)
class Built:
    """Kept with the browser's work, so that it is still there after a look at another page."""

    front: Bulletin | None
    entries: list[Entry]
    when: datetime


def build_report(report: Request, has_analyses: bool) -> Built:
    with st.spinner("Working…"):
        requests = list(planned(report, workspace(), compute)) if has_analyses else []
        size = len(requests) + len(report.values["series"])
        if has_analyses and not requests:
            raise InputError("Turn on at least one analysis that suits the series chosen.")
        if size > _MOST_ANALYSES:
            many = count(size, "analysis", "analyses")
            raise InputError(
                f"That makes {many}, and a report holds {_MOST_ANALYSES}. Choose fewer."
            )
        front = bulletin(report, workspace(), compute) if report.values["bulletin"] else None
    return Built(front, build(requests, report.values["detail"] == "full"), datetime.now())


def offer(built: Built) -> None:
    front, entries, icon = built.front, built.entries, ":material/download:"
    with st.container(horizontal=True):
        download(
            "Report (HTML)", "commodity-risk.html", lambda: report_html(entries, front), icon=icon
        )
        if entries:
            download(
                "Tables (Excel)", "commodity-risk.xlsx", lambda: report_workbook(entries), icon=icon
            )
    st.caption(
        f"Built at {built.when:%H:%M}; build it again after a change. It opens offline. For a PDF, "
        "open it in your browser and print it."
    )
    parts = [*(front.parts if front else ()), *((each.title, each.analysis) for each in entries)]
    for title, analysis in parts:
        st.markdown(f"**{literal(title)}**")
        st.html(answer_box(analysis, large=False))


def show() -> None:
    heading(REPORT.title, REPORT.method)
    making, saving = st.columns([3, 2], gap="large")
    with saving, explained():
        show_saving()
    with making, explained():
        st.subheader("Make a report", anchor=False)
        report = prepare(REPORT, workspace().stored(REPORT.command), workspace(), compute)
        for note in report.notes:
            say(note, "warning")
        analyses = [each for each in report.options if each.name in _ANALYSES]
        *general, detail = (each for each in report.options if each not in analyses)
        show_controls(report, general)
        if has_analyses := report.values["appendix"] or not report.values["bulletin"]:
            with st.grid(2):
                show_controls(report, analyses)
            show_controls(report, [detail])
        st.caption("Each answer uses the settings on its own page.")
        if st.button("Build the report", type="primary"):
            desk().extras.pop(_BUILT, None)
            desk().extras[_BUILT] = build_report(report, has_analyses)
        if _BUILT in desk().extras:
            offer(desk().extras[_BUILT])


def page() -> st.Page:
    about = "Make a report, and save your settings."
    return st.Page(show, title=REPORT.title, url_path=REPORT.address, help=about)
