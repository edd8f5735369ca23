"""The Report page: one file with the chosen analyses, and the saved settings."""

import streamlit as st

from dashboard.analyses.catalog import REPORT
from dashboard.analyses.report.analysis import Entry, complete_or_explain, planned
from dashboard.export.markup import answer_box
from dashboard.export.report_data import report_workbook
from dashboard.export.report_html import report_html
from dashboard.screen.blocks import download
from dashboard.screen.page import heading, show_controls
from dashboard.screen.saving import show_saved_settings
from dashboard.screen.session import compute, workspace
from dashboard.screen.text import explained, literal, say
from dashboard.workspace.request import Request, prepare
from engine.phrases import count

_MOST_ANALYSES = 100


def build(requests: list[Request], full: bool) -> list[Entry]:
    bar, entries = st.empty(), []
    for done, request in enumerate(requests):
        step = f"{request.model.title} ({done + 1} of {len(requests)})"
        bar.progress(done / len(requests), literal(step))
        entries.append(complete_or_explain(request, compute, full))
    bar.empty()
    return entries


def offer(entries: list[Entry]) -> None:
    with st.container(horizontal=True):
        icon = ":material/download:"
        download("Report (HTML)", "commodity-risk.html", lambda: report_html(entries), icon=icon)
        download(
            "Tables (Excel)", "commodity-risk.xlsx", lambda: report_workbook(entries), icon=icon
        )
    st.caption("The report opens offline. For a PDF, open it in your browser and print it.")
    for entry in entries:
        st.markdown(f"**{literal(entry.title)}**")
        st.html(answer_box(entry.analysis, large=False))


def show() -> None:
    heading(REPORT.title, REPORT.method)
    making, saving = st.columns([3, 2], gap="large")
    with saving, explained():
        show_saved_settings()
    with making, explained():
        st.subheader("Make a report", anchor=False)
        report = prepare(REPORT, workspace().stored(REPORT.command), workspace(), compute)
        for note in report.notes:
            say(note, "warning")
        series, *analyses, detail = report.options
        show_controls(report, [series])
        with st.grid(2):
            show_controls(report, analyses)
        show_controls(report, [detail])
        st.caption("Each analysis uses the settings on its own page.")
        if st.button("Build the report", type="primary"):
            with st.spinner("Working…"):
                requests = list(planned(report, workspace(), compute))
            if not requests:
                say("Turn on at least one analysis that suits the series chosen.", "warning")
            elif len(requests) > _MOST_ANALYSES:
                many = count(len(requests), "analysis", "analyses")
                say(
                    f"That makes {many}, and a report holds {_MOST_ANALYSES}. Choose fewer.",
                    "warning",
                )
            else:
                offer(build(requests, report.values["detail"] == "full"))


def page() -> st.Page:
    about = "Make a report, and save your settings."
    return st.Page(show, title=REPORT.title, url_path=REPORT.address, help=about)
