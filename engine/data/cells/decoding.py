"""From bytes in any usual encoding to UTF-8 with plain line ends."""

import codecs
import re
from contextlib import suppress

from engine.data.cells.container import WAY_OUT
from engine.data.text.vocabulary import CURRENCIES, MONTH_NAMES, ROLE_WORDS
from engine.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN = ("äöüß", "àâçéèêëîïôùûüœ", "áéíñóúüºª", "áàâãçéêíóôõúºª", "àèéìòù", "åäöæøé")
# Each code page with its name and the alphabets that it is used for. The first wins a tie.
CODE_PAGES: dict[str, tuple[str, tuple[str, ...]]] = {
    "cp1252": ("Western European", _WESTERN),
    "cp1250": ("Central European", ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ")),
    "cp1254": ("Turkish", ("çğıi̇öşüâ",)),
    "cp1251": ("Cyrillic", ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",)),
    "cp1253": ("Greek", ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",)),
    "gb18030": ("Simplified Chinese", ()),
    "cp932": ("Japanese", ()),
    "cp949": ("Korean", ()),
    "cp950": ("Traditional Chinese", ()),
    "euc_jp": ("Japanese", ()),
    "cp1256": ("Arabic", ("ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىي",)),
    "mac_roman": ("Western European, Mac", _WESTERN),
    "cp850": ("Western European, DOS", _WESTERN),
}
# Each East Asian code page keeps its everyday characters in a few ranges of two-byte codes.
_EVERYDAY = {
    "gb18030": rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x97].|\x98[\x40-\x72]",
    "cp949": rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]",
    "cp950": rb"[\xa1\xa4-\xc5].|\xc6[\x40-\x7e]",
    "euc_jp": rb"[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]",
}
_USUAL_FINALS = {0, 1, 4, 8, 16, 17, 19, 21}  # of the 28 ways to end a Korean syllable
_USUAL_SIGNS = "€£¥°…–—’‘“”«»²³§©®±×·\xa0"
_KNOWN_WORDS = frozenset(" ".join([*ROLE_WORDS.values(), MONTH_NAMES, CURRENCIES]).split())
_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}
_SAMPLE_BYTES = 200_000
_CHUNK_BYTES = 2**22


def utf8_text(data: bytes, encoding: str | None) -> tuple[bytes, tuple[str, ...]]:
    notes: tuple[str, ...] = ()
    encoding = encoding or _wide_encoding(data)
    if encoding is None:
        _refuse_binary(data)
        is_utf8 = data.isascii() or _is_utf8(data)
        if not is_utf8 and _is_mostly_utf8(data):
            data = data.decode(errors="surrogateescape").translate(_STRAY_BYTES).encode()
            notes = ("A few letters were not UTF-8 like the rest, and were read as cp1252.",)
        elif not is_utf8:
            encoding = _likeliest_code_page(data)
            name = f"{CODE_PAGES[encoding][0]} ({encoding})"
            notes = (f"The text was read as {name}. If names look wrong, set the encoding.",)
    if encoding is not None:
        try:
            data = data.decode(encoding, errors="replace").encode(errors="replace")
        except (LookupError, ValueError):
            raise InputError(
                f"There is no text encoding {encoding!r}. Use a name such as utf-8 or cp1252."
            ) from None
        _refuse_binary(data)
    # A spreadsheet that took UTF-8 for a code page saves the byte-order mark as three letters.
    for mark in (codecs.BOM_UTF8, "ï»¿".encode(), b"\x00", b"\x1a"):
        if mark[:1] in data:  # one byte is found far faster than several
            data = data.replace(mark, b"")
    if b"\r" in data:
        is_windows = data.count(b"\r") == data.count(b"\r\n")
        data = data.replace(b"\r", b"") if is_windows else re.sub(rb"\r{1,2}\n|\r", b"\n", data)
    return data, notes


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _refuse_binary(data: bytes) -> None:
    start = data[:4096].rstrip(b"\x00\x1a")
    if len(re.findall(rb"[\x00-\x08\x0e-\x1f]", start)) > 0.03 * len(start) + 1:
        raise InputError(f"The file is neither text nor a workbook, or is damaged. {WAY_OUT}")


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with suppress(UnicodeDecodeError):
        for start in range(0, len(data), _CHUNK_BYTES):
            decoder.decode(data[start : start + _CHUNK_BYTES], start + _CHUNK_BYTES >= len(data))
        return True
    return False


def _is_mostly_utf8(data: bytes) -> bool:
    """Other scripts' code pages make valid UTF-8 by chance, but seldom a Latin letter in a word."""
    text = data[:_SAMPLE_BYTES].decode(errors="replace")
    broken = text.count("\ufffd")
    latin = len(re.findall(r"(?<=[A-Za-z])[À-ž]|[À-ž](?=[a-z])", text))
    return latin >= max(broken, 1) or len(re.findall(r"[^\x00-\x7f]", text)) > 4 * broken > 0


def _likeliest_code_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 50) if first else 0
    runs = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data[start : start + _SAMPLE_BYTES]))
    sample = [run[:60] for run in runs if not run.isascii()][:200]
    return max(CODE_PAGES, key=lambda page: _plausibility(sample, page))


def _plausibility(sample: list[bytes], page: str) -> float:
    """One for each word that could be spelt so in one language, and more for a known word."""
    runs = [run.decode(page, errors="replace") for run in sample]
    runs = [re.sub(f"[{_USUAL_SIGNS}]+$|^[{_USUAL_SIGNS}]+|\xa0|’", "", run) for run in runs]
    known = sum(not run.isascii() and _is_known(run.lower()) for run in runs)
    alphabets = CODE_PAGES[page][1]
    if not alphabets:
        found = [run for run in (run.rstrip("\ufffd") for run in runs) if _is_east_asian_word(run)]
        return 2 * known + len(found) * _everyday_share("".join(found), page)
    return 2 * known + max(sum(_is_word(run, letters) for run in runs) for letters in alphabets)


def _everyday_share(text: str, page: str) -> float:
    """Korean also reads as everyday Chinese, but Chinese seldom as nothing but plain syllables."""
    codes = (letter.encode(page, errors="replace") for letter in text)
    share = sum(bool(re.fullmatch(_EVERYDAY[page], code, re.DOTALL)) for code in codes) / max(
        len(text), 1
    )
    plain = sum(
        "가" <= one <= "힣" and (ord(one) - ord("가")) % 28 in _USUAL_FINALS for one in text
    )
    return share * (1.01 if plain >= max(3, 0.9 * len(text)) else 1)


def _is_known(run: str) -> bool:
    return run in _KNOWN_WORDS or (run >= "\u2e80" and run[:2] in _KNOWN_WORDS)


def _is_word(run: str, alphabet: str) -> bool:
    special = [letter for letter in run.lower() if not letter.isascii()]
    if not special:
        return True
    if not set(special) <= set(alphabet) or not (run.isupper() or run[1:] == run[1:].lower()):
        return False
    is_latin = alphabet[0] < "\u0370"
    return len(special) <= max(2, 0.7 * len(run)) if is_latin else len(special) == len(run) > 1


def _is_east_asian_word(run: str) -> bool:
    return bool(re.fullmatch(r"[\u3000-\u30ff\u4e00-\u9fff\uac00-\ud7af\uff01-\uff5e]{2,}", run))
