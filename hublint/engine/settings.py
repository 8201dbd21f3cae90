"""Which rules run and how much they matter, from `hublint.toml` and the command line."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from datetime import datetime
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from hublint.base.derived import derived
from hublint.base.diagnostics import Severity
from hublint.base.errors import ConfigError, HublintError
from hublint.base.phrases import nearest, quote
from hublint.files.view import FileView
from hublint.hub.model import matches
from hublint.hub.profiles.format import TomlFile, read_toml, validate
from hublint.hub.profiles.profile import built_in
from hublint.hub.reading import read_config
from hublint.rules import RULES, Finding, Rule, Scope

SETTINGS_FILES = ("hublint.toml", "pyproject.toml")


class Options(NamedTuple):
    """What a caller asks for, over and above the settings files."""

    hub: Path | None = None
    """A folder. An address has been fetched into one by the time that the engine sees it."""
    profile: str | None = None
    config: Path | None = None
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    strict: bool = False
    now: datetime | None = None
    """In place of the clock."""

    def validate(self) -> None:
        check_rule_names((*self.select, *self.ignore))
        if self.profile:
            built_in(self.profile)
        if self.hub and not self.hub.is_dir():
            raise HublintError(f"there is no folder {self.hub}", "give the root of the hub's checkout, or its git URL")


class Settings:
    def __init__(self, options: Options, file: TomlFile | None = None) -> None:
        self.file = file
        self.document = file.document if file else {}
        self.path = file.path if file else None
        self.profile: str | None = options.profile or self.document.get("profile")
        self.strict: bool = options.strict or self.document.get("strict", False)
        self._select = options.select or self.document.get("select") or ["*"]
        # A rule that is selected on the command line runs even if the file ignores it.
        self._ignore = [*options.ignore, *(() if options.select else self.document.get("ignore", ()))]
        self._rules: dict[Scope, list[Rule]] = {}

    def rules_of(self, *scopes: Scope) -> list[Rule]:
        for scope in scopes:
            if scope not in self._rules:
                self._rules[scope] = list(filter(self.runs, RULES.of_scope(scope)))
        return [rule for scope in scopes for rule in self._rules[scope]]

    def rules_named(self, *names: str) -> list[Rule]:
        return [RULES[name] for name in names if self.runs(RULES[name])]

    def runs(self, rule: Rule) -> bool:
        return rule.essential or (matches(rule.name, self._select) and not matches(rule.name, self._ignore))

    @derived
    def without(self, scope: Scope) -> Settings:
        lesser = copy(self)
        lesser._rules = self._rules | {scope: []}
        return lesser

    def severity(self, rule: Rule, finding: Finding, of_profile: Mapping[str, Severity]) -> Severity:
        own = None if rule.essential and rule.scope is Scope.RUN else _lookup(rule, self.document.get("severity", {}))
        return own or finding.severity or _lookup(rule, of_profile) or rule.severity

    def excludes(self, path: Path) -> bool:
        """A pattern names a file or folder: by its path from the settings file, or by its bare name."""
        patterns = [pattern.removeprefix("./").strip("/") for pattern in self.document.get("exclude", ())]
        if not (patterns and self.path):
            return False
        parts = path.relative_to(self.path.parent).parts if path.is_relative_to(self.path.parent) else (path.name,)
        names = [*parts, *("/".join(parts[:end]) for end in range(2, len(parts) + 1))]
        return any(fnmatchcase(name, pattern) for name in names for pattern in patterns)


def read_settings(files: FileView, path: Path) -> TomlFile | None:
    """None for a `pyproject.toml` that says nothing of hublint."""
    if path.name != "pyproject.toml":
        file = read_toml(files, path)
    elif b"hublint" not in read_config(files, path):
        return None
    else:
        file = read_toml(files, path)
        if (table := file.document.get("tool", {}).get("hublint")) is None:
            return None
        if not isinstance(table, dict):
            raise ConfigError(path, "tool.hublint is not a table", "start it with [tool.hublint]")
        file = file._replace(document=table)
    validate(file)
    document = file.document
    severities = (name for part in (document, *document.get("periods", ())) for name in part.get("severity", ()))
    for name in (*document.get("select", ()), *document.get("ignore", ()), *severities):
        try:
            check_rule_names([name])
        except HublintError as error:
            raise file.mistake(error.message, error.help, name) from None
    try:
        if "profile" in document:
            built_in(document["profile"])
    except HublintError as error:
        raise file.mistake(error.message, error.help, "profile") from None
    return file


def check_rule_names(patterns: Iterable[str]) -> None:
    for pattern in patterns:
        if not any(matches(name, [pattern]) for name in RULES):
            near = nearest(pattern, RULES)
            help = f"did you mean {quote(near)}?" if near else "`hublint rule` lists the rules"
            raise HublintError(f"unknown rule {quote(pattern)}", help)


def _lookup(rule: Rule, severities: Mapping[str, Severity]) -> Severity | None:
    patterns = (severity for pattern, severity in severities.items() if matches(rule.name, [pattern]))
    return severities.get(rule.name) or next(patterns, None)
