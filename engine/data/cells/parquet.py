"""Parquet files."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.data import limits
from engine.data.cells.grid import Grid, grid_of
from engine.errors import InputError


def parquet_grid(data: bytes) -> Grid:
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(pa.BufferReader(data))
        limits.check_rows(about.num_rows)
        limits.check_shape(about.num_rows, about.num_columns)
        groups = (about.row_group(i) for i in range(about.num_row_groups))
        limits.check_unpacked_size(sum(group.total_byte_size for group in groups))
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=about.schema.names)
        return _grid(file.read(use_threads=False))
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError("The Parquet file is cut off or damaged. Download it again.") from None


def _grid(table: pa.Table) -> Grid:
    flat = [i for i, field in enumerate(table.schema) if not pa.types.is_nested(field.type)]
    names = [table.column_names[i] for i in flat]
    strings = [
        pa.array(["" if name.startswith("__index") else name for name in names], pa.string())
    ]
    stored = [np.full(len(flat), np.nan)]
    codes = np.empty((table.num_rows + 1, len(flat)), np.int32)
    codes[0] = np.arange(len(flat))
    for place, i in enumerate(flat):
        table.column(i).validate(full=True)
        encoded = pc.dictionary_encode(table.column(i).combine_chunks())
        texts, numbers = _written(encoded.dictionary, table.schema.field(i))
        start = sum(map(len, strings))
        codes[1:, place] = start + encoded.indices.cast(pa.int32()).fill_null(len(texts)).to_numpy()
        strings += [texts.fill_null(""), pa.array([""])]
        stored += [numbers, np.array([np.nan])]
    widths = np.full(len(codes), len(flat))
    return grid_of(pa.concat_arrays(strings), np.concatenate(stored), codes.ravel(), widths)


def _written(values: pa.Array, field: pa.Field) -> tuple[pa.Array, np.ndarray]:
    if isinstance(values, pa.ExtensionArray) or b"pandas.period" in (field.metadata or {}).values():
        raise InputError(
            f"The column {field.name} has a type that only its own program reads. "
            "Save it as plain dates or numbers."
        )
    try:
        texts = values.cast(pa.string())
    except pa.ArrowInvalid:  # bytes that are no text, such as a geometry or a hash
        texts = pa.array([""] * len(values), pa.string())
    kinds = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)
    if any(is_kind(values.type) for is_kind in kinds):
        return texts, texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
    return texts, np.full(len(values), np.nan)
