"""How much a file may hold. Each check comes before the work that it guards."""

from engine.errors import InputError

MEGABYTE = 2**20
MOST_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 250 * MEGABYTE
MOST_ROWS = 2_000_000
MOST_CELLS = 40_000_000
MOST_COLUMNS = 20_000
MOST_SERIES = 100_000
_ROOM_FOR_TITLES = 1_000
_WAY_OUT = "Keep only the series and years that you need, or split the file."


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"The file is over the limit of {MOST_BYTES // MEGABYTE} MB. {_WAY_OUT}")


def check_unpacked_size(size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"Unpacked, the file is over the limit of {MOST_UNPACKED_BYTES // MEGABYTE} MB. "
            + _WAY_OUT
        )


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(f"The file is over the limit of 2 million rows. {_WAY_OUT}")


def check_shape(rows: int, columns: int) -> None:
    """For a grid whose titles and footers have not yet been told from its data."""
    check_rows(rows - _ROOM_FOR_TITLES)
    if columns > MOST_COLUMNS:
        raise InputError(f"The file is over the limit of {MOST_COLUMNS:,} columns. {_WAY_OUT}")
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise InputError(
            f"The table is over the limit of {MOST_CELLS // 10**6} million cells, counting empty "
            f"ones. {_WAY_OUT}"
        )
