"""Quick fixes. Each is made by the fixer from the buffer's own text, never from a range that a client echoes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from lsprotocol import types

from hublint.base.phrases import amount, capitalised, quote
from hublint.engine.findings import RatedFinding
from hublint.fixing.fixer import Chooser, every_fix, fix_file
from hublint.server.buffer.lines import Splice, split_lines
from hublint.server.buffer.live import LiveLint
from hublint.server.document import LintedDocument
from hublint.server.features.diagnostics import Shown, marked_within, of_place, span_of
from hublint.table.edits import Fix, InsertRows, SetCells, SetValues

FIX_ALL = "source.fixAll.hublint"
KINDS = [types.CodeActionKind.QuickFix.value, FIX_ALL]
_MOST_PLACES = 20
_MOST_PLACES_AT_ONCE = 4
"""For a client that needs every edit made before the user chooses."""
_MOST_SEPARATE_EDITS = 2000


class NotFixed(Exception):
    """Why an action that the user chose has no edit."""


class EditSupport(NamedTuple):
    """What a client can do with edits."""

    resolves: bool = False
    """It asks for an action's edit once the action is chosen."""
    checks_versions: bool = False

    @classmethod
    def of(cls, abilities: types.ClientCapabilities) -> EditSupport:
        actions = abilities.text_document and abilities.text_document.code_action
        edits = abilities.workspace and abilities.workspace.workspace_edit
        resolves = actions and actions.resolve_support and "edit" in actions.resolve_support.properties
        return cls(bool(resolves), bool(edits and edits.document_changes))


def wants_quick_fixes(params: types.CodeActionParams) -> bool:
    return not params.context.only or types.CodeActionKind.QuickFix in params.context.only


def code_actions(
    document: LintedDocument, params: types.CodeActionParams, client: EditSupport
) -> list[types.CodeAction]:
    only = [str(getattr(kind, "value", kind)) for kind in params.context.only or ()]
    actions: list[types.CodeAction] = []
    if wants_quick_fixes(params):
        places = marked_within(document, params.range, _MOST_PLACES)
        fixable = [(shown, fix) for shown in places if (fix := shown.mark.found.finding.fix)]
        for shown, fix in fixable[: _MOST_PLACES if client.resolves else _MOST_PLACES_AT_ONCE]:
            actions += _quick_fixes(document, shown, fix)
    fixes = filter(None, (mark.found.finding.fix for mark in document.live.marks))
    # An edit elsewhere can make a fix safe, so a request for this action by name is not judged by the marks.
    is_asked_for = any(document.live.marks) and any(f"{FIX_ALL}.".startswith(f"{kind}.") for kind in only)
    if is_asked_for or (actions and not only and any(fix.safe for fix in fixes)):
        actions.append(types.CodeAction("Apply all of hublint's safe fixes", FIX_ALL, data=_deferred(document)))
    if not actions or document.text.has_lone_return():
        return []
    actions = list({repr(action.data): action for action in actions}.values())
    # Some clients that resolve never check an edit's version. They get theirs once it is chosen, and no sooner.
    if client.resolves:
        return actions
    return [action for action in actions if _add_edit(document, action, client) is None and action.edit]


def resolve(document: LintedDocument, action: types.CodeAction, client: EditSupport) -> types.CodeAction:
    if (action.data or {}).get("revision") != document.text.revision:
        raise NotFixed("the file has changed since this fix was offered; ask for it again")
    if harm := _add_edit(document, action, client):
        raise NotFixed(f"this was not fixed, because {harm}")
    return action


def all_safe_fixes(document: LintedDocument, client: EditSupport) -> types.WorkspaceEdit | None:
    if document.text.has_lone_return():
        raise NotFixed("editors disagree on the lines of a file with a lone carriage return; run `hublint --fix`")
    return resolve(document, types.CodeAction("", data=_deferred(document)), client).edit


