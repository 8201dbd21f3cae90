"""Profiles: what a hub states only in prose, as parameters for general rules."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from hublint.base.dates import iso_date
from hublint.base.diagnostics import Severity
from hublint.base.errors import HublintError
from hublint.base.numbers import spell_number
from hublint.base.phrases import did_you_mean, quote
from hublint.files.view import Disk, FileView
from hublint.hub.model import Check, Conventions, Selection
from hublint.hub.profiles.format import Document, TomlFile, read_toml

_FOLDER = Path(__file__).with_name("built_in")
_ACCUMULATING = ("checks", "periods", "unchecked")


class Profile(NamedTuple):
    name: str
    document: Document
    file: TomlFile
    """The file to blame for a mistake in it."""

    def section(self, name: str) -> Document:
        section: Document = self.document.get(name, {})
        return section

    @property
    def conventions(self) -> Conventions:
        return Conventions(**as_fields(self.section("conventions")))

    def severities(self, round_id: str | None) -> dict[str, Severity]:
        periods = [period for period in self.document.get("periods", ()) if applies(period, round_id)]
        return {rule: s for part in (self.document, *periods) for rule, s in part.get("severity", {}).items()}

    def overlaid(self, file: TomlFile) -> Profile:
        """This profile with a user's or a hub's `hublint.toml` on top."""
        if not (document := file.document):
            return self
        # The user's checks are marked, because a hub's config displaces only built-in ones.
        own = {"checks": [check | {"own": True} for check in document.get("checks", ())]}
        return Profile(self.name, _merge(self.document, document | own), file)


NO_PROFILE = Profile("", {}, TomlFile(_FOLDER, {}))


class Traits(NamedTuple):
    """What a checkout shows of which hub it is."""

    files: FileView
    root: Path
    name: str
    columns: Iterable[str] = ()
    targets: Iterable[str | None] = ()
    scripts: Iterable[str] = ()
    """The checks of its own that its workflow runs."""
    is_scenario_hub: bool = False


def profile_names() -> list[str]:
    return list(_index())


@cache
def built_in(name: str) -> Profile:
    if name not in _index():
        raise HublintError(f"unknown profile {quote(name)}", did_you_mean(name, profile_names()))
    file = _read_built_in(name)
    base = _index()[name].get("extends")
    return Profile(name, _merge(_read_built_in(base).document, file.document) if base else file.document, file)


def recognise(traits: Traits, round_id: str | None) -> Profile:
    """The profile of a checkout, for one round or, with None, for the layout of the whole."""
    for name, entry in _index().items():
        if applies(entry, round_id) and any(_shows(traits, signs) for signs in entry.get("any", [entry])):
            return built_in(name)
    return NO_PROFILE


def applies(entry: Document, round_id: str | None) -> bool:
    day = iso_date(round_id)
    return day is None or bool(entry.get("from", date.min) <= day <= entry.get("until", date.max))


def read_checks(entries: Iterable[Document], round_id: str | None) -> list[Check]:
    checks = []
    for entry in entries:
        if applies(entry, round_id):
            fields = as_fields({k: v for k, v in entry.items() if k not in ("from", "until", "own")})
            fields |= {key: selections(entry.get(key, [])) for key in ("where", "unless")}
            fields["pairs"] = {key: spell(value) for key, value in entry.get("pairs", {}).items()}
            (fields["values"],) = selections(entry.get("values", {}))
            checks.append(Check(**fields))
    return checks


def spell(value: object) -> str:
    """A config's value as it is written in a CSV file."""
    if isinstance(value, bool):
        return "true" if value else "false"
    return spell_number(value) if isinstance(value, (int, float)) else str(value)


def as_fields(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key.replace("-", "_"): tuple(v) if isinstance(v, list) else v for key, v in table.items()}


def selections(entry: Document | list[Document]) -> tuple[Selection, ...]:
    return tuple(
        {column: tuple(map(spell, v if isinstance(v, list) else [v])) for column, v in selection.items()}
        for selection in (entry if isinstance(entry, list) else [entry])
    )


def _shows(traits: Traits, signs: Document) -> bool:
    return (
        bool(re.search(signs.get("name", ""), traits.name))
        and ("path" not in signs or traits.files.exists(traits.root / signs["path"]))
        and ("column" not in signs or signs["column"] in traits.columns)
        and ("target" not in signs or signs["target"] in traits.targets)
        and ("script" not in signs or any(path.endswith(signs["script"]) for path in traits.scripts))
        and ("scenario-hub" not in signs or traits.is_scenario_hub)
    )


def _merge(base: Document, top: Document) -> Document:
    merged = dict(base)
    for key, value in top.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merge(base[key], value)
        else:
            merged[key] = [*base.get(key, ()), *value] if key in _ACCUMULATING else value
    return merged


@cache
def _index() -> Document:
    return _read_built_in("index").document


def _read_built_in(name: str) -> TomlFile:
    return read_toml(Disk(), _FOLDER / f"{name}.toml")
