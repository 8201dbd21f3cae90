"""Findings as the protocol's diagnostics."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from lsprotocol import types

from hublint.base.diagnostics import Diagnostic, Span
from hublint.base.phrases import plural, printable
from hublint.engine.findings import RatedFinding
from hublint.output.text import with_row
from hublint.rules import Message
from hublint.server.buffer.marks import Mark
from hublint.server.document import Document, LintedDocument

SOURCE = "hublint"
MOST_PER_RULE = 100
_MOST_IN_ALL = 450  # VS Code draws 500 squiggles in a file, and drops the rest unseen.
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}


class Shown(NamedTuple):
    mark: Mark
    row: int | None


def choose(marks: list[Mark], focus: int) -> tuple[list[Shown], Counter[str]]:
    """What to show, and how many more places each rule has. Each rule's quota is shared among its columns."""
    shown = [Shown(mark, None) for mark in marks if not mark.has_rows]
    by_rule_and_column: dict[tuple[str, str | None], list[Mark]] = {}
    for mark in (mark for mark in marks if mark.has_rows):
        by_rule_and_column.setdefault((mark.found.rule.name, mark.found.finding.column), []).append(mark)
    columns = Counter(rule for rule, _ in by_rule_and_column)
    hidden: Counter[str] = Counter()
    for (rule, _), alike in by_rule_and_column.items():
        quota = max(1, min(MOST_PER_RULE, _MOST_IN_ALL // len(columns)) // columns[rule])
        nearby = [(mark, mark.around(focus, quota)) for mark in alike]
        parts = [mark.rows[part] for mark, part in nearby]
        distances = np.abs(np.concatenate([mark.lines[part] for mark, part in nearby]) - focus)
        rows, owners = np.concatenate(parts), np.repeat(np.arange(len(alike)), list(map(len, parts)))
        chosen = np.argsort(distances, kind="stable")[:quota]
        shown += map(Shown, map(alike.__getitem__, owners[chosen].tolist()), rows[chosen].tolist())
        hidden[rule] += sum(len(mark.rows) for mark in alike) - len(chosen)
    return shown, +hidden


def marked_within(document: LintedDocument, where: types.Range, most_per_mark: int) -> list[Shown]:
    """The findings on some lines, those at the cursor first."""
    live = document.live
    first, last = live.rows.row_start(where.start.line) if live.rows else where.start.line, where.end.line
    found = []
    for mark in live.marks:
        if mark.has_rows:
            found += [Shown(mark, row) for row in mark.rows[mark.between(first, last + 1)][:most_per_mark].tolist()]
        elif (span := span_of(document, Shown(mark, None))).line <= last and span.end_line >= first:
            found.append(Shown(mark, None))
    cursor = document.text.cursor(where.start)

    def is_away_from_cursor(shown: Shown) -> bool:
        span = span_of(document, shown)
        return not span[:2] <= cursor <= span[2:]

    return sorted(found, key=is_away_from_cursor)


def of_document(document: Document) -> list[types.Diagnostic]:
    linted = document.linted
    if linted is None:
        return []
    shown, hidden = choose([*linted.live.marks, *map(Mark, document.saved_as)], document.focus)
    diagnostics = [of_place(linted, one) for one in shown]
    diagnostics.sort(key=lambda diagnostic: (diagnostic.range.start.line, diagnostic.range.start.character))
    return [*diagnostics, *_overflows(diagnostics, hidden)]


def of_place(document: LintedDocument, shown: Shown) -> types.Diagnostic:
    mark, row = shown
    message = mark.message(row or 0)
    diagnostic = _diagnostic(document.text.range(span_of(document, shown)), mark.found, message)
    if message.related:
        place, what = message.related
        span = place if isinstance(place, Span) else span_of(document, Shown(mark, place))
        location = types.Location(document.uri, document.text.range(span))
        diagnostic.related_information = [types.DiagnosticRelatedInformation(location, what)]
    return diagnostic


def span_of(document: LintedDocument, shown: Shown) -> Span:
    if shown.row is not None and document.live.rows:
        return document.live.rows.cell_span(int(shown.mark.row_lines[shown.row]), shown.mark.found.finding.column)
    return shown.mark.found.finding.span or Span(0, 0, 0, len(document.text.text(0)))


def of_saved_file(diagnostic: Diagnostic) -> types.Diagnostic:
    """For a file with no buffer, whose positions nobody has converted: whole lines, or the row in words."""
    line = (diagnostic.line or 1) - 1
    where = types.Range(types.Position(line, 0), types.Position(line + bool(diagnostic.line), 0))
    message = _text(Message(with_row(diagnostic), diagnostic.help))
    return types.Diagnostic(where, message, _SEVERITIES[diagnostic.severity], diagnostic.rule, source=SOURCE)


def _diagnostic(where: types.Range, found: RatedFinding, message: Message) -> types.Diagnostic:
    return types.Diagnostic(where, _text(message), _SEVERITIES[found.severity], found.rule.name, source=SOURCE)


def _text(message: Message) -> str:
    return printable(message.text) + (f"\nhelp: {printable(message.help)}" if message.help else "")


def _overflows(diagnostics: list[types.Diagnostic], hidden: Counter[str]) -> Iterator[types.Diagnostic]:
    for rule, count in hidden.items():
        last = next(diagnostic for diagnostic in reversed(diagnostics) if diagnostic.code == rule)
        message = f"{rule} is found in {plural(count, 'more place')}, not shown; `hublint check` sums them up"
        yield types.Diagnostic(last.range, message, types.DiagnosticSeverity.Information, rule, source=SOURCE)
