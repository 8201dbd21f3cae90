"""From a finding to a diagnostic. Lines and columns are worked out here, and only for what is shown."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hublint.base.diagnostics import Diagnostic, Related, Span
from hublint.base.paths import show_path
from hublint.base.phrases import amount, listing, plain, plural
from hublint.engine.findings import RatedFinding
from hublint.engine.roles import Subject
from hublint.readers.csv_cells import Record
from hublint.readers.source import CsvSource
from hublint.readers.text import line_text
from hublint.rules import Finding, Message
from hublint.subjects.submission import Submission
from hublint.table.arrays import Codes, Mask, chunks
from hublint.table.edits import InsertRows
from hublint.table.table import Table

_MOST_RANGES = 4


def place(found: RatedFinding, shown: str, subject: Subject | None = None) -> Diagnostic:
    finding = found.finding
    row = 0 if finding.rows is None else int(finding.rows.argmax())
    message = finding.at(row)
    message = finding.summary(message) if finding.summary else message
    fix = finding.fix if finding.fix and not isinstance(finding.fix.edit, InsertRows) else None
    if fix and isinstance(subject, Submission) and subject.parts:
        by_hand = f"--fix leaves a submission in parts alone: {fix.title} before you write them"
        message, fix = message._replace(help=f"{message.help}; {by_hand}"), None
    diagnostic = Diagnostic(
        shown,
        found.rule.name,
        found.severity,
        message.text,
        message.help,
        field=finding.column,
        fix=None if fix is None else "safe" if fix.safe else "unsafe",
        label=message.label,
    )
    if finding.rows is not None and isinstance(subject, Submission):
        return _at_rows(diagnostic, finding, finding.rows, message, subject)
    if finding.span:
        lines = subject.text.data.splitlines() if subject and subject.text else []
        excerpt = lines[finding.span.line].decode() if finding.span.line < len(lines) else ""
        diagnostic = _at_span(diagnostic, finding.span, excerpt)
        diagnostic = _with_others(diagnostic, finding.other_spans) if finding.other_spans else diagnostic
    if message.related and isinstance(message.related[0], Span):
        diagnostic = replace(diagnostic, related=Related(message.related[1], message.related[0].line + 1, None))
    return diagnostic


def cell_span(record: Record, position: int | None) -> Span:
    """Where to point in a row: at a quote that is left open, else at the cell, else at it all."""
    return record.span(position if record.open_quote is None else record.open_quote)


def _at_rows(
    diagnostic: Diagnostic, finding: Finding, rows: Mask, message: Message, submission: Submission
) -> Diagnostic:
    source, table = submission.source, submission.table
    lines = source.table.lines if isinstance(source, CsvSource) else None
    row, count = int(rows.argmax()), int(np.count_nonzero(rows))
    text = diagnostic.message + (f" ({plural(count, finding.unit)})" if count > 1 else "")
    diagnostic = replace(diagnostic, message=text, count=count, row=row + 1)
    if message.related and isinstance(other := message.related[0], int) and not submission.parts:
        line = None if lines is None else int(lines[other]) + 1
        diagnostic = replace(diagnostic, related=Related(message.related[1], line, other + 1))
    if submission.parts:
        part = int(np.searchsorted(np.cumsum(source.part_sizes), row, side="right"))
        path = submission.parts[part]
        shown = show_path(path, diagnostic.path)
        return replace(diagnostic, path=shown, row=row + 1 - sum(source.part_sizes[:part]), excerpt=_values(table, row))
    if count > 1:
        diagnostic = replace(diagnostic, elsewhere=_ranges(rows, lines, count - 1))
    if not isinstance(source, CsvSource):
        return replace(diagnostic, excerpt=_values(table, row))
    record = source.csv.record(int(source.table.lines[row]))
    span = cell_span(record, submission.header.positions.get(finding.column or ""))
    return _at_span(diagnostic, span, line_text(source.csv.lines[span.line]))


def _at_span(diagnostic: Diagnostic, span: Span, excerpt: str) -> Diagnostic:
    return replace(
        diagnostic,
        line=span.line + 1,
        column=span.start + 1,
        end_line=span.end_line + 1,
        end_column=span.end + 1,
        excerpt=excerpt[: span.start + 500],
    )


def _with_others(diagnostic: Diagnostic, spans: Sequence[Span]) -> Diagnostic:
    count, lines = len(spans) + 1, sorted({span.line + 1 for span in spans} - {diagnostic.line})
    elsewhere = f"line{'s' * (len(lines) > 1)} {listing(map(str, lines), most=_MOST_RANGES + 1)}" if lines else ""
    return replace(
        diagnostic, message=f"{diagnostic.message} ({plural(count, 'place')})", count=count, elsewhere=elsewhere
    )


def _values(table: Table, row: int) -> str:
    cells = []
    for position, (name, column) in enumerate(zip(table.names, table.columns, strict=True)):
        if column:
            cells.append(f"{plain(name)}={plain(column.at(row))}")
        elif position == table.value_position:
            text = table.value_texts.at(row) if table.value_texts else None
            cells.append(f"{plain(name)}={plain(text) if text else amount(table.values[row])}")
    return ", ".join(cells)


def _ranges(rows: Mask, lines: Codes | None, count: int) -> str:
    """The flagged rows after the first, as "lines 3-93, 120 and 14 more"."""
    runs: list[list[int]] = []
    first = int(rows.argmax())
    for part in chunks(len(rows)):
        found = np.flatnonzero(rows[part]) + part.start
        found = found[found > first]
        numbers = (found if lines is None else lines[found]) + 1
        breaks = np.flatnonzero(np.diff(numbers) > 1)[: _MOST_RANGES + 1] + 1
        for run in np.split(numbers, breaks)[: _MOST_RANGES + 1] if len(numbers) else ():
            if runs and runs[-1][1] + 1 == run[0]:
                runs[-1][1] = int(run[-1])
            else:
                runs.append([int(run[0]), int(run[-1])])
        if len(runs) > _MOST_RANGES:
            break
    runs = runs[:_MOST_RANGES]
    more = count - sum(last - start + 1 for start, last in runs)
    listed = ", ".join(str(start) if start == last else f"{start}-{last}" for start, last in runs)
    noun = ("row" if lines is None else "line") + "s" * (count > 1)
    return f"{noun} {listed}" + (f" and {more:,} more" if more else "")
