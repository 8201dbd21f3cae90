"""Reading CSV, well formed or not, into a table that knows the line of each row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
from pyarrow import csv

from hublint.base import limits
from hublint.readers.arrow_arrays import CODED, coded, floats, parse_values
from hublint.readers.csv_cells import Record, read_record, regular_line, split_cells, unquote, write_cell
from hublint.readers.csv_dialect import Dialect, find_dialect, line_too_long
from hublint.readers.text import Text, line_text, refuse_conflicts, refuse_stand_ins
from hublint.readers.unreadable import over_limit
from hublint.table.column import Column
from hublint.table.table import VALUE, CsvTable, Flaw, value_position

_HEAD_LINES = 40


class CsvFile:
    def __init__(self, text: Text, value_name: str = VALUE) -> None:
        refuse_stand_ins(text.data)
        refuse_conflicts(text.data)
        if len(text.data) > limits.LINES and max(map(text.data.count, (b"\n", b"\r"))) > limits.LINES:
            raise over_limit(f"more than {limits.LINES:,} lines")
        self.text = text
        self.head = _head(text.data)
        self.dialect = find_dialect(self.head, text.data)._replace(value_name=value_name)

    @cached_property
    def lines(self) -> list[bytes]:
        """With their line ends. Bytes split at LF, CRLF and CR alone, as editors do; `str` at more."""
        return self.text.data.splitlines(keepends=True)

    @property
    def header(self) -> Record:
        line = self.dialect.header_line
        return Record(line, 1, *split_cells(line_text(self.head[line]), self.dialect.separator))

    def record(self, line: int) -> Record:
        return read_record(self.lines, line, self.dialect.separator, len(self.dialect.names))

    def read(self) -> CsvTable:
        first = self.dialect.header_line + 1
        table = _read_regular(self.text.data, sum(map(len, self.head[:first])), first, self.dialect)
        if table is None:
            table, _ = read_lines(self.lines, first, len(self.lines), self.dialect)
        return table


def read_lines(lines: Sequence[bytes], start: int, stop: int, dialect: Dialect) -> tuple[CsvTable, int]:
    """The rows that start on `lines[start:stop]`, and the line after the last of them.

    Only irregular lines are looked at in Python. Each is rewritten as a regular one for pyarrow.
    """
    width = len(dialect.names)
    rows = list(lines[start:stop])
    if max(map(len, rows), default=0) > limits.LINE_BYTES:
        raise line_too_long()
    is_regular = regular_line(dialect.separator, width).fullmatch
    flaws = np.zeros(len(rows), np.uint8)
    end = start
    for index in [index for index, row in enumerate(rows) if not is_regular(row)]:
        if start + index < end:
            continue
        record = read_record(lines, start + index, dialect.separator, width)
        end = record.line + record.height
        rows[index : index + record.height] = [b""] * len(rows[index : index + record.height])
        if record.cells != [""]:
            flaws[index] = _flaw(record, width)
            cells = [*map(unquote, record.cells), *[""] * width][:width]
            rows[index] = (dialect.separator.join(write_cell(c, quoted=True) for c in cells) + "\n").encode()
    kept = np.flatnonzero(np.fromiter(map(bool, rows), bool, len(rows)))
    table = _parse(b"".join(rows), dialect, line_breaks=True)
    table.lines = (kept + start).astype(np.int32)
    table.flaws = flaws[kept] if flaws.any() else None
    _flag_empty_and_header_rows(table)
    return table, max(end, stop)


def _read_regular(data: bytes, offset: int, first_line: int, dialect: Dialect) -> CsvTable | None:
    """Read at pyarrow's speed, if each line after the header turns out to be one row."""
    end = len(data)
    while end > offset and data[end - 1] in b"\r\n":
        end -= 1
    last_line = data[max(data.rfind(b"\n", offset, end) + 1, offset) : end]
    # pyarrow forgives a quote that is still open at the end of the file.
    if b'"' in last_line and split_cells(last_line.decode(), dialect.separator)[1] is not None:
        return None
    body = memoryview(data)[offset:end]
    try:
        table = _parse(body, dialect)
    except pa.ArrowInvalid:
        return None
    breaks = int(np.count_nonzero(np.frombuffer(body, np.uint8) == ord("\n")))
    if data.find(b"\r", offset, end) >= 0:
        breaks += len(re.findall(rb"\r(?!\n)", body))
    if len(table) != breaks + 1:
        return None
    table.lines = np.arange(first_line, first_line + len(table), dtype=np.int32)
    _flag_empty_and_header_rows(table)
    return table


