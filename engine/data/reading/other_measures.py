"""Series in a long table that are tonnages, counts or changes, and so are no prices."""

from engine.data.layout.table import Table
from engine.data.reading.groups import Group
from engine.data.text.kinds import names_no_price
from engine.phrases import count, listing


def without_other_measures(
    table: Table, groups: list[Group]
) -> tuple[list[Group], tuple[str, ...]]:
    """They stay where there is nothing else, as when a filter asks for one."""
    names = [one.name for one in table.columns if one.role in (None, "kind", "subject")]
    others = [
        label
        for name in names
        for label in dict.fromkeys(group.labels.get(name, "") for group in groups)
        if names_no_price(label)
    ]
    if not others:
        return groups, ()
    unwanted = set(others)
    kept = [group for group in groups if unwanted.isdisjoint(group.labels.values())]
    if not kept:
        return groups, ()
    left_out = count(len(groups) - len(kept), "series", "series")
    return kept, (
        f"Did not take {left_out} for prices ({listing(others)}). Filter by one to read it.",
    )
