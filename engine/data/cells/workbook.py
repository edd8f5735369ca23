"""Excel and OpenDocument workbooks."""

import io
import marshal
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import python_calamine

from engine.data import limits
from engine.data.cells import workbook_process
from engine.data.cells.container import ARCHIVE_ERRORS
from engine.data.cells.grid import Grid, column_name, grid_of_cells
from engine.errors import InputError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb'-repeated="(\d{1,12})"')
_XLSX_FROM_1904 = re.compile(rb'\bdate1904="(1|true)"')
_XLS_FROM_1904 = b"\x22\x00\x02\x00\x01\x00\x0e\x00"  # the record, and the start of the next
_CHUNK_BYTES = 2**22
_BASE_MEMORY, _MEMORY_PER_BYTE = 300 * limits.MEGABYTE, 40
_BASE_SECONDS, _SECONDS_PER_MEGABYTE = 3, 2
_WAIT_PER_SECOND = 10  # on a busy machine, a second of work takes longer
_FREE_CELLS, _EMPTY_PER_FILLED = 4_000_000, 100
_DAMAGED = (
    "The workbook is cut off or damaged, or is another kind of document. "
    "Download it again, or save it as xlsx or CSV."
)
_TOO_COSTLY = (
    "The workbook needs far more memory or time than its content should. It is damaged, or has a "
    "cell far from the table (Ctrl+End goes there). Delete that cell, or save the table as CSV."
)


def workbook_grids(data: bytes, sheet: str | None) -> dict[str, Grid | None]:
    """Visible sheets first. Where one `sheet` is wanted, the others are only named."""
    size, is_from_1904 = len(data), _XLS_FROM_1904 in data[:20_000]
    if data.startswith(b"PK"):
        try:
            size, is_from_1904 = _survey(data)
        except InputError:
            raise
        except ARCHIVE_ERRORS:
            raise InputError(_DAMAGED) from None
    sheets = _read_apart(data, None if sheet is None else sheet.strip().casefold(), size)
    return {name: cells and _grid(cells, is_from_1904) for name, cells in sheets.items()}


def _read_apart(
    data: bytes, sheet: str | None, size: int
) -> dict[str, workbook_process.Cells | None]:
    """In a process with memory and time in proportion to the `size` of the content."""
    seconds = _BASE_SECONDS + _SECONDS_PER_MEGABYTE * size // limits.MEGABYTE
    packages = Path(python_calamine.__file__).parents[1]
    given = (workbook_process.__file__, packages, _BASE_MEMORY + _MEMORY_PER_BYTE * size, seconds)
    try:
        done = subprocess.run(
            [sys.executable, "-I", "-S", *map(str, given)],
            input=marshal.dumps((data, sheet)),
            capture_output=True,
            timeout=_WAIT_PER_SECOND * seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(_TOO_COSTLY) from None
    except OSError as error:
        raise InputError(
            f"The workbook reader could not be started ({error.strerror}). Save the table as CSV."
        ) from None
    if done.returncode == workbook_process.PASSWORD:
        raise InputError("The workbook has a password. Save a copy without one.")
    if done.returncode:
        raise InputError(_DAMAGED if done.returncode == workbook_process.DAMAGED else _TOO_COSTLY)
    return marshal.loads(done.stdout)


def _grid(cells: workbook_process.Cells, is_from_1904: bool) -> Grid:
    distinct, codes, lines, places = cells
    grid = grid_of_cells(distinct, np.frombuffer(codes, np.intc), np.full(len(lines), len(places)))
    return replace(
        grid,
        texts=replace(grid.texts, is_from_1904=is_from_1904),
        lines=np.array(lines, int) + 1,
        places=np.array(places, int) + 1,
    )


def _survey(data: bytes) -> tuple[int, bool]:
    """The unpacked size, and whether dates count from 1904. A far cell is refused by its name.

    Reading each part to its end also proves that it is no larger than the archive says.
    """
    is_from_1904 = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            with archive.open(member) as part:
                chunks = iter(partial(part.read, _CHUNK_BYTES), b"")
                if "worksheets/" in member.filename:
                    _check_xlsx_sheet(chunks)
                elif member.filename == "content.xml":
                    _check_ods_sheets(chunks)
                for chunk in chunks:
                    if member.filename.endswith("workbook.xml"):
                        is_from_1904 |= bool(_XLSX_FROM_1904.search(chunk))
        return sum(member.file_size for member in archive.infolist()), is_from_1904


def _check_xlsx_sheet(chunks: Iterator[bytes]) -> None:
    height = width = rows = filled = 0
    for chunk in chunks:
        rows += len(_ROW_END.findall(chunk))
        if cells := _FILLED_CELL.findall(chunk):
            letters, numbers = map(set, zip(*cells, strict=True))
            width = max(width, *map(_place, letters))
            height = max(height, *map(int, numbers))
            filled += len(cells)
        limits.check_shape(max(height, rows), width)
    _check_extent(height, width, filled)


def _check_ods_sheets(chunks: Iterator[bytes]) -> None:
    """Its rows and cells have no address, and each may stand for many."""
    row = column = height = width = filled = 0
    for chunk in chunks:
        for kind, attributes in _ODS_TAG.findall(chunk):
            repeats = _ODS_REPEATS.search(attributes) if b"-repeated" in attributes else None
            times = int(repeats[1]) if repeats else 1
            if kind == b"-cell":
                column += times
                if b"value-type" in attributes:
                    height, width, filled = row, max(width, column), filled + 1
            elif kind == b"-row":
                row, column = row + times, 0
            else:
                _check_extent(height, width, filled)
                row = height = width = filled = 0
    _check_extent(height, width, filled)


def _check_extent(height: int, width: int, filled: int) -> None:
    if height * width > max(_FREE_CELLS, _EMPTY_PER_FILLED * filled):
        raise InputError(
            f"A sheet with only {filled:,} cells reaches out to {column_name(width)} and row "
            f"{height:,}. Delete the cells far from the table (Ctrl+End goes there), or save the "
            "table as CSV."
        )


def _place(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))
