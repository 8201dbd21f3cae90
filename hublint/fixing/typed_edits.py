"""Applying edits to a parquet or Arrow file. Columns that no edit touches keep their type and every bit."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import compute, parquet

from hublint.fixing.plan import Plan
from hublint.readers.arrow_arrays import ARROW_TYPES, as_doubles, from_column, from_numbers, without_views
from hublint.table.arrays import Mask
from hublint.table.column import Column
from hublint.table.edits import Retype
from hublint.table.table import Table


def edit_typed(raw: bytes, format: str, table: Table, plan: Plan) -> bytes:
    source = pa.BufferReader(raw)
    file = parquet.ParquetFile(source) if format == "parquet" else None
    stored = file.read() if file else pa.ipc.open_file(source).read_all()
    arrays = list(map(without_views, stored.columns))
    value = table.value_position
    for position, column in enumerate(table.columns):
        if column is None or all(edit.position != position for edit in plan.cells):
            continue
        for edit in (edit for edit in plan.cells if edit.position == position):
            both = Column.concat([column, edit.cells])
            column = Column(both.spellings, np.where(edit.rows, both.codes[len(table) :], both.codes[: len(table)]))
        arrays[position] = from_column(column, arrays[position].type)
    if value is not None and plan.revalued.any():
        arrays[value] = _revalued(arrays[value], plan)
    for position, column_type, cells in plan.of(Retype):
        wanted = ARROW_TYPES[column_type]
        arrays[position] = from_column(cells, wanted) if cells else _retyped_values(arrays[position], wanted, plan)
    kept = [position for position in range(len(arrays)) if position not in plan.dropped_columns]
    # pandas and R note their own types and indexes here, and would restore what was just fixed.
    notes = {key: note for key, note in (stored.schema.metadata or {}).items() if key not in (b"pandas", b"r")}
    names = [plan.names.get(position, table.names[position]) for position in kept]
    edited = pa.Table.from_arrays([arrays[position] for position in kept], names, metadata=notes or None)
    if plan.dropped_rows.any():
        edited = edited.filter(_flags(~plan.dropped_rows))
    return write_typed(edited, format, _codec(file.metadata) if file else "snappy")


def write_typed(table: pa.Table, format: str, codec: str = "snappy") -> bytes:
    sink = pa.BufferOutputStream()
    if format == "parquet":
        parquet.write_table(table, sink, compression=codec)
    else:
        with pa.ipc.new_file(sink, table.schema) as writer:
            writer.write_table(table)
    data: bytes = sink.getvalue().to_pybytes()
    return data


def _revalued(stored: pa.ChunkedArray, plan: Plan) -> pa.Array | pa.ChunkedArray:
    """Other rows keep their bits. A type with too few digits for the new values gives way to double."""
    kind, new = stored.type, from_numbers(plan.values, ~plan.revalued | np.isnan(plan.values))
    if not (pa.types.is_decimal(kind) or pa.types.is_floating(kind) or pa.types.is_integer(kind)):
        return from_numbers(plan.values).cast(kind)
    if pa.types.is_integer(kind) or _survives(new, kind):
        return compute.if_else(_flags(plan.revalued), _cast(new, kind), stored)
    return compute.if_else(_flags(plan.revalued), new, _retyped_values(stored, pa.float64(), plan))


def _retyped_values(stored: pa.Array | pa.ChunkedArray, wanted: pa.DataType, plan: Plan) -> pa.Array | pa.ChunkedArray:
    """Integers and decimals may have digits that a double lacks, and the guard, which compares doubles, cannot see."""
    if pa.types.is_integer(stored.type):
        return stored.cast(wanted)
    if pa.types.is_decimal(stored.type) and not _cast(as_doubles(stored), stored.type).equals(stored):
        raise ValueError("its decimals have more digits than a double")
    return from_numbers(plan.values).cast(wanted)


def _cast(doubles: pa.Array | pa.ChunkedArray, kind: pa.DataType) -> pa.Array | pa.ChunkedArray:
    return (doubles.cast(pa.string()) if pa.types.is_decimal(kind) else doubles).cast(kind)


def _survives(doubles: pa.Array, kind: pa.DataType) -> bool:
    try:
        return bool(as_doubles(_cast(doubles, kind)).equals(doubles))
    except pa.ArrowException:
        return False


def _flags(mask: Mask) -> pa.Array:
    return from_numbers(mask.view(np.uint8)).cast(pa.bool_())


def _codec(metadata: Any) -> str:
    codec: str = metadata.row_group(0).column(0).compression.lower() if metadata.num_row_groups else "snappy"
    return codec if codec in ("snappy", "gzip", "brotli", "zstd", "lz4") else "none"
