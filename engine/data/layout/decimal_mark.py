"""Decimal point or decimal comma: from the column, else the table, else the kind of file."""

import numpy as np

from engine.data.cells.grid import Grid
from engine.data.overrides import Ambiguity
from engine.errors import InputError

MARKS = ("point", "comma")
_MANGLED_RATIO = 100


def evidence(grid: Grid, codes: np.ndarray) -> np.ndarray:
    """How many cells are numbers only under a point, and only under a comma."""
    kinds = grid.texts.numbers
    only = kinds.only_under[codes]
    return np.array([np.count_nonzero(only > 0), np.count_nonzero(only < 0)])


def column_values(
    grid: Grid, codes: np.ndarray, name: str, chosen: str | None, table: np.ndarray, dotted: bool
) -> tuple[np.ndarray, str | None, tuple[str, ...]]:
    """The numbers, the mark if there is one, and notes.

    `table` is the evidence of all columns, and `dotted` says that dates are written 31.01.2020.
    """
    kinds = grid.texts.numbers
    own = evidence(grid, codes)
    mark = chosen or MARKS[own.argmax()]
    if chosen or np.count_nonzero(own) == 1:
        return (kinds.point if mark == "point" else kinds.comma)[codes], mark, ()
    under = {"point": kinds.point[codes], "comma": kinds.comma[codes]}
    is_open = np.abs(under["point"] - under["comma"]) > 0
    if own.all():
        values, notes = _with_both_marks(
            grid, codes, name, under[mark], under[MARKS[1 - own.argmax()]]
        )
        return values, mark, notes
    if not is_open.any():
        return under["point"], None, ()

    first = int(is_open.argmax())
    example = grid.texts.of(codes[first : first + 1])[0]
    if table.any() and table.min() <= 0.01 * table.max():
        return under[MARKS[table.argmax()]], MARKS[table.argmax()], ()
    guess = _by_size(under, is_open) or _by_custom(example, grid.separator, dotted)
    if guess is None:
        raise Ambiguity(
            f"In the column {name}, {example} may be {under['point'][first]:g} (decimal point) "
            f"or {under['comma'][first]:g} (decimal comma). Choose the decimal mark.",
            "decimal",
            MARKS,
        )
    if guess == "point" and example.lstrip("-").replace(".", "").isdecimal():
        return under[guess], guess, ()
    note = f"{example} was read as {under[guess][first]:g}. If that is wrong, set the decimal mark."
    return under[guess], guess, (note,)


def _by_size(under: dict[str, np.ndarray], is_open: np.ndarray) -> str | None:
    """Beside 987, the cell 1.012 is a thousand and twelve."""
    sure = np.abs(under["point"][~is_open])
    if not (sure > 0).any():
        return None
    size = np.median(sure[sure > 0])
    ratios = {mark: np.median(np.abs(under[mark][is_open])) / size for mark in MARKS}
    return next((mark for mark in MARKS if 0.1 < ratios[mark] < 10), None)


def _by_custom(example: str, separator: str | None, dotted: bool) -> str | None:
    """Commas separate fields where the point is decimal, and semicolons where the comma is."""
    if "," in example:
        return (
            None
            if separator == "," and dotted
            else {",": "point", ";": "comma"}.get(separator or "")
        )
    return None if separator == ";" or (dotted and separator != ",") else "point"


def _with_both_marks(
    grid: Grid, codes: np.ndarray, name: str, usual: np.ndarray, other: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """12,5 among 12.4 and 12.6 is clear. 81.510.002 among 82.75 has lost its decimal mark."""
    is_other = np.isnan(usual) & ~np.isnan(other)
    is_usual = np.isnan(other) & ~np.isnan(usual)
    sizes = [np.median(np.abs(usual[is_usual])), np.median(np.abs(other[is_other]))]
    one, another = grid.texts.of(codes[[is_usual.argmax(), is_other.argmax()]])
    if max(sizes) <= _MANGLED_RATIO * min(sizes):
        note = f"The column mixes decimal marks, as in {one} and {another}. Both were read."
        return np.where(is_other, other, usual), (note,)
    if is_other.sum() > 0.02 * is_usual.sum() or one.count(".") > 1:
        raise InputError(
            f"The column {name} mixes numbers such as {one} and {another}, as when a spreadsheet "
            "has taken decimal marks for thousands marks. Use the file as it was downloaded."
        )
    return usual, ()
