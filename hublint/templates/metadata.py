"""A commented metadata file, from the hub's schema."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator
from typing import Any

from hublint.base import limits
from hublint.base.phrases import printable
from hublint.hub.hub import Hub
from hublint.hub.schemas import describe_key, kinds_of, resolved


def metadata_text(hub: Hub, model: str) -> str:
    """Values are left empty, not faked: hublint then points at each one that is still to be filled in."""
    team, _, name = model.partition("-")
    key = hub.profile.section("metadata").get("name-key")
    known = {key: model} if key else {"team_abbr": team, "model_abbr": name, "model_id": model}
    # Without a schema, a hub still needs the keys that name the model.
    schema = hub.metadata_schema or {"required": [key] if key else ["team_abbr", "model_abbr"]}
    opening = f"# Metadata of {model}, for {printable(hub.name)}. Keys that are commented out are optional."
    return "\n".join([opening, *_entries(resolved(schema, schema), schema, known, depth=0)]) + "\n"


def _entries(part: dict[str, Any], schema: dict[str, Any], known: dict[str, str], depth: int) -> Iterator[str]:
    required = part.get("required", ())
    properties = dict.fromkeys(required, True) | part.get("properties", {})
    for key in (key for key in part.get("properties", {}) | properties if depth < limits.NESTING // 10):
        rules = resolved(properties[key], schema)
        lines = list(_entry(key, rules, schema, known, depth))
        # Where nothing is required of a list's items, they still need a key to be items at all.
        is_active = (
            key in required
            or (key in known and key != "model_id")
            or (depth and not required and key == next(iter(properties)))
        )
        if not depth:
            yield ""
            yield from textwrap.wrap(printable(describe_key(rules)), 100, initial_indent="# ", subsequent_indent="# ")
        yield from lines if is_active else (f"# {line}" for line in lines)


def _entry(key: str, rules: dict[str, Any], schema: dict[str, Any], known: dict[str, str], depth: int) -> Iterator[str]:
    name = key if key.replace("_", "").isalnum() else json.dumps(key)
    yield f"{name}: {json.dumps(known[key])}" if key in known else f"{name}:"
    if kinds_of(rules) == ["array"]:
        inner = list(_entries(resolved(rules.get("items", {}), schema), schema, {}, depth + 1))
        inner.sort(key=lambda line: line.startswith("#"))
        yield f"  - {inner[0]}" if inner else "  -"
        yield from (f"    {line}" for line in inner[1:])
    elif kinds_of(rules) == ["object"]:
        yield from (f"  {line}" for line in _entries(rules, schema, {}, depth + 1))
