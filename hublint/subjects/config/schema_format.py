"""The format of a JSON Schema, such as a hub's metadata schema, as far as Ajv insists on it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from hublint.readers.json_file import Node
from hublint.subjects.ajv.patterns import is_pattern
from hublint.subjects.config.shapes import (
    ALWAYS,
    ANYTHING,
    BOOLEAN,
    INTEGER,
    NUMBER,
    TEXT,
    Form,
    Key,
    Shape,
    Version,
    Versions,
    before,
    either,
    list_of,
    may,
    one_of,
    record,
    set_of,
    since,
    text_like,
)

_DRAFTS: dict[str, Version] = {
    "https://json-schema.org/draft/2020-12/schema": (2020,),
    "https://json-schema.org/draft/2019-09/schema": (2019,),
    "http://json-schema.org/draft-07/schema": (7,),
    "http://json-schema.org/draft-06/schema": (6,),
    "http://json-schema.org/draft-04/schema": (4,),
    "http://json-schema.org/schema": (7,),
}
_HOLD_BY_NAME = ("properties", "patternProperties", "definitions", "dependencies", "$defs", "dependentSchemas")
_HOLD_DATA = ("const", "enum", "default", "examples")


def draft_of(schema: Any) -> Version:
    named = schema.get("$schema") if isinstance(schema, dict) else None
    return _DRAFTS.get(re.sub("#/?$", "", str(named)), (7,))


def parts_of(schema: Node) -> Iterator[Node]:
    """A schema, and every schema in it."""
    if isinstance(schema.value, dict):
        yield schema
    for member in (*schema.members(), *schema.items()):
        if member.path[-1] in _HOLD_BY_NAME:
            yield from (part for inner in member.members() for part in parts_of(inner))
        elif member.path[-1] not in _HOLD_DATA:
            yield from parts_of(member)


def _each(names: str, shape: Shape, versions: Versions = ALWAYS) -> Iterator[Key]:
    return (may(name, shape, versions) for name in names.split())


PATTERN = Form("a regular expression that JavaScript can read", is_pattern)
_DRAFT = Form("the address of a draft", lambda text: re.sub("#/?$", "", text) in _DRAFTS, lambda: list(_DRAFTS))
_SCHEMA = Shape(options=lambda: (SCHEMA, BOOLEAN))
_SCHEMAS = list_of(_SCHEMA)._replace(least=1)
_TYPE = one_of("string", "number", "integer", "boolean", "array", "object", "null")
_COUNT = INTEGER._replace(least=0)
_NAMES = set_of(TEXT)
SCHEMA: Shape = record(
    may("type", either(_TYPE._replace(kinds=("text",)), set_of(_TYPE)._replace(least=1))),
    may("required", _NAMES._replace(least=1), before(6)),
    may("required", _NAMES, since(6)),
    may("enum", set_of(ANYTHING)._replace(least=1), before(2019)),
    may("enum", list_of(ANYTHING)._replace(least=1), since(2019)),
    may("items", either(_SCHEMA, _SCHEMAS), before(2020)),
    may("items", _SCHEMA, since(2020)),
    may("prefixItems", _SCHEMAS, since(2020)),
    may("additionalItems", _SCHEMA, before(2020)),
    may("pattern", text_like(PATTERN)),
    may("multipleOf", NUMBER._replace(least=1e-300)),
    may("examples", list_of(ANYTHING), since(6)),
    may("dependencies", record(others=either(_SCHEMA, _NAMES))),
    may("dependentRequired", record(others=_NAMES), since(2019)),
    *_each("title description format $ref", TEXT),
    *_each("$id", TEXT, since(6)),
    *_each("$comment contentMediaType contentEncoding", TEXT, since(7)),
    *_each("uniqueItems", BOOLEAN),
    *_each("readOnly", BOOLEAN, since(7)),
    *_each("writeOnly deprecated", BOOLEAN, since(2019)),
    *_each("minimum maximum", NUMBER),
    *_each("exclusiveMinimum exclusiveMaximum", BOOLEAN, before(6)),
    *_each("exclusiveMinimum exclusiveMaximum", NUMBER, since(6)),
    *_each("minLength maxLength minItems maxItems minProperties maxProperties", _COUNT),
    *_each("minContains maxContains", _COUNT, since(2019)),
    *_each("additionalProperties not", _SCHEMA),
    *_each("contains propertyNames if then else", _SCHEMA, since(6)),
    *_each("unevaluatedItems unevaluatedProperties", _SCHEMA, since(2019)),
    *_each("allOf anyOf oneOf", _SCHEMAS),
    *_each("properties patternProperties definitions", record(others=_SCHEMA)),
    *_each("$defs dependentSchemas", record(others=_SCHEMA), since(2019)),
    others=ANYTHING,
)
WHOLE_SCHEMA = SCHEMA._replace(keys=(may("$schema", text_like(_DRAFT)), *SCHEMA.keys))
