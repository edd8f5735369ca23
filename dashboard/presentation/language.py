"""Sentences, numbers and dates in one language. The app speaks English; a bulletin may not."""

import gettext
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from babel import dates, lists, numbers

from dashboard.presentation.formats import COUNT, WHOLE_PERCENT, Format, is_number, plain

_LOCALES = {"en": "en_GB", "fr": "fr", "es": "es"}


@dataclass(frozen=True)
class Language:
    """Call it on an English message, with the values of the message's `{fields}`.

    The catalogues are extracted from calls written as `say("…")` and `say.counted("…", "…", n)`,
    which must not stand inside an f-string.
    """

    code: str = "en"
    translations: gettext.NullTranslations = field(default_factory=gettext.NullTranslations)

    def __call__(self, message: str, /, **values: object) -> str:
        return self.translations.gettext(message).format(**values)

    def counted(self, one: str, many: str, number: int, /, **values: object) -> str:
        """The form of a message that suits `number`, which fills its field `{n}`."""
        return self.translations.ngettext(one, many, number).format(n=self.count(number), **values)

    def number(self, value: Any, shown: Format) -> str:
        """As `shown` writes it, with this language's signs and separators."""
        if self.code == "en" or not is_number(value):
            return shown(value) if is_number(value) else plain(value)
        decimals = shown.decimals_for(value)
        size = round(abs(float(value)) * (100 if shown.percent else 1), decimals)
        pattern = "#,##0" + f".{'0' * decimals}" * bool(decimals)
        digits = numbers.format_decimal(size, pattern, _LOCALES[self.code])
        sign = "" if not size else "−" if value < 0 else "+" * shown.signed
        return f"{sign}{digits}" + "\N{NO-BREAK SPACE}%" * shown.percent

    def rounded(self, value: float) -> str:
        """A forecast or a sum of money, to three significant digits."""
        value = float(f"{value:.3g}")
        return self.number(value, Format(max(2 - math.floor(math.log10(abs(value) or 100)), 0)))

    def count(self, number: int) -> str:
        return self.number(int(number), COUNT)

    def percent(self, share: float) -> str:
        """Whole, and without a sign."""
        return self.number(abs(share), WHOLE_PERCENT)

    def date(self, when: pd.Timestamp, pattern: str) -> str:
        """`pattern` is Unicode's, such as "LLL y", or one of Babel's lengths, such as "long"."""
        return dates.format_date(when, pattern, _LOCALES[self.code])

    def month(self, when: pd.Timestamp) -> str:
        """'October 2023', 'octubre de 2023'."""
        return dates.format_skeleton("yMMMM", when.to_pydatetime(), locale=_LOCALES[self.code])

    def listing(self, items: Sequence[str], most: int = 5) -> str:
        """'a, b and c', or 'a, b and 7 more' past `most`. Semicolons part items with commas."""
        say, shown = self, list(items[:most])
        if len(items) > most:
            shown.append(say.counted("{n} more", "{n} more", len(items) - most))
        if len(shown) > 2 and any(", " in item for item in shown):
            shown = ["; ".join(shown[:-1]), shown[-1]]
        return lists.format_list(shown, locale=_LOCALES[self.code])


ENGLISH = Language()
