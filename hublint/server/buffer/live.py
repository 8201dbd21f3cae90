"""Linting a buffer as it is edited, with the same rules as a file on disk.

An edit re-parses only its own lines, and re-runs the rules on rows and groups for the groups that it touched.
The rules on the file and the whole table are left for `settle`, which a caller runs once typing pauses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile

import numpy as np

from hublint.base import limits
from hublint.engine.findings import all_findings, file_findings, has_rows_to_judge, run_rules, table_findings
from hublint.engine.jobs import Job
from hublint.engine.lint import open_subject
from hublint.engine.workspace import Site, Workspace
from hublint.files.view import Tree
from hublint.readers.csv_cells import Record, read_record, split_cells
from hublint.readers.csv_dialect import Dialect
from hublint.readers.csv_file import read_lines
from hublint.readers.text import line_text
from hublint.readers.unreadable import Unreadable
from hublint.rules import Scope
from hublint.server.buffer.marks import Mark, Marks
from hublint.server.buffer.splicing import Splicer
from hublint.subjects.change import Role
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.header.swaps import with_swaps
from hublint.subjects.metadata import Metadata
from hublint.subjects.spelling.lexicon import lexicon_of
from hublint.subjects.submission import Submission
from hublint.table.arrays import Codes, mask_of
from hublint.table.table import Table, concat

_NEARBY = (Scope.ROW, Scope.GROUP)
_MANY_LINES = 5000


class LiveLint:
    def __init__(self, job: Job, site: Site, role: Role, workspace: Workspace, lines: list[bytes]) -> None:
        """`lines` is the caller's own list, with line ends. Call `edited` after each change to it."""
        self.job, self.site, self.role, self.workspace = job, site, role, workspace
        self.lines = lines
        self.reload()

    def reload(self) -> None:
        self.workspace.tree = Tree()
        job = self.job._replace(content=b"".join(self.lines))
        self.subject: Submission | Metadata = open_subject(job, self.site, self.role, self.workspace)
        self.table: Table | None = None
        self.dialect: Dialect | None = None
        self._nearby: list[Marks] = []
        self._splicer = Splicer()
        self.is_settled = True
        subject = self.subject
        if not (isinstance(subject, Submission) and subject.source and subject.source.csv):
            self._wide = Marks(all_findings(subject, self.site.settings))
            return
        self.dialect = subject.source.csv.dialect
        self.table = subject.source.table if has_rows_to_judge(subject) else None
        findings = list(all_findings(subject, self.site.settings))
        self._nearby = [Marks((found for found in findings if found.rule.scope in _NEARBY), self.table)]
        self._wide = Marks((found for found in findings if found.rule.scope not in _NEARBY), self.table)

    @property
    def marks(self) -> Iterator[Mark]:
        return (mark for marks in (self._wide, *self._nearby) for mark in marks.marks)

    def record(self, line: int) -> Record:
        assert self.dialect
        return read_record(self.lines, line, self.dialect.separator, len(self.dialect.names))

    def row_at(self, line: int) -> int | None:
        """The row of `table` that a line is part of."""
        if self.table is None or self.table.lines is None:
            return None
        row = _first_from(self.table.lines, line + 1) - 1
        if row < 0:
            return None
        record = self.record(int(self.table.lines[row]))
        return row if line < record.line + record.height else None

    def row_start(self, line: int) -> int:
        """The first line of the row that a line is part of, or the line itself if it is in none."""
        if (row := self.row_at(line)) is None:
            return line
        assert self.table is not None and self.table.lines is not None
        return int(self.table.lines[row])

    def edited(self, first: int, removed: int, added: int) -> None:
        """`added` lines now stand where `removed` lines stood, from line `first` on."""
        if not self._stays_local(first, added):
            self.reload()
            return
        assert self.table is not None and self.table.lines is not None and isinstance(self.subject, Submission)
        old, growth = self.table, added - removed
        try:
            start, stop, fresh = self._reparse(first, first + added, growth)
        except Unreadable:
            self.reload()
            return
        if with_swaps(self.subject.header, fresh, lexicon_of(self.subject.round, False)).swapped:
            self.reload()
            return
        begin, end = (_first_from(self.table.lines, line) for line in (start, stop - growth))
        self.table = self._splicer.splice(old, begin, end, fresh, growth)
        edited = concat([old.take(slice(begin, end)).compacted(), fresh])
        touched = self.table.take(self.rows_like(edited)).compacted()
        assert touched.lines is not None
        for marks in (self._wide, *self._nearby):
            marks.follow_edit(start, stop - growth, growth)
        doomed = mask_of(touched.lines, len(self.lines))
        for marks in self._nearby:
            marks.forget(touched.lines, doomed)
        self._nearby = [marks for marks in self._nearby if marks.marks]
        findings = table_findings(Forecast(self.subject, touched), self.site.settings, _NEARBY)
        self._nearby.append(Marks(findings, touched))
        self.is_settled = False

    def settle(self) -> Callable[[], Marks]:
        """The work that waits for a pause. It is safe in another thread, as it reads only a snapshot."""
        subject, table, settings = self.subject, self.table, self.site.settings
        assert isinstance(subject, Submission) and table is not None

        def work() -> Marks:
            assert subject.source
            whole = table.compacted()
            current = replace(subject, source=replace(subject.source, table=whole), tree=Tree())
            # The result is worthless after another edit, so the remaining rules are then skipped.
            rules = takewhile(lambda _: self.table is table, settings.rules[Scope.TABLE])
            wide = run_rules(rules, Forecast(current, whole), settings, current.round.severities)
            return Marks([*file_findings(current, settings), *wide], whole)

        return work

    def settled(self, marks: Marks) -> None:
        """Take the result of `settle`. There must have been no edit in between."""
        self._wide, self.is_settled = marks, True

    def rows_like(self, rows: Table) -> Codes:
        """The rows of `table` in whole groups that take in the groups of `rows`."""
        assert self.table is not None and isinstance(self.subject, Submission)
        round, positions = self.subject.round, self.subject.header.positions
        lexicon = lexicon_of(round, False)
        vocabularies = {name: lexicon.columns[name] for name in round.key_columns} | {round.type_column: lexicon.types}
        found: Codes | None = None
        for name, vocabulary in sorted(vocabularies.items(), key=lambda pair: -len(pair[1].words)):
            if name in positions and (column := self.table.columns[positions[name]]):
                theirs = rows.columns[positions[name]]
                assert theirs
                meanings = {vocabulary.read(spelling).meaning for spelling in theirs.used()}
                wanted = [vocabulary.read(spelling).meaning in meanings for spelling in column.spellings]
                found = (
                    np.flatnonzero(column.having(wanted)) if found is None else found[column.take(found).having(wanted)]
                )
        return np.arange(len(self.table)) if found is None else found

    def _stays_local(self, first: int, added: int) -> bool:
        """False where rows decide how the whole file is read: its round, its format, its decimal mark."""
        if self.table is None or not (self.dialect and self.dialect.standard) or first <= self.dialect.header_line:
            return False
        if self.site.hub is None or not isinstance(self.subject, Submission):
            return False
        if self.subject.round_from_rows or self.subject.header.swapped:
            return False
        if added > max(_MANY_LINES, len(self.lines) // 4):  # Reading the whole file is quicker.
            return False
        new = b"".join(self.lines[first : first + added])
        return b"<<<<<<<" not in new and b"\0" not in new

    def _reparse(self, first: int, stop: int, growth: int) -> tuple[int, int, Table]:
        """Widen the edited lines to whole records, old and new, and parse them."""
        assert self.table is not None and self.table.lines is not None and self.dialect
        starts, separator = self.table.lines, self.dialect.separator
        start = first
        for line in range(max(first - limits.QUOTED_LINES, self.dialect.header_line + 1), first):
            if b'"' in self.lines[line] and split_cells(line_text(self.lines[line]), separator)[1] is not None:
                start = int(starts[max(_first_from(starts, line + 1) - 1, 0)])
                break
        while True:
            following = _first_from(starts, stop - growth)
            stop = int(starts[following]) + growth if following < len(starts) else len(self.lines)
            fresh, end = read_lines(self.lines, start, stop, self.dialect)
            if end == stop:
                return start, stop, fresh
            stop = end


def _first_from(starts: Codes, line: int) -> int:
    """The first row that starts on or after a line."""
    return int(starts.searchsorted(starts.dtype.type(line)))
