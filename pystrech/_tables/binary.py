"""Parquet and NumPy files, whose columns come with their types."""

import io
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pystrech._errors import InputError
from pystrech._limits import MAX_COLUMNS
from pystrech._tables import source
from pystrech._tables.cells import clean_name
from pystrech._tables.rows import check_extent

Arrays = tuple[list[str] | None, list[NDArray[Any]]]
"""The columns' names, if they have any, and their cells."""

_PANDAS_INDEX = re.compile(r"__index_level_\d+__")


def read_arrays(data: bytes) -> Arrays | None:
    """The columns of a Parquet or NumPy file, or None if it is neither."""
    if data.startswith(b"\x93NUMPY"):
        kind, read = "NumPy", _read_numpy
    elif data.startswith(b"PAR1") and b"\0" in data[:4096]:
        kind, read = "Parquet", _read_parquet
    else:
        return None
    try:
        return read(data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The libraries let through whatever their parsers raise.
        raise InputError(f"a damaged or cut-off {kind} file") from error


def _read_numpy(data: bytes) -> Arrays:
    file, formats = io.BytesIO(data), np.lib.format
    oldest = formats.read_magic(file) == (1, 0)
    header = formats.read_array_header_1_0 if oldest else formats.read_array_header_2_0
    shape, _, kind = header(file)
    if kind.hasobject:
        raise InputError(
            "holds Python objects, which are never unpickled; save an array of numbers"
        )
    if len(shape) not in ((1,) if kind.names else (1, 2)) or any(
        kind[name].shape or kind[name].names for name in kind.names or ()
    ):
        raise InputError(f"an array of shape {shape} and type {kind!s:.60} is not a table")
    if math.prod(shape) * kind.itemsize > len(data):
        raise EOFError
    _check_shape(shape[0], len(kind.names) if kind.names else math.prod(shape[1:]))
    array = np.load(io.BytesIO(data), allow_pickle=False)
    if names := array.dtype.names:
        return list(map(clean_name, names)), [array[name] for name in names]
    return None, list(array.reshape(len(array), -1).T)


def _read_parquet(data: bytes) -> Arrays:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        raise InputError("reading Parquet needs pyarrow: pip install 'pystrech[parquet]'") from None
    about = pq.read_metadata(pa.BufferReader(data))
    schema = about.schema.to_arrow_schema()
    _check_shape(about.num_rows, len(schema))
    if nested := [field.name for field in schema if pa.types.is_nested(field.type)]:
        raise InputError(f"column {nested[0]!r} holds lists or records; save the table without it")
    groups = map(about.row_group, range(about.num_row_groups))
    if sum(group.total_byte_size for group in groups) > source.MAX_FILE_BYTES:
        raise source.too_large("unpacks to more")
    # Text is read as a dictionary, so that a label takes its space once however often it occurs.
    leaves = map(about.schema.column, range(about.num_columns))
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read(use_threads=False)
    named = [j for j, name in enumerate(schema.names) if not _PANDAS_INDEX.fullmatch(name)]
    order = [j for j in range(len(schema)) if j not in named] + named
    names = [clean_name(schema.names[j]) if j in named else "" for j in order]
    numbered = names == [str(j) for j in range(len(names))]
    return None if numbered else names, [np.concatenate([*_chunks(table[j])]) for j in order]


def _chunks(column: Any) -> Iterator[NDArray[Any]]:
    import pyarrow as pa

    for chunk in column.chunks:
        if pa.types.is_dictionary(chunk.type):
            labels = np.array([*chunk.dictionary.to_pylist(), None], dtype=object)
            yield labels[chunk.indices.cast("int64").fill_null(-1).to_numpy()]
        else:
            yield chunk.to_numpy(zero_copy_only=False)


def _check_shape(rows: int, width: int) -> None:
    if not rows or not width:
        raise InputError("no rows of data")
    if width > MAX_COLUMNS + 1:
        raise InputError(
            f"{width:,} columns, and the limit is {MAX_COLUMNS:,}; each row is one measurement"
        )
    check_extent(rows, width)
