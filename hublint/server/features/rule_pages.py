"""The rules' pages as files in the user's cache, so that a link to one works offline."""

from __future__ import annotations

from lsprotocol import types

from hublint.base.cache import cache_folder
from hublint.output.manual import rule_page
from hublint.rules import RULES
from hublint.version import __version__


class RulePages:
    def __init__(self) -> None:
        self._links: dict[str, types.CodeDescription | None] = {}

    def link(self, rule: str) -> types.CodeDescription | None:
        """None if the cache cannot be written."""
        if rule not in self._links:
            path = cache_folder("rules") / __version__ / f"{rule}.md"
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(rule_page(RULES[rule]) + "\n", "utf-8")
                self._links[rule] = types.CodeDescription(path.as_uri())
            except OSError:
                self._links[rule] = None
        return self._links[rule]
