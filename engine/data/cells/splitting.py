"""Cutting UTF-8 text into cells at a given separator.

CSV libraries want rows of one length and let a stray quote swallow the rows after it. Real
downloads have titles, footers and stray quotes, so the cuts are found here.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data import limits
from engine.data.cells.grid import Grid, grid_of

_QUOTE, _LINE_END, _SPACE, _EQUALS = b'"\n ='
_MOST_LINES_IN_A_CELL = 30
_CHUNK = 2**17


def split(text: bytes, separator: str) -> Grid:
    if not text.endswith(b"\n"):
        text += b"\n"
    letters = np.frombuffer(text, np.uint8)
    lines = _how_many(letters, _LINE_END)
    limits.check_shape(lines, 1)
    limits.check_cells(lines + _how_many(letters, ord(separator)))
    quotes = np.empty(0, np.int32)
    if b'"' in text:
        limits.check_cells(_how_many(letters, _QUOTE) // 2)
        quotes = _paired_quotes(letters, ord(separator))
    strings, codes, widths = _distinct_cells(letters, quotes, ord(separator))
    strings = _unquoted(strings) if b'"' in text else strings
    grid = grid_of(strings, np.full(len(strings), np.nan), codes, widths)
    return replace(grid, widths=widths, separator=separator)


def _chunks(letters: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
    """Small pieces stay in the processor's cache, and need no fresh memory."""
    return ((start, letters[start : start + _CHUNK]) for start in range(0, len(letters), _CHUNK))


def _how_many(letters: np.ndarray, letter: int) -> int:
    return sum(int(np.count_nonzero(chunk == letter)) for _, chunk in _chunks(letters))


def _places(letters: np.ndarray, letter: int) -> np.ndarray:
    found = [
        np.flatnonzero(chunk == letter).astype(np.int32) + at for at, chunk in _chunks(letters)
    ]
    return np.concatenate(found)


def _strings(letters: np.ndarray, offsets: np.ndarray) -> pa.Array:
    buffers = pa.py_buffer(offsets), pa.py_buffer(letters)
    return pa.StringArray.from_buffers(len(offsets) - 1, *buffers)


def _distinct_cells(
    letters: np.ndarray, quotes: np.ndarray, separator: int
) -> tuple[pa.Array, np.ndarray, np.ndarray]:
    cuts = np.flatnonzero((letters == separator) | (letters == _LINE_END)).astype(np.int32)
    cuts = cuts[np.searchsorted(quotes, cuts) % 2 == 0]
    widths = np.diff(np.flatnonzero(letters[cuts] == _LINE_END), prepend=-1)
    letters = letters.copy()
    letters[cuts] = _SPACE  # each cell keeps its separator, as a space that is trimmed later
    encoded = _strings(letters, np.append(np.int32(0), cuts + 1)).dictionary_encode()
    return encoded.dictionary, encoded.indices.to_numpy(), widths


def _paired_quotes(letters: np.ndarray, separator: int) -> np.ndarray:
    """The places of the quotes that open and close cells, without inch marks and strays."""
    quotes, line_ends = _places(letters, _QUOTE), _places(letters, _LINE_END)

    def at_edge(step: int) -> np.ndarray:
        near = letters.take(quotes + step, mode="wrap")
        is_edge = (near == separator) | (near == _LINE_END)
        padded = np.flatnonzero((near == _SPACE) | (near == _EQUALS))
        far = letters.take(quotes[padded] + 2 * step, mode="wrap")
        is_edge[padded] = (far == separator) | (far == _LINE_END)
        return is_edge

    opens, closes = at_edge(-1), at_edge(1)
    keep = opens | closes
    inner = quotes[~keep]
    keep[~keep] = (letters[inner - 1] == _QUOTE) | (letters[inner + 1] == _QUOTE)
    if not keep.all():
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
    return quotes if keep.all() else quotes[keep]


def _unquoted(strings: pa.Array) -> pa.Array:
    strings = pc.ascii_trim_whitespace(strings)
    is_formula = pc.starts_with(strings, '="')  # written so to keep Excel from converting it
    strings = pc.if_else(is_formula, pc.utf8_slice_codeunits(strings, 1), strings)
    is_quoted = pc.and_(pc.starts_with(strings, '"'), pc.ends_with(strings, '"'))
    inner = pc.replace_substring(pc.utf8_slice_codeunits(strings, 1, -1), '""', '"')
    return pc.if_else(is_quoted, inner, strings)
