"""What a schema asks of a value, in plain words."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from hublint.base.phrases import listing, plural, quote, shorten
from hublint.hub.reading import as_list
from hublint.hub.schemas import Schema, allowed_values, alternatives, kinds_of, resolved, written

_DEEPEST = 3
_ENTRIES = '"key: value" entries'
_TYPE_NAMES = {
    "string": "text",
    "boolean": "true or false",
    "array": "a list",
    "object": _ENTRIES,
    "integer": "a whole number",
    "number": "a number",
}
BOUNDS = {
    "minimum": "at least",
    "maximum": "at most",
    "exclusiveMinimum": "more than",
    "exclusiveMaximum": "less than",
    "multipleOf": "a multiple of",
}
SIZES = {
    "minLength": ("at least", "character"),
    "maxLength": ("at most", "character"),
    "minItems": ("at least", "item"),
    "maxItems": ("at most", "item"),
    "minProperties": ("at least", "key"),
    "maxProperties": ("at most", "key"),
}


class Format(NamedTuple):
    name: str
    example: str
    help: str = ""


_WEB_HELP = "start it with https://, and leave out spaces and anything after the address"
FORMATS = {
    "date": Format("a date", "2025-11-18", "write a day of the calendar as YYYY-MM-DD"),
    "time": Format("a time of day", "09:30:00Z"),
    "date-time": Format("a date with a time", "2025-11-18T09:30:00Z"),
    "duration": Format("a duration", "P3DT12H", "write it like P2W for two weeks, or P3DT12H for 3 days and 12 hours"),
    "uri": Format("a web address", "https://example.org", _WEB_HELP),
    "url": Format("a public web address", "https://example.org", _WEB_HELP),
    "uri-reference": Format(
        "an address or a path", "docs/model.html", "write it like docs/model.html, with %20 for a space"
    ),
    "uri-template": Format("a template of an address", "https://example.org/{round}"),
    "email": Format("an email address", "name@example.org", "write one address, such as name@example.org"),
    "hostname": Format("a host's name", "www.example.org", "write the name alone, such as www.example.org"),
    "ipv4": Format("an IPv4 address", "192.0.2.1"),
    "ipv6": Format("an IPv6 address", "2001:db8::1"),
    "regex": Format("a regular expression", "^[a-z]+$", "write it in JavaScript's syntax, with every bracket closed"),
    "uuid": Format("a UUID", "3f2b8c1e-7a4d-4e9b-8c55-0d1e2f3a4b5c"),
    "json-pointer": Format("a JSON pointer", "/models/0"),
    "json-pointer-uri-fragment": Format("a JSON pointer after a #", "#/models/0"),
    "relative-json-pointer": Format("a relative JSON pointer", "1/name"),
    "byte": Format("Base64 text", "aHVi"),
    "int32": Format("a whole number of 32 bits", "2147483647", "write one from -2147483648 to 2147483647"),
    "int64": Format("a whole number", "12"),
}


def shown(value: Any) -> str:
    if value is None or value == {}:
        return "empty"
    if isinstance(value, dict):
        return shorten(", ".join(f"{key}: {written(item)}" for key, item in value.items()))
    return quote(value) if isinstance(value, str) else shorten(written(value))


def type_names(kinds: Any) -> str:
    return listing((_TYPE_NAMES.get(kind, str(kind)) for kind in kinds_of({"type": kinds})), "or") or "left out"


def wanted(part: Any, root: Schema, depth: int = 0) -> str:
    """Such as "text with at most 200 characters"."""
    rules = resolved(part, root)
    if values := allowed_values(rules, root):
        return listing(map(shown, values), "or", most=12)
    options = [option for option in alternatives(rules, root) if option and option.get("type") != "null"]
    if options and depth < _DEEPEST:
        shared = {key: item for key, item in rules.items() if key not in ("oneOf", "anyOf")}
        return ", or ".join(dict.fromkeys(wanted(shared | option, root, depth + 1) for option in options))
    if form := FORMATS.get(str(rules.get("format"))):
        noun = f"{form.name} such as {form.example}"
    elif kinds_of(rules):
        noun = type_names(rules["type"])
    else:
        noun = _ENTRIES if "required" in rules or "properties" in rules else "a value"
    return f"{noun} {listing(_conditions(rules, root, depth + 1))}".rstrip()


def circumstances(part: Any, root: Schema) -> dict[str, str]:
    """What a schema asks of each key, as a statement such as "kind is given"."""
    rules = resolved(part, root)
    given = {key: f"{key} is given" for key in as_list(rules.get("required"))}
    return given | {key: f"{key} is {wanted(item, root)}" for key, item in rules.get("properties", {}).items()}


def _conditions(rules: Schema, root: Schema, depth: int) -> Iterator[str]:
    for keyword, words in BOUNDS.items():
        if keyword in rules and not isinstance(rules[keyword], bool):
            yield f"that is {words} {rules[keyword]}"
    for keyword, (words, unit) in SIZES.items():
        if isinstance(rules.get(keyword), int):
            yield f"with {words} {plural(rules[keyword], unit)}"
    if "pattern" in rules:
        yield f"that matches {shorten(str(rules['pattern']), 120)}"
    if depth > _DEEPEST:
        return
    properties = rules.get("properties", {})
    fixed = {key: values for key, part in properties.items() if (values := allowed_values(resolved(part, root), root))}
    if keys := as_list(rules.get("required")) or list(fixed):
        named = (f"{key}: {listing(map(shown, fixed[key]), 'or')}" if key in fixed else str(key) for key in keys)
        yield f"with {listing(named, most=12)}"
    if isinstance(rules.get("items"), dict) and rules["items"]:
        yield f"whose items are {wanted(rules['items'], root, depth)}"
    if "contains" in rules:
        yield f"with an item that is {wanted(rules['contains'], root, depth)}"
    if rules.get("not"):
        yield f"other than {wanted(rules['not'], root, depth)}"
