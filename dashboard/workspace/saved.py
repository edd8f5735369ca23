"""The saved settings file: how each file was read, and what each page was set to.

docs/settings-file.md describes the format. A file of any released version must keep opening.
"""

import json
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from dashboard.analyses.catalog import PAGES
from dashboard.analyses.contract import OTHER_SERIES, Model
from dashboard.presentation.options import Option
from dashboard.series import file_options
from dashboard.series.recipes import Recipe, stored_recipe
from engine.errors import InputError

FORMAT = "commodity-risk settings"
VERSION = 3
_MOST_BYTES = 2**20

Groups = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Saved:
    """`files` holds choices by file name, and `pages` settings by command."""

    files: Groups
    pages: Groups
    recipes: tuple[Recipe, ...] = ()

    def to_json(self) -> bytes:
        pages = {page: values for page, values in self.pages.items() if values}
        content: dict[str, Any] = {
            "format": FORMAT,
            "version": VERSION,
            "files": self.files,
            "pages": pages,
        }
        content["recipes"] = [recipe.stored() for recipe in self.recipes]
        return (json.dumps(content, indent=2, ensure_ascii=False) + "\n").encode()


def read_saved(content: bytes) -> Saved:
    """Everything is checked before anything is used, so a bad file changes nothing."""
    try:
        found = json.loads(content) if len(content) <= _MOST_BYTES else None
    except (ValueError, RecursionError) as error:
        place = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"The settings file is not valid JSON{place}. Save it again from the Report page."
        ) from None
    if not isinstance(found, dict) or found.get("format") != FORMAT:
        raise InputError("This is not a settings file. Choose one saved from the Report page.")
    if found.get("version") not in range(1, VERSION + 1) or found["version"] is True:
        raise InputError(
            f"The settings file has version {found.get('version')!r}, and this release reads "
            f"versions 1 to {VERSION}. Update Commodity Risk, or save the settings again."
        )
    _refuse_unknown(found, ("format", "version", "files", "pages", "recipes"), "The settings file")
    saved_files, pages = (_group(found.get(part, {}), f"“{part}”") for part in ("files", "pages"))
    _refuse_unknown(pages, PAGES, "In the settings file, “pages”")
    if found["version"] == 1:  # its report was the analyses alone, where now a bulletin leads
        pages = pages | {
            "report": {"bulletin": False} | _group(pages.get("report", {}), "“report”")
        }
    if not isinstance(recipes := found.get("recipes", []), list):
        raise InputError("In the settings file, “recipes” must be a list.")
    return Saved(
        {
            name: _checked(values, file_options.OPTIONS, name)
            for name, values in saved_files.items()
        },
        {page: _checked_page(values, PAGES[page]) for page, values in pages.items()},
        tuple(map(stored_recipe, recipes)),
    )


def pair_files(saved: Collection[str], present: Collection[str], sole: bool) -> dict[str, str]:
    """The saved file that each present one continues.

    Downloads gain dates and "(1)" in their names, so digits are ignored where that leaves one
    candidate. With `sole`, the last file left on each side are paired whatever their names.
    """
    pairs: dict[str, str] = {}
    likenesses: list[Callable[[str], str]] = [str, _without_digits]
    if sole:
        likenesses.append(lambda name: "any name")
    for key in likenesses:
        unused = [name for name in saved if name not in pairs.values()]
        unpaired = [name for name in present if name not in pairs]
        for name in unpaired:
            matches = [each for each in unused if key(each) == key(name)]
            if len(matches) == 1 and sum(key(each) == key(name) for each in unpaired) == 1:
                pairs[name] = matches[0]
    return pairs


def _without_digits(name: str) -> str:
    return re.sub(r"[\W\d_]+", "", PurePath(name).stem).lower() + PurePath(name).suffix.lower()


def _group(found: object, where: str) -> dict[str, Any]:
    if not isinstance(found, dict):
        raise InputError(f"In the settings file, {where} must hold names with their values.")
    return found


def _refuse_unknown(found: Mapping[str, Any], known: Collection[str], where: str) -> None:
    for name in found:
        if name not in known:
            raise InputError(f"{where} has an unknown entry “{name}”. Use {', '.join(known)}.")


def _checked_page(found: object, page: Model) -> dict[str, Any]:
    values = dict(_group(found, f"“{page.command}”"))
    waiting = _group(values.pop(OTHER_SERIES, {}), f"“{OTHER_SERIES}”")
    own = [option for option in page.options if option.name in page.of_one_series]
    others = {series: _checked(each, own, series) for series, each in waiting.items()}
    return _checked(values, page.options, page.command) | ({OTHER_SERIES: others} if others else {})


def _checked(found: object, options: Collection[Option], owner: str) -> dict[str, Any]:
    values = _group(found, f"“{owner}”")
    by_name = {option.name: option for option in options}
    _refuse_unknown(values, by_name, f"In the settings file, “{owner}”")
    checked = {}
    for name, value in values.items():
        try:
            checked[name] = by_name[name].check(value)
        except InputError as error:
            raise InputError(f"The settings file has a bad “{name}” for {owner}. {error}") from None
    return checked
