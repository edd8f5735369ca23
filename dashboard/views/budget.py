"""The Budget page, with its plan editor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.analyses.budget.analysis import can_be_hedged, plan_in
from dashboard.analyses.budget.options import EVERY_MONTH, PLAN, SERIES
from dashboard.analyses.budget.page import MODEL
from dashboard.analyses.budget.pasting import pasted_plan
from dashboard.analyses.budget.purchases import series_named
from dashboard.screen.page import show_page, store
from dashboard.screen.session import workspace
from dashboard.screen.text import say
from dashboard.screen.waiting import compute
from dashboard.series.sources import prices_of
from dashboard.workspace.request import Request, candidates, prepare
from engine.data.text.money import money_and_measure
from engine.errors import InputError
from engine.phrases import listing

_ITEMS, _TABLE, _PASTED, _REFUSAL = (f"budget-{n}" for n in ("items", "table", "pasted", "refusal"))
_MOST_MONTHS = 12


def edit_plan(request: Request) -> None:
    plan, datasets = plan_in(request.values), request.loaded.datasets

    with st.container(border=True, gap="xsmall", key="budget-plan"):
        items, paste, clear = st.columns([6, 1.3, 1.1], vertical_alignment="bottom")
        st.session_state[_ITEMS] = list(request.values["plan"])
        items.multiselect(
            "Items in your plan",
            list(dict.fromkeys([*request.values["plan"], *candidates(SERIES, datasets)])),
            key=_ITEMS,
            on_change=_choose_items,
            placeholder="Choose items, in place of the one below",
            help="Any series, basket or futures curve. For an administered price, type a new name "
            "and give it a fixed price.",
            accept_new_options=True,
            wrap=True,
        )
        with paste.popover("Paste a plan", width="stretch"):
            _paste_box()
        clear.button(
            "Start again", on_click=_clear, disabled=not request.values["plan"], width="stretch"
        )
        if refusal := st.session_state.pop(_REFUSAL, None):
            say(refusal, "warning")
        if plan:
            _table(request)


def _request() -> Request:
    """For a callback, which outlives its run and so may hold no series."""
    return prepare(MODEL, workspace().stored(MODEL.command), workspace(), compute)


def _choose_items() -> None:
    request, chosen = _request(), st.session_state[_ITEMS]
    plan = request.values["plan"]
    lost = [name for name in plan if name not in chosen]
    told = f"Took {listing(lost)} out of the plan." if lost else "Added to the plan."
    with workspace().step(told, is_loss=bool(lost)):
        _keep(request, {name: plan.get(name, 1) for name in chosen})


def _table(request: Request) -> None:
    """The table keeps its first frame while it alone changes the plan, so the cursor stays put."""
    frame, held = _frame(request), st.session_state.get(f"{_TABLE}-held")
    version, first = held or (0, frame)
    key = f"{_TABLE}-{version}"
    if not _edited(first, st.session_state.get(key)).equals(frame):
        version, first, key = version + 1, frame, f"{_TABLE}-{version + 1}"
    st.session_state[f"{_TABLE}-held"] = version, first

    def changed() -> None:
        _keep_table(_request(), _edited(first, st.session_state[key]))

    number = st.column_config.NumberColumn
    amounts: dict[str, Any] = {"min_value": 0.0, "max_value": 1e15, "format": "localized"}
    months = {
        month: number(f"{pd.Timestamp(month):%b %Y}", help="In place of “Every month”.", **amounts)
        for month in frame.columns[5:]
    }
    st.data_editor(
        first,
        key=key,
        on_change=changed,
        hide_index=True,
        disabled=("item", "unit"),
        placeholder="",
        column_config={
            "item": st.column_config.TextColumn("Item", pinned=True),
            "unit": "Unit",
            EVERY_MONTH: number(
                "Every month", help="The quantity, in the price's unit.", **amounts
            ),
            "fixed": number("Fixed price", help="If it is administered or agreed.", **amounts),
            "hedge": st.column_config.CheckboxColumn("Hedge", help="If it has futures."),
            **months,
        },
    )


def _frame(request: Request) -> pd.DataFrame:
    values, datasets = request.values, request.loaded.datasets
    plan = {
        name: each if isinstance(each, Mapping) else {EVERY_MONTH: each}
        for name, each in plan_in(values).items()
    }
    asked = pd.date_range(_first_month(request), periods=values["months"], freq="MS")
    named = {month for each in plan.values() for month in each} - {EVERY_MONTH}
    amounts = pd.DataFrame(
        list(plan.values()), columns=[EVERY_MONTH, *sorted({*asked.strftime("%Y-%m"), *named})]
    ).astype(float)
    series = (datasets.get(series_named(name, datasets) or "") for name in plan)
    frame = pd.DataFrame(
        {
            "item": list(plan),
            "unit": [
                "basket"
                if each and each.basket
                else money_and_measure(each.unit if each else "")[1]
                for each in series
            ],
            EVERY_MONTH: amounts.pop(EVERY_MONTH),
            "fixed": [float(values["fixed_prices"].get(name, "nan")) for name in plan],
            "hedge": [can_be_hedged(name, values, datasets) for name in plan],
        }
    )
    return frame.join(amounts)


def _first_month(request: Request) -> pd.Timestamp:
    values, datasets = request.values, request.loaded.datasets
    if values["first_month"]:
        return pd.Timestamp(values["first_month"]).replace(day=1)
    names = (
        series_named(name, datasets) for name in plan_in(values).keys() - values["fixed_prices"]
    )
    ends = [prices_of(datasets[name]).index[-1] for name in names if name]
    return max(ends, default=pd.Timestamp.today()).normalize() + pd.offsets.MonthBegin()


def _edited(frame: pd.DataFrame, state: Mapping[str, Any] | None) -> pd.DataFrame:
    frame = frame.copy()
    for row, cells in (state["edited_rows"] if state else {}).items():
        for column, value in cells.items():
            empty = False if column == "hedge" else float("nan")
            frame.loc[int(row), column] = empty if value is None else value
    return frame


def _keep_table(request: Request, frame: pd.DataFrame) -> None:
    rows = frame.set_index("item")
    amounts = rows.drop(columns=["unit", "fixed", "hedge"])
    given = {name: row.dropna().to_dict() for name, row in amounts.iterrows()}
    plan = {n: each[EVERY_MONTH] if [*each] == [EVERY_MONTH] else each for n, each in given.items()}
    store(MODEL, "plan", PLAN.check(plan))
    store(MODEL, "fixed_prices", rows["fixed"][rows["fixed"] > 0].to_dict())
    if not rows["hedge"].equals(_frame(request).set_index("item")["hedge"]):
        store(MODEL, "hedges", tuple(rows.index[rows["hedge"]]))


def _keep(request: Request, plan: dict[str, Any]) -> None:
    """What belongs to an item that has left the plan goes with it."""
    fixed, hedges = request.values["fixed_prices"], request.values["hedges"]
    store(MODEL, "plan", PLAN.check(plan))
    store(MODEL, "fixed_prices", {name: fixed[name] for name in plan if name in fixed})
    store(MODEL, "hedges", hedges and tuple(name for name in hedges if name in plan))


def _use_pasted() -> None:
    request, text = _request(), st.session_state[_PASTED]
    datasets = request.loaded.datasets
    try:
        # Columns without a year count from the pasted items' own last prices.
        names, _ = pasted_plan(text, datasets, pd.Timestamp.today())
        own = replace(request, values={**request.values, "plan": names})
        plan, months = pasted_plan(text, datasets, _first_month(own))
        is_loss = bool(workspace().stored(MODEL.command).get("plan"))
        with workspace().step("Pasted a plan, in place of the last.", is_loss):
            _keep(request, plan)
            if months:
                span = pd.period_range(min(months), max(months), freq="M")
                store(MODEL, "first_month", f"{span[0]}-01")
                store(MODEL, "months", min(len(span), _MOST_MONTHS))
    except InputError as error:
        st.session_state[_REFUSAL] = f"The plan was not changed. {error}"


def _paste_box() -> None:
    with st.form("budget-paste", border=False):
        st.text_area(
            "Rows from a spreadsheet",
            key=_PASTED,
            placeholder="Item\tJul 2026\tAug 2026\nMaize\t100\t120\nUrea\t0\t40",
            help="An item's name, then one quantity for every month, or a column for each month.",
            height=180,
            width=420,
        )
        st.form_submit_button("Use this plan", on_click=_use_pasted, type="primary")


def _clear() -> None:
    with workspace().step("Cleared the plan.", is_loss=True):
        workspace().stored(MODEL.command).update(plan={}, fixed_prices={}, hedges=None)


def show() -> None:
    show_page(MODEL, editor=edit_plan)
