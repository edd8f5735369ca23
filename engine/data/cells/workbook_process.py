"""Runs as a process of its own: a workbook's bytes in, the cells of its sheets out.

calamine allocates whatever a file asks for, and aborts when it cannot. Here that ends only this
process. It imports nothing of the project, so that it starts in a few milliseconds.
"""

import io
import marshal
import sys
from array import array

# Distinct cells, a code for each cell row after row, and the numbers of the rows and columns.
Cells = tuple[list[object], bytes, list[int], list[int]]
PASSWORD, DAMAGED, TOO_COSTLY = 11, 12, 13


def _limit(memory: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    limits = {resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for kind, wanted in limits.items():
        soft, hard = resource.getrlimit(kind)
        try:
            resource.setrlimit(kind, (wanted if soft < 0 else min(wanted, soft), hard))
        except (ValueError, OSError):  # macOS refuses a limit on memory
            continue


def _cells(rows: list[list[object]]) -> Cells:
    """Without the empty rows and columns."""
    lines = [i for i, row in enumerate(rows) if row.count("") < len(row)]
    columns = zip(*(rows[i] for i in lines), strict=True)
    places = [i for i, column in enumerate(columns) if column.count("") < len(column)]
    seen: dict[object, int] = {}
    codes = array("i")
    for line in lines:
        cells = map(rows[line].__getitem__, places)
        codes.extend([seen.setdefault(_plain(cell), len(seen)) for cell in cells])
    return list(seen), codes.tobytes(), lines, places


def _plain(cell: object) -> str | float:
    if isinstance(cell, str | float):
        return cell
    return float(cell) if type(cell) is int else str(cell)


def main(packages: str, memory: str, seconds: str) -> int:
    sys.path.append(packages)
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    _limit(int(memory), int(seconds))
    try:
        data, wanted = marshal.loads(sys.stdin.buffer.read())
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [one for one in workbook.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet]
        sheets.sort(key=lambda one: one.visible != SheetVisibleEnum.Visible)
        found: dict[str, Cells | None] = dict.fromkeys(one.name for one in sheets)
        for name in found:
            if wanted in (None, name.strip().casefold()):
                rows: list = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
                found[name] = _cells(rows)
        sys.stdout.buffer.write(marshal.dumps(found))
    except PasswordError:
        return PASSWORD
    except MemoryError:
        return TOO_COSTLY
    except BaseException:  # a panic in calamine is not an Exception
        return DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
