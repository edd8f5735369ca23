"""Text whose columns are set apart by spaces."""

import re
from collections import Counter

from engine.data.text.dates import parse_date

_QUOTED_OR_WORD = re.compile(r'"[^"]*"|\S+')
# A number that fills its column is only one space from its neighbour, and is still a cell.
_WORDS_ONE_SPACE_APART = re.compile(r"-?(?:\d{4}|\d+\.\d+)(?= -?\d+\.\d)|\S+(?: \S+)*")
_MOST_WORDS_IN_A_DATE = 5

Field = tuple[int, int, str]


def tabbed(text: bytes, wide_gaps: bool) -> bytes:
    """With a tab between cells. With `wide_gaps`, one space alone stays within its cell."""
    pattern = _WORDS_ONE_SPACE_APART if wide_gaps else _QUOTED_OR_WORD
    lines = text.decode().split("\n")
    sample = [_fields(line, pattern) for line in lines[:: max(1, len(lines) // 500)]]
    sample = [fields for fields in sample if fields and fields[0][2][-1].isdigit()] or sample
    counts = Counter(map(len, sample))
    width = max((n for n, rows in counts.items() if rows >= len(sample) / 10), default=0)
    full = [fields for fields in sample if len(fields) == width]
    ruler = full[-1] if _line_up(full) else []
    widest = max((_fields(line, pattern) for line in lines[:50]), key=len)
    if wide_gaps and len(widest) > width and all(_under(fields, widest) for fields in sample):
        ruler = widest  # no row is full, but all lie under the header
    return "\n".join("\t".join(_placed(_fields(line, pattern), ruler)) for line in lines).encode()


def _fields(line: str, pattern: re.Pattern[str]) -> list[Field]:
    fields = [(*found.span(), found.group()) for found in pattern.finditer(line)]
    if not any(letter.isalpha() for field in fields[:2] for letter in field[2]):
        return fields
    for size in range(3, min(_MOST_WORDS_IN_A_DATE + 1, len(fields))):
        date = line[fields[0][0] : fields[size - 1][1]]
        if re.search(r" \d{4}$", date) and (found := parse_date(date)) and found.unit == "day":
            return [(fields[0][0], fields[size - 1][1], date), *fields[size:]]
    return fields


def _line_up(rows: list[list[Field]]) -> bool:
    """Whether each column keeps its left or its right edge, as in fixed-width text."""
    return bool(rows) and all(
        len({start for start, _, _ in column}) == 1 or len({end for _, end, _ in column}) == 1
        for column in zip(*rows, strict=True)
    )


def _under(fields: list[Field], ruler: list[Field]) -> dict[int, str]:
    """Each field by the column of `ruler` that it overlaps. Empty unless each has its own."""
    cells = {
        next(
            (i for i, (left, right, _) in enumerate(ruler) if start < right and left < end), -1
        ): text
        for start, end, text in fields
    }
    return cells if -1 not in cells and len(cells) == len(fields) else {}


def _placed(fields: list[Field], ruler: list[Field]) -> list[str]:
    """In fixed-width text, a missing value is a gap, and what follows keeps its column."""
    if len(fields) < len(ruler) and (cells := _under(fields, ruler)):
        return [cells.get(i, "") for i in range(len(ruler))]
    return [text for _, _, text in fields]
