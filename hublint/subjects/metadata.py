"""A metadata file in its place, and where it departs from the hub's schema."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from hublint.base.errors import ConfigError
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.reading import RESTORE
from hublint.hub.schemas import Schema
from hublint.readers.places import KeyPath
from hublint.readers.text import Text
from hublint.readers.unreadable import Unreadable
from hublint.readers.yaml_file import YamlFile
from hublint.subjects.ajv.breaches import Breach, find_breaches


@dataclass
class MetadataFile:
    """What is known of a metadata file whether or not it can be parsed."""

    path: Path
    hub: Hub
    files: FileView
    folder: str | None
    """Its folder, relative to the hub's root. None for a draft outside the hub."""
    text: Text | None

    @property
    def settings(self) -> dict[str, Any]:
        return self.hub.profile.section("metadata")

    @property
    def model(self) -> str:
        """The model that the file's name stands for."""
        stem = stem_of(self.path.name)
        return stem.removeprefix("metadata-") if self.hub.layout.metadata_folder is None else stem

    @property
    def content(self) -> dict[str, Any]:
        return {}

    @property
    def name_keys(self) -> list[str]:
        key = self.settings.get("name-key") or ("model_id" if "model_id" in self.content else None)
        return [key] if key else ["team_abbr", "model_abbr"]

    @property
    def declared_model(self) -> str | None:
        """The model that the file's content stands for."""
        parts = [unboxed(self.content.get(key)) for key in self.name_keys]
        return "-".join(map(str, parts)) if all(isinstance(p, str) or type(p) is int for p in parts) else None


@dataclass
class UnreadableMetadata(MetadataFile):
    reason: Unreadable


@dataclass
class Metadata(MetadataFile):
    text: Text
    yaml: YamlFile

    @property
    def content(self) -> dict[str, Any]:
        return self.yaml.value if isinstance(self.yaml.value, dict) else {}

    @cached_property
    def schema(self) -> Schema:
        return self.hub.metadata_schema or {}

    @property
    def is_read_by_r(self) -> bool:
        """Whether the hubverse's validator judges it, which passes the file through R on its way to the schema."""
        return self.hub.config.metadata_schema is not None

    @cached_property
    def lone_items(self) -> list[KeyPath]:
        """The lists of one item where the schema wants a list. R cannot tell such a list from its item."""
        lists = list(_single_lists(self.content))
        found = self._validate(self.schema, kept=()) if lists else []
        refused = {breach.path for breach in found if breach.wants_a_list}
        return [path for path in lists if path in refused]

    @cached_property
    def breaches(self) -> list[Breach]:
        if not self.content:
            return []
        found = self._validate(self.schema, self.lone_items)
        taken = {(breach.path, breach.keyword) for breach in found}
        advice = self._validate(self.settings.get("advice", {}), self.lone_items)
        return [*found, *(b._replace(severity="warning") for b in advice if (b.path, b.keyword) not in taken)]

    def _validate(self, schema: Schema, kept: Collection[KeyPath]) -> list[Breach]:
        if not schema:
            return []
        content = unboxed(self.content, kept)
        try:
            if self.is_read_by_r:
                content, schema = _without_nulls(content), _without_nulls(schema)
            return find_breaches(content, schema)
        except Exception as error:  # A schema that is not one fails in as many ways as it can be wrong.
            path = self.hub.config.metadata_schema or self.hub.profile.file.path
            reason = str(error).partition("\n")[0][:200]
            raise ConfigError(path, f"the metadata schema cannot be used: {reason}", RESTORE) from None


def stem_of(name: str) -> str:
    """A metadata file's name without its ending, which may be double, as in `.yml.txt`. Other dots stay."""
    return re.sub(r"\.(?:ya?ml|txt)(?:\..*)?$|\.[A-Za-z]*$", "", name, count=1, flags=re.IGNORECASE)


def unboxed(value: Any, kept: Collection[KeyPath] = (), path: KeyPath = ()) -> Any:
    """`value` with its one-item lists, other than those at some paths, replaced by their item."""
    if _is_single(value) and path not in kept:
        return value[0]
    if isinstance(value, dict):
        return {key: unboxed(item, kept, (*path, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [unboxed(item, kept, (*path, number)) for number, item in enumerate(value)]
    return value


def _is_single(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 1 and isinstance(value[0], (str, int, float))


def _single_lists(value: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    if _is_single(value):
        yield path
    elif isinstance(value, (dict, list)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _single_lists(item, (*path, key))


def _without_nulls(value: Any) -> Any:
    """R writes a null to JSON as an empty object."""
    if isinstance(value, dict):
        return {key: _without_nulls(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nulls(item) for item in value]
    return {} if value is None else value
