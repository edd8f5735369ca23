"""The unit of a price, from its labels or its header."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from engine.data.text.headers import role, word_set, words
from engine.data.text.vocabulary import CURRENCIES, CURRENCY_HEADERS, MEASURES, MONEY_WORDS

_NAMES = "|".join(f"{CURRENCIES} {MONEY_WORDS}".split())
_MONEY = rf"(?:(?:[a-z]{{1,3}}|us )?[$€£¥₹₩₦₱₺₽¢](?: sterling)?|(?:us ?|u\.s\. )?(?:{_NAMES})\.?)"
_IN_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]{1,40})[)\]）]")
_MONEY_PER_MEASURE = re.compile(rf"(?<!\w){_MONEY}(?: ?/ ?| per )\w[\w .]{{0,24}}$", re.IGNORECASE)
_MONEY_ALONE = re.compile(_MONEY, re.IGNORECASE)
_INDEX_BASE = re.compile(r"(?:index,? )?\d{4}[-–\d]* ?= ?100", re.IGNORECASE)
_MEASURES = re.compile(r"(?i)(?<![a-z])(kgs?|g|ml|mt|lbs?|[a-z]{4,})\b")
_KNOWN_MEASURES = re.compile(rf"(?i)(?<![a-z])({'|'.join(MEASURES.split())})\b")
_PER = re.compile(r"(?i)^(per |/ ?)")
_CURRENCY_HEADERS = word_set(CURRENCY_HEADERS)
_CODES = [code for code in CURRENCIES.split() if len(code) == 3 and code.isascii()]
_CURRENCY_IN_NAME = re.compile(rf"^({'|'.join(_CODES)})(?:price|value)?$|^price(usd|eur)$")


def unit_of(headers: Sequence[str], labels: Mapping[str, str]) -> str:
    """'KES/kg', '$/mt', or empty. `headers` are the cells over the prices, their name first."""
    currency = measure = ""
    for name, label in labels.items():
        part = _part_of_unit(name)
        currency = currency or (label if part == "currency" else "")
        measure = measure or (label if part == "measure" else "")
    measure = _PER.sub("", measure)
    headed = next(filter(None, map(unit_in, headers)), "")
    # Under a name, a bare $ often stands for money of any kind.
    if currency and re.match(r"\$(/| per |$)", headed) and not unit_in(headers[0]):
        headed = (_currency_in(headers[0]) or currency) + headed[1:] if headed != "$" else ""
    if headed and not _MONEY_ALONE.fullmatch(headed):
        return headed
    # A second column of prices, such as usdprice, is not in the row's own currency.
    currency = headed or _currency_in(headers[0]) or currency
    if not currency or not measure:
        stated = (unit_in(text) for text in (measure, *labels.values(), *labels))
        is_measure = _KNOWN_MEASURES.search(measure)
        return max((currency, *stated), key=len) or (
            f"per {_lowered(measure)}" if is_measure else ""
        )
    if measure.upper().endswith("/LCU"):  # an exchange rate
        return f"{currency}/{measure[:-4]}"
    if "/" in unit_in(measure) or " per " in unit_in(measure):
        return unit_in(measure)
    return f"{currency}/{_lowered(measure)}"


@lru_cache(maxsize=4096)
def unit_in(text: str) -> str:
    """From 'Cocoa ($/kg)', 'Spot price, dollars per barrel', '(2010=100)' or 'Price (EUR)'."""
    text = " ".join(text[-200:].split())
    for part in (*reversed(_IN_BRACKETS.findall(text)), text):
        part = part.strip()
        if _MONEY_ALONE.fullmatch(part) and (part != text or len(part) > 2 or not part.isalpha()):
            return part
        if found := _MONEY_PER_MEASURE.search(part) or _INDEX_BASE.search(part):
            is_pair = re.fullmatch(r"[A-Z]{3}/[A-Z]{3}", text) and text[-3:].lower() in _CODES
            return "" if is_pair else re.sub(r" ?/ ?", "/", found[0].strip())
    last = text.rpartition(" ")[2]
    return last if not last.isalpha() and _MONEY_ALONE.fullmatch(last) else ""


@lru_cache(maxsize=1024)
def _part_of_unit(header: str) -> str | None:
    named = set(words(header))
    if "," in header:  # several keys in one cell
        return None
    if named & _CURRENCY_HEADERS:
        return "currency"
    return "measure" if role(header) == "unit" and "type" not in named else None


@lru_cache(maxsize=1024)
def _currency_in(header: str) -> str:
    named = words(header)
    found = [match for word in named if (match := _CURRENCY_IN_NAME.match(word))]
    is_of_price = len(found) == 1 and (len(named) == 1 or role(header) == "price")
    return (found[0][1] or found[0][2]).upper() if is_of_price else ""


@lru_cache(maxsize=1024)
def _lowered(measure: str) -> str:
    """'90 KG' is 90 kg, while 'L' and 'MWh' keep their capitals."""
    spaced = measure.replace("_", " ")
    return _MEASURES.sub(lambda word: word[0] if word[0] == "MMBtu" else word[0].lower(), spaced)
