"""The Futures curve page, with its position editor."""

from functools import partial

import streamlit as st

from dashboard.analyses.curve.analysis import listed_contracts
from dashboard.analyses.curve.page import MODEL
from dashboard.presentation.options import Number
from dashboard.screen.controls import control
from dashboard.screen.page import show_controls, show_page, store
from dashboard.screen.reading import unit_control
from dashboard.screen.waiting import compute
from dashboard.workspace.request import Request
from engine.errors import InputError

_CONTRACTS = "curve-contracts"
_MOST_LOTS = 999_999
_FIELD_WIDTH = 170


def edit_position(request: Request) -> None:
    if request.values["series"] is None:
        return
    try:
        listed = listed_contracts(request.values, compute)
    except InputError:
        return  # the analysis meets the same fault, and explains it
    position = request.values["position"]
    # A held contract that this panel does not list stays on offer, so that it can be removed.
    offered = list(dict.fromkeys([*listed, *position]))

    def choose_contracts() -> None:
        chosen = st.session_state[_CONTRACTS]
        store(MODEL, "position", {c: position.get(c, 1.0) for c in offered if c in chosen})

    def set_lots(contract: str, lots: float) -> None:
        store(MODEL, "position", {**position, contract: lots})

    with st.container(border=True):
        contracts, size, unit = st.columns([2, 1, 1])
        st.session_state[_CONTRACTS] = list(position)
        contracts.multiselect(
            "Contracts in your position",
            offered,
            key=_CONTRACTS,
            on_change=choose_contracts,
            placeholder="Add a contract",
            wrap=True,
        )
        with size:
            show_controls(request, [o for o in request.options if o.name == "contract_size"])
        with unit:
            unit_control(request.values["series"])
        with st.container(horizontal=True):
            for contract, lots in position.items():
                option = Number(
                    "lots",
                    f"Lots in {contract}",
                    "Positive if long, and negative if short.",
                    0.0,
                    low=min(lots, -_MOST_LOTS),
                    high=max(lots, _MOST_LOTS),
                    step=1.0,
                    slider=False,
                )
                with st.container(width=_FIELD_WIDTH):
                    control(option, lots, f"curve-lots-{contract}", partial(set_lots, contract))


def show() -> None:
    show_page(MODEL, editor=edit_position)