def _add_edit(document: LintedDocument, action: types.CodeAction, client: EditSupport) -> str | None:
    """Gives the harm that the fix would do, if it is refused."""
    live, data = document.live, action.data or {}
    job = live.job._replace(content=b"".join(live.lines))
    if data["line"] is None:
        fixed = fix_file(job, live.workspace, _chooser(live, data["finding"], None))
    else:
        fixed = fix_file(job, live.workspace, _chooser(live, data["finding"], data["line"]), most_steps=1)
    if not (fixed and fixed.applied):
        return fixed.refused[0].effect if fixed else None
    edits = _differences(document, split_lines(fixed.after))
    action.edit = types.WorkspaceEdit(changes={document.uri: edits})
    if client.checks_versions:
        version = types.OptionalVersionedTextDocumentIdentifier(document.uri, document.version)
        action.edit = types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(version, list(edits))])
    return None


def _chooser(live: LiveLint, identity: list[object] | None, line: int | None) -> Chooser:
    """All safe fixes; those of one finding; or that finding's at one line."""
    if identity is None:
        return every_fix(unsafe=False)
    row = live.rows.row_at(line) if live.rows and line is not None else None

    def choose(found: RatedFinding) -> Fix | None:
        fix, span = found.finding.fix, found.finding.span
        if fix is None or _identity(found) != list(identity):
            return None
        if line is None or found.finding.rows is None:
            return fix if line is None or span is None or span.line == line else None
        return fix.at_row(row) if row is not None else None

    return choose


def _quick_fixes(document: LintedDocument, shown: Shown, fix: Fix) -> Iterator[types.CodeAction]:
    (mark, row), found = shown, shown.mark.found
    caution = "" if fix.safe or isinstance(fix.edit, InsertRows) else " (unsafe)"
    quick_fix, diagnostics = types.CodeActionKind.QuickFix, [of_place(document, shown)]
    if title := _title_for_one_place(shown, fix):
        line = span_of(document, shown).line if row is None else int(mark.row_lines[row])
        data = _deferred(document, _identity(found), line)
        yield types.CodeAction(title + caution, quick_fix, diagnostics, is_preferred=fix.safe, data=data)
    alike = sum(len(other.lines) for other in document.live.marks if _identity(other.found) == _identity(found))
    if not isinstance(fix.edit, InsertRows) and (alike > 1 or not title):
        title = f"Fix all {alike:,} like it: {fix.title}" if alike > 1 else capitalised(fix.title)
        yield types.CodeAction(title + caution, quick_fix, diagnostics, data=_deferred(document, _identity(found)))


def _title_for_one_place(shown: Shown, fix: Fix) -> str | None:
    """None if the fix cannot be made at this place alone."""
    row, edit = shown.row, fix.edit
    if row is not None and not fix.at_row(row):
        return None
    if row is not None and isinstance(edit, SetCells):
        return f"Change to {quote(edit.cells.at(row))}"
    if row is not None and isinstance(edit, SetValues):
        return f"Change to {amount(edit.values()[row] + 0.0)}" if edit.row_by_row else None
    return capitalised(fix.title)


def _differences(document: LintedDocument, new: list[bytes]) -> list[types.TextEdit]:
    """Edits of whole lines: they are right however a client counts columns, and the other lines' marks stay put."""
    old = document.text.lines
    changed = [number for number in range(min(len(old), len(new))) if old[number] != new[number]]
    if len(old) == len(new) and len(changed) <= _MOST_SEPARATE_EDITS:
        runs = [(number, number + 1, [new[number]]) for number in changed]
    else:
        first, removed, added = Splice.between(old, new)
        runs = [(first, first + removed, new[first : first + added])]

    def start_of(line: int) -> types.Position:
        # After a last line with no end, its length in bytes reaches its end in any unit.
        return types.Position(line, 0) if line < len(old) else types.Position(line - 1, len(old[-1]))

    return [types.TextEdit(types.Range(start_of(a), start_of(b)), b"".join(lines).decode()) for a, b, lines in runs]


def _identity(found: RatedFinding) -> list[object]:
    """What "all like it" have in common."""
    fix = found.finding.fix
    return [found.rule.name, found.finding.column, fix and fix.title]


def _deferred(document: LintedDocument, finding: list[object] | None = None, line: int | None = None) -> dict[str, Any]:
    return {"uri": document.uri, "revision": document.text.revision, "finding": finding, "line": line}
