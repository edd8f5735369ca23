"""The two halves of a unit such as "KES/90 kg": the money, and what it buys."""

import re
from collections.abc import Mapping
from functools import lru_cache

from engine.errors import InputError
from engine.phrases import listing

_SAME_MONEY = {"$": "usd", "us$": "usd", "us $": "usd", "dollar": "usd", "us dollar": "usd"}
_SAME_MONEY |= {"€": "eur", "euro": "eur", "£": "gbp", "ksh": "kes"}
_HUNDREDTHS = {
    "$": {"cents", "cent", "c", "¢", "uscents", "uscent", "usc", "us¢", "usx"},
    "€": {"eurocents", "eurocent"},
    "£": {"pence", "gbx"},
}


@lru_cache(maxsize=4096)
def money_and_measure(unit: str) -> tuple[str, str]:
    """Either is empty where the unit does not say. An index such as 2010=100 has neither."""
    money, _, measure = re.sub(r"(?i)(^| )per ", "/", unit, count=1).partition("/")
    return ("", "") if "=" in unit else (money.strip(), measure.strip())


def is_same_money(one: str, other: str) -> bool:
    spellings = (
        each.casefold().replace("dollars", "dollar").replace("euros", "euro")
        for each in (one, other)
    )
    return len({_SAME_MONEY.get(each, each) for each in spellings}) == 1


def common_money(units: Mapping[str, str]) -> str:
    """The one currency of these series, as far as their units say."""
    known = {name: money for name, unit in units.items() if (money := money_and_measure(unit)[0])}
    first = next(iter(known), "")
    if others := [name for name, money in known.items() if not is_same_money(money, known[first])]:
        raise InputError(
            f"The currencies are mixed: {first} is in {known[first]}, and "
            f"{listing([f'{name} in {known[name]}' for name in others], 3)}. "
            "Convert them to one currency first, or choose series in the same one."
        )
    return known.get(first, "")


def main_money(money: str) -> tuple[str, int]:
    """The money in which sums are said, and how many of `money` make one: ("$", 100) for cents.

    Cents of no named currency are the dollar's, as on the exchanges that quote in them.
    """
    # Case alone tells London's pence from its pounds.
    spelt = "pence" if money == "GBp" else re.sub(r"[ .]", "", money).casefold()
    main = next((main for main, names in _HUNDREDTHS.items() if spelt in names), None)
    return (main, 100) if main else (money, 1)