def _parse(body: bytes | memoryview, dialect: Dialect, line_breaks: bool = False) -> CsvTable:
    names = dialect.names
    value = value_position(names, dialect.value_name)
    if not body:
        dropped = None if dialect.keeps_value_spellings else value
        empty = [None if position == dropped else Column.of([]) for position in range(len(names))]
        return CsvTable(names, empty, np.empty(0), value_name=dialect.value_name)
    if body[:3] == b"\xef\xbb\xbf":
        body = b"\n" + body  # pyarrow would drop a byte-order mark that here is part of a cell.

    def read(value_type: pa.DataType) -> pa.Table:
        types = {str(i): value_type if i == value else CODED for i in range(len(names))}
        block = limits.LINE_BYTES * (2 * limits.QUOTED_LINES if line_breaks else 1)
        return csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(
                column_names=list(types), use_threads=len(body) > block, block_size=min(block, len(body) + 1)
            ),
            csv.ParseOptions(delimiter=dialect.separator, newlines_in_values=line_breaks),
            csv.ConvertOptions(column_types=types, null_values=["", "NA"], check_utf8=False),
        )

    try:
        parsed = read(CODED if dialect.decimal_comma or dialect.keeps_value_spellings else pa.float64())
    except pa.ArrowInvalid:
        parsed = read(CODED)
    table = CsvTable(names, [None] * len(names), np.full(parsed.num_rows, np.nan), value_name=dialect.value_name)
    for position, array in enumerate(parsed.columns):
        if array.type != CODED:
            table.values = np.concatenate([floats(chunk) for chunk in array.chunks])
        elif position == value:
            table.values, table.value_texts = parse_values(_column(array), dialect.number)
            table.columns[position] = _column(array) if dialect.keeps_value_spellings else None
        else:
            column = _column(array)
            meanings = None if dialect.standard else [dialect.meaning(str(text)) for text in column.spellings]
            table.columns[position] = column.respelled(meanings) if meanings else column
    return table


def _column(array: pa.ChunkedArray) -> Column:
    parts = [coded(chunk) for chunk in array.chunks]
    column = parts[0] if len(parts) == 1 else Column.concat(parts)
    if len(parts) > 1 and max(len(text or "") for text in column.spellings) > limits.LINE_BYTES:
        raise line_too_long()
    return column


def _flaw(record: Record, width: int) -> Flaw:
    if record.open_quote is not None:
        return Flaw.OPEN_QUOTE
    if len(record.cells) == width:
        return Flaw.NONE
    return Flaw.TOO_SHORT if len(record.cells) < width else Flaw.TOO_LONG


def _flag_empty_and_header_rows(table: CsvTable) -> None:
    """Flag rows of bare separators, and the header repeated where files were joined."""
    pairs = zip(table.names, table.columns, strict=True)
    named = [(name, column) for name, column in pairs if column and name != table.value_name]
    if not named:
        return
    texts = table.value_texts
    for flaw in (Flaw.EMPTY, Flaw.HEADER):
        flags = []
        for name, column in named:
            wanted = name.strip() if flaw is Flaw.HEADER else ""
            flags.append([str(text).strip(' \t\ufeff"') == wanted for text in column.spellings])
            if not any(flags[-1]):
                break
        else:
            rows = np.isnan(table.values)
            for (_, column), flagged in zip(named, flags, strict=True):
                rows &= column.having(flagged)
            if texts and flaw is Flaw.EMPTY:
                rows &= texts.where(lambda text: not (text or "").strip())
            if table.flaws is not None:
                rows &= table.flaws != Flaw.TOO_LONG
            if rows.any():
                before = np.zeros(len(table), np.uint8) if table.flaws is None else table.flaws
                table.flaws = np.where(rows, np.uint8(flaw), before)


def _head(data: bytes) -> list[bytes]:
    """The first lines, without splitting the whole file."""
    for size in (1 << 13, 2 * limits.LINE_BYTES):
        lines = data[:size].splitlines(keepends=True)
        if size >= len(data):
            return lines[:_HEAD_LINES]
        if len(lines) > _HEAD_LINES:
            return lines[:_HEAD_LINES]
    if len(lines[-1]) > limits.LINE_BYTES:
        raise line_too_long()
    return lines[:-1]
