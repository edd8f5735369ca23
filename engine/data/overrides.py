"""What the user can tell the reader, and the error that asks for it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any
from zoneinfo import ZoneInfo

from engine.bounds import require_bounds, whole
from engine.errors import InputError, require_choice
from engine.phrases import listing

YEARLY_RATES = "yearly inflation rates"
CHOICES: dict[str, tuple[str, ...]] = {
    "date_order": ("day first", "month first", "year first"),
    "decimal": ("point", "comma"),
    "separator": ("tab", "semicolon", "comma", "bar", "space"),
    "conflicts": ("first", "last", "mean", "drop"),
    "values": (
        "prices",
        "returns",
        "percent returns",
        "simple returns",
        "simple percent returns",
        YEARLY_RATES,
    ),
}
MONTH_LETTERS = "FGHJKMNQUVXZ"


class Ambiguity(InputError):
    """Several readings are plausible. Setting `override` to one of `choices` settles it."""

    def __init__(self, message: str, override: str, choices: Sequence[Any]) -> None:
        super().__init__(message)
        self.override = override
        self.choices = tuple(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.override, self.choices)


@dataclass(frozen=True)
class Overrides:
    """`None` leaves the decision to the reader. Every value survives a trip through JSON.

    `header_row` counts from 1, and 0 says that there is none. `where` takes a mapping too.
    `member` names one of the files in a zip archive.
    An entry of `exclude` is a date or a span, for every series or for one:
    "2020-04-20", "dap: 1960-01-01..1966-12-01".
    A contract without an expiry is taken to end `expiry_days_before` business days before day
    `expiry_day` of the month that lies `expiry_months_before` its delivery month.
    """

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    header_row: int | None = whole("header row", None, 0, 2_000_000)
    date_column: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    dated_from: str | None = None
    decimal: str | None = None
    columns: tuple[str, ...] = ()
    where: tuple[tuple[str, str], ...] = ()
    conflicts: str | None = None
    values: str = "prices"
    exclude: tuple[str, ...] = ()
    expiry_months_before: int | None = whole("expiry months before", None, 0, 12)
    expiry_day: int | None = whole("expiry day", None, 1, 31)
    expiry_days_before: int | None = whole("expiry days before", None, 0, 20)
    contract_months: str | None = None
    member: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", _texts("columns", self.columns))
        object.__setattr__(self, "exclude", _texts("exclusions", self.exclude))
        object.__setattr__(self, "where", _pairs(self.where))
        for name in ("member", "sheet", "encoding", "date_column", "time_zone", "dated_from"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"Give the {name.replace('_', ' ')} as text.")
        for name, choices in CHOICES.items():
            if getattr(self, name) is not None or name == "values":
                require_choice(f"{name.replace('_', ' ')} setting", getattr(self, name), choices)
        require_bounds(self)
        if self.contract_months is not None and not re.fullmatch(
            f"[{MONTH_LETTERS}]+", str(self.contract_months)
        ):
            raise InputError(
                f"Give the contract months as letters from {MONTH_LETTERS} (January to "
                f"December), such as HKNUZ for corn, not {self.contract_months!r}."
            )
        if self.time_zone is not None:
            try:
                ZoneInfo(self.time_zone)
            except (KeyError, ValueError, OSError):
                raise InputError(
                    f"There is no time zone {self.time_zone!r}. Use a name such as Europe/London."
                ) from None

    @classmethod
    def of(cls, given: Mapping[str, Any]) -> "Overrides":
        """From keyword arguments or a saved file, where a name may be misspelt."""
        known = [field.name for field in fields(cls)]
        unknown = [name for name in given if name not in known]
        if unknown:
            raise InputError(
                f"The reader has no setting {unknown[0]!r}. It has {listing(known, len(known))}."
            )
        return cls(**given)


def _texts(what: str, given: object) -> tuple[str, ...]:
    if given is None or isinstance(given, str):
        return (given,) if given else ()
    if isinstance(given, list | tuple) and all(isinstance(item, str) for item in given):
        return tuple(given)
    raise InputError(f"Give the {what} as text, or a list of texts, not {given!r}.")


def _pairs(given: Any) -> tuple[tuple[str, str], ...]:
    try:
        return tuple((str(name), str(value)) for name, value in dict(given or ()).items())
    except (TypeError, ValueError):
        raise InputError(
            f"Give the filter as columns and values, such as {{'market': 'Nairobi'}}, "
            f"not {given!r}."
        ) from None
