"""The controls that make a series from others."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from dashboard.presentation.formats import in_unit
from dashboard.screen.session import workspace
from dashboard.screen.text import explained, literal
from dashboard.screen.uploads import OPEN_FILE
from dashboard.series.made import item_of, items, reporting
from dashboard.series.recipes import Recipe
from engine.phrases import count

_EDITING, _MADE = "recipe-being-edited", "recipes-made"
_KINDS = {
    "basket": ("Basket", "The cost of several goods, such as a household's food for a month."),
    "ratio": ("Ratio", "One price over another, such as a day's wage in kilos of flour."),
    "convert": ("Convert", "A price in another currency, by an exchange rate series."),
    "median": ("Median", "One series for many markets. One that joins or leaves is no price move."),
}


class _Offer(NamedTuple):
    """A part to choose. An item has the number of `markets` that still price it."""

    name: str
    markets: int | None = None

    @property
    def label(self) -> str:
        """All of it is searched, so it holds no "priced", in which "rice" would be found."""
        if self.markets is None:
            return self.name
        return f"{self.name}, now in {count(self.markets, 'market')}"


def show_making() -> None:
    """One form at a time: that for a new recipe gives way while another is edited."""
    recipes = workspace().recipes
    edited = next((each for each in recipes if each.name == st.session_state.get(_EDITING)), None)
    with st.container():  # a fixed slot, so that the recipes below are not drawn afresh
        if edited is None:
            st.session_state.pop(_EDITING, None)
            _show_new()
    for recipe in recipes:
        _show_recipe(recipe)
        if recipe is edited:
            _show_editing(recipe)


def _show_new() -> None:
    with st.expander(
        "Make a series from others: a basket, a ratio, a conversion or a median", key="making"
    ):
        kind = st.radio(
            "Kind", list(_KINDS), format_func=lambda each: _KINDS[each][0], horizontal=True
        )
        st.caption(_KINDS[kind][1])
        key = f"recipe-{st.session_state.setdefault(_MADE, 0)}-{kind}"
        name = st.text_input("Name", placeholder=_KINDS[kind][0], key=f"{key}-name").strip()
        parts = _parts(kind, _offered(), key)
        if st.button("Make it", type="primary"):
            with explained():
                recipe = Recipe(kind, name or _KINDS[kind][0], **parts or {"parts": ()})
                st.session_state[OPEN_FILE] = workspace().make(recipe).source.name
                st.session_state[_MADE] += 1  # new keys empty the form
                st.rerun()


def _show_recipe(recipe: Recipe) -> None:
    name, made = recipe.name, workspace().made()[recipe.name]
    with st.container(horizontal=True, vertical_alignment="center"):
        told = f"not made. {made.error}" if made.error else f"{made.summary}."
        st.markdown(f"**{literal(name)}**: {literal(told)}", width="stretch")
        edit = partial(st.session_state.__setitem__, _EDITING, name)
        st.button("Edit", f"edit-{name}", on_click=edit, type="tertiary", icon=":material/edit:")
        remove = partial(workspace().remove_recipe, name)
        st.button(
            "Remove", f"unmake-{name}", on_click=remove, type="tertiary", icon=":material/delete:"
        )


def _show_editing(recipe: Recipe) -> None:
    with st.container(border=True), explained():
        offered = {part: _Offer(part) for part in recipe.parts} | _offered()
        parts = _parts(recipe.kind, offered, f"editing-{recipe.name}", recipe)
        with st.container(horizontal=True):
            is_saved, is_left = st.button("Save the change", type="primary"), st.button("Cancel")
        if is_saved:
            workspace().edit(Recipe(recipe.kind, recipe.name, **parts or {"parts": ()}))
        if is_saved or is_left:
            del st.session_state[_EDITING]
            st.rerun()


def _offered() -> dict[str, _Offer]:
    """By part. Items that most markets still price come first."""
    datasets = workspace().datasets()
    own = {name: each for name, each in datasets.items() if not each.is_sample}
    priced = {name: each for name, each in (own or datasets).items() if each.prices is not None}
    shared = {item: markets for item, markets in items(priced).items() if len(markets) > 1}
    if not shared or not st.toggle("Across all markets", True, help="Off, choose single series."):
        shared = {}
    offered = {}
    for item in sorted(shared, key=lambda each: reporting(shared[each]), reverse=True):
        unit, current = next(iter(shared[item].values())).unit, reporting(shared[item])[0]
        offered[item] = _Offer(in_unit(item, unit), current)
    return offered | {
        n: _Offer(in_unit(n, each.unit))
        for n, each in priced.items()
        if item_of(each) not in shared
    }


def _parts(
    kind: str, offered: dict[str, _Offer], key: str, old: Recipe | None = None
) -> dict[str, Any]:
    """The recipe's other fields, or none until they are all chosen. They start as in `old`."""
    choices: dict[str, Any] = {
        "options": list(offered),
        "format_func": {part: offer.label for part, offer in offered.items()}.get,
        "filter_mode": "contains",  # the default finds a word's letters anywhere in a long label
    }
    if kind in ("basket", "median"):
        label = "Items" if kind == "basket" else "An item, or several series"
        chosen = st.multiselect(
            label, default=old and old.parts, key=key, select_all=False, wrap=True, **choices
        )
        quantities = {
            part: st.number_input(
                literal(f"Quantity of {offered[part].name}"),
                0.0,
                value=float(old.quantities.get(part, 1)) if old else 1.0,
                step=1.0,
                format="%g",
                key=f"{key}-quantity-{part}",
            )
            for part in (chosen if kind == "basket" else ())
        }
        return {"parts": tuple(chosen), "quantities": quantities} if chosen else {}
    labels = ("This price", "Divided by") if kind == "ratio" else ("This price", "Exchange rate")
    places = [list(offered).index(part) for part in old.parts] if old else [None, None]
    pair = tuple(
        column.selectbox(label, index=index, key=f"{key}-{label}", **choices)
        for column, label, index in zip(st.columns(2), labels, places, strict=True)
    )
    more: dict[str, Any] = {}
    if kind == "convert":
        more["divide"] = st.toggle(
            "Divide by the rate",
            bool(old and old.divide),
            f"{key}-divide",
            "For a rate in the price's own currency.",
        )
        more["currency"] = st.text_input(
            "New currency",
            old.currency if old else "",
            key=f"{key}-currency",
            placeholder="Such as KES",
        ).strip()
    return {"parts": pair, **more} if all(pair) else {}
