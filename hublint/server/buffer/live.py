"""Linting a buffer as it is edited, with the same rules as a file on disk.

An edit re-parses only its own lines, and re-runs the rules on rows and groups for the groups that it touched.
The rules on the file and the whole table are left for `settle`, which a caller runs once typing pauses.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import takewhile

from hublint.engine.findings import RatedFinding, run_rules
from hublint.engine.jobs import Job
from hublint.engine.roles import Subject, handler_of
from hublint.engine.roles.forecast import file_findings, table_findings
from hublint.engine.workspace import Site
from hublint.files.view import GivenFiles, Overlay
from hublint.readers.source import CsvSource
from hublint.rules import Scope
from hublint.server.buffer.marks import Mark, Marks
from hublint.server.buffer.rows import LiveRows
from hublint.server.world.surroundings import Surroundings
from hublint.server.world.watching import Seen
from hublint.subjects.change import Role
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.submission import Submission
from hublint.table.arrays import mask_of

_NEARBY = (Scope.ROW, Scope.GROUP)
_WIDE = (Scope.TABLE, Scope.NUMBERS)
_MANY_LINES = 5000
_MOST_SPANS = 100


class LiveLint:
    def __init__(self, job: Job, site: Site, role: Role, surroundings: Surroundings, lines: list[bytes]) -> None:
        """`lines` is the caller's own list, with line ends. Call `edited` after each change to it."""
        self.job, self.site, self.role, self._surroundings = job, site, role, surroundings
        self.lines = lines
        self.excused: set[str] = set()
        """Rules whose findings are not shown, as the hub merged this very text under another config."""
        self.reload()

    def reload(self) -> None:
        self._look_afresh()
        job = self.job._replace(content=b"".join(self.lines))
        handler = handler_of(self.role)
        self.subject: Subject = handler.open_file(job, self.site, self.workspace)
        self.rows: LiveRows | None = None
        """None for metadata, for a config, and for a file that cannot be read."""
        if isinstance(self.subject, Submission) and isinstance(self.subject.source, CsvSource):
            self.rows = LiveRows(self.subject, self.subject.source, self.lines)
        findings = [one for found in handler.findings(self.subject, self.site.settings) for one in _at_each_span(found)]
        table = self.rows.table if self.rows else None
        self._nearby = [Marks((found for found in findings if found.rule.scope in _NEARBY), table)]
        self._wide = Marks((found for found in findings if found.rule.scope not in _NEARBY), table)
        self.unsettled: LiveRows | None = None
        """The rows, while the rules on the whole table have yet to see their last edit."""

    @property
    def marks(self) -> Iterator[Mark]:
        every = (mark for marks in (self._wide, *self._nearby) for mark in marks.marks)
        return (mark for mark in every if mark.found.rule.name not in self.excused)

    def edited(self, first: int, removed: int, added: int) -> None:
        """`added` lines now stand where `removed` lines stood, from line `first` on."""
        rows, growth = self.rows, added - removed
        reparsed = rows.follow_edit(first, added, growth) if rows and self._stays_local(rows, first, added) else None
        if not (rows and reparsed):
            self.reload()
            return
        start, stop, touched = reparsed
        for marks in (self._wide, *self._nearby):
            marks.follow_edit(start, stop, growth)
        doomed = mask_of(touched.lines, len(self.lines))
        for marks in self._nearby:
            marks.forget(touched.lines, doomed)
        self._nearby = [marks for marks in self._nearby if marks.marks]
        findings = table_findings(Forecast(rows.submission, touched), self.site.settings, _NEARBY)
        self._nearby.append(Marks(findings, touched))
        self.unsettled = rows

    def neighbours_changed(self) -> None:
        """Some of the files in `seen` are no longer as they were. No rule on a row or a group reads those."""
        if self.rows and self.role == "forecast" and self.rows.submission.has_rows_to_judge:
            self._look_afresh()
            self.unsettled = self.rows
        else:
            self.reload()

    def settle(self, rows: LiveRows) -> Callable[[], Marks]:
        """The work that waits for a pause. It is safe in another thread, as it reads only a snapshot."""
        self._look_afresh()
        submission, table, settings = rows.submission, rows.table, self.site.settings
        files = self.workspace.files

        def work() -> Marks:
            whole = table.compacted()
            current = replace(submission, source=replace(submission.source, table=whole), files=files)
            # The result is worthless after another edit, so the remaining rules are then skipped.
            rules = takewhile(lambda _: self.rows is rows and rows.table is table, settings.rules_of(*_WIDE))
            wide = run_rules(rules, Forecast(current, whole), settings, current.round.severities)
            return Marks([*file_findings(current, settings), *wide], whole)

        return work

    def settled(self, marks: Marks) -> None:
        """Take the result of `settle`. There must have been no edit in between."""
        self._wide, self.unsettled = marks, None

    def _look_afresh(self) -> None:
        self.seen = Seen(self._surroundings.seen.unsaved)
        """The other submissions and the folders that the findings depend on."""
        self.workspace = self._surroundings.workspace(self.job.path.parent, self.seen)
        if (path := self.job.path).is_file():  # The buffer is no neighbour of its own, to be compared after each edit.
            self.workspace.files = Overlay(GivenFiles({path: path}), self.workspace.files)

    def _stays_local(self, rows: LiveRows, first: int, added: int) -> bool:
        """False where rows decide how the whole file is read: its round, its format, its decimal mark, its columns."""
        submission = rows.submission
        if submission.is_target_data:
            return False
        if not (submission.has_rows_to_judge and rows.dialect.standard) or first <= rows.dialect.header_line:
            return False
        if self.site.hub is None or submission.round_from_rows or submission.header.swapped:
            return False
        if added > max(_MANY_LINES, len(self.lines) // 4):  # Reading the whole file is quicker.
            return False
        new = b"".join(self.lines[first : first + added])
        return b"<<<<<<<" not in new and b"\0" not in new


def _at_each_span(found: RatedFinding) -> list[RatedFinding]:
    """The command says a cause once, and an editor marks it wherever it is."""
    spans = [found.finding.span, *found.finding.other_spans][:_MOST_SPANS]
    return [found._replace(finding=found.finding._replace(span=span, other_spans=())) for span in spans]
