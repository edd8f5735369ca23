"""Series by name, where an earlier name, or one made of codes, still finds its series."""

from collections.abc import Sequence
from typing import Any, Generic, NamedTuple, TypeVar

Value = TypeVar("Value")
# Every label that is constant in a series, in the table's order, and whether it is a code.
Parts = Sequence[tuple[str, bool]]


class Earlier(NamedTuple):
    """A joined series as it was once labelled. Its prices have been multiplied by `factor`."""

    name: str
    labels: dict[str, str]
    commodity: str
    market: str
    unit: str
    factor: float


class ByName(dict[str, Value], Generic[Value]):
    """Saved settings and programs may hold the name that a series had by its code: "7, 7021".

    `former` goes from the name of each series that was joined to another to the name of the whole,
    and `earlier` from that to what each of them was.
    """

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self.parts: dict[str, Parts] = {}
        self.former: dict[str, str] = {}
        self.earlier: dict[str, tuple[Earlier, ...]] = {}

    def current_name(self, name: object) -> str | None:
        if not isinstance(name, str):
            return None
        if super().__contains__(name):
            return name
        found = [one for one, parts in self.parts.items() if _spells(name + ", ", parts, False)]
        return found[0] if len(found) == 1 else self.former.get(name)

    def __missing__(self, name: str) -> Value:
        if (current := self.current_name(name)) is None:
            raise KeyError(name)
        return self[current]

    def __contains__(self, name: object) -> bool:
        return self.current_name(name) is not None

    def get(self, name: str, default: Any = None, /) -> Any:
        current = self.current_name(name)
        return default if current is None else self[current]


def _spells(name: str, parts: Parts, has_code: bool) -> bool:
    if not name:
        return has_code
    return any(
        name.startswith(f"{label}, ")
        and _spells(name[len(label) + 2 :], parts[i + 1 :], has_code or is_code)
        for i, (label, is_code) in enumerate(parts)
    )
