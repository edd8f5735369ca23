"""Rows that were left out for their dates. Where they are the newest, that is a caution."""

import re

import numpy as np

from engine.data.text.headers import word_set, words
from engine.data.text.vocabulary import TOTAL_WORDS
from engine.notes import Caution
from engine.phrases import count

_TOTAL_WORDS = word_set(TOTAL_WORDS)
_MOST_WORDS = 7


def newest_lost(
    times: np.ndarray, rows: np.ndarray, cells: list[str], lines: np.ndarray
) -> tuple[Caution, ...]:
    """`rows` have numbers but no date, and `cells` stand where the first ones' dates should."""
    kept = np.flatnonzero(~np.isnat(times))
    if len(kept) < 2:
        return ()
    dated, rows = times[kept], rows[: len(cells)]
    later = kept.searchsorted(rows)
    above, below = dated[np.maximum(later - 1, 0)], dated[np.minimum(later, len(kept) - 1)]
    # In a long table a series ends where the dates start again.
    if np.count_nonzero(dated[1:] > dated[:-1]) >= np.count_nonzero(dated[1:] < dated[:-1]):
        is_newest = (later > 0) & ((later == len(kept)) | (below < above) | (above == dated.max()))
    else:
        is_newest = (later < len(kept)) & ((later == 0) | (above < below) | (below == dated.max()))
    # One row at the end without any date is most often a total.
    blanks = sum(not cells[i] for i in np.flatnonzero(is_newest))
    lost = [
        i
        for i in np.flatnonzero(is_newest)
        if (_is_like_a_date(cells[i]) if cells[i] else blanks > 1)
    ]
    if not lost:
        return ()
    first = f"row {lines[rows[lost[0]]]:,}" + (
        f", “{cells[lost[0]][:30]}”" if cells[lost[0]] else ""
    )
    return (
        Caution(
            f"The newest prices seem to be missing: left out {count(len(lost), 'row')} whose date "
            f"cannot be read (from {first}).",
            "lost rows",
            "Write those dates like the others.",
        ),
    )


def _is_like_a_date(cell: str) -> bool:
    said = words(cell)
    is_span = re.search(r"\b\d{4} ?[-–] ?\d{4}\b", cell)
    has_digits = re.search(r"\d\d|\d\W\d|^#", cell)  # a spreadsheet may write #### or #VALUE!
    return bool(
        has_digits and not is_span and len(said) <= _MOST_WORDS and _TOTAL_WORDS.isdisjoint(said)
    )
