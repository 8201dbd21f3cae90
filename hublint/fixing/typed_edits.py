"""Applying edits to a parquet or Arrow file. Columns that no edit touches keep their type and every bit."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import parquet

from hublint.fixing.plan import Plan
from hublint.readers.arrow_arrays import ARROW_TYPES, from_column, from_numbers, without_views
from hublint.table.column import Column
from hublint.table.edits import Retype
from hublint.table.table import Table, value_position


def edit_typed(raw: bytes, format: str, table: Table, plan: Plan) -> bytes:
    source = pa.BufferReader(raw)
    file = parquet.ParquetFile(source) if format == "parquet" else None
    stored = file.read() if file else pa.ipc.open_file(source).read_all()
    arrays = list(map(without_views, stored.columns))
    value = value_position(table.names)
    for position, column in enumerate(table.columns):
        if column is None or all(edit.position != position for edit in plan.cells):
            continue
        for edit in (edit for edit in plan.cells if edit.position == position):
            both = Column.concat([column, edit.cells])
            column = Column(both.spellings, np.where(edit.rows, both.codes[len(table) :], both.codes[: len(table)]))
        arrays[position] = from_column(column, arrays[position].type)
    if value is not None and plan.revalued.any():
        arrays[value] = from_numbers(plan.values).cast(arrays[value].type)
    for position, column_type, cells in plan.of(Retype):
        arrays[position] = (
            from_column(cells, ARROW_TYPES[column_type])
            if cells
            else from_numbers(plan.values).cast(ARROW_TYPES[column_type])
        )
    kept = [position for position in range(len(arrays)) if position not in plan.dropped_columns]
    # pandas and R note their own types and indexes here, and would restore what was just fixed.
    notes = {key: note for key, note in (stored.schema.metadata or {}).items() if key not in (b"pandas", b"r")}
    names = [plan.names.get(position, table.names[position]) for position in kept]
    edited = pa.Table.from_arrays([arrays[position] for position in kept], names, metadata=notes or None)
    if plan.dropped_rows.any():
        edited = edited.filter(from_numbers((~plan.dropped_rows).view(np.uint8)).cast(pa.bool_()))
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


def _codec(metadata: Any) -> str:
    codec: str = metadata.row_group(0).column(0).compression.lower() if metadata.num_row_groups else "snappy"
    return codec if codec in ("snappy", "gzip", "brotli", "zstd", "lz4") else "none"
