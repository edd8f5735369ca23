"""The control for each kind of setting.

Streamlit forgets a widget when its page is left, so the workspace holds the values. A control
only shows the stored value, and reports a change before the page runs again.
Its callback, though, is kept until the session ends, so one must hold names and never a series.
"""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from dashboard.analyses.contract import Data
from dashboard.presentation.options import Choice, Day, Days, Flag, Number, Numbers, Option, Prose
from dashboard.screen.text import literal
from dashboard.series.sources import Dataset
from dashboard.workspace.request import candidates
from engine.errors import InputError

Change = Callable[[Any], None]

_MOST_SIDE_BY_SIDE = 2
_MOST_LISTED_UNASKED = 500  # the browser takes a second for every 6,000 entries
_UNSET = object()


def control(
    option: Option,
    value: Any,
    key: str,
    change: Change,
    datasets: Mapping[str, Dataset] | None = None,
) -> None:
    """Draw `option` at `value`; `change` gets each new value, checked."""
    widget = _Widget(option, key, change)
    if isinstance(option, Data):
        _data(widget, option, value, candidates(option, datasets or {}))
    elif isinstance(option, Choice):
        _choice(widget, option, value)
    elif isinstance(option, Numbers):
        _numbers(widget, option, value)
    elif isinstance(option, Number):
        _number(widget, option, value)
    elif isinstance(option, Day):
        _day(widget, option, value)
    elif isinstance(option, Flag):
        widget.draw(st.toggle, value)
    elif isinstance(option, Prose):
        widget.draw(st.text_area, value or "", lambda text: text or None, height=90)
    else:
        empty = None if option.default is None else option.parse("")
        shown = "" if value is None else option.spell(value)
        example = "2008-10, 2020-04" if isinstance(option, Days) else None
        widget.draw(
            st.text_input,
            shown,
            lambda text: option.parse(text) if text else empty,
            placeholder=example and f"Such as {example}",
        )


class _Widget:
    def __init__(self, option: Option, key: str, change: Change) -> None:
        self._option, self._key, self._change = option, key, change

    def draw(
        self,
        kind: Callable[..., Any],
        shown: Any,
        read: Callable[[Any], Any] = lambda value: value,
        **more: Any,
    ) -> None:
        refusal_key = f"{self._key}-refusal"

        def changed() -> None:
            try:
                self._change(self._option.check(read(st.session_state[self._key])))
            except InputError as error:
                st.session_state[refusal_key] = str(error)

        refusal = st.session_state.pop(refusal_key, None)
        # Refused text stays, to be corrected. An equal value is not sent again mid-drag.
        if not refusal and st.session_state.get(self._key, _UNSET) != shown:
            st.session_state[self._key] = shown
        label, help_text = literal(self._option.label), literal(self._option.help)
        kind(label, key=self._key, help=help_text, on_change=changed, **more)
        if refusal:
            st.warning(literal(refusal))

    def is_asked_for(self, label: str) -> bool:
        """A button stands in its place until it has been pressed."""
        flag = f"{self._key}-asked-for"
        if flag not in st.session_state:
            ask = partial(st.session_state.setdefault, flag, True)
            st.button(label, f"{self._key}-ask", literal(self._option.help), ask, width="stretch")
        return flag in st.session_state


def _data(widget: _Widget, option: Data, value: Any, offered: Mapping[str, Dataset]) -> None:
    can_wait = option.many and not value and len(offered) > _MOST_LISTED_UNASKED
    invitation = f"Add {option.label.lower()}" if option.empty else "Choose some of the series"
    if can_wait and not widget.is_asked_for(invitation):
        return
    unsuited = {name for name, dataset in offered.items() if not option.suits(dataset)}
    names = sorted(offered, key=unsuited.__contains__)
    marked: dict[str, Any] = {
        "options": names,
        "format_func": lambda n: f"{n} ({option.unsuited})" if n in unsuited else n,
    }
    if option.many:
        # Left empty it means all of them, which spares the sidebar a wall of tags.
        empty = option.empty or ("Automatic" if option.optional else "All")
        widget.draw(st.multiselect, list(value or ()), placeholder=empty, wrap=True, **marked)
    else:
        empty = option.empty or (
            f"Needs {option.needs}"
            if not names
            else "Not used"
            if option.optional
            else "Choose one"
        )
        clearable: dict[str, Any] = (
            {"index": None, "placeholder": empty} if option.optional or value is None else {}
        )
        widget.draw(st.selectbox, value, **marked, **clearable)


def _choice(widget: _Widget, option: Choice, value: Any) -> None:
    # By label, since None is a value here but means "nothing chosen" to Streamlit.
    by_label = {label: choice for choice, label in option.choices.items()}
    shown = option.describe(value)
    if len(by_label) <= _MOST_SIDE_BY_SIDE and not option.as_list:
        more = {"format_func": literal, "horizontal": True}
        widget.draw(st.radio, shown, by_label.get, options=list(by_label), **more)
    else:
        widget.draw(st.selectbox, shown, by_label.get, options=list(by_label))


def _number(widget: _Widget, option: Number, value: Any) -> None:
    scale = 100 if option.percent else 1

    def on_screen(number: float | None) -> float | None:
        if number is None:
            return None
        return int(number) if option.whole else float(round(number * scale, 10))

    def read(number: float | None) -> float | None:
        return option.default if number is None else round(number / scale, 12)

    def read_slider(number: float) -> float | None:
        """Back on the automatic value it is automatic again, so that a step can be undone."""
        return None if read(number) == option.automatic else read(number)

    bounds = {
        "min_value": on_screen(option.low),
        "max_value": on_screen(option.high),
        "step": on_screen(option.step),
    }
    number_format = "%d" if option.whole else "%g"
    position = option.automatic if value is None else value
    if option.slider and position is not None and option.low < option.high:
        suffix = "%%" if option.percent else ""
        form = number_format + suffix
        widget.draw(st.slider, on_screen(position), read_slider, format=form, **bounds)
        if option.automatic is not None:
            st.caption(literal(option.describe(None) if value is None else "Set by you"))
        return
    empty = {"value": None, "placeholder": option.describe(None)} if option.default is None else {}
    icon = ":material/percent:" if option.percent else None
    more = {"format": number_format, "icon": icon, **bounds, **empty}
    widget.draw(st.number_input, on_screen(value), read, **more)


def _numbers(widget: _Widget, option: Numbers, value: Any) -> None:
    def read(labels: list[str]) -> Any:
        unit = "%" if option.percent else ""
        typed = [label.replace(",", "").rstrip("% ") + unit for label in labels]
        return option.parse(",".join(typed)) if typed else option.default

    listed = [option.describe_one(number) for number in sorted({*option.offered, *(value or ())})]
    shown = [option.describe_one(number) for number in value or ()]
    more = {"accept_new_options": True, "placeholder": "Automatic", "wrap": True}
    widget.draw(st.multiselect, shown, read, options=listed, **more)


def _day(widget: _Widget, option: Day, value: str | None) -> None:
    widget.draw(
        st.date_input,
        value and date.fromisoformat(value),
        lambda day: day.isoformat() if day else option.default,
        value=None,
        min_value=option.first,
        max_value=option.last,
        format="YYYY-MM-DD",
    )
