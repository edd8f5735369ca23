"""The home page: the country, every series' alert and light, and a way in for newcomers."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.analyses.contract import Model
from dashboard.analyses.cvar import page as cvar
from dashboard.analyses.price_outlook import page as price_outlook
from dashboard.analyses.watchlist import rows, selection
from dashboard.analyses.watchlist.page import MODEL
from dashboard.analyses.watchlist.scope import Scope
from dashboard.presentation.blocks import Analysis, Chart, Table
from dashboard.presentation.options import Choice
from dashboard.screen.blocks import show_blocks, show_chart, show_opening_table
from dashboard.screen.controls import control
from dashboard.screen.getting import show_first_choices, show_refresh
from dashboard.screen.listing import show_listing
from dashboard.screen.page import page_of, show_controls, show_page, store
from dashboard.screen.saving import offer_kept_copies
from dashboard.screen.session import workspace
from dashboard.screen.text import literal, say
from dashboard.screen.uploads import upload_box
from dashboard.screen.waiting import compute
from dashboard.views import data, report
from dashboard.workspace.request import Request, prepare
from engine.errors import InputError
from engine.phrases import listing

_TO_THE_TOP = "watchlist-clicks"
_SCROLL = """<script>
if (window.watchlistClicks !== {clicks})
  document.querySelector('[data-testid="stMain"]').scrollTo(0, 0);
