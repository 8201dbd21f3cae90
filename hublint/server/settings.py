"""The editor's own settings for hublint."""

from __future__ import annotations

from typing import NamedTuple

from hublint.base.errors import HublintError
from hublint.base.phrases import listing, quote
from hublint.engine.settings import Options, check_rule_names
from hublint.server.client import LOG_LEVELS


class EditorSettings(NamedTuple):
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    log_level: str = "info"

    @classmethod
    def read(cls, given: dict[str, object]) -> EditorSettings:
        level = given.get("logLevel") or "info"
        if not isinstance(level, str) or level not in LOG_LEVELS:
            raise HublintError(f"unknown log level {quote(str(level))}", f"use {listing(LOG_LEVELS, 'or')}")
        return cls(_rule_names(given, "select"), _rule_names(given, "ignore"), level)

    def over(self, options: Options) -> Options:
        """They act as `--select` and `--ignore` do."""
        return options._replace(select=self.select or options.select, ignore=(*options.ignore, *self.ignore))


def _rule_names(given: dict[str, object], key: str) -> tuple[str, ...]:
    names = given.get(key) or []
    if not (isinstance(names, list) and all(isinstance(name, str) for name in names)):
        raise HublintError(f"{key} is not a list of rule names", 'write it as ["whole-number", "metadata-*"]')
    check_rule_names(names)
    return tuple(names)
