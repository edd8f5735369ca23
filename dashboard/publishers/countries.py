"""The countries that WFP has files for, under the UN's names, from which HDX makes its slugs."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from engine.errors import InputError
from engine.phrases import listing

# Common names that are no part of the listed one.
_ALSO_CALLED = {
    "burma": "myanmar",
    "cape-verde": "cabo-verde",
    "dr-congo": "democratic-republic-of-the-congo",
    "drc": "democratic-republic-of-the-congo",
    "east-timor": "timor-leste",
    "ivory-coast": "cote-d-ivoire",
    "laos": "lao",
    "russia": "russian",
    "swaziland": "eswatini",
    "syria": "syrian",
    "turkey": "turkiye",
    "vietnam": "viet-nam",
}


@cache
def countries() -> list[str]:
    return Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines()


def slug_of(typed: str) -> str:
    """That of the one listed country whose name holds these words, or else the words as a slug."""
    wanted, listed = _slug(typed), {_slug(name): name for name in countries()}
    wanted = _ALSO_CALLED.get(wanted, wanted)
    found = [slug for slug in listed if f"-{wanted}-" in f"-{slug}-"]
    if wanted in listed or not found:
        return wanted
    if len(found) > 1:
        offer = listing([listed[slug] for slug in found], 8)
        raise InputError(f"“{typed}” could be several countries. Choose from {offer}.")
    return found[0]


def _slug(name: str) -> str:
    letters = (
        each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each)
    )
    return re.sub(r"[^a-z]+", "-", "".join(letters).lower()).strip("-")
