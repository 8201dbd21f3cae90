"""jsonschema's validator, changed where Ajv reads a schema differently."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import jsonschema
import referencing
from jsonschema import Draft7Validator, ValidationError
from referencing.exceptions import Unresolvable

from hublint.base.phrases import quote
from hublint.hub.schemas import Schema, is_remote
from hublint.subjects.ajv.formats import has_format
from hublint.subjects.ajv.patterns import matches

_NAMED_SCHEMAS = ("properties", "patternProperties", "dependencies", "dependentSchemas", "$defs", "definitions")
_LITERALS = ("const", "enum", "default", "examples", "dependentRequired")


def errors_of(content: Any, schema: Schema) -> list[ValidationError]:
    draft = jsonschema.validators.validator_for(schema, Draft7Validator)
    try:
        # An empty registry retrieves nothing, so no address in a schema is ever fetched.
        validator = _like_ajv(draft)(_prepared(schema, set(_keys_in(content))), registry=referencing.Registry())
        return list(validator.iter_errors(content))
    except Unresolvable as error:
        raise ValueError(f"the $ref to {quote(error.ref)} leads nowhere") from None
    except RecursionError:
        raise ValueError("a $ref leads back to itself") from None
    except (TypeError, AttributeError):
        raise ValueError("one of its keywords has a value of the wrong kind") from None


@cache
def _like_ajv(draft: Any) -> Any:
    keywords = {
        **draft.VALIDATORS,
        "dependencies": Draft7Validator.VALIDATORS["dependencies"],
        "pattern": _keyword(lambda value, pattern: not isinstance(value, str) or matches(pattern, value)),
        "format": _keyword(has_format),
        **{name: _grouping(draft.VALIDATORS[name]) for name in ("if", "propertyNames") if name in draft.VALIDATORS},
    }
    # Made afresh rather than extended, so that the keywords beside a $ref hold in every draft.
    return jsonschema.validators.create(
        draft.META_SCHEMA, keywords, type_checker=Draft7Validator.TYPE_CHECKER, id_of=draft.ID_OF
    )


def _keyword(holds: Callable[[Any, Any], bool]) -> Callable[..., Iterator[ValidationError]]:
    def check(validator: Any, demand: Any, value: Any, schema: Schema) -> Iterator[ValidationError]:
        if not holds(value, demand):
            yield ValidationError("")

    return check


def _grouping(keyword: Callable[..., Iterator[ValidationError]]) -> Callable[..., Iterator[ValidationError]]:
    """A keyword that owns the errors below it, as `anyOf` does, so that a finding can name it as their cause."""

    def check(*arguments: Any) -> Iterator[ValidationError]:
        if errors := list(keyword(*arguments)):
            yield ValidationError("", context=errors)

    return check


def _prepared(part: Any, keys: set[str]) -> Any:
    if isinstance(part, list):
        return [_prepared(item, keys) for item in part]
    if not isinstance(part, dict):
        return part
    rules: Schema = {}
    for keyword, demand in part.items():
        # At a $schema, jsonschema would go back to its own validator.
        if keyword == "$schema" or (keyword == "$ref" and is_remote(demand)):
            continue
        if keyword in _NAMED_SCHEMAS:
            # jsonschema does not say which key a bare `false` refuses.
            demand = {name: {"not": {}} if item is False else _prepared(item, keys) for name, item in demand.items()}
        elif keyword in ("then", "else") and demand is False:
            demand = {"not": {}}
        elif keyword not in _LITERALS:
            demand = _prepared(demand, keys)
        rules[keyword] = demand
    if "patternProperties" in rules:
        patterns = enumerate(rules["patternProperties"].items())
        rules["patternProperties"] = {f"(?#{n}){_spelt_out(pattern, keys)}": item for n, (pattern, item) in patterns}
    return rules


def _spelt_out(pattern: str, keys: set[str]) -> str:
    """A Python pattern for just the keys that a JavaScript one matches. Three keywords give it to `re`."""
    return "|".join(rf"\A{re.escape(key)}\Z" for key in keys if matches(pattern, key)) or "(?!)"


def _keys_in(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        yield from value
        value = list(value.values())
    for item in value if isinstance(value, list) else ():
        yield from _keys_in(item)
