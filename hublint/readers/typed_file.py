"""Reading parquet, Arrow files and Arrow tables into coded columns, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from hublint.base import limits
from hublint.base.numbers import spell_number
from hublint.readers.arrow_arrays import (
    NARROW_FLOATS,
    as_doubles,
    coded,
    dictionary_encode,
    floats,
    numbers,
    parse_values,
    without_views,
)
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.table.arrays import Codes, code_type
from hublint.table.column import Cell, Column
from hublint.table.table import VALUE, ColumnType, Storage, Table, value_position

Progress = Callable[[float], None]
BATCH_ROWS = 1 << 18
_PLAIN_TEXT = (pa.string(), pa.large_string())
_FLOAT_NAMES = {pa.float32(): "float32", pa.float16(): "float16"}
_DIGITS_OF_AN_EXACT_ID = 8


def read_parquet(source: pa.NativeFile, progress: Progress | None = None, value_name: str = VALUE) -> Table:
    from pyarrow import parquet

    try:
        plain = parquet.ParquetFile(source)
        schema = plain.schema_arrow
        _check_size(len(schema), max(plain.metadata.num_rows, 0))
        value = value_position(schema.names, value_name)
        # Most of the speed: text comes out of the file as the dictionary it is stored in.
        texts = [i for i, field in enumerate(schema) if i != value and field.type in _PLAIN_TEXT]
        flat = plain.metadata.num_columns == len(schema)
        reader = parquet.ParquetFile(
            source, metadata=plain.metadata, read_dictionary=texts if flat else None, pre_buffer=False
        )
        batches = (
            batch
            for group in range(plain.num_row_groups)
            for batch in reader.iter_batches(BATCH_ROWS, row_groups=[group])
        )
        length = plain.metadata.num_rows
        with closing(_read_ahead(batches) if length > BATCH_ROWS else batches) as ahead:
            return _read_batches(schema, ahead, length, progress, value_name)
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise _damaged("parquet", error) from None


def read_arrow(source: pa.NativeFile, progress: Progress | None = None, value_name: str = VALUE) -> Table:
    try:
        table = pa.ipc.open_file(source).read_all()
        table.validate(full=True)
        read = read_table(table, progress, value_name)
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise _damaged("Arrow", error) from None
    # R reads date64 as a time. Parquet has no such type, and stores a plain date.
    read.storage = [
        Storage("timestamp", "date64") if pa.types.is_date64(field.type) else _storage(field.type)
        for field in table.schema
    ]
    return read


def refuse_near_misses(content: bytes) -> None:
    """Name what is recognisably parquet or Arrow, though it does not start as such a file must."""
    for mark, kind in ((b"PAR1", "parquet"), (b"ARROW1", "Arrow")):
        # Before the closing mark comes the length of the footer, whose highest byte is zero.
        if content.endswith(b"\0" + mark):
            raise _damaged(kind, ValueError("it ends as one, but does not start as one"))
    how = "write it with pyarrow.feather.write_feather(), write_ipc() in polars, or arrow::write_feather() in R"
    if content.startswith(b"FEA1"):
        raise Unreadable("the file is in version 1 of Feather, which came before Arrow's file format", how)
    if content.startswith(b"\xff\xff\xff\xff"):
        try:
            pa.ipc.open_stream(pa.BufferReader(content))
        except (pa.ArrowException, OSError, ValueError) as error:
            raise _damaged("Arrow", error) from None
        raise Unreadable("the file is in Arrow's stream format, but hubs read only its file format", how)


def read_table(table: pa.Table, progress: Progress | None = None, value_name: str = VALUE) -> Table:
    _check_size(table.num_columns, table.num_rows)
    return _read_batches(table.schema, table.to_batches(BATCH_ROWS), table.num_rows, progress, value_name)


def _read_ahead(batches: Iterator[pa.RecordBatch]) -> Generator[pa.RecordBatch]:
    """Arrow decodes the next batch while this one is being coded."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = reader.submit(next, batches, None)
            yield batch


class _Coder:
    """Gathers one column's batches under a single numbering of its spellings."""

    def __init__(self, length: int) -> None:
        self.numbering: dict[Cell, int] = {}
        self.codes: Codes | None = np.zeros(length, np.uint8)
        self._dictionary: pa.Array | None = None
        self._renumber: Codes = np.empty(0, np.uint8)

    def add(self, array: pa.Array, rows: slice) -> None:
        if self.codes is None:
            return
        stored, array = array.type, _dictionary_encoded(array)
        # A row group's batches share a dictionary, which is then spelled only once.
        if self._dictionary is None or not array.dictionary.equals(self._dictionary):
            spell = _speller(stored)
            spellings = [None if entry is None else spell(entry) for entry in array.dictionary.to_pylist()]
            self._dictionary = array.dictionary
            self._renumber = self._number(spellings)
        if array.null_count:
            indices = coded(array, lambda _: None).codes
            renumber = np.append(self._renumber, self._number([None]))
        else:
            indices, renumber = numbers(array.indices, np.int32), self._renumber
        if len(self.numbering) > limits.DISTINCT_IDS:
            self.codes = None
        elif len(self.numbering) > 1:
            self.codes = self.codes.astype(code_type(len(self.numbering)), copy=False)
            renumber.astype(self.codes.dtype).take(indices, out=self.codes[rows], mode="clip")

    def _number(self, spellings: list[Cell]) -> Codes:
        return np.array([self.numbering.setdefault(s, len(self.numbering)) for s in spellings], np.int32)

    def column(self) -> Column | None:
        return None if self.codes is None else Column(list(self.numbering), self.codes)


