"""Cutting a large text into cells and numbering the distinct ones, in one compiled pass."""

import numpy as np

from engine.kernels import kernel

_LINE_END = 10
_BATCH = 256
# Unsigned numbers spare each look-up the check for a negative index.
_ONE, _HALF, _LOW_HALF = np.uint64(1), np.uint64(32), np.uint64(2**32 - 1)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def distinct_cells(
    letters: np.ndarray, quotes: np.ndarray, separator: int, most_cells: int, most_rows: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The distinct cells' letters and offsets, each cell's code, and each row's width.

    `letters` end with a line end, and `quotes` are the places of the quotes that pair up.
    """
    pool, offsets = np.empty(len(letters), np.uint8), np.zeros(most_cells + 1, np.uint32)
    codes, widths = np.empty(most_cells, np.int32), np.zeros(most_rows, np.int32)
    quotes = np.append(quotes, np.int32(len(letters))).view(np.uint32)
    table, done = np.zeros(2**13, np.uint64), np.zeros(6, np.uint64)
    while done[0] < len(letters):
        table = _grown(table)
        _scan(letters, quotes, separator, table, pool, offsets, codes, widths, done)
    _, _, cells, rows, distinct, _ = done.tolist()
    offsets = offsets[: distinct + 1].view(np.int32)
    return pool[: offsets[-1]], offsets, codes[:cells], widths[:rows]


@kernel
def _scan(
    letters: np.ndarray,
    quotes: np.ndarray,
    separator: int,
    table: np.ndarray,
    pool: np.ndarray,
    offsets: np.ndarray,
    codes: np.ndarray,
    widths: np.ndarray,
    done: np.ndarray,
) -> None:
    """Goes on from `done` until the text ends or `table` is half full."""
    place, quote, cells, rows, distinct = done[0], done[1], done[2], done[3], done[4]
    last, mask = np.uint64(len(letters) - 1), np.uint64(len(table) - 1)
    keys, starts = np.empty(_BATCH, np.uint64), np.empty(_BATCH + 1, np.uint64)
    while place <= last and distinct <= mask >> _ONE:
        found, starts[0], hashed = 0, place, _ONE
        while place <= last and found < _BATCH:
            letter = letters[place]
            is_cut = (letter == separator) | (letter == _LINE_END)
            while is_cut and quotes[quote] < place:
                quote += _ONE
            if is_cut and (not quote & _ONE or place == last):
                keys[found], starts[found + 1] = (hashed * _MIXER) >> _HALF, place + _ONE
                found, hashed = found + 1, _ONE
                widths[rows] += 1
                rows += np.uint64(letter == _LINE_END)
            else:
                hashed = hashed * np.uint64(257) + letter
            place += _ONE
        done[5] += _warm(keys[:found], table, pool, offsets)
        distinct = _number(
            letters, starts, keys[:found], table, pool, offsets, codes[cells:], distinct
        )
        cells += np.uint64(found)
    done[0], done[1], done[2], done[3], done[4] = place, quote, cells, rows, distinct


@kernel
def _warm(keys: np.ndarray, table: np.ndarray, pool: np.ndarray, offsets: np.ndarray) -> np.uint64:
    """Reads what the look-ups will need. Without branches, the waits for memory overlap."""
    mask, total = np.uint64(len(table) - 1), np.uint64(0)
    for key in keys:
        total += pool[offsets[max(table[key & mask] & _LOW_HALF, _ONE) - _ONE]]
    return total


@kernel
def _number(
    letters: np.ndarray,
    starts: np.ndarray,
    keys: np.ndarray,
    table: np.ndarray,
    pool: np.ndarray,
    offsets: np.ndarray,
    codes: np.ndarray,
    distinct: np.uint64,
) -> np.uint64:
    """An entry of `table` holds a cell's key in its high half, and 1 + its code in the low."""
    mask = np.uint64(len(table) - 1)
    for cell, key in enumerate(keys):
        start, size, slot = starts[cell], starts[cell + 1] - starts[cell] - _ONE, key & mask
        while table[slot]:
            code, same = (table[slot] & _LOW_HALF) - _ONE, np.uint64(0)
            if table[slot] >> _HALF == key and offsets[code + _ONE] == offsets[code] + size:
                while same < size and pool[offsets[code] + same] == letters[start + same]:
                    same += _ONE
                if same == size:
                    break
            slot = (slot + _ONE) & mask
        else:
            code = distinct
            distinct += _ONE
            for i in range(size):
                pool[offsets[code] + i] = letters[start + i]
            offsets[distinct] = offsets[code] + size
            table[slot] = key << _HALF | distinct
        codes[cell] = code
    return distinct


@kernel
def _grown(table: np.ndarray) -> np.ndarray:
    larger = np.zeros(4 * len(table), np.uint64)
    mask = np.uint64(len(larger) - 1)
    for entry in table:
        if entry:
            slot = (entry >> _HALF) & mask
            while larger[slot]:
                slot = (slot + _ONE) & mask
            larger[slot] = entry
    return larger
