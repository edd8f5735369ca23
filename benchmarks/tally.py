"""How often a stated probability held, pooled over series."""

from collections import defaultdict
from typing import NamedTuple


class Held(NamedTuple):
    """`at` tells apart the results of one statement, such as its horizons."""

    statement: str
    data: str
    promised: float
    measured: float
    cases: int
    at: str = ""


def pooled(rows: list[Held]) -> list[Held]:
    """One row for those that differ in their result alone."""
    alike: dict[Held, list[Held]] = defaultdict(list)
    for row in rows:
        alike[row._replace(measured=0, cases=0)].append(row)
    merged = []
    for key, found in alike.items():
        cases = sum(row.cases for row in found)
        measured = sum(row.measured * row.cases for row in found) / cases
        merged.append(key._replace(measured=measured, cases=cases))
    return merged
