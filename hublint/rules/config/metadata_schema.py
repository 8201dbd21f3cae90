"""What a metadata schema needs beyond the format of JSON Schema."""

from __future__ import annotations

from collections.abc import Iterator

from hublint.base.phrases import quote
from hublint.hub.layout import METADATA_SCHEMA
from hublint.hub.schemas import referred_to
from hublint.readers.json_file import Node
from hublint.rules.config.faults import Fault, gathered
from hublint.rules.registry import Scope, rule
from hublint.subjects.config.file import Config
from hublint.subjects.config.schema_format import PATTERN, parts_of


@rule(Scope.CONFIG)
@gathered
def config_metadata_schema(config: Config) -> Iterator[Fault]:
    """The metadata schema has no key for a model's name, or has a part that the hub's validator cannot compile.

    Such a part is a `$ref` to nothing or to the web, or a key of `patternProperties` that is no pattern.

    ```json hub-config/model-metadata-schema.json
    {"type": "object", "properties": {"team_abbr": {"type": "string"}}}
    ```
    """
    schema = config.part(METADATA_SCHEMA)
    names = schema.get("properties")
    is_named = names.has("model_id") or (names.has("team_abbr") and names.has("model_abbr"))
    if isinstance(schema.value, dict) and not is_named:
        help = 'under "properties", add "model_id", or both "team_abbr" and "model_abbr"'
        yield Fault(names, "the schema has no keys for a model's name", help)
    parts = list(parts_of(schema))
    for part in parts:
        if isinstance(part.get("$ref").value, str):
            yield from _dangling(part.get("$ref"), parts, config)
        for key in (key for key in part.get("patternProperties").members() if not PATTERN.holds(key.name)):
            yield Fault(key, f"{quote(key.name)} is not a pattern", f"write {PATTERN.name}", at_key=True)


def _dangling(reference: Node, parts: list[Node], config: Config) -> Iterator[Fault]:
    file, _, place = reference.text.partition("#")
    anchors = {part.get(key).text.lstrip("#") for part in parts for key in ("$anchor", "$id") if part.has(key)}
    if "://" in file or file.startswith("/"):
        help = 'the hub\'s validator fetches nothing: copy that schema in under "$defs"'
        yield Fault(reference, f"the $ref to {quote(file)} leads outside the hub", help)
    elif file and not config.files.is_file(config.path.parent / file):
        yield Fault(reference, f"the $ref names {quote(file)}, which is not there", "give a path from this folder")
    elif not file and place not in anchors and referred_to(reference.text, config.root.value) is None:
        help = 'give the keys that lead to a part of this file, as "#/$defs/person"'
        yield Fault(reference, f"the $ref to {quote(reference.text)} leads nowhere", help)
