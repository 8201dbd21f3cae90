"""Why a file could not be read at all."""

from __future__ import annotations

from hublint.base.diagnostics import Span


class Unreadable(Exception):
    """The file is at fault, so this becomes a finding of `rule`."""

    def __init__(self, message: str, help: str, span: Span | None = None, rule: str = "unreadable-file"):
        super().__init__(message)
        self.message = message
        self.help = help
        self.span = span
        self.rule = rule


def over_limit(what: str) -> Unreadable:
    return Unreadable(
        f"the file has {what}, which is past hublint's limit",
        "no real submission comes near this; check that this is the file you meant, and how it was written",
        rule="size-limit",
    )


def empty_file() -> Unreadable:
    return Unreadable("the file is empty", "write it again, and check that the writing step finished")
