"""What a metadata file says, held against the hub's schema."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from hublint.base.diagnostics import Span
from hublint.base.phrases import did_you_mean, listing, nearest, quote, shorten
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.metadata import Breach, Metadata, unboxed
from hublint.table.edits import Fix, ReplaceText
from hublint.table.table import fold_name

if TYPE_CHECKING:
    from hublint.readers.yaml_file import Entry, KeyPath

_TYPE_NAMES = {
    "string": "text",
    "boolean": "true or false",
    "array": "a list",
    "object": '"key: value" entries',
    "integer": "a whole number",
    "number": "a number",
    "null": "empty",
}
_PLAIN_PATTERNS = {
    r"^\S+$": ("has spaces", "the hub asks for a name without them"),
    "@": ("has no email address", "add one for at least one person"),
}
_FORMAT_HELP = {
    "email": ("an email address", "write one address, such as name@example.org"),
    "uri": ("a web address", "start it with https://, and leave out spaces and anything after the address"),
    "date": ("a date", "write it as YYYY-MM-DD"),
}


@rule(Scope.METADATA)
def metadata_missing_key(metadata: Metadata) -> Iterator[Finding]:
    """A key that the hub requires is absent.

    ```yaml model-metadata/acme-arima.yml
    team_abbr: acme
    model_abbr: arima
    ```
    """
    seen = set()
    for breach in metadata.breaches:
        if breach.keyword != "required" or (breach.path, breach.severity) in seen:
            continue
        seen.add((breach.path, breach.severity))
        misspelt = _misspelt_keys(metadata, breach.value, breach.schema).values()
        closed = breach.schema.get("additionalProperties") is False
        absent = [key for key in breach.demand if key not in breach.value and not (closed and key in misspelt)]
        if absent:
            where = f" from {_name(breach.path)}" if breach.path else ""
            about = breach.schema.get("properties", {}).get(absent[0], {}).get("description")
            help = f"add {absent[0]}" + (f": {shorten(about, 160)}" if about else "")
            if typo := next(
                (k for k, meant in _misspelt_keys(metadata, breach.value, breach.schema).items() if meant in absent),
                None,
            ):
                help = f"is {quote(typo)} a misspelling of it?"
            subject = f"the key {absent[0]} is" if len(absent) == 1 else f"the keys {listing(absent, most=12)} are"
            start = metadata.yaml.entry((*breach.path, next(iter(breach.value), ""))).key
            yield Finding(Message(f"{subject} missing{where}", help), span=start, severity=breach.severity)


@rule(Scope.METADATA, fix="unsafe")
def metadata_unknown_key(metadata: Metadata) -> Iterator[Finding]:
    """A key is misspelt, or is not one that the hub has.

    ```yaml model-metadata/acme-arima.yml
    licence: CC-BY-4.0
    ```
    """
    for breach in metadata.breaches:
        if breach.keyword != "additionalProperties":
            continue
        meant = _misspelt_keys(metadata, breach.value, breach.schema)
        for key in _unknown_keys(breach.value, breach.schema):
            span = metadata.yaml.entry((*breach.path, key)).key
            help, fix = f"delete it, or move its text under another key; {STALE_CONFIG}", None
            if key in meant and span:
                help = f"did you mean {quote(meant[key])}?"
                safe = fold_name(key) == fold_name(meant[key])
                fix = Fix(f"rename to {meant[key]}", ReplaceText(span, meant[key]), safe)
            yield Finding(Message(f"the hub has no metadata key {quote(key)}", help), span=span, fix=fix)


@rule(Scope.METADATA, fix="safe")
def metadata_type(metadata: Metadata) -> Iterator[Finding]:
    """A value is of the wrong kind.

    YAML reads an unquoted `1.0` as a number and an unquoted `No` as false, while `"true"` in quotes is text.

    ```yaml model-metadata/acme-arima.yml
    model_version: 1.0
    ```
    """
    for breach in (breach for breach in metadata.breaches if breach.keyword == "type"):
        kinds = breach.demand if isinstance(breach.demand, list) else [breach.demand]
        wanted = listing((_TYPE_NAMES.get(kind, str(kind)) for kind in kinds), "or")
        entry, value, fix = metadata.yaml.entry(breach.path), breach.value, None
        if value is None:
            fault, help = "is empty", "fill it in, or delete the key if it is optional"
        elif "string" in kinds and entry.bare is not None:
            fault = f"is read as {'true or false' if isinstance(value, bool) else 'a number'}"
            help = f'put it in quotes: "{entry.bare}"'
            fix = _replace(metadata, entry, f'"{entry.bare}"', "put it in quotes")
        elif "boolean" in kinds and isinstance(value, str) and value.lower() in ("true", "false"):
            fault, help = "is text", f"write {value.lower()} without quotes"
            fix = _replace(metadata, entry, value.lower(), f"write {value.lower()}")
        else:
            fault = "is a list" if isinstance(value, list) else f"is {quote(str(value))}"
            help = 'start each item on its own line with "- "' if "array" in kinds else f"write it as {wanted}"
            if isinstance(value, dict):
                fault, help = 'holds "key: value" entries', f'{help}; text with ": " in it needs quotes'
        message = Message(f"{_name(breach.path)} {fault}, but must be {wanted}", help)
        yield Finding(message, span=_value_span(entry), fix=fix, severity=breach.severity)
    if metadata.settings.get("lower-case-booleans"):
        for key, value in metadata.content.items():
            entry, proper = metadata.yaml.entry((key,)), str(value).lower()
            if (
                isinstance(value, bool)
                and entry.bare != proper
                and not any(b.path == (key,) for b in metadata.breaches)
            ):
                message = Message(
                    f"{key} must be written {proper}", "this hub takes only true and false, in lower case"
                )
                yield Finding(message, span=entry.value, fix=_replace(metadata, entry, proper, f"write {proper}"))


@rule(Scope.METADATA, fix="safe")
def metadata_value(metadata: Metadata) -> Iterator[Finding]:
    """A value is too long, is not a licence that the hub lists, or is not a proper address.

    ```yaml model-metadata/acme-arima.yml
    license: cc-by-4.0
    ```
    """
    done = {breach.path for breach in metadata.breaches if breach.keyword == "type"}
    for breach in metadata.breaches:
        if breach.keyword in ("type", "required", "additionalProperties") or breach.path in done:
            continue
        entry, fix = metadata.yaml.entry(breach.path), None
        if breach.keyword == "enum":
            same = [c for c in map(str, breach.demand) if fold_name(c) == fold_name(str(breach.value))]
            if same and isinstance(breach.value, str) and re.fullmatch(r"[A-Za-z][\w .-]*", same[0]):
                fix = _replace(metadata, entry, same[0], f"write {same[0]}", keep_quotes=True)
        yield Finding(_value_message(breach), span=_value_span(entry), fix=fix, severity=breach.severity)


@rule(Scope.METADATA, "warning")
def metadata_single_item(metadata: Metadata) -> Iterator[Finding]:
    """A list has just one item. That is valid, but the hubverse validator is known to reject it.

    R cannot tell a list of one word from the word, so the validator sees text where it wants a list.

    ```yaml model-metadata/acme-arima.yml
    keywords: [arima]
    ```
    """
    plain = unboxed(metadata.content)
    if not metadata.hub.config.metadata_schema or plain == metadata.content:
        return
    faulty = {breach.path for breach in metadata.breaches}
    for breach in metadata.validate(plain):
        if breach.keyword == "type" and breach.path not in faulty:
            message = Message(
                f"{_name(breach.path)} is a list of one item, which the hub's validator is known to reject",
                "add a second item, or leave the key out if it is optional",
            )
            yield Finding(message, span=_value_span(metadata.yaml.entry(breach.path)))


def _value_message(breach: Breach) -> Message:
    name, value = _name(breach.path), quote(str(breach.value))
    about = str(breach.schema.get("description", ""))
    if breach.keyword == "maxLength":
        excess = len(breach.value) - breach.demand
        more = "; the full account goes in methods_long" if name == "methods" else ""
        return Message(
            f"{name} has {len(breach.value)} characters, and the most is {breach.demand}",
            f"cut {excess}{more}",
        )
    if breach.keyword == "enum":
        choices = [str(choice) for choice in breach.demand]
        return Message(f"{name} {value} is not one that the hub lists", did_you_mean(str(breach.value), choices))
    if breach.keyword == "format" and breach.demand in _FORMAT_HELP:
        kind, help = _FORMAT_HELP[breach.demand]
        return Message(f"{name} {value} is not {kind}", help)
    if breach.keyword == "pattern" and breach.demand in _PLAIN_PATTERNS:
        fault, help = _PLAIN_PATTERNS[breach.demand]
        return Message(f"{name} {value} {fault}", help)
    if breach.keyword == "pattern":
        help = f"it must match the pattern {breach.demand}"
        if allowed := re.fullmatch(r"\^(\[[^\]]+\])[+*]\$", breach.demand):
            odd = dict.fromkeys(c for c in breach.value if not re.match(allowed[1], c))
            help = f"remove {listing(map(quote, odd))}: only {allowed[1]} are allowed" if odd else help
        elif name.endswith("orcid"):
            help = "write the bare id, such as 0000-0002-1825-0097, without https://orcid.org/"
        elif about:
            help = f"{shorten(about, 160)}; {help}"
        return Message(f"{name} {value} is not of the form that the hub wants", help)
    if breach.keyword == "not":
        return Message(f"{name} {value} is discouraged", about or "choose another value")
    return Message(f"{name} does not fit the hub's schema: {shorten(breach.message, 160)}", about or "correct it")


def _unknown_keys(mapping: dict[str, object], schema: dict[str, Any]) -> list[str]:
    patterns = schema.get("patternProperties", ())
    return [k for k in mapping if k not in schema.get("properties", ()) and not any(re.search(p, k) for p in patterns)]


def _misspelt_keys(metadata: Metadata, mapping: dict[str, object], schema: dict[str, Any]) -> dict[str, str]:
    """Each unknown key that is close to one of the schema's unused keys."""
    unused = [key for key in schema.get("properties", ()) if key not in mapping]
    renamed = metadata.settings.get("renamed-keys", {})
    guesses = ((key, renamed.get(key) or nearest(key, unused, cutoff=0.75)) for key in _unknown_keys(mapping, schema))
    return {key: meant for key, meant in guesses if meant and meant in unused}


def _value_span(entry: Entry) -> Span:
    """An empty or many-lined value is better shown by its key."""
    one_line = entry.value.line == entry.value.end_line and entry.value.start < entry.value.end
    return entry.value if one_line or entry.key is None else entry.key


def _replace(metadata: Metadata, entry: Entry, text: str, title: str, keep_quotes: bool = False) -> Fix | None:
    span = entry.value
    if span.line != span.end_line:
        return None
    written = metadata.text.data.splitlines()[span.line].decode()[span.start : span.end]
    if written[:1] in "&*![":  # An anchor, alias, tag or list has more to it than its text.
        return None
    mark = written[0] if keep_quotes and written[0] in "'\"" else ""
    return Fix(title, ReplaceText(span, mark + text + mark))


def _name(path: KeyPath) -> str:
    """`model_contributors[2].email`, counting items from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    return shorten("".join(parts).lstrip(".")) or "the file"