def _read_batches(
    schema: pa.Schema, batches: Iterable[pa.RecordBatch], length: int, progress: Progress | None, value_name: str
) -> Table:
    storage = [_storage(field.type) for field in schema]
    value = value_position(schema.names, value_name)
    coders = {position: _Coder(length) for position in range(len(schema)) if position != value}
    values = np.full(length, np.nan) if value is None else np.empty(length)
    texts: list[Column] = []
    done = 0
    for batch in batches:
        if not batch.num_rows:
            continue
        rows = slice(done, done + batch.num_rows)
        for position, coder in coders.items():
            coder.add(batch.column(position), rows)
        if value is not None:
            texts.append(_read_values(batch.column(value), values[rows]))
        done = rows.stop
        if progress:
            progress(done / length)
    if done != length:
        raise ValueError(f"it declares {length} rows and holds {done}")
    columns = [coders[position].column() if position in coders else None for position in range(len(schema))]
    has_texts = any(part.spellings != [None] for part in texts)
    value_texts = Column.concat(texts) if has_texts else None
    return Table(schema.names, columns, values, value_texts, storage, value_name=value_name)


def _read_values(array: pa.Array, into: Any) -> Column:
    """Fill `into` with a batch's values, and give the text of those that are no numbers."""
    array, texts = without_views(array), None
    try:
        if _column_type(array.type) not in ("double", "integer", "text", "null"):
            raise pa.ArrowInvalid
        into[:] = floats(as_doubles(array))
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        into[:], texts = parse_values(coded(_dictionary_encoded(array), _speller(array.type)))
    return texts or Column.constant(None, len(array))


def _dictionary_encoded(array: pa.Array) -> pa.DictionaryArray:
    array = without_views(array)
    if pa.types.is_dictionary(array.type):
        if array.type.index_type == pa.int32():
            return array
        return array.cast(pa.dictionary(pa.int32(), array.type.value_type))
    kind = _column_type(array.type)
    if kind == "timestamp":
        # With a time zone or nanoseconds, pyarrow would turn to pandas. The hub reads the UTC date.
        array = array.view(pa.timestamp(array.type.unit)).cast(pa.timestamp("us"), safe=False)
    elif kind == "double":
        array = as_doubles(array)
    elif kind in ("other", "null"):
        try:
            array = array.cast(pa.string())
        except pa.ArrowException:
            array = pa.nulls(len(array), pa.string())
    return dictionary_encode(array)


def _speller(arrow_type: pa.DataType) -> Callable[[Any], Cell]:
    """How a typed cell is written in a hub's config."""
    if pa.types.is_dictionary(arrow_type):
        return _speller(arrow_type.value_type)
    if arrow_type in _FLOAT_NAMES:
        return partial(_spell_narrow, NARROW_FLOATS[_FLOAT_NAMES[arrow_type]])
    kind = _column_type(arrow_type)
    if kind == "double":
        return lambda number: spell_number(float(number))
    if kind == "timestamp":
        return _spell_time
    if kind == "boolean":
        return lambda flag: "true" if flag else "false"
    return str


def _spell_narrow(narrow: type[np.floating[Any]], number: float) -> str:
    """The number that was meant. That a hub reads another is a fault of the column's type, and not of each cell."""
    is_exact = float(f"{number:.{_DIGITS_OF_AN_EXACT_ID}g}") == number
    return spell_number(float(number if is_exact else str(narrow(number))))


def _spell_time(moment: datetime) -> str:
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def _storage(arrow_type: pa.DataType) -> Storage:
    if pa.types.is_dictionary(arrow_type):
        return Storage(_column_type(arrow_type.value_type), "dictionary", categorical=True)
    return Storage(_column_type(arrow_type), _FLOAT_NAMES.get(arrow_type, str(arrow_type)))


def _column_type(arrow_type: pa.DataType) -> ColumnType:
    types = pa.types
    tests: tuple[tuple[ColumnType, Callable[[pa.DataType], bool]], ...] = (
        ("text", types.is_string),
        ("text", types.is_large_string),
        ("text", types.is_string_view),
        ("integer", types.is_integer),
        ("double", types.is_floating),
        ("double", types.is_decimal),
        ("date", types.is_date),
        ("timestamp", types.is_timestamp),
        ("boolean", types.is_boolean),
        ("null", types.is_null),
    )
    return next((kind for kind, test in tests if test(arrow_type)), "other")


def _check_size(columns: int, rows: int) -> None:
    if columns > limits.COLUMNS:
        raise over_limit(f"more than {limits.COLUMNS} columns")
    if rows > limits.ROWS:
        raise over_limit(f"more than {limits.ROWS:,} rows")


def _damaged(kind: str, error: Exception) -> Exception:
    if isinstance(error, MemoryError):
        return error
    return Unreadable(
        f"the {kind} file is damaged or cut short",
        f"write it again, and check that the copy or upload finished (the reader said: {str(error)[:120]})",
    )
