"""The controls that make a series from others."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.presentation.formats import in_unit
from dashboard.screen.session import workspace
from dashboard.screen.text import explained, literal
from dashboard.screen.uploads import OPEN_FILE
from dashboard.series.made import item_of, items, reporting
from dashboard.series.recipes import Recipe
from engine.phrases import count

_KINDS = {
    "basket": ("Basket", "The cost of several goods, such as a household's food for a month."),
    "ratio": ("Ratio", "One price over another, such as a day's wage in kilos of flour."),
    "convert": ("Convert", "A price in another currency, by an exchange rate series."),
    "median": ("Median", "One series for many markets. One that joins or leaves is no price move."),
}


def show_making() -> None:
    with st.expander(
        "Make a series from others: a basket, a ratio, a conversion or a median", key="making"
    ):
        kind = st.radio(
            "Kind", list(_KINDS), format_func=lambda each: _KINDS[each][0], horizontal=True
        )
        st.caption(_KINDS[kind][1])
        name = st.text_input("Name", placeholder=_KINDS[kind][0], key=f"recipe-name-{kind}").strip()
        parts = _parts(kind, _offered())
        if st.button("Make it", type="primary"):
            with explained():
                recipe = Recipe(kind, name or _KINDS[kind][0], **parts or {"parts": ()})
                st.session_state[OPEN_FILE] = workspace().add_recipe(recipe).source.name
    for name, made in workspace().made().items():
        with st.container(horizontal=True, vertical_alignment="center"):
            told = f"not made. {made.error}" if made.error else f"{made.summary}."
            st.markdown(f"**{literal(name)}**: {literal(told)}", width="stretch")
            remove = partial(workspace().remove_recipe, name)
            st.button(
                "Remove",
                f"unmake-{name}",
                on_click=remove,
                type="tertiary",
                icon=":material/delete:",
            )


def _offered() -> dict[str, str]:
    """By part, its label. Items that most markets still price come first."""
    datasets = workspace().datasets()
    own = {name: each for name, each in datasets.items() if not each.is_sample}
    priced = {name: each for name, each in (own or datasets).items() if each.prices is not None}
    shared = {item: markets for item, markets in items(priced).items() if len(markets) > 1}
    if not shared or not st.toggle("Across all markets", True, help="Off, choose single series."):
        return {name: in_unit(name, each.unit) for name, each in priced.items()}
    offered = {}
    for item in sorted(shared, key=lambda each: reporting(shared[each]), reverse=True):
        unit, current = next(iter(shared[item].values())).unit, reporting(shared[item])[0]
        offered[item] = f"{in_unit(item, unit)}, still priced in {count(current, 'market')}"
    return offered | {
        n: in_unit(n, each.unit) for n, each in priced.items() if item_of(each) not in shared
    }


def _parts(kind: str, offered: dict[str, str]) -> dict[str, Any]:
    """The recipe's other fields, or none until they are all chosen."""
    choices: dict[str, Any] = {"options": list(offered), "format_func": offered.get}
    if kind in ("basket", "median"):
        label = "Items" if kind == "basket" else "An item, or several series"
        chosen = st.multiselect(label, key=f"recipe-{kind}", select_all=False, wrap=True, **choices)
        quantities = {
            part: st.number_input(
                literal(f"Quantity of {offered[part].partition(', still priced')[0]}"),
                0.0,
                value=1.0,
                step=1.0,
                format="%g",
            )
            for part in (chosen if kind == "basket" else ())
        }
        return {"parts": tuple(chosen), "quantities": quantities} if chosen else {}
    labels = ("This price", "Divided by") if kind == "ratio" else ("This price", "Exchange rate")
    pair = tuple(
        column.selectbox(label, index=None, key=f"recipe-{kind}-{label}", **choices)
        for column, label in zip(st.columns(2), labels, strict=True)
    )
    more: dict[str, Any] = {}
    if kind == "convert":
        more["divide"] = st.toggle(
            "Divide by the rate", help="For a rate in the price's own currency."
        )
        more["currency"] = st.text_input("New currency", placeholder="Such as KES").strip()
    return {"parts": pair, **more} if all(pair) else {}
