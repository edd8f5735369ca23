"""The publishers, and what is recorded about a download. Quick to import, for `--help`."""

import os
import re
import unicodedata
from dataclasses import dataclass

from dashboard.publishers.countries import slug_of
from engine.errors import InputError

SWITCH = "COMMODITY_RISK_DOWNLOADS"
"""Set this environment variable to "off", and nothing is ever downloaded."""


@dataclass(frozen=True)
class Publisher:
    """`address` and `file` may hold a `{code}`, which `asks_for` then describes."""

    title: str
    credit: str
    licence: str
    address: str
    file: str
    asks_for: str = ""


def _eia(title: str, path: str) -> Publisher:
    credit, address = "US Energy Information Administration", f"https://www.eia.gov/dnav/{path}"
    return Publisher(f"EIA: {title}", credit, "public domain", address, f"EIA {title}.xls")


def _noaa(title: str, file: str) -> Publisher:
    credit, address = (
        "US National Oceanic and Atmospheric Administration",
        f"https://www.cpc.ncep.noaa.gov/data/indices/{file}",
    )
    return Publisher(f"NOAA: {title}", credit, "public domain", address, f"NOAA {title}.txt")


PUBLISHERS = {
    "pink-sheet": Publisher(
        "World Bank: the Pink Sheet",
        "World Bank Commodity Price Data",
        "CC BY 4.0",
        "https://www.worldbank.org/en/research/commodity-markets",
        "World Bank Pink Sheet.xlsx",
    ),
    "wfp": Publisher(
        "WFP: a country's food prices",
        "World Food Programme, through the Humanitarian Data Exchange",
        "CC BY 3.0 IGO",
        "https://data.humdata.org/api/3/action/package_show?id=wfp-food-prices-for-{code}",
        "WFP {code}.csv",
        "a country, such as kenya",
    ),
    "eia-wti": _eia("WTI crude oil", "pet/hist_xls/RWTCd.xls"),
    "eia-brent": _eia("Brent crude oil", "pet/hist_xls/RBRTEd.xls"),
    "eia-gas": _eia("Henry Hub natural gas", "ng/hist_xls/RNGWHHDd.xls"),
    "fred": Publisher(
        "FRED: a series by its code",
        "FRED, Federal Reserve Bank of St. Louis",
        "on the series' own terms",
        "https://fred.stlouisfed.org/graph/fredgraph.csv?id={code}",
        "FRED {code}.csv",
        "a series code, such as DCOILBRENTEU",
    ),
    "noaa-roni": _noaa("relative Niño index", "RONI.ascii.txt"),
    "noaa-oni": _noaa("Oceanic Niño Index", "oni.ascii.txt"),
}


@dataclass(frozen=True)
class Download:
    """What was asked of which publisher, and on what `date`."""

    publisher: str
    code: str = ""
    date: str = ""

    def __post_init__(self) -> None:
        if (
            not all(isinstance(each, str) for each in vars(self).values())
            or self.publisher not in PUBLISHERS
        ):
            raise InputError(
                f"There is no publisher {self.publisher}. Choose from {', '.join(PUBLISHERS)}."
            )
        wanted = PUBLISHERS[self.publisher].asks_for
        if not re.fullmatch(r"[A-Za-z0-9_-]{1,80}" if wanted else "", self.code):
            raise InputError(f"{self.publisher} takes {wanted or 'no code'}.")

    @property
    def file(self) -> str:
        return PUBLISHERS[self.publisher].file.format(code=self.code)

    @property
    def publisher_credit(self) -> str:
        publisher = PUBLISHERS[self.publisher]
        return f"{publisher.credit} ({publisher.licence})"

    @property
    def credit(self) -> str:
        return f"{self.publisher_credit}, downloaded on {self.date}"


def asked(publisher: str, typed: str = "") -> Download:
    """From a code or a country as a person types it."""
    if publisher == "wfp":
        return Download(publisher, slug_of(typed))
    plain = unicodedata.normalize("NFKD", typed.strip()).encode("ascii", "ignore").decode()
    return Download(publisher, plain.upper())


def recorded(found: object) -> Download:
    if not isinstance(found, dict) or found.keys() != {"publisher", "code", "date"}:
        raise InputError("The record of a download must hold its publisher, code and date.")
    return Download(**found)


def is_allowed() -> bool:
    return os.environ.get(SWITCH, "on").lower() not in ("off", "0", "false", "no")
