"""Sums of money and quantities, named from the unit of the price that they come from."""

from dataclasses import replace

from dashboard.presentation.blocks import Table
from dashboard.presentation.formats import in_unit, rounded_in
from engine.data.text.money import money_and_measure


def money_of(unit: str) -> str:
    """'cents' from 'cents/bu'. Nothing is converted: a sum is a quantity times the price."""
    return money_and_measure(unit)[0]


def quantity_of(amount: float, unit: str) -> str:
    """'5,000 bu' for a price in cents/bu, and '3 × 90 kg' for one in KES/90 kg."""
    measure = money_and_measure(unit)[1] or ("unit" if amount == 1 else "units")
    return f"{amount:,.12g}{' ×' if measure[0].isdigit() else ''} {measure}"


def unnamed_money(unit: str, where: str) -> str:
    """A line for an answer whose sums have no unit. `where` says where to state it."""
    if money_of(unit):
        return ""
    return f"If the prices are in cents, so are these sums. State the unit of the price {where}."


def with_money(table: Table, headers: list[str], unit: str) -> Table:
    """These columns are rounded, and their headers name the money. Programs read the bare ones."""
    shown = {header: in_unit(header, money_of(unit)) for header in headers}
    return replace(
        table,
        frame=table.frame.rename(columns=shown),
        formats={**table.formats, **dict.fromkeys(shown.values(), rounded_in())},
        column_keys={**table.column_keys, **{new: old for old, new in shown.items()}},
    )