window.watchlistClicks = {clicks};
</script>"""


def welcome() -> None:
    uploads = workspace().uploads
    if uploads:
        st.caption(literal(f"From {listing(list(uploads))}."))
    with st.sidebar if uploads else st.container():
        upload_box(
            "Add price files" if uploads else "Drop in a price file, just as you downloaded it"
        )
    if not uploads:
        offer_kept_copies()
        show_first_choices()
        _show_sample_switch()
    show_refresh()
    if not all(file.error for file in uploads.values()):  # or else the page asks its questions
        for name, file in uploads.items():
            if file.error:
                say(f"{name} was not read. {file.error}", "warning")
                remove = partial(workspace().remove, name)
                st.button("Remove this file", f"refused-{name}", on_click=remove)
    if any(file.error for file in uploads.values()):
        st.page_link(data.page(), label="Settle it on the Data page", icon=":material/tune:")


def _show_sample_switch() -> None:
    stored = workspace().stored(MODEL.command)
    if stored.get("series"):
        return
    is_country = stored.get("samples", "country") == "country"

    def switch() -> None:
        _clear("search", "labels", "country", "weights", "group_by")
        store(MODEL, "samples", "others" if is_country else "country")

    with st.container(horizontal=True, vertical_alignment="center"):
        shown = "a simulated country: none of its prices is real" if is_country else "other samples"
        st.markdown(
            f"**Until then, this is {shown}.**" if is_country else f"These are the {shown}.",
            width="content",
        )
        st.button(
            "See the other samples" if is_country else "See the simulated country", on_click=switch
        )


def open_series(model: Model, name: str) -> None:
    """With the watchlist's settings, so that the page shows the row's numbers."""
    stored, target = workspace().stored(MODEL.command), workspace().stored(model.command)
    shared = [o.name for o in model.options if MODEL.option(o.name) and o.name != "deflator"]
    for each in [o.name for o in model.options] if model is cvar.MODEL else shared:
        target.pop(each, None)
    target |= {key: stored[key] for key in shared if key in stored and key != "series"}
    store(model, "series", name)
    st.switch_page(page_of(model))


def show_filters(request: Request) -> None:
    scope, values = Scope(request.values, request.loaded, compute), request.values
    try:
        offered = scope.offered
    except InputError:  # the chosen country has gone, which the page says
        offered = scope.listed
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if (len(scope.parts) > 1 and not scope.listed[0].is_sample) or values["country"]:
            _choose("country", "All", [*scope.parts], values["country"])
        show_controls(request, [option for option in request.options if option.name == "search"])
        if labels := selection.narrowed(offered, values["search"], values["labels"]):
            _show_label_filters(labels, values["labels"])
            _choose("group_by", "Nothing", labels, values["group_by"])
        baskets = {each.source.name for each in offered if each.basket and each.market}
        if baskets or values["weights"]:
            _choose("weights", "Equal", sorted(baskets), values["weights"])
        if scope.filters:
            st.button("Clear filters", on_click=_clear, args=("search", "labels"), type="primary")
        else:
            st.page_link(report.page(), label="Make the bulletin", icon=":material/description:")


def _show_label_filters(offered: dict[str, list[str]], chosen: dict[str, str]) -> None:
    def filter_by(label: str, value: str | None) -> None:
        # From the store, since two choices may arrive together while the server is busy.
        now = dict(workspace().stored(MODEL.command).get("labels", {}))
        now.pop(label, None)
        store(MODEL, "labels", now if value is None else now | {label: value})

    with st.popover(f"Filter ({len(chosen)})" if chosen else "Filter", key="filter"):
        for label, values in offered.items():
            option = _one_of(label, "Keep only the series with this label.", "All", values)
            control(option, chosen.get(label), f"filter-{label}", partial(filter_by, label))


def _choose(name: str, unset: str, names: Iterable[str], value: str | None) -> None:
    setting = MODEL.option(name)
    assert setting is not None
    option = _one_of(setting.label, setting.help, unset, [*names, *([value] if value else ())])
    control(option, value or None, f"watchlist-{name}", partial(store, MODEL, name))


def _one_of(label: str, about: str, unset: str, names: Iterable[str]) -> Choice:
    choices = {None: f"({unset})"} | {name: name for name in names}
    return Choice(label, label, about, choices=choices, as_list=True)


def _clear(*names: str) -> None:
    for name in names:
        workspace().stored(MODEL.command).pop(name, None)


def show_main(analysis: Analysis) -> None:
    """A click on the map, an item or a country filters the list, which then comes first."""
    request = prepare(MODEL, workspace().stored(MODEL.command), workspace(), compute)
    scope, subject = Scope(request.values, request.loaded, compute), analysis.subject
    blocks = list(analysis.main)
    charts = [blocks.pop(0) for each in blocks[:2] if isinstance(each, Chart) and not each.is_wide]
    for chart, column in zip(charts, st.columns(len(charts)) if charts else (), strict=True):
        assert isinstance(chart, Chart)
        with column:
            if market := show_chart(chart, subject):
                assert scope.focus is not None
                _keep([each.name for each in scope.focus.read if each.market == market], scope)
    for block in blocks:
        if isinstance(block, Table) and block.opens:
            _show_opening(block, subject, scope)
        else:
            show_blocks([block], subject)
    if clicks := st.session_state.get(_TO_THE_TOP):
        st.html(_SCROLL.format(clicks=clicks), unsafe_allow_javascript=True)


def _show_opening(table: Table, subject: str, scope: Scope) -> None:
    if table.frame.empty:
        return
    table = replace(table, caption=f"Click a row to open it. {table.caption}")
    if table.opens == rows.SERIES:
        if opened := show_listing(table, subject, workspace().datasets()):
            open_series(price_outlook.MODEL if opened[0] == "alert" else cvar.MODEL, opened[1])
    elif (row := show_opening_table(table, subject)) is not None:
        if table.opens == rows.PART:
            _turn("country", row)
        elif scope.country:
            _keep(scope.country.items.loc[row, "series"], scope)


def _keep(names: Collection[str], scope: Scope) -> None:
    _turn("labels", selection.filters_for(set(names), scope.offered))


def _turn(setting: str, value: object) -> None:
    store(MODEL, setting, value)
    st.session_state[_TO_THE_TOP] = st.session_state.get(_TO_THE_TOP, 0) + 1
    st.rerun()


def show() -> None:
    show_page(MODEL, editor=show_filters, intro=welcome, show_main=show_main)
