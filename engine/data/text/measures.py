"""How much a measure such as "90 kg" holds, so that one can be put in terms of another."""

import re
from functools import lru_cache

# Tons, quintals, gallons and bushels are left out, since their size depends on the country.
_SIZES = {
    "mass": {
        "kgs?|kilos?|kilogram(?:me)?s?": 1.0,
        "g|gr|gms?|gram(?:me)?s?": 0.001,
        "t|mt|tonnes?|metric tons?": 1000.0,
        "lbs?|pounds?": 0.45359237,
    },
    "volume": {"l|lt|ltrs?|litres?|liters?": 1.0, "ml": 0.001, "cl": 0.01, "hl": 100.0},
    "number": {"pcs?|pieces?|units?|each": 1.0, "dozens?|doz": 12.0},
    "energy": {"kwh": 1.0, "mwh": 1000.0},
}
_PACK = r"(?:bags?|sacks?|box|tin|bottle|pack|packet|tray)"
_MEASURE = re.compile(
    rf"(?:{_PACK} (?:of )?)?\(?(?P<amount>\d+(?:\.\d+|,\d\d?)?)?[ -]?(?P<name>[a-z ]+?)\)?"
    rf"(?: {_PACK})?\.?"
)


@lru_cache(maxsize=4096)
def size_of(measure: str) -> tuple[str, float] | None:
    """What it measures and how much: ("mass", 90.0). An unknown measure is its own kind."""
    found = _MEASURE.fullmatch(measure.casefold().strip())
    if not found or not (amount := float((found["amount"] or "1").replace(",", "."))):
        return None
    for kind, sizes in _SIZES.items():
        for names, size in sizes.items():
            if re.fullmatch(names, found["name"]):
                return kind, amount * size
    return found["name"].removesuffix("s"), amount
