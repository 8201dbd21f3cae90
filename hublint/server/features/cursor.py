"""What the cursor is on: a cell of a submission, or a key of its metadata."""

from __future__ import annotations

import re
from typing import NamedTuple

from hublint.base.diagnostics import Span
from hublint.readers.csv_cells import Record, unquote
from hublint.server.buffer.lines import Lines
from hublint.server.buffer.rows import LiveRows
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.subjects.submission import Submission
from hublint.table.column import Cell

_KEY = re.compile(r"""^\ufeff?([\s\-\[{,]*)["']?([\w.-]*)["']?(\s*:\s*)?""")


class CellCursor(NamedTuple):
    submission: Submission
    record: Record
    position: int
    column: str | None
    """The round's name for it."""
    in_header: bool
    cells: dict[str, Cell]
    """The meanings of those of the row's ids that the round knows."""


class KeyCursor(NamedTuple):
    parents: list[str]
    key: str
    span: Span
    """Of the key, or of the value if `in_value`."""
    in_value: bool
    has_colon: bool


def find_cell(rows: LiveRows, line: int, character: int) -> CellCursor | None:
    submission, dialect = rows.submission, rows.dialect
    if line < dialect.header_line or submission.is_target_data:  # Hover and completion speak of forecasts.
        return None
    in_header = line == dialect.header_line
    record = rows.header if in_header else rows.record(rows.row_start(line))
    position = record.position_at(line, character)
    positions, round = submission.header.positions, submission.round
    written = {
        name: dialect.meaning(unquote(record.cells[i])) for name, i in positions.items() if i < len(record.cells)
    }
    lexicon = lexicon_of(round, False)
    vocabularies = lexicon.columns | {round.type_column or "": lexicon.types}
    readings = {name: vocabularies[name].read(text) for name, text in written.items() if name in vocabularies and text}
    cells = {name: reading.meaning for name, reading in readings.items() if reading.known}
    column = next((name for name, i in positions.items() if i == position), None)
    return CellCursor(submission, record, position, column, in_header, cells)


def find_key(text: Lines, line: int, character: int) -> KeyCursor:
    """By indentation alone, because YAML that is being typed rarely parses."""
    content = text.text(line).removeprefix("\ufeff")
    (own,) = _KEY.finditer(content)
    parents: list[str] = []
    indent = len(own[1])
    for above in map(_KEY.match, map(text.text, range(line - 1, -1, -1))):
        if above and above[2] and above[3] and len(above[1]) < indent:
            parents.insert(0, above[2])
            indent = len(above[1])
    in_value = bool(own[3]) and character > content.index(":", own.end(2))
    value_end = len(re.split(r"\s#", content)[0].rstrip())
    start, end = (min(own.end(), character), max(value_end, character)) if in_value else own.span(2)
    return KeyCursor(parents, own[2], Span(line, start, line, end), in_value, bool(own[3]))
