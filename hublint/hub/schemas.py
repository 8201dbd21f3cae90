"""Reading a metadata schema for what it tells a person."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

from hublint.base import limits
from hublint.base.phrases import listing
from hublint.hub.reading import as_list

Schema = dict[str, Any]
_SHAPES: dict[str, type] = {"properties": dict, "required": list}


def is_remote(reference: Any) -> bool:
    return isinstance(reference, str) and not reference.startswith("#")


def remote_references(schema: Any) -> list[str]:
    if isinstance(schema, dict):
        own = [schema["$ref"]] if is_remote(schema.get("$ref")) else []
        return own + remote_references(list(schema.values()))
    return [ref for item in schema for ref in remote_references(item)] if isinstance(schema, list) else []


def resolved(part: Any, schema: Schema) -> Schema:
    """A part of a schema, joined with the parts that its local `$ref` and its `allOf` name."""
    rules: Schema = {}
    pending = [part]
    for _ in range(limits.NESTING):
        if not pending:
            break
        if isinstance(more := pending.pop(0), dict):
            pending += [referred_to(more.get("$ref"), schema), *as_list(more.get("allOf"))]
            rules = _joined(rules, {key: item for key, item in more.items() if _is_telling(key, item)})
    return rules


def rules_at(schema: Schema, keys: Iterable[str | int]) -> Schema:
    """The rules for the value under some keys. For a list, those of its items."""
    rules = resolved(schema, schema)
    for key in keys:
        rules = resolved(rules.get("items", rules), schema)
        if isinstance(key, str):
            holders = [rules, *alternatives(rules, schema)]
            rules = resolved(
                next((h["properties"][key] for h in holders if key in h.get("properties", ())), {}), schema
            )
    return rules


def alternatives(rules: Schema, schema: Schema) -> list[Schema]:
    return [resolved(part, schema) for part in as_list(rules.get("oneOf") or rules.get("anyOf"))]


def kinds_of(rules: Schema) -> list[str]:
    """The types that a value may have, other than none at all."""
    return [kind for kind in as_list(rules.get("type")) if kind != "null"]


def allowed_values(rules: Schema, schema: Schema | None = None) -> list[Any]:
    """Every value that the rules take, if they list them."""
    lists = [_listed(option) for option in alternatives(rules, schema or {})]
    return _listed(rules) or ([value for values in lists for value in values] if all(lists) else [])


def written(value: Any) -> str:
    """A value as it is written in YAML."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def choices(rules: Schema) -> list[str]:
    values = allowed_values(rules) or ([True, False] if kinds_of(rules) == ["boolean"] else [])
    return [written(value) for value in values if value is not None]


def description_of(rules: Schema) -> str:
    return " ".join(str(rules.get("description", "")).split()).rstrip(".")


def describe_key(rules: Schema) -> str:
    sentences = [description_of(rules)]
    if choices(rules):
        sentences.append(f"One of {listing(choices(rules), 'or', most=50)}")
    if "maxLength" in rules:
        sentences.append(f"At most {rules['maxLength']} characters")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)


def _is_telling(keyword: str, demand: Any) -> bool:
    """A hub's schema may hold anything under a key that no file uses."""
    return keyword not in ("$ref", "allOf") and isinstance(demand, _SHAPES.get(keyword, object))


def _listed(rules: Schema) -> list[Any]:
    return [rules["const"]] if "const" in rules else as_list(rules.get("enum"))


def referred_to(reference: Any, schema: Schema) -> Any:
    """The part of a schema that a local `$ref` names, or None."""
    if not (isinstance(reference, str) and f"{reference}/".startswith("#/")):
        return None
    target: Any = schema
    for step in unquote(reference).split("/")[1:]:
        if isinstance(target, list):
            target = {str(number): item for number, item in enumerate(target)}
        target = target.get(step.replace("~1", "/").replace("~0", "~")) if isinstance(target, dict) else None
    return target


def _joined(first: Schema, second: Schema) -> Schema:
    rules = second | first
    if "required" in first and "required" in second:
        rules["required"] = list(dict.fromkeys(first["required"] + second["required"]))
    if (ours := first.get("properties")) is not None and (theirs := second.get("properties")):
        both = {key: {"allOf": [ours[key], theirs[key]]} for key in ours if key in theirs}
        rules["properties"] = ours | theirs | both
    return rules
