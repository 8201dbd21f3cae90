"""Findings pinned to the lines of a buffer, which move and vanish as it is edited."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hublint.engine.findings import Found
from hublint.rules import Note
from hublint.table.arrays import Codes, mask_of, positions
from hublint.table.table import Table


class Mark:
    """One finding. Its rows are those of the table that it was found in, which may since have changed."""

    def __init__(self, found: Found, row_lines: Codes) -> None:
        self.found = found
        self.row_lines = row_lines
        """Where each row of that table is now."""
        self.rows: Codes | None = None if found.finding.rows is None else positions(found.finding.rows)
        self._notes: dict[int, Note] = {}

    @property
    def lines(self) -> Codes:
        return self.row_lines[self.rows if self.rows is not None else slice(0)]

    def note(self, row: int) -> Note:
        if row not in self._notes:
            self._notes[row] = self.found.finding.at(row)
        return self._notes[row]

    def nearest(self, line: int, most: int) -> Codes:
        """Up to `most` of its rows, around a line."""
        assert self.rows is not None
        start = int(np.searchsorted(self.lines, line)) - most // 2
        start = max(0, min(start, len(self.rows) - most))
        return self.rows[start : start + most]


class Marks:
    """The findings of one run of some rules over one table."""

    def __init__(self, findings: Iterable[Found], table: Table | None = None) -> None:
        self._row_lines = np.empty(0, np.int32) if table is None or table.lines is None else table.lines.copy()
        self.marks = [Mark(found, self._row_lines) for found in findings]

    def follow_edit(self, start: int, stop: int, growth: int) -> None:
        """The lines from `start` to `stop` were replaced by `growth` more."""
        if not self.marks:
            return
        first, after = np.searchsorted(self._row_lines, [start, stop])
        for mark in self.marks:
            if mark.rows is not None:
                mark.rows = mark.rows[(mark.rows < first) | (mark.rows >= after)]
        self._row_lines[first:after] = start
        self._row_lines[after:] += growth
        self._drop_empty()

    def forget(self, lines: Codes, length: int) -> None:
        """Unpin everything from some of the buffer's `length` lines."""
        doomed = mask_of(lines, length + 1)
        for mark in self.marks:
            if mark.rows is not None:
                mark.rows = mark.rows[~doomed[mark.lines]]
        self._drop_empty()

    def _drop_empty(self) -> None:
        self.marks = [mark for mark in self.marks if mark.rows is None or len(mark.rows)]
