"""Applying edits to CSV and YAML text. Bytes that no edit touches stay as they are."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from hublint.base.phrases import amount
from hublint.fixing.plan import Plan
from hublint.readers.csv_cells import Record, unquote, write_cell
from hublint.readers.csv_dialect import Dialect
from hublint.readers.csv_file import CsvFile
from hublint.readers.text import Text, line_end
from hublint.table.column import Cell
from hublint.table.edits import InsertRows, ReplaceText, UseCommas, UseUtf8
from hublint.table.table import CsvTable


def edit_text(text: Text, plan: Plan) -> bytes:
    return _finish(text, text.data.splitlines(keepends=True), plan)


def edit_csv(csv: CsvFile, table: CsvTable, plan: Plan) -> bytes:
    lines = list(csv.lines)
    use_commas = bool(plan.of(UseCommas))

    def rewrite(record: Record, cells: Mapping[int, Cell], drop: set[int]) -> None:
        written = _rewrite(record, cells, drop, csv.dialect, use_commas)
        last = record.line + record.height - 1
        lines[record.line : last + 1] = [written.encode() + line_end(csv.lines[last]), *[b""] * (record.height - 1)]

    if plan.names or plan.dropped_columns or use_commas:
        rewrite(csv.header, plan.names, plan.dropped_columns)
    touched = plan.revalued | plan.dropped_rows | use_commas | (plan.sound & bool(plan.dropped_columns))
    for edit in plan.cells:
        touched |= edit.rows
    value = table.value_position
    for row in np.flatnonzero(touched).tolist():
        record = csv.record(int(table.lines[row]))
        if plan.dropped_rows[row]:
            lines[record.line : record.line + record.height] = [b""] * record.height
            continue
        cells = {edit.position: edit.cells.at(row) for edit in plan.cells if edit.rows[row]}
        if value is not None and plan.revalued[row]:
            cells[value] = amount(plan.values[row])
        rewrite(record, cells, plan.dropped_columns if plan.sound[row] else set())
    for insertion in plan.of(InsertRows):
        for row in np.flatnonzero(insertion.rows).tolist():
            _insert(lines, csv, [(int(table.lines[near]), after, cells) for near, after, cells in insertion.near(row)])
    return _finish(csv.text, lines, plan)


def _insert(lines: list[bytes], csv: CsvFile, copies: list[tuple[int, bool, dict[int, Cell]]]) -> None:
    """Copy the rows that start on some lines, with other cells. The copies join a line, so no line's number moves."""
    newline = line_end(csv.lines[csv.dialect.header_line])
    ahead: dict[int, bytes] = {}
    for line, after, cells in copies:
        record = csv.record(line)
        copy = _rewrite(record, cells, set(), csv.dialect, use_commas=False).encode()
        last = line + record.height - 1
        if after:
            lines[last] += copy + newline if line_end(lines[last]) else newline + copy
        else:
            ahead[line] = ahead.get(line, b"") + copy + newline
    for line, copied in ahead.items():
        lines[line] = copied + lines[line]


def _respell(written: str, cell: Cell, separator: str) -> str:
    """A cell's new text, in quotes if it was in quotes."""
    return "NA" if cell is None else write_cell(cell, separator, quoted=written.startswith('"'))


def _rewrite(record: Record, new: Mapping[int, Cell], drop: set[int], dialect: Dialect, use_commas: bool) -> str:
    separator = "," if use_commas else dialect.separator
    cells = []
    for position, written in enumerate(record.cells):
        if position in drop:
            continue
        if use_commas and record.open_quote is None:
            meaning = dialect.meaning(unquote(written))
            written = write_cell(meaning, quoted=written.lstrip(" ").startswith('"'))
        if position in new:
            padding = " " * (dialect.padded and not use_commas and written.startswith(" "))
            written = padding + _respell(written, new[position], separator)
        cells.append(written)
    return separator.join(cells)


def _finish(text: Text, lines: list[bytes], plan: Plan) -> bytes:
    # From the end backwards, so that the spans still to come stay true.
    for (line, start, end_line, end), new in sorted(set(plan.of(ReplaceText)), reverse=True):
        joined = lines[line].decode()[:start] + new + lines[end_line].decode()[end:]
        lines[line : end_line + 1] = [joined.encode()]
    data = b"".join(lines)
    return data if plan.of(UseUtf8) else text.encode(data)
