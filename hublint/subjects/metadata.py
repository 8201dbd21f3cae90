"""A metadata file in its place, and where it departs from the hub's schema."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from hublint.base.diagnostics import Severity
from hublint.base.errors import ConfigError
from hublint.files.view import FileView
from hublint.hub.hub import Hub
from hublint.hub.reading import RESTORE
from hublint.readers.text import Text
from hublint.readers.unreadable import Unreadable

if TYPE_CHECKING:
    from jsonschema import ValidationError

    from hublint.readers.yaml_file import KeyPath, YamlFile

_FORMATS = {
    "email": r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+(?:\.[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+)*@(?:[A-Za-z0-9-]+\.)+[A-Za-z0-9-]+",
    "uri": r"[A-Za-z][A-Za-z0-9+.-]*:[A-Za-z0-9._~:/?#\[\]@!$&'()*+,;=%-]+",
}


class Breach(NamedTuple):
    keyword: str
    """The schema's keyword that fails, such as `required`."""
    demand: Any
    path: KeyPath
    value: Any
    schema: dict[str, Any]
    message: str
    severity: Severity | None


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
        stem = self.path.name.partition(".")[0]
        return stem.removeprefix("metadata-") if self.hub.layout.metadata_folder is None else stem

    @property
    def content(self) -> dict[str, Any]:
        return {}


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
    def breaches(self) -> list[Breach]:
        if not self.content:
            return []
        # R cannot tell a one-item list from its item, so the hub takes such a list where it wants text.
        lists = {b.path for b in self.validate(self.content) if b.keyword == "type" and _is_single(b.value)}
        content = unboxed(self.content, lists)
        found = list(self.validate(content))
        taken = {(breach.path, breach.keyword) for breach in found}
        advice = self.validate(content, self.settings.get("advice", {}), "warning")
        return [*found, *(breach for breach in advice if (breach.path, breach.keyword) not in taken)]

    def validate(
        self, content: Any, schema: dict[str, Any] | None = None, severity: Severity | None = None
    ) -> Iterator[Breach]:
        schema = self.hub.metadata_schema if schema is None else schema
        if not schema:
            return
        for error in self._errors(content, schema):
            rules = error.schema if isinstance(error.schema, dict) else {}
            path = tuple(error.absolute_path)
            keyword = str(error.validator)
            yield Breach(keyword, error.validator_value, path, error.instance, rules, error.message, severity)

    def _errors(self, content: Any, schema: dict[str, Any]) -> list[ValidationError]:
        import jsonschema
        import referencing

        formats = jsonschema.FormatChecker(formats=["date"])
        for name, pattern in _FORMATS.items():
            formats.checks(name)(partial(_has_format, pattern))
        try:
            kind = jsonschema.validators.validator_for(schema, jsonschema.Draft202012Validator)
            # An empty registry retrieves nothing, so no address in a schema is ever fetched.
            validator = kind(_local(schema), format_checker=formats, registry=referencing.Registry())
            return list(validator.iter_errors(content))
        except Exception as error:  # A schema that is not one fails in as many ways as it can be wrong.
            path = self.hub.config.metadata_schema or self.hub.profile.file.path
            reason = str(error).partition("\n")[0][:200]
            raise ConfigError(path, f"the metadata schema cannot be used: {reason}", RESTORE) from None


def remote_references(schema: Any) -> list[str]:
    if isinstance(schema, dict):
        own = [schema["$ref"]] if _is_remote(schema.get("$ref")) else []
        return own + remote_references(list(schema.values()))
    return [ref for item in schema for ref in remote_references(item)] if isinstance(schema, list) else []


def unboxed(value: Any, where: set[KeyPath] | None = None, path: KeyPath = ()) -> Any:
    """`value` with its one-item lists, or only those at some paths, replaced by their item."""
    if _is_single(value) and (where is None or path in where):
        return value[0]
    if isinstance(value, dict):
        return {key: unboxed(item, where, (*path, key)) for key, item in value.items()}
    if isinstance(value, list):
        return [unboxed(item, where, (*path, number)) for number, item in enumerate(value)]
    return value


def _has_format(pattern: str, value: object) -> bool:
    return not isinstance(value, str) or bool(re.fullmatch(pattern, value))


def _is_single(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 1 and isinstance(value[0], (str, int, float))


def _is_remote(reference: Any) -> bool:
    return isinstance(reference, str) and not reference.startswith("#")


def _local(schema: Any) -> Any:
    if isinstance(schema, dict):
        return {key: _local(item) for key, item in schema.items() if not (key == "$ref" and _is_remote(item))}
    return [_local(item) for item in schema] if isinstance(schema, list) else schema
