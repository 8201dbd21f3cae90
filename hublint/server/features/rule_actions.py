"""What can be done about a rule itself: reading its page, or switching it off."""

from __future__ import annotations

from collections.abc import Iterator

from lsprotocol import types

from hublint.rules import Rule
from hublint.server.document import LintedDocument
from hublint.server.features.diagnostics import Shown, marked_within, of_place
from hublint.server.features.ignoring import settings_path

EXPLAIN_COMMAND, IGNORE_COMMAND = "hublint.explainRule", "hublint.ignoreRule"
_MOST_RULES = 3


def rule_actions(document: LintedDocument, where: types.Range) -> Iterator[types.CodeAction]:
    by_rule: dict[Rule, Shown] = {}
    for shown in marked_within(document, where, 1):
        by_rule.setdefault(shown.mark.found.rule, shown)
    for rule, shown in list(by_rule.items())[:_MOST_RULES]:
        commands = [types.Command(f"Explain {rule.name}", EXPLAIN_COMMAND, arguments=[rule.name])]
        if not rule.essential:
            caution = " (the hub will still check it)" * (shown.mark.found.severity == "error")
            title = f"Ignore {rule.name} in {settings_path(document.live).name}{caution}"
            commands.append(types.Command(title, IGNORE_COMMAND, arguments=[document.uri, rule.name]))
        diagnostics = [of_place(document, shown)]
        for command in commands:
            yield types.CodeAction(command.title, types.CodeActionKind.QuickFix, diagnostics, command=command)
