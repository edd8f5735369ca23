"""The bulletin's languages. Their catalogues are gettext's, in `locales`."""

import gettext
import io
from functools import cache
from pathlib import Path

from babel.messages import mofile, pofile

from dashboard.presentation.language import ENGLISH, Language

LOCALES = Path(__file__).with_name("locales")


@cache
def language(code: str) -> Language:
    """A catalogue is compiled when it is first used, so that no binary copy can go stale."""
    if code == ENGLISH.code:
        return ENGLISH
    compiled = io.BytesIO()
    with (LOCALES / f"{code}.po").open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    compiled.seek(0)
    return Language(code, gettext.GNUTranslations(compiled))
