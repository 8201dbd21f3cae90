"""Reading a metadata schema for what it tells a person."""

from __future__ import annotations

from typing import Any

from hublint.base import limits
from hublint.base.phrases import listing

Schema = dict[str, Any]


def resolved(part: Any, schema: Schema) -> Schema:
    """A part of a schema with its local `$ref` followed."""
    rules = dict(part) if isinstance(part, dict) else {}
    for _ in range(limits.NESTING):
        reference = rules.pop("$ref", None)
        if not (isinstance(reference, str) and reference.startswith("#/")):
            break
        target: Any = schema
        for step in reference[2:].split("/"):
            target = target.get(step, {}) if isinstance(target, dict) else {}
        rules = (target if isinstance(target, dict) else {}) | rules
    return rules


def rules_at(schema: Schema, keys: list[str]) -> Schema:
    """The rules for the value under some keys. For a list, those of its items."""
    rules = schema
    for key in keys:
        rules = resolved(rules.get("items", rules), schema)
        rules = resolved(rules.get("properties", {}).get(key), schema)
    return rules


def choices(rules: Schema) -> list[str]:
    return ["true", "false"] if rules.get("type") == "boolean" else [str(value) for value in rules.get("enum", ())]


def describe_key(rules: Schema) -> str:
    sentences = [" ".join(str(rules.get("description", "")).split()).rstrip(".")]
    if choices(rules):
        sentences.append(f"One of {listing(choices(rules), 'or', most=50)}")
    if "maxLength" in rules:
        sentences.append(f"At most {rules['maxLength']} characters")
    return " ".join(f"{sentence}." for sentence in sentences if sentence)
