"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from engine.data import limits
from engine.data.cells.grid import Grid, grid_of_rows
from engine.errors import InputError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_CHUNK_BYTES = 2**22


def workbook_grids(data: bytes, sheet: str | None) -> dict[str, Grid | None]:
    """Visible sheets first. Where one `sheet` is wanted, the others are only named."""
    try:
        if data.startswith(b"PK"):
            _check_extent(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [one for one in workbook.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda one: one.visible != SheetVisibleEnum.Visible)
        return {
            one.name: _grid(workbook, one.name)
            if sheet is None or sheet.strip().casefold() == one.name.strip().casefold()
            else None
            for one in sheets
        }
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    except BaseException:  # a panic in calamine is not an Exception
        raise InputError(
            "The workbook is cut off or damaged, or is another kind of document. "
            "Download it again, or save it as xlsx or CSV."
        ) from None


def _grid(workbook: CalamineWorkbook, name: str) -> Grid:
    sheet = workbook.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    limits.check_shape(last_row + 1, last_column + 1)
    return grid_of_rows(sheet.to_python(skip_empty_area=False))


def _check_extent(data: bytes) -> None:
    """calamine allocates a sheet's whole rectangle, so one far cell could exhaust the memory.

    Reading each part to its end also proves that it is no larger than the archive says.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            height = width = rows = 0
            with archive.open(member) as part:
                while chunk := part.read(_CHUNK_BYTES):
                    if "worksheets/" not in member.filename:
                        continue
                    rows += len(_ROW_END.findall(chunk))
                    if cells := _FILLED_CELL.findall(chunk):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        width = max(width, *map(_place, letters))
                        height = max(height, *map(int, numbers))
                    limits.check_shape(max(height, rows), width)


def _place(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(letters[::-1]))
