"""Cutting UTF-8 text into cells at a given separator.

CSV libraries want rows of one length and let a stray quote swallow the rows after it. Real
downloads have titles, footers and stray quotes, so the cuts are found here, with NumPy.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data import limits
from engine.data.cells.grid import Grid, grid_of

_QUOTE, _LINE_END, _SPACE, _EQUALS = b'"\n ='
_MOST_LINES_IN_A_CELL = 30


def split(text: bytes, separator: str) -> Grid:
    if not text.endswith(b"\n"):
        text += b"\n"
    limits.check_cells(text.count(separator.encode()))
    letters = np.frombuffer(text, np.uint8).copy()
    is_cut = letters == ord(separator)
    is_cut |= letters == _LINE_END
    cuts = np.flatnonzero(is_cut).astype(np.int32)
    del is_cut
    has_quotes = b'"' in text
    if has_quotes:
        limits.check_cells(text.count(b'"') // 2)
        quotes = _paired_quotes(letters, cuts[letters[cuts] == _LINE_END], ord(separator))
        cuts = cuts[np.searchsorted(quotes, cuts) % 2 == 0]
    widths = np.diff(np.flatnonzero(letters[cuts] == _LINE_END), prepend=-1)

    letters[cuts] = _SPACE  # each cell keeps its separator, as a space that is trimmed later
    offsets = np.append(np.int32(0), cuts + 1)
    cells = pa.StringArray.from_buffers(len(cuts), pa.py_buffer(offsets), pa.py_buffer(letters))
    encoded = cells.dictionary_encode()
    strings = _unquoted(encoded.dictionary) if has_quotes else encoded.dictionary
    grid = grid_of(strings, np.full(len(strings), np.nan), encoded.indices.to_numpy(), widths)
    return replace(grid, widths=widths, separator=separator)


def _paired_quotes(letters: np.ndarray, line_ends: np.ndarray, separator: int) -> np.ndarray:
    """The places of the quotes that open and close cells, without inch marks and strays."""
    quotes = np.flatnonzero(letters == _QUOTE).astype(np.int32)

    def at_edge(step: int) -> np.ndarray:
        near, far = (letters.take(quotes + n * step, mode="wrap") for n in (1, 2))
        beyond_space = np.where((near == _SPACE) | (near == _EQUALS), far, near)
        return (beyond_space == separator) | (beyond_space == _LINE_END)

    opens, closes = at_edge(-1), at_edge(1)
    doubled = (letters[quotes - 1] == _QUOTE) | (letters[quotes + 1] == _QUOTE)
    keep = opens | closes | doubled
    quotes, opens, closes = quotes[keep], opens[keep], closes[keep]

    ends = np.searchsorted(quotes, line_ends)
    counts = np.diff(ends, prepend=0)
    odd = np.flatnonzero(counts % 2).tolist()
    keep = np.ones(len(quotes), bool)
    while odd:
        line = odd.pop()
        first = ends[line] - counts[line]
        ends_a_cell = odd and line - odd[-1] <= _MOST_LINES_IN_A_CELL and not opens[first]
        if ends_a_cell and opens[ends[odd[-1]] - 1] and not closes[ends[odd[-1]] - 1]:
            odd.pop()
        else:
            keep[ends[line] - 1 if opens[first] else first] = False
    return quotes[keep]


def _unquoted(strings: pa.Array) -> pa.Array:
    strings = pc.ascii_trim_whitespace(strings)
    is_formula = pc.starts_with(strings, '="')  # written so to keep Excel from converting it
    strings = pc.if_else(is_formula, pc.utf8_slice_codeunits(strings, 1), strings)
    is_quoted = pc.and_(pc.starts_with(strings, '"'), pc.ends_with(strings, '"'))
    inner = pc.replace_substring(pc.utf8_slice_codeunits(strings, 1, -1), '""', '"')
    return pc.if_else(is_quoted, inner, strings)
