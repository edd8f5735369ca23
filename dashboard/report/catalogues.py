"""Bring the catalogues up to date with the source: `python -m dashboard.report.catalogues`."""

import io
from pathlib import Path

from babel.messages import Catalog, extract, pofile

from dashboard.report.translations import LOCALES

_KEYWORDS: dict[str, tuple[int, ...] | None] = {"say": None, "counted": (1, 2)}
_HEADER = r"""# The bulletin's sentences. This translation is model-made, and unreviewed.
msgid ""
msgstr ""
"Language: {code}\n"
"Plural-Forms: {plurals}\n"
"Content-Type: text/plain; charset=utf-8\n"

"""


def messages() -> Catalog:
    """Every message that the dashboard's source passes to a `Language`."""
    found = Catalog()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        # The screen has a `say` of its own, which draws English text.
        if "Language" in path.read_text(encoding="utf-8") and path.parent.name != "views":
            for _, message, *_ in extract.extract_from_file("python", path, _KEYWORDS):
                found.add(message)
    return found


def save(catalogue: Catalog, path: Path) -> None:
    """With a short header, since Babel's own holds placeholders for people and dates."""
    header = _HEADER.format(code=path.stem, plurals=catalogue.plural_forms)
    with path.open("wb") as file:
        file.write(header.encode())
        pofile.write_po(file, catalogue, width=100, omit_header=True, ignore_obsolete=True)


if __name__ == "__main__":
    for path in LOCALES.glob("*.po"):
        catalogue = pofile.read_po(io.BytesIO(path.read_bytes()))
        catalogue.update(messages(), no_fuzzy_matching=True)
        save(catalogue, path)
