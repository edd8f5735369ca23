"""Sums of money and quantities, named from the unit of the price that they come from.

A sum is a quantity times the price. People get one in cents or pence in the main unit, and
programs get it in the price's own money, as released.
"""

from dataclasses import replace
from typing import Any

from dashboard.presentation.blocks import Metric, Table
from dashboard.presentation.formats import in_unit, rounded, rounded_in
from engine.data.text.money import main_money, money_and_measure


def money_of(unit: str) -> str:
    """That in which sums are shown: 'KES' from 'KES/kg', and '$' from 'cents/bu'."""
    return main_money(_quoted_in(unit))[0]


def in_money(amounts: Any, unit: str) -> Any:
    """A sum, or an array of them, from the price's own money into `money_of` the unit."""
    return amounts / main_money(_quoted_in(unit))[1]


def sum_of(amount: float, unit: str) -> str:
    """For a sentence: '10,900 $' from 1,090,000 at a price in cents/bu."""
    return rounded(in_money(amount, unit), money_of(unit))


def money_metric(label: str, amount: float, unit: str, detail: str) -> Metric:
    shown = rounded_in(money_of(unit))
    return Metric(label, in_money(amount, unit), shown, detail, released=amount)


def quantity_of(amount: float, unit: str) -> str:
    """'5,000 bu' for a price in cents/bu, and '3 × 90 kg' for one in KES/90 kg."""
    measure = money_and_measure(unit)[1] or ("unit" if amount == 1 else "units")
    return f"{amount:,.12g}{' ×' if measure[0].isdigit() else ''} {measure}"


def about_money(unit: str, where: str) -> str:
    """A line for an answer whose sums have no unit, or not the price's. `where` to state one."""
    if not (own := _quoted_in(unit)):
        return (
            f"If the prices are in cents, so are these sums. State the unit of the price {where}."
        )
    return "" if own == money_of(unit) else f"Prices are in {own}, and sums in {money_of(unit)}."


def with_money(table: Table, headers: list[str], unit: str) -> Table:
    """These columns are rounded, and their headers name the money. Programs read the bare ones."""
    shown, own = (
        {h: in_unit(h, money) for h in headers} for money in (money_of(unit), _quoted_in(unit))
    )
    keys = {named[header]: header for named in (shown, own) for header in headers}
    amounts = {header: in_money(table.frame[header], unit) for header in headers}
    return replace(
        table,
        frame=table.frame.assign(**amounts).rename(columns=shown),
        formats={**table.formats, **dict.fromkeys(shown.values(), rounded_in())},
        column_keys={**table.column_keys, **keys},
        released=None if own == shown else table.frame.rename(columns=own),
    )


def _quoted_in(unit: str) -> str:
    return money_and_measure(unit)[0]
