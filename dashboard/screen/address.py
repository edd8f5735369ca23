"""A page's sidebar settings in its address, so that a link opens the same view."""

from typing import Any

import streamlit as st

from dashboard.analyses.contract import Data, Model
from dashboard.presentation.options import Option
from dashboard.screen.session import workspace
from engine.errors import InputError


def read_address(model: Model, stored: dict[str, Any]) -> list[str]:
    """Store the settings in the address that opened this session. Returns what was wrong."""
    # Later in a session the address can lag behind the controls, so only they are believed.
    if st.session_state.get("address_read"):
        return []
    st.session_state["address_read"] = True
    faults = []
    for option in _in_address(model):
        if option.name in st.query_params:
            try:
                value = option.parse(st.query_params[option.name])
                if option.name == "series":
                    workspace().turn(model, value)
                stored[option.name] = value
            except InputError as error:
                faults.append(f"Part of this address was ignored. {error}")
    return faults


def write_address(model: Model, stored: dict[str, Any]) -> None:
    changed = {
        option.name: option.spell(stored[option.name])
        for option in _in_address(model)
        if stored.get(option.name, option.default) != option.default
    }
    if changed != st.query_params.to_dict():
        st.query_params.from_dict(changed)


def _in_address(model: Model) -> list[Option]:
    sidebar = (o for o in model.options if o.place != "view" and o.section is None)
    return [option for option in sidebar if not (isinstance(option, Data) and option.many)]
