"""The home page: every series' alert and light, with a way in for newcomers."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.analyses.contract import Model
from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.watchlist.page import MODEL
from dashboard.analyses.watchlist.selection import label_values
from dashboard.presentation.blocks import Analysis, Chart, Table
from dashboard.presentation.options import Choice
from dashboard.screen.blocks import show_blocks
from dashboard.screen.controls import control
from dashboard.screen.getting import show_first_choices, show_refresh
from dashboard.screen.listing import show_listing
from dashboard.screen.page import page_of, show_controls, show_page, store
from dashboard.screen.session import workspace
from dashboard.screen.text import literal, say
from dashboard.screen.uploads import upload_box
from dashboard.views import data
from dashboard.workspace.request import Request
from engine.phrases import listing


def welcome() -> None:
    uploads = workspace().uploads
    if not uploads:
        say(
            "Commodity Risk tells you which markets need attention, where a price can be in a "
            "year, and how large its next move can be. These are samples: drop in a price file, "
            "just as you downloaded it, to see your own."
        )
    else:
        st.caption(literal(f"From {listing(list(uploads))}."))
    with st.sidebar if uploads else st.container():
        upload_box("Add price files")
    if not uploads:
        show_first_choices()
    show_refresh()
    for name, file in uploads.items():
        if file.error:
            say(f"{name} was not read. {file.error}", "warning")
    if any(file.error for file in uploads.values()):
        st.page_link(data.page(), label="Settle it on the Data page", icon=":material/tune:")


def open_series(model: Model, name: str) -> None:
    """With the watchlist's settings, so that the page shows the row's numbers."""
    stored, target = workspace().stored(MODEL.command), workspace().stored(model.command)
    for option in model.options:
        if MODEL.option(option.name) or model is cvar.MODEL:
            target.pop(option.name, None)
    target |= {key: value for key, value in stored.items() if model.option(key) and key != "series"}
    store(model, "series", name)
    st.switch_page(page_of(model))


def show_filters(request: Request) -> None:
    labels, chosen = label_values(request.values["series"]), request.values["labels"]
    search, filtering, grouping = st.columns([3, 1, 2], vertical_alignment="bottom")
    with search:
        show_controls(request, [option for option in request.options if option.name == "search"])
    if not labels and not chosen:
        return

    def filter_by(label: str, value: str | None) -> None:
        others = {name: kept for name, kept in chosen.items() if name != label}
        store(MODEL, "labels", others if value is None else others | {label: value})

    with (
        filtering,
        st.popover(
            f"Filter ({len(chosen)})" if chosen else "Filter", width="stretch", key="filter"
        ),
    ):
        for label in labels | chosen:
            offered = [*labels.get(label, ()), *([chosen[label]] if label in chosen else ())]
            option = _one_of(label, "Keep only the series with this label.", "All", offered)
            control(option, chosen.get(label), f"filter-{label}", partial(filter_by, label))
    with grouping:
        group = request.values["group_by"]
        option = _one_of("Group by", "Count the alerts by a label.", "Nothing", labels)
        control(
            option, group if group in labels else None, "group", partial(store, MODEL, "group_by")
        )


def _one_of(label: str, about: str, unset: str, names: Iterable[str]) -> Choice:
    return Choice(
        label, label, about, choices={None: f"({unset})"} | {name: name for name in names}
    )


def show_main(analysis: Analysis) -> None:
    table, *others = analysis.main
    assert isinstance(table, Table)
    show_blocks([block for block in others if not isinstance(block, Chart)], analysis.subject)
    if len(table.frame):
        hinted = replace(table, caption=f"Click a row to open it. {table.caption}")
        if opened := show_listing(hinted, analysis.subject, workspace().datasets()):
            open_series(price_outlook.MODEL if opened[0] == "alert" else cvar.MODEL, opened[1])
    show_blocks([block for block in others if isinstance(block, Chart)], analysis.subject)


def show() -> None:
    show_page(MODEL, editor=show_filters, intro=welcome, show_main=show_main)
