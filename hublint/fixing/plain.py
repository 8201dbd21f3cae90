"""A file as the guard sees it: names and cells, with no column more special than another."""

from __future__ import annotations

import csv
import io
import re
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv
from pyarrow import parquet

from hublint.base import limits
from hublint.base.numbers import parse_number
from hublint.readers.archives import unpack
from hublint.readers.arrow_arrays import CODED, coded, floats, from_column, from_numbers, without_views
from hublint.readers.csv_dialect import GROUPED_BY_POINTS, Dialect
from hublint.readers.csv_file import CsvFile
from hublint.readers.text import decode, line_text, sniff
from hublint.table.arrays import Codes, Floats, spread
from hublint.table.column import Cell, Column

_MISSING = ("", "NA")


class PlainColumn:
    def __init__(self, name: str, array: pa.ChunkedArray) -> None:
        self.name = name
        self.array = array

    @cached_property
    def cells(self) -> Column:
        """As text."""
        return Column.concat([Column.of([]), *map(_as_text, self.array.chunks)])

    @cached_property
    def numbers(self) -> Floats:
        """NaN where a cell is no number."""
        kind = self.array.type
        if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_string(kind):
            try:
                return np.concatenate([np.empty(0), *map(floats, self.array.cast(pa.float64(), safe=False).chunks)])
            except pa.ArrowInvalid:
                pass
        parsed = [parse_number(cell or "") for cell in self.cells.spellings]
        return spread(np.array([np.nan if number is None else number for number in parsed]), self.cells.codes)

    def take(self, rows: Codes) -> PlainColumn:
        return PlainColumn(self.name, self.array.take(from_numbers(rows)))


class PlainTable(NamedTuple):
    columns: list[PlainColumn]
    length: int
    title: list[str]
    """The lines above the header."""
    separator: str = ","


def plain_text(content: bytes) -> bytes | None:
    """The characters of a text file, even in an archive. None for a file that is no text."""
    format = sniff(content[:512])
    if format in ("parquet", "arrow"):
        return None
    return decode(content if format == "text" else unpack(content, format)).data


def plain_table(content: bytes) -> PlainTable:
    if (text := plain_text(content)) is None:
        table = _read_typed(content)
        return PlainTable(list(map(PlainColumn, table.column_names, map(without_views, table.columns))), len(table), [])
    file = CsvFile(decode(text))
    dialect = file.dialect
    body = text[sum(map(len, file.head[: dialect.header_line + 1])) :]
    arrays = _read_regular(body, dialect) or _read_irregular(body, dialect)
    names = [*dialect.names, *[""] * (len(arrays) - len(dialect.names))]
    title = list(map(line_text, file.head[: dialect.header_line]))
    return PlainTable(list(map(PlainColumn, names, arrays)), len(arrays[0]), title, dialect.separator)


def _read_typed(content: bytes) -> pa.Table:
    source = pa.BufferReader(content)
    if sniff(content[:512]) == "arrow":
        return pa.ipc.open_file(source).read_all()
    texts = [field.name for field in parquet.read_schema(source) if field.type in (pa.string(), pa.large_string())]
    return parquet.ParquetFile(source, read_dictionary=texts).read()


def _read_regular(body: bytes, dialect: Dialect) -> list[pa.ChunkedArray] | None:
    if not dialect.standard:
        return None
    types = {str(position): pa.string() for position in range(len(dialect.names))}
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(b"\n" + body),
            arrow_csv.ReadOptions(column_names=list(types), use_threads=False, block_size=limits.LINE_BYTES * 16),
            arrow_csv.ParseOptions(newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=types, null_values=list(_MISSING), strings_can_be_null=True),
        )
    except pa.ArrowInvalid:
        return None
    return list(table.columns)


def _read_irregular(body: bytes, dialect: Dialect) -> list[pa.ChunkedArray]:
    """Rows of any length, each filled up to the longest."""

    def meaning(cell: Cell) -> Cell:
        if dialect.decimal_comma and re.fullmatch(GROUPED_BY_POINTS, cell or ""):
            return f"{cell} or a thousand times as much"
        return None if cell is None or (text := dialect.meaning(cell)) in _MISSING else text

    rows = list(filter(None, csv.reader(io.StringIO(body.decode(), newline=""), delimiter=dialect.separator)))
    width = max([len(dialect.names), *map(len, rows)])
    columns = (Column.of(row[position] if position < len(row) else None for row in rows) for position in range(width))
    return [
        pa.chunked_array([from_column(Column(list(map(meaning, c.spellings)), c.codes), pa.string())]) for c in columns
    ]


def _as_text(array: pa.Array) -> Column:
    if pa.types.is_timestamp(array.type):
        array = array.view(pa.timestamp(array.type.unit))
    try:
        encoded = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
        return coded(encoded.cast(CODED))
    except pa.ArrowException:  # Lists and the like.
        return Column.of(None if cell is None else str(cell) for cell in array.to_pylist())
