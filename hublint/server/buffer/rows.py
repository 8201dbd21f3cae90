"""The table of a CSV buffer, kept up to date by parsing only the lines that an edit touched."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.engine.positions import cell_span
from hublint.readers.csv_cells import Record, read_record, split_cells
from hublint.readers.csv_file import read_lines
from hublint.readers.source import CsvSource
from hublint.readers.text import line_text
from hublint.readers.unreadable import Unreadable
from hublint.server.buffer.splicing import Splicer
from hublint.subjects.header.swaps import with_swaps
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.subjects.submission import Submission
from hublint.table.arrays import Codes
from hublint.table.table import CsvTable, concat


class Reparsed(NamedTuple):
    """The old lines from `start` to `stop` were parsed anew."""

    start: int
    stop: int
    touched: CsvTable
    """The rows of every group that the edit touched."""


class LiveRows:
    def __init__(self, submission: Submission, source: CsvSource, lines: list[bytes]) -> None:
        self.submission = submission
        self.header = source.csv.header
        self.dialect = source.csv.dialect
        self.table = source.table
        self._lines = lines
        self._splicer = Splicer()

    def record(self, line: int) -> Record:
        return read_record(self._lines, line, self.dialect.separator, len(self.dialect.names))

    def row_at(self, line: int) -> int | None:
        """The row of `table` that a line is part of."""
        row = _first_from(self.table.lines, line + 1) - 1
        if row < 0:
            return None
        record = self.record(int(self.table.lines[row]))
        return row if line < record.line + record.height else None

    def row_start(self, line: int) -> int:
        """The first line of the row that a line is part of, or the line itself if it is in none."""
        row = self.row_at(line)
        return line if row is None else int(self.table.lines[row])

    def cell_span(self, line: int, column: str | None) -> Span:
        record = self.record(min(line, len(self._lines) - 1))
        return cell_span(record, self.submission.header.positions.get(column or ""))

    def follow_edit(self, first: int, added: int, growth: int) -> Reparsed | None:
        """None if the new lines change how the whole file is read."""
        try:
            start, stop, fresh = self._reparse(first, first + added, growth)
        except Unreadable:
            return None
        if with_swaps(self.submission.header, fresh, lexicon_of(self.submission.round, False)).swapped:
            return None
        begin, end = (_first_from(self.table.lines, line) for line in (start, stop - growth))
        edited = concat([self.table.take(slice(begin, end)).compacted(), fresh])
        self.table = self._splicer.splice(self.table, begin, end, fresh, growth)
        return Reparsed(start, stop - growth, self.table.take(self.rows_like(edited)).compacted())

    def rows_like(self, rows: CsvTable) -> Codes:
        """The rows of `table` in whole groups that take in the groups of `rows`."""
        round, positions = self.submission.round, self.submission.header.positions
        lexicon = lexicon_of(round, False)
        vocabularies = {name: lexicon.columns[name] for name in round.key_columns} | {round.type_column: lexicon.types}
        found: Codes | None = None
        for name, vocabulary in sorted(vocabularies.items(), key=lambda pair: -len(pair[1].words)):
            if name not in positions:
                continue
            column, theirs = self.table.columns[positions[name]], rows.columns[positions[name]]
            if column and theirs:
                meanings = {vocabulary.read(spelling).meaning for spelling in theirs.used()}
                wanted = [vocabulary.read(spelling).meaning in meanings for spelling in column.spellings]
                found = (
                    np.flatnonzero(column.having(wanted)) if found is None else found[column.take(found).having(wanted)]
                )
        return np.arange(len(self.table)) if found is None else found

    def _reparse(self, first: int, stop: int, growth: int) -> tuple[int, int, CsvTable]:
        """Widen the edited lines to whole records, old and new, and parse them."""
        starts, separator = self.table.lines, self.dialect.separator
        start = first
        for line in range(max(first - limits.QUOTED_LINES, self.dialect.header_line + 1), first):
            if b'"' in self._lines[line] and split_cells(line_text(self._lines[line]), separator)[1] is not None:
                start = int(starts[max(_first_from(starts, line + 1) - 1, 0)])
                break
        while True:
            following = _first_from(starts, stop - growth)
            stop = int(starts[following]) + growth if following < len(starts) else len(self._lines)
            fresh, end = read_lines(self._lines, start, stop, self.dialect)
            if end == stop:
                return start, stop, fresh
            stop = end


def _first_from(starts: Codes, line: int) -> int:
    """The first row that starts on or after a line."""
    return int(starts.searchsorted(starts.dtype.type(line)))
