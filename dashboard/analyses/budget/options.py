"""Settings of the Budget page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dashboard.analyses.contract import BySeries, Data
from dashboard.analyses.exchange_rate import RATE
from dashboard.presentation import typed_lists
from dashboard.presentation.options import Choice, Day, Number, Texts
from engine.budget import Settings

EVERY_MONTH = "every"
_MONTH = re.compile(r"\d{4}-(0[1-9]|1[0-2])")
_LARGEST = 1e15


@dataclass(frozen=True)
class Prices(BySeries):
    """A number for each of some names, typed as `Bags=0.4; Salt=30`."""

    _EXAMPLE = "name=number above zero, with semicolons between them"

    def _check(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping) or not all(map(self._is_fit, value.values())):
            self._refuse(value, f"Write each as {self._EXAMPLE}.")
        return {str(name): each for name, each in value.items()}

    def _is_fit(self, amount: Any) -> bool:
        return _is_quantity(amount) and amount > 0

    def _read(self, text: str) -> Any:
        amounts = {}
        for piece in filter(str.strip, typed_lists.split(text, ";")):
            *name, amount = typed_lists.split(piece, "=")
            try:
                amounts[typed_lists.unquoted("=".join(name))] = self._read_one(amount)
            except ValueError:
                return text
        return text if "" in amounts else amounts

    def _read_one(self, text: str) -> Any:
        return float(text)

    def _write(self, value: Any) -> str:
        return "; ".join(f"{typed_lists.quoted(n)}={self._write_one(v)}" for n, v in value.items())

    def _write_one(self, amount: Any) -> str:
        return f"{amount:.12g}"


@dataclass(frozen=True)
class Plan(Prices):
    """Each name has its quantity a month, or a mapping from months and `EVERY_MONTH` to them."""

    _EXAMPLE = "name=quantity, as in “Maize=100; Rice=20,2026-07:50”"

    def _is_fit(self, amount: Any) -> bool:
        if not isinstance(amount, Mapping):
            return _is_quantity(amount)
        are_months = all(each == EVERY_MONTH or _MONTH.fullmatch(str(each)) for each in amount)
        return are_months and all(map(_is_quantity, amount.values()))

    def _read_one(self, text: str) -> Any:
        if ":" not in text:
            return float(text)  # so "1,200" is refused, and not read as two quantities
        pairs = [piece.rpartition(":") for piece in text.split(",")]
        amounts = {month.strip() or EVERY_MONTH: float(each) for month, _, each in pairs}
        if len(amounts) < len(pairs):
            raise ValueError(text)
        return amounts

    def _write_one(self, amount: Any) -> str:
        if not isinstance(amount, Mapping):
            return f"{amount:.12g}"
        months = {"" if m == EVERY_MONTH else f"{m}:": each for m, each in amount.items()}
        return ",".join(f"{month}{each:.12g}" for month, each in months.items())


def _is_quantity(amount: Any) -> bool:
    return (
        isinstance(amount, int | float) and not isinstance(amount, bool) and 0 <= amount <= _LARGEST
    )


SERIES = Data(
    "series",
    "Series or basket",
    "One a month is budgeted, until you change the plan on the page.",
    accepts=lambda dataset: dataset.is_price or dataset.curve is not None,
    needs="a price series, a basket or a futures curve",
    suits=lambda dataset: dataset.kind in ("price", "wage") and dataset.has_months(3),
    unsuited="too short, or not a price",
    sample="Arabica coffee (World Bank)",
    when=("plan", {}),
)
MONTHS = Number.of(
    Settings,
    "months",
    "Months to cover",
    "How many monthly purchases the budget is for. The Budget page, the Price outlook and the "
    "bulletin share it.",
    twin=("price-outlook", "budget_months"),
)
LEVEL = Number.of(
    Settings, "level", "How sure", "The chance that the budget is enough.", step=0.005, percent=True
)
PLAN = Plan(
    "plan",
    "Plan",
    "Each series' quantity a month, in its own unit: “Maize=100; Rice=20,2026-07:50” buys 50 of "
    "rice in July 2026, and 20 in the other months.",
    {},
    place="view",
)
OPTIONS = (
    SERIES,
    MONTHS,
    Day.of(
        Settings,
        "first_month",
        "First month",
        "Any day of it, such as the start of a fiscal year. Left empty, the month after the last "
        "price.",
    ),
    LEVEL,
    Number.of(
        Settings,
        "allowance",
        "Allowance",
        "A sum to test, such as a cash transfer or last year's budget.",
        step=1.0,
        slider=False,
        empty="Not given",
    ),
    Choice.of(
        Settings,
        "allowance_per",
        "The allowance is",
        "A monthly one must be enough in every month.",
        choices={"plan": "In total", "month": "A month"},
    ),
    replace(
        RATE,
        help="Local money for one dollar. Items in dollars are then budgeted in local money.",
    ),
    PLAN,
    Prices(
        "fixed_prices",
        "Fixed prices",
        "For items of the plan whose price is administered or agreed: “Bags=0.4”.",
        {},
        place="view",
    ),
    Texts(
        "hedges",
        "Can be hedged",
        "The items that have futures, with semicolons between them. By default, all but local "
        "markets' prices.",
        place="view",
    ),
)
