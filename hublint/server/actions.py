"""Quick fixes. Edits are always built from the server's own findings, never from a range that a client echoes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from lsprotocol import types

from hublint.base.diagnostics import Span
from hublint.base.phrases import amount, quote
from hublint.engine.findings import Found
from hublint.engine.live import LiveLint
from hublint.engine.marks import Mark
from hublint.fixing.mend import mend
from hublint.fixing.text_edits import respell
from hublint.readers.text import line_end
from hublint.rules import Scope
from hublint.server.diagnostics import Shown, of_place, span_of
from hublint.server.document import Document
from hublint.server.text import Splice, split_lines
from hublint.table.edits import DropRows, Fix, InsertRows, ReplaceText, SetCells, SetValues
from hublint.table.table import value_position

FIX_ALL = "source.fixAll.hublint"
KINDS = [types.CodeActionKind.QuickFix.value, FIX_ALL]
_MOST_PLACES = 20
_MOST_SEPARATE_EDITS = 2000


def code_actions(document: Document, params: types.CodeActionParams, lazily: bool) -> list[types.CodeAction]:
    """With `lazily`, an action on the whole file gets its edit from `resolve`, once it is chosen."""
    assert document.live
    only = [str(getattr(kind, "value", kind)) for kind in params.context.only or ()]
    actions: list[types.CodeAction] = []
    if not only or types.CodeActionKind.QuickFix.value in only:
        for shown in _under(document, params.range):
            actions += _quick_fixes(document, shown)
    has_safe_fix = any((fix := mark.found.finding.fix) and fix.safe for mark in document.live.marks)
    if has_safe_fix and (any(f"{FIX_ALL}.".startswith(f"{kind}.") for kind in only) or (actions and not only)):
        actions.append(types.CodeAction("Apply all of hublint's safe fixes", FIX_ALL, data=_deferred(document, None)))
    actions = list({(action.title, repr(action.edit)): action for action in actions}.values())
    if lazily and not only:
        return actions
    return [action for action in (resolve(document, action) for action in actions) if action.edit]


def resolve(document: Document, action: types.CodeAction) -> types.CodeAction:
    live, data = document.live, action.data
    if action.edit or not (live and data and data["version"] == document.version):
        return action

    def is_chosen(found: Found) -> bool:
        return data["finding"] is None or _identity(found) == list(data["finding"])

    job = live.job._replace(content=b"".join(live.lines))
    if mended := mend(job, live.workspace, unsafe=data["finding"] is not None, only=is_chosen):
        action.edit = _workspace_edit(document, _differences(document, split_lines(mended.after)))
    return action


def _under(document: Document, where: types.Range) -> list[Shown]:
    """The fixable findings on some lines, those at the cursor first."""
    assert document.live
    first, last = document.live.row_start(where.start.line), where.end.line
    found = []
    for mark in (mark for mark in document.live.marks if mark.found.finding.fix):
        if not mark.has_rows:
            span = span_of(document, Shown(mark, None))
            found += [Shown(mark, None)] * (span.line <= last and span.end_line >= first)
        else:
            rows = mark.rows[mark.between(first, last + 1)][:_MOST_PLACES]
            found += [Shown(mark, row) for row in rows.tolist()]
    cursor = document.text.cursor(where.start)
    return sorted(found, key=lambda shown: not span_of(document, shown)[:2] <= cursor <= span_of(document, shown)[2:])[
        :_MOST_PLACES
    ]


def _quick_fixes(document: Document, shown: Shown) -> Iterator[types.CodeAction]:
    assert document.live
    found = shown.mark.found
    fix = found.finding.fix
    assert fix
    caution = "" if fix.safe or isinstance(fix.edit, InsertRows) else " (unsafe)"
    quick_fix, diagnostics = types.CodeActionKind.QuickFix, [of_place(document, shown)]
    here = _fix_here(document.live, shown, fix)
    if here:
        title, changes = here
        edit = _workspace_edit(document, [types.TextEdit(document.text.range(span), text) for span, text in changes])
        yield types.CodeAction(title + caution, quick_fix, diagnostics, is_preferred=fix.safe, edit=edit)
    alike = sum(len(mark.lines) for mark in document.live.marks if _identity(mark.found) == _identity(found))
    if not isinstance(fix.edit, InsertRows) and (alike > 1 or not here):
        title = f"Fix all {alike:,} like it: {fix.title}" if alike > 1 else _capitalised(fix.title)
        yield types.CodeAction(title + caution, quick_fix, diagnostics, data=_deferred(document, _identity(found)))


def _fix_here(live: LiveLint, shown: Shown, fix: Fix) -> tuple[str, list[ReplaceText]] | None:
    (mark, row), edit = shown, fix.edit
    if isinstance(edit, ReplaceText):
        return _capitalised(fix.title), [edit]
    if row is None or not (live.dialect and live.dialect.standard) or not _is_current(live, mark):
        return None
    record = live.record(int(mark.row_lines[row]))
    if isinstance(edit, SetCells) and edit.rows[row]:
        cell = edit.cells.at(row)
        return f"Change to {quote(cell)}", [
            ReplaceText(record.span(edit.position), respell(record.cells[edit.position], cell, ","))
        ]
    if isinstance(edit, SetValues) and edit.rows[row] and mark.found.rule.scope is Scope.ROW:
        position, value = value_position(live.dialect.names), amount(edit.values()[row] + 0.0)
        return f"Change to {value}", [ReplaceText(record.span(position), value)]
    if isinstance(edit, DropRows):
        return _capitalised(fix.title), [ReplaceText(Span(record.line, 0, record.line + record.height, 0), "")]
    if isinstance(edit, InsertRows):
        return _capitalised(fix.title), _insertions(live, shown, edit)
    return None


def _is_current(live: LiveLint, mark: Mark) -> bool:
    return live.is_settled or mark.found.rule.scope is not Scope.TABLE


def _insertions(live: LiveLint, shown: Shown, edit: InsertRows) -> list[ReplaceText]:
    newline = line_end(live.lines[0]).decode() or "\n"
    texts: dict[tuple[int, int], str] = {}
    for row, after, changes in edit.near(shown.row or 0):
        record = live.record(int(shown.mark.row_lines[row]))
        cells = [respell(cell, changes[i], ",") if i in changes else cell for i, cell in enumerate(record.cells)]
        place = record.span(None)[2:] if after else (record.line, 0)
        texts[place] = texts.get(place, "") + (newline + ",".join(cells) if after else ",".join(cells) + newline)
    return [ReplaceText(Span(*place, *place), text) for place, text in texts.items()]


def _differences(document: Document, new: list[bytes]) -> list[types.TextEdit]:
    """Edits of whole lines, so that the cursor and the other lines' marks stay where they are."""
    old = document.text.lines
    changed = [number for number in range(min(len(old), len(new))) if old[number] != new[number]]
    if len(old) == len(new) and len(changed) <= _MOST_SEPARATE_EDITS:
        runs = [(number, number + 1, [new[number]]) for number in changed]
    else:
        first, removed, added = Splice.between(old, new)
        runs = [(first, first + removed, new[first : first + added])]

    def start_of(line: int) -> types.Position:
        return types.Position(line, 0) if line < len(old) else document.text.position(line, 0)

    return [types.TextEdit(types.Range(start_of(a), start_of(b)), b"".join(lines).decode()) for a, b, lines in runs]


def _identity(found: Found) -> list[object]:
    """What "all like it" have in common."""
    fix = found.finding.fix
    return [found.rule.name, found.finding.column, fix and fix.title]


def _deferred(document: Document, finding: list[object] | None) -> dict[str, Any]:
    return {"uri": document.uri, "version": document.version, "finding": finding}


def _workspace_edit(document: Document, edits: list[types.TextEdit]) -> types.WorkspaceEdit:
    return types.WorkspaceEdit(changes={document.uri: edits})


def _capitalised(title: str) -> str:
    return title[:1].upper() + title[1:]
