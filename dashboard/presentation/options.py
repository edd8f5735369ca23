"""The kinds of setting.

A value is always one that JSON can hold. `check` vets a stored value, `parse` reads one that was
typed in a flag or an address, and `spell` writes it back. Each refusal is an InputError.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NoReturn, Self

from dashboard.presentation import typed_lists
from engine.errors import InputError

AUTOMATIC = "auto"
_DATE_FORM = "as year-month or year-month-day, such as 2008-10 or 2008-10-24"


@dataclass(frozen=True)
class Option:
    """Free text, and the base of the other kinds.

    `place` says where the control stands: in the sidebar and the address ("main" or
    "advanced"), at the top of the tab named by `section`, or wherever the view draws it ("view").
    `when` offers it only while another setting has the given value. A `default` of None leaves
    the choice to the engine. `twin` names, by page and name, a setting that is this one too.
    """

    name: str
    label: str
    help: str
    default: Any = None
    place: Literal["main", "advanced", "view"] = field(default="main", kw_only=True)
    section: str | None = field(default=None, kw_only=True)
    when: tuple[str, Any] | None = field(default=None, kw_only=True)
    twin: tuple[str, str] | None = field(default=None, kw_only=True)

    @classmethod
    def of(cls, settings: Any, source: str, /, label: str, help: str, **own: Any) -> Self:
        """With the name, default and bounds of an engine setting, but for those in `own`."""
        declared = settings.__dataclass_fields__[source]
        bounds = {k: v for k, v in declared.metadata.items() if k in cls.__dataclass_fields__}
        taken: dict[str, Any] = {"name": source, "default": declared.default, **bounds}
        return cls(label=label, help=help, **taken | own)

    def check(self, value: Any) -> Any:
        return None if value is None and self.default is None else self._check(value)

    def parse(self, text: str) -> Any:
        text = text.strip()
        return None if text == AUTOMATIC and self.default is None else self._check(self._read(text))

    def spell(self, value: Any) -> str:
        return AUTOMATIC if value is None else self._write(value)

    def describe(self, value: Any) -> str:
        """The value in words, for a report."""
        return "Automatic" if value is None else self._write(value) or "None"

    def _check(self, value: Any) -> Any:
        return value if isinstance(value, str) else self._refuse(value, "Give it as text.")

    def _read(self, text: str) -> Any:
        return text

    def _write(self, value: Any) -> str:
        return str(value)

    def _refuse(self, value: object, advice: str) -> NoReturn:
        raise InputError(f"The setting “{self.label}” cannot be {value!r}. {advice}")


@dataclass(frozen=True, kw_only=True)
class Choice(Option):
    """`choices` maps each value to its label. `as_list` keeps even two of them in a drop-down."""

    choices: Mapping[Any, str]
    as_list: bool = False

    def describe(self, value: Any) -> str:
        return self.choices.get(value) or super().describe(value)

    def _check(self, value: Any) -> Any:
        for choice in self.choices:
            if choice == value and not isinstance(value, bool):
                return choice
        return self._refuse(value, f"Choose one of {', '.join(map(self.spell, self.choices))}.")

    def _read(self, text: str) -> Any:
        spellings = (text, text.replace("-", "_"), text.replace("-", " "))
        return next((c for c in self.choices if str(c) in spellings), _number_or_text(text))


@dataclass(frozen=True)
class Prose(Option):
    """Free text of several lines."""


@dataclass(frozen=True, kw_only=True)
class Flag(Option):
    def describe(self, value: Any) -> str:
        return "Yes" if value else "No"

    def _check(self, value: Any) -> bool:
        return value if isinstance(value, bool) else self._refuse(value, "Use true or false.")

    def _read(self, text: str) -> Any:
        return {"true": True, "false": False}.get(text.lower(), text)

    def _write(self, value: Any) -> str:
        return str(value).lower()


@dataclass(frozen=True, kw_only=True)
class Number(Option):
    """Whole when `step` is an int. `automatic` is what a default of None comes to on this data.

    Where that is more than one number, `automatic_words` says it. Where None is no number at all,
    `empty` says that.
    """

    low: float
    high: float
    step: float = 1
    percent: bool = False
    slider: bool = True
    automatic: float | None = None
    automatic_words: str = ""
    empty: str = "Automatic"

    @property
    def whole(self) -> bool:
        return isinstance(self.step, int)

    def describe(self, value: Any) -> str:
        if value is None:
            if self.automatic is None:
                return self.empty
            return f"Automatic ({self.automatic_words or self.describe(self.automatic)})"
        return f"{100 * value:g}%" if self.percent else f"{value:,.12g}"

    def _check(self, value: Any) -> Any:
        if (
            not _is_number(value)
            or not self.low <= value <= self.high
            or (self.whole and value % 1)
        ):
            kind = "a whole number" if self.whole else "a number"
            self._refuse(value, f"Use {kind} from {self.low:,.12g} to {self.high:,.12g}.")
        return int(value) if self.whole else float(value)

    def _read(self, text: str) -> Any:
        return _number_or_text(text)


@dataclass(frozen=True, kw_only=True)
class Numbers(Number):
    """One or more, ascending. The control lists `offered`, and takes others that are typed."""

    offered: tuple[float, ...]

    def describe_one(self, value: float) -> str:
        return super().describe(value)

    def describe(self, value: Any) -> str:
        return "Automatic" if value is None else ", ".join(map(self.describe_one, value))

    def _check(self, value: Any) -> tuple[Any, ...]:
        if not isinstance(value, list | tuple) or not value:
            self._refuse(value, "Give one or more numbers, with commas between them.")
        return tuple(sorted({Number._check(self, item) for item in value}))

    def _read(self, text: str) -> Any:
        return [_number_or_text(item) for item in _items(text)]

    def _write(self, value: Any) -> str:
        return ",".join(map(str, value))


@dataclass(frozen=True, kw_only=True)
class Day(Option):
    """One date in ISO form. `first` and `last` bound it once the data is known.

    A year or a month stands for its first day, or for its last where the date `ends` a span.
    """

    ends: bool = False
    first: date = date(1700, 1, 1)
    last: date = date(2200, 1, 1)

    def _check(self, value: Any) -> str:
        day = _typed_day(value, self.ends) or self._refuse(value, f"Write a date {_DATE_FORM}.")
        if not self.first <= day <= self.last:
            self._refuse(value, f"Use a date from {self.first} to {self.last}.")
        return day.isoformat()


@dataclass(frozen=True, kw_only=True)
class Days(Option):
    """Any number of dates in ISO form. Repeats and strays are the engine's to explain."""

    def _check(self, value: Any) -> tuple[str, ...]:
        advice = f"Write each date {_DATE_FORM}, with commas between them."
        if not isinstance(value, list | tuple):
            self._refuse(value, advice)
        return tuple((_typed_day(item) or self._refuse(item, advice)).isoformat() for item in value)

    def _read(self, text: str) -> Any:
        return _items(text)

    def _write(self, value: Any) -> str:
        return ", ".join(value)


