"""Where a document departs from a schema, each fault once and traced to its cause."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from hublint.base.diagnostics import Severity
from hublint.hub.reading import as_list
from hublint.hub.schemas import Schema, allowed_values, resolved
from hublint.readers.places import KeyPath

if TYPE_CHECKING:
    from jsonschema import ValidationError


_SYNONYMS = {"unevaluatedProperties": "additionalProperties", "dependentRequired": "dependencies"}


class Condition(NamedTuple):
    """The `if` under which a demand is made."""

    schema: Any
    holds: bool


class Breach(NamedTuple):
    keyword: str
    """The schema's keyword that fails, such as `required`."""
    demand: Any
    path: KeyPath
    value: Any
    schema: Schema
    """The part of the schema that has the keyword."""
    severity: Severity | None = None
    keys: tuple[str, ...] = ()
    """The keys of the value that are missing or unknown."""
    options: tuple[list[Breach], ...] = ()
    """For alternatives of which none fits, what each of the likely ones would need."""
    condition: Condition | None = None

    @property
    def wants_a_list(self) -> bool:
        faults = (fault for option in self.options for fault in option if fault.path == self.path)
        return (self.keyword == "type" and "array" in as_list(self.demand)) or any(f.wants_a_list for f in faults)


def find_breaches(content: Any, schema: Schema) -> list[Breach]:
    from hublint.subjects.ajv.validator import errors_of

    return _breaches(errors_of(content, schema), schema)


def _breaches(errors: Iterable[ValidationError], root: Schema) -> list[Breach]:
    found: dict[tuple[object, ...], Breach] = {}
    for breach in (breach for error in errors for breach in _traced(error, root)):
        found.setdefault((breach.path, breach.keyword, breach.keys or repr(breach.demand)), breach)
    return list(found.values())


def _traced(error: ValidationError, root: Schema) -> list[Breach]:
    keyword, demand = (str(error.validator), error.validator_value) if error.validator else ("not", {})
    rules = error.schema if isinstance(error.schema, dict) else {}
    breach = Breach(_SYNONYMS.get(keyword, keyword), demand, tuple(error.absolute_path), error.instance, rules)
    if keyword == "propertyNames":
        names = (str(fault.instance) for fault in error.context or ())
        return [breach._replace(path=(*breach.path, name), value=name) for name in names]
    if keyword == "if" and error.context:
        condition = Condition(demand, holds=error.context[0].schema_path[0] == "then")
        return [b._replace(condition=b.condition or condition) for b in _breaches(error.context, root)]
    if error.context:
        branches = range(len(breach.demand))
        options = [
            _breaches((e for e in error.context if e.schema_path and e.schema_path[0] == n), root) for n in branches
        ]
        return _among_alternatives(breach, [option for option in options if option], root)
    return [breach._replace(keys=tuple(dict.fromkeys(_keys_at_fault(breach, error, root))))]


def _keys_at_fault(breach: Breach, error: ValidationError, root: Schema) -> Iterator[str]:
    if breach.keyword == "required":
        yield from (key for key in breach.demand if key not in breach.value)
    elif breach.keyword == "dependencies":
        lists = (keys for given, keys in breach.demand.items() if given in breach.value and isinstance(keys, list))
        yield from (key for keys in lists for key in keys if key not in breach.value)
    elif error.validator == "additionalProperties":
        named, patterns = breach.schema.get("properties", ()), breach.schema.get("patternProperties", ())
        yield from (key for key in breach.value if key not in named and not any(re.search(p, key) for p in patterns))
    elif error.validator == "unevaluatedProperties":
        # Only the message names them, and with them the sound keys of any part of the schema that failed.
        named = resolved(breach.schema, root).get("properties", ())
        yield from (key for key in breach.value if key not in named and repr(key) in error.message)


def _among_alternatives(breach: Breach, options: list[list[Breach]], root: Schema) -> list[Breach]:
    """The faults by the alternative that the writer meant, where that can be told."""
    if values := allowed_values({"anyOf": breach.demand}, root):
        return [breach._replace(keyword="enum", demand=values)]
    mistyped = [[b for b in option if b.keyword == "type" and b.path == breach.path] for option in options]
    if options and all(mistyped):
        kinds = dict.fromkeys(kind for faults in mistyped for kind in as_list(faults[0].demand))
        return [breach._replace(keyword="type", demand=list(kinds))]
    likely = [option for option, faults in zip(options, mistyped, strict=True) if not faults]
    # A key with a fixed value tells the alternatives apart.
    likely = [
        option for option in likely if not any(b.keyword in ("const", "enum") and b.path != breach.path for b in option)
    ] or likely
    if len(likely) == 1 and likely[0][0].keyword in ("const", "enum") and likely[0][0].path == breach.path:
        likely = options  # A fixed value fits any type, so it does not show what was meant.
    return likely[0] if len(likely) == 1 else [breach._replace(keyword="anyOf", options=tuple(likely))]
