"""What a header says its column holds."""

import re
import unicodedata
from functools import lru_cache

from engine.data.text.vocabulary import (
    ALONE_ONLY,
    COUNTER_WORDS,
    CURRENCIES,
    GENERIC_WORDS,
    ROLE_WORDS,
    WHOLE_YEAR_WORDS,
)

_LETTERS_WITHOUT_A_BASE = str.maketrans({"ı": "i", "ł": "l", "ø": "o", "đ": "d", "æ": "ae"})
_FIRST_SCRIPT_WITHOUT_SPACES = "\u2e80"
_LONGEST_HEADER = 200
CALENDAR_ROLES = frozenset({"date", "year", "quarter", "month", "week", "day", "time"})


def fold(text: str) -> str:
    """The text without case, accents or repeated spaces, for comparing."""
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).translate(_LETTERS_WITHOUT_A_BASE)
        bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
        text = unicodedata.normalize("NFC", bare).casefold()
    return " ".join(text.split())


def words(text: str) -> list[str]:
    """'TradeDate', 'trade_date' and '<TRADE DATE>' all give ['trade', 'date']."""
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))


def without_brackets(text: str) -> str:
    return re.sub(r"[(\[（][^()\[\]（）]*[)\]）]", " ", text).strip() or text


def word_set(listed: str) -> frozenset[str]:
    return frozenset(fold(word).replace("_", " ") for word in listed.split())


_ROLES = {name: word_set(listed) for name, listed in ROLE_WORDS.items()}
_ALONE_ONLY = word_set(ALONE_ONLY)
_GENERIC_WORDS = word_set(f"{GENERIC_WORDS} {CURRENCIES}")
_COUNTER_WORDS = word_set(COUNTER_WORDS)
_WHOLE_YEAR_WORDS = word_set(WHOLE_YEAR_WORDS)
_UNSPACED = {
    name: [word for word in known - _ALONE_ONLY if word >= _FIRST_SCRIPT_WITHOUT_SPACES]
    for name, known in _ROLES.items()
}


@lru_cache(maxsize=4096)
def role(header: str) -> str | None:
    """A key of ROLE_WORDS. Callers check it against the cells, since names can mislead."""
    found = words(without_brackets(header[:_LONGEST_HEADER]))
    joined = " ".join(found)
    if "de change" in joined:  # French for exchange
        return "price"
    phrases = {" ".join(found[i : i + size]) for size in (1, 2, 3) for i in range(len(found))}
    if found[:1] == ["data"] and found[1:2] in (["de"], ["da"], ["do"], ["di"]):
        found = found[:1] if phrases.isdisjoint(_ROLES["expiry"]) else found
    if len(found) > 1:
        phrases -= _ALONE_ONLY
    for name, known in _ROLES.items():
        if not phrases.isdisjoint(known) or any(word in joined for word in _UNSPACED[name]):
            return name
    return None


def stem(header: str, *roles: str) -> tuple[str, ...]:
    """The words of a header that are not those of `roles`: 'wti' in 'WTI closing price'."""
    return tuple(
        word
        for word in words(without_brackets(header))
        if not any(word in _ROLES[name] or role(word) == name for name in roles)
    )


def names_several_keys(header: str) -> bool:
    """Whether it joins several keys, as Eurostat's first does: 'freq,unit,geo\\TIME_PERIOD'."""
    return bool(re.fullmatch(r"\w+(,\w+)+(\\\w+)?", header))


def is_row_number(header: str) -> bool:
    return bool(named := words(header)) and _COUNTER_WORDS.issuperset(named)


@lru_cache(maxsize=4096)
def is_whole_year(cell: str) -> bool:
    """'Annual value' or 'MARKETING YEAR'."""
    said = words(cell[:_LONGEST_HEADER])
    return len(said) <= 3 and all(map(str.isalpha, said)) and not _WHOLE_YEAR_WORDS.isdisjoint(said)


def is_generic(header: str) -> bool:
    """Whether it says nothing of what is priced: 'Close', 'PX_LAST', 'Column B', 'p'."""
    if re.fullmatch(r"Column [A-Z]+", header):
        return True
    left = stem(header, "price", "close", "settle", "last", "adjusted", "change", "unit")
    return all((len(word) < 2 and word.isascii()) or word in _GENERIC_WORDS for word in left)
