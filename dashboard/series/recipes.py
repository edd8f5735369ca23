"""A recipe for a series that is made from others, as it is typed, stored and shown."""

import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from dashboard.presentation.options import Amounts
from dashboard.presentation.typed_lists import names, split, unquoted
from engine.errors import InputError

KINDS = {"basket": "Basket", "ratio": "Ratio", "convert": "Converted price", "median": "Median"}
EXAMPLES = {
    "basket": "Food: Rice=10; Wheat flour=4.5",
    "ratio": "Urea to maize: Urea / Maize",
    "convert": "Brent in shillings: Brent * Rate -> KES",
    "median": "National maize: Maize",
}
_MOST_PIECES = 6
_QUANTITIES = Amounts("quantities", "Quantities", "", {})


@dataclass(frozen=True)
class Recipe:
    """Each of the `parts` names a series, or an item that several markets have.

    A basket has `quantities`, by part. A conversion may `divide` by its rate, and name its new
    `currency`.
    """

    kind: str
    name: str
    parts: tuple[str, ...]
    quantities: Mapping[str, float] = field(default_factory=dict)
    divide: bool = False
    currency: str = ""

    def __post_init__(self) -> None:
        is_pair = self.kind in ("ratio", "convert")
        if not self.name.strip() or not self.parts or (is_pair and len(self.parts) != 2):
            needs = "two series" if is_pair else "at least one series"
            raise InputError(f"A {KINDS[self.kind].lower()} needs a name and {needs}.")
        if self.kind == "basket" and set(self.parts) != set(self.quantities):
            raise InputError("Each item of a basket needs a quantity.")

    def with_parts(self, renamed: Callable[[str], str]) -> "Recipe":
        quantities = {renamed(part): amount for part, amount in self.quantities.items()}
        return replace(self, parts=tuple(map(renamed, self.parts)), quantities=quantities)

    def stored(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    def describe(self, measures: Mapping[str, str] | None = None) -> str:
        """`measures` give what one of each part is, such as "KG"."""
        if self.kind == "basket":
            of = {part: f"{each} of " for part, each in (measures or {}).items() if each}
            amounts = self.quantities.items()
            return " + ".join(f"{amount:g} × {of.get(part, '')}{part}" for part, amount in amounts)
        if self.kind == "median":
            return f"the median of {'; '.join(self.parts)}"
        return (" × " if self.kind == "convert" and not self.divide else " ÷ ").join(self.parts)


def stored_recipe(found: object) -> Recipe:
    types = {
        "kind": str,
        "name": str,
        "parts": list,
        "quantities": dict,
        "divide": bool,
        "currency": str,
    }
    if (
        not isinstance(found, dict)
        or not {"kind", "name", "parts"} <= found.keys() <= types.keys()
        or not all(isinstance(value, types[name]) for name, value in found.items())
        or not all(isinstance(part, str) for part in found["parts"])
        or found["kind"] not in KINDS
    ):
        raise InputError(
            f"A recipe must hold a kind ({', '.join(KINDS)}), a name and a list of parts, and may "
            "hold quantities, divide and currency."
        )
    checked = {
        "parts": tuple(found["parts"]),
        "quantities": _QUANTITIES.check(found.get("quantities", {})),
    }
    return Recipe(**found | checked)


def typed_recipe(kind: str, text: str) -> Recipe:
    """Read a recipe typed as in `EXAMPLES`. Without a name in front, it takes its kind's."""
    name, *after = split(text, ": ")
    name, rest = (unquoted(name), ": ".join(after)) if after else (KINDS[kind], text)
    try:
        if kind in ("ratio", "convert"):
            rest, *currency = split(rest, " -> ")
            sign = "*" if kind == "convert" and len(split(rest, r" \* ")) > 1 else "/"
            first, second, *more = split(rest, re.escape(f" {sign} "))
            parts = unquoted(first), unquoted(f" {sign} ".join([second, *more]))
            divide = kind == "convert" and sign == "/"
            return Recipe(kind, name, parts, {}, divide, "".join(currency).strip())
        if kind == "median":
            return Recipe(kind, name, tuple(names(rest)))
        quantities = _QUANTITIES.check(_typed_quantities(rest))
        return Recipe(kind, name, tuple(quantities), quantities)
    except ValueError:
        raise InputError(f"Cannot read “{text}”. Write it as “{EXAMPLES[kind]}”.") from None


def _typed_quantities(text: str) -> dict[str, float]:
    """A semicolon that follows no quantity is part of a name."""
    quantities, begun = {}, ""
    for piece in filter(str.strip, split(text, ";")):
        *part, amount = split(begun + piece, "=")
        if part:
            quantities[unquoted("=".join(part))] = float(amount)
        begun = "" if part else f"{amount};"
    if begun:
        raise ValueError(begun)
    return quantities


def with_whole_names(recipe: Recipe, is_known: Callable[[str], bool]) -> Recipe:
    """Puts back together any name that was parted at its own semicolon or slash."""
    if recipe.kind == "basket" or all(map(is_known, recipe.parts)):
        return recipe
    if recipe.kind == "median":
        parts, rest = [], list(recipe.parts)
        while rest:
            wholes = (
                (size, mark.join(rest[:size]))
                for size in range(min(len(rest), _MOST_PIECES), 1, -1)
                for mark in ("; ", ";", " ; ")
            )
            size, part = next((each for each in wholes if is_known(each[1])), (1, rest[0]))
            parts.append(part)
            del rest[:size]
        return replace(recipe, parts=tuple(parts))
    sign = " * " if recipe.kind == "convert" and not recipe.divide else " / "
    pieces = sign.join(recipe.parts).split(sign)
    pairs = ((sign.join(pieces[:i]), sign.join(pieces[i:])) for i in range(1, len(pieces)))
    return replace(recipe, parts=next((p for p in pairs if all(map(is_known, p))), recipe.parts))
