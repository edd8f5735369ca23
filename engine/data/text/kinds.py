"""What a series measures, as far as its name says. Market files hold more than prices."""

import re
from functools import lru_cache
from typing import Literal

from engine.data.text.headers import words

Kind = Literal["price", "wage", "rate", "ratio", "index", "climate"]
"""A "rate" is an exchange rate, and an "index" one of all prices, which serves as a deflator."""

NOT_PRICES: dict[str, str] = {
    "wage": "a wage",
    "rate": "an exchange rate",
    "ratio": "a ratio",
    "index": "an index of all prices",
    "climate": "a climate index",
}
"""Each other kind, as a sentence names it."""

# A name takes the first kind that it matches: "Terms of trade (wage/maize)" is no wage.
_NAMES: dict[Kind, str] = {
    "ratio": r"ratios?|terms? of trade|termes de l echange|terminos de intercambio",
    "rate": (
        r"exchange ?rates?|exch rate|fx|forex|taux de change|wechselkurs|"
        r"(tipo|tasa|taxa) de cambio|(usd|eur) lcu|lcu (per )?(usd|us|eur)"
    ),
    "wage": r"wages?|salary|salaries|salaires?|salarios?|jornal|labou?r|main d (oe|œ)uvre",
    "index": (
        r"cpi\w*|hicp|ppi|ipca?|inpc|vpi|deflat[oe]u?r|^price index|"
        r"(consumer|producer) prices? index|prix a la consommation|precios al consumidor"
    ),
}


@lru_cache(maxsize=4096)
def kind_named(name: str) -> Kind:
    """From a commodity, a header or a title. Anything that is not recognised is a price."""
    text = " ".join(words(name))
    found = (kind for kind, names in _NAMES.items() if re.search(rf"\b({names})\b", text))
    return next(found, "price")


_TONS = r"\b(mt|t|tons?|tonnes?|kg|bags|bushels|head)$"
_NO_PRICE = re.compile(
    r"^(no|number|nr) of\b|^(percent |pct )?change\b|^duration\b|^(tons|tonnes)$|\btonnages?\b|"
    r"^(total )?(quantity|qty|volume)( (sold|offered|traded)\b.*| \w+)?$|"
    rf"\b(supply|production|stocks?|exports|imports|sold|offered|arrivals)\b.*{_TONS}|"
    r"^(bulletin|boletin|boletim|report|issue|edition|event|auction)( (no|nr|n|num|number))?$|"
    r"\b(no|nr|n|num|numero) (de |du |do |del )?(bulletin|boletin|boletim)$"
)
_TAX = r"(vat|tva|iva|mwst|btw|gst|tax)"
_TAX_RATE = re.compile(
    rf"^((taux|tasa|tipo|aliquota) (de )?)?{_TAX}( satz)?$|\b{_TAX} (percent\w*|pct|rate)( rate)?$"
)
_PRICED = re.compile(
    r"(?i)\b(prices?|per|incl?|excl?|ex|including|excluding|with|without)\b|[$€£/]"
)


@lru_cache(maxsize=4096)
def names_no_price(name: str) -> bool:
    """A tonnage, a count, a change, a rate of tax or a bulletin's number."""
    text = " ".join(words(name[:200]))
    is_priced = _PRICED.search(name) and not text.startswith("change")
    return not is_priced and bool(_NO_PRICE.search(text) or _TAX_RATE.search(text))
