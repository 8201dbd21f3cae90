"""Findings pinned to the lines of a buffer, which move and vanish as it is edited."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hublint.engine.findings import RatedFinding
from hublint.rules import Message
from hublint.table.arrays import Codes, Mask, positions
from hublint.table.table import CsvTable

_NOWHERE: Codes = np.empty(0, np.int32)


class Mark:
    """One finding. Its rows are those of the table that it was found in, which may since have changed."""

    def __init__(self, found: RatedFinding, row_lines: Codes = _NOWHERE) -> None:
        self.found = found
        self.has_rows = found.finding.rows is not None
        self.rows = _NOWHERE if found.finding.rows is None else positions(found.finding.rows)
        self.lines = row_lines[self.rows]
        """Where each of `rows` is now."""
        self.row_lines = row_lines
        """Where every row of that table is now, for the places that a message relates to."""
        self._messages: dict[int, Message] = {}

    def message(self, row: int) -> Message:
        if row not in self._messages:
            self._messages[row] = self.found.finding.at(row)
        return self._messages[row]

    def between(self, start: int, stop: int) -> slice:
        """Which of `rows` lie on some lines."""
        return _between(self.lines, start, stop)

    def around(self, line: int, reach: int) -> slice:
        """The `reach` rows on each side of a line."""
        if len(self.rows) <= reach:
            return slice(None)
        middle = self.between(line, line).start
        return slice(max(middle - reach, 0), middle + reach)

    def unpin(self, which: slice, doomed: Mask | None = None) -> None:
        """Drop some of `rows`, or only those of them that are on `doomed` lines."""
        gone = np.arange(which.start, which.stop)
        gone = gone if doomed is None else gone[doomed[self.lines[which]]]
        if len(gone):
            self.rows, self.lines = np.delete(self.rows, gone), np.delete(self.lines, gone)


class Marks:
    """The findings of one run of some rules over one table."""

    def __init__(self, findings: Iterable[RatedFinding], table: CsvTable | None = None) -> None:
        self._row_lines = _NOWHERE if table is None else table.lines.copy()
        self.marks = [Mark(found, self._row_lines) for found in findings]
        self._measure()

    def follow_edit(self, start: int, stop: int, growth: int) -> None:
        """The lines from `start` to `stop` were replaced by `growth` more."""
        if start > self._last or (stop <= self._first and not growth):
            return
        for mark in self.marks:
            edited = mark.between(start, stop)
            if growth:
                mark.lines[edited.stop :] += growth
            mark.unpin(edited)
        if growth and self.marks:
            edited = _between(self._row_lines, start, stop)
            self._row_lines[edited] = start
            self._row_lines[edited.stop :] += growth
            self._measure()
        self._drop_empty()

    def forget(self, lines: Codes, doomed: Mask) -> None:
        """Unpin everything from some lines, given both in order and as a mask."""
        if len(lines) and lines[0] <= self._last and lines[-1] >= self._first:
            for mark in self.marks:
                mark.unpin(mark.between(int(lines[0]), int(lines[-1]) + 1), doomed)
            self._drop_empty()

    def _measure(self) -> None:
        """Each edited group leaves its own marks, and most are far from the next edit."""
        lines = self._row_lines
        self._first, self._last = (int(lines[0]), int(lines[-1])) if len(lines) else (0, -1)

    def _drop_empty(self) -> None:
        self.marks = [mark for mark in self.marks if len(mark.rows) or not mark.has_rows]


def _between(lines: Codes, start: int, stop: int) -> slice:
    # Of the same type, or numpy would convert all the lines before searching them.
    return slice(*lines.searchsorted(np.array([start, stop], lines.dtype)).tolist())