@dataclass(frozen=True, kw_only=True)
class Amounts(Option):
    """A number for each of some names, typed as `2025-03=10,2025-06=-10`. A view draws it."""

    def _check(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping) or not all(map(_is_number, value.values())):
            self._refuse(value, "Write each as name=number, with commas between them.")
        return {str(name): amount for name, amount in value.items()}

    def _read(self, text: str) -> Any:
        amounts: dict[str, Any] = {}
        for name, _, amount in (item.partition("=") for item in _items(text)):
            if name.strip() in amounts:
                self._refuse(text, f"Give {name.strip()} only once.")
            amounts[name.strip()] = _number_or_text(amount)
        return amounts

    def _write(self, value: Any) -> str:
        return ",".join(f"{name}={amount:.12g}" for name, amount in value.items())


@dataclass(frozen=True)
class Texts(Option):
    """Any number of texts, typed with semicolons between them, since names hold commas."""

    def _check(self, value: Any) -> tuple[str, ...]:
        if not isinstance(value, list | tuple):
            self._refuse(value, "Give a list of texts.")
        return tuple(Option._check(self, item) for item in value)

    def _read(self, text: str) -> Any:
        return typed_lists.names(text)

    def _write(self, value: Any) -> str:
        return "; ".join(map(typed_lists.quoted, value))


@dataclass(frozen=True)
class Filters(Option):
    """A value for each of some columns, typed as `market=Nairobi; commodity=Maize`."""

    def _check(self, value: Any) -> dict[str, str]:
        if not isinstance(value, Mapping) or not all(isinstance(v, str) for v in value.values()):
            self._refuse(value, "Write each as column=value, with semicolons between them.")
        return dict(value)

    def _read(self, text: str) -> Any:
        pairs: list[list[str]] = []
        for piece in typed_lists.split(text.strip("; "), ";"):
            name, *value = typed_lists.split(piece, "=")
            if value:
                pairs.append([name, "=".join(value)])
            elif not pairs:
                return text if text.strip("; ") else {}
            elif piece.strip():  # no column is named, so the semicolon was part of the value
                pairs[-1][1] += f";{piece}"
        return {typed_lists.unquoted(name): typed_lists.unquoted(value) for name, value in pairs}

    def _write(self, value: Any) -> str:
        return "; ".join(
            f"{typed_lists.quoted(name, ';=')}={typed_lists.quoted(wanted)}"
            for name, wanted in value.items()
        )


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def _is_number(value: object) -> bool:
    """Finite, and small enough for a float."""
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


def _number_or_text(text: str) -> float | str:
    text = text.strip()
    try:
        if text.endswith("%"):
            return round(float(text[:-1]) / 100, 12)
        return int(text) if text.lstrip("+-").isdigit() else float(text)
    except ValueError:
        return text


def _typed_day(value: object, ends: bool = False) -> date | None:
    from engine.data.text import typed_dates  # needs pandas, which --help does not wait for

    try:
        day = (typed_dates.last_day if ends else typed_dates.first_day)(value).date()
    except InputError:
        return None
    return day if Day.first <= day <= Day.last else None
