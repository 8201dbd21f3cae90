"""What a metadata file says, held against the hub's schema."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from hublint.base.diagnostics import Span
from hublint.base.phrases import nearest, quote
from hublint.hub.reading import as_list
from hublint.hub.schemas import resolved, rules_at
from hublint.readers.yaml_file import Entry
from hublint.rules.metadata.demands import type_names
from hublint.rules.metadata.explanations import explain, name_of, way_out
from hublint.rules.registry import STALE_CONFIG, Finding, Message, Scope, rule
from hublint.subjects.ajv.breaches import Breach
from hublint.subjects.metadata import Metadata
from hublint.table.edits import Fix, ReplaceText
from hublint.table.table import fold_name

_MISSING = ("required", "dependencies")
_UNKNOWN = ("additionalProperties", "propertyNames")
_BARE = {"boolean": "(?i:true|false)", "integer": "0|-?[1-9][0-9]{0,8}", "number": r"-?(0|[1-9][0-9]{0,8})(\.[0-9]+)?"}
"""What YAML reads as each type once its quotes are gone."""


@rule(Scope.METADATA)
def metadata_missing_key(metadata: Metadata) -> Iterator[Finding]:
    """A key that the hub requires is absent.

    ```yaml model-metadata/acme-arima.yml
    team_abbr: acme
    model_abbr: arima
    ```
    """
    # A misspelt key that the hub refuses is reported as that, and not again as missing.
    told = {
        (*breach.path, meant)
        for breach in metadata.breaches
        if breach.keyword == "additionalProperties"
        for key, meant in _misspelt_keys(metadata, breach).items()
        if key in breach.keys
    }
    for breach in (breach for breach in metadata.breaches if breach.keyword in _MISSING):
        absent = tuple(key for key in breach.keys if (*breach.path, key) not in told)
        if not absent:
            continue
        told |= {(*breach.path, key) for key in absent}
        typos = {meant: key for key, meant in _misspelt_keys(metadata, breach).items() if meant in absent}
        remedies = [f"rename {quote(key)} to {meant}, if it is a misspelling" for meant, key in typos.items()]
        if others := tuple(key for key in absent if key not in typos):
            remedies.append(explain(breach._replace(keys=others), metadata.schema).help)
        message = Message(explain(breach._replace(keys=absent), metadata.schema).text, "; ".join(remedies))
        start = metadata.yaml.entry((*breach.path, next(iter(breach.value), ""))).key
        yield Finding(message, span=start, severity=breach.severity)


@rule(Scope.METADATA, fix="unsafe")
def metadata_unknown_key(metadata: Metadata) -> Iterator[Finding]:
    """A key is misspelt, or is not one that the hub has.

    ```yaml model-metadata/acme-arima.yml
    licence: CC-BY-4.0
    ```
    """
    for breach in metadata.breaches:
        if breach.keyword == "propertyNames":
            yield Finding(explain(breach, metadata.schema), span=metadata.yaml.entry(breach.path).key)
        if breach.keyword != "additionalProperties":
            continue
        meant = _misspelt_keys(metadata, breach)
        for key in breach.keys:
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
        kinds, message = as_list(breach.demand), explain(breach, metadata.schema)
        entry, value, fix = metadata.yaml.entry(breach.path), breach.value, None
        name, must = name_of(breach.path), f"but must be {type_names(kinds)}"
        if "string" in kinds and entry.bare is not None and isinstance(value, (int, float)):
            read_as = "true or false" if isinstance(value, bool) else "a number"
            message = Message(f"{name} is read as {read_as}, {must}", f'put it in quotes: "{entry.bare}"')
            fix = _replace(metadata, entry, f'"{entry.bare}"', "put it in quotes")
        elif isinstance(value, str) and any(re.fullmatch(_BARE[kind], value) for kind in kinds if kind in _BARE):
            message = Message(f"{name} is text, {must}", f"write {value.lower()} without quotes")
            fix = _replace(metadata, entry, value.lower(), f"write {value.lower()}")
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
        if breach.keyword in (*_MISSING, *_UNKNOWN) or breach.path in done:
            continue
        entry, message, fix = metadata.yaml.entry(breach.path), explain(breach, metadata.schema), None
        if breach.keyword in ("enum", "const"):
            listed = breach.demand if breach.keyword == "enum" else [breach.demand]
            text = breach.value if isinstance(breach.value, str) else entry.bare
            same = [c for c in listed if isinstance(c, str) and text and fold_name(c) == fold_name(text)]
            if text and text in same:
                message = message._replace(help=f'put it in quotes: "{text}"')
                fix = _replace(metadata, entry, json.dumps(text), "put it in quotes")
            elif same and re.fullmatch(r"[A-Za-z][\w .-]*", same[0]):
                # YAML reads a bare Yes or Off as true or false.
                if re.fullmatch("y|n|yes|no|on|off|true|false|null", same[0], re.IGNORECASE):
                    fix = _replace(metadata, entry, f'"{same[0]}"', f'write "{same[0]}"')
                else:
                    fix = _replace(metadata, entry, same[0], f"write {same[0]}", keep_quotes=True)
        elif breach.path in [(key,) for key in metadata.name_keys] and metadata.model == metadata.declared_model:
            message = message._replace(help=f"{message.help}; then rename the model's files and folder to match")
        yield Finding(message, span=_value_span(entry), fix=fix, severity=breach.severity)


@rule(Scope.METADATA, "warning")
def metadata_single_item(metadata: Metadata) -> Iterator[Finding]:
    """A list has just one item. That is valid, but the hubverse validator is known to reject it.

    R cannot tell a list of one word from the word, so the validator sees text where it wants a list.

    ```yaml model-metadata/acme-arima.yml
    keywords: [arima]
    ```
    """
    for path in metadata.lone_items if metadata.is_read_by_r else ():
        if not any(breach.path[: len(path)] == path for breach in metadata.breaches):
            message = Message(
                f"{name_of(path)} is a list of one item, which the hub's validator is known to reject",
                f"the file is valid: ask the hub's maintainers to accept it{way_out(path, metadata.schema)}",
            )
            yield Finding(message, span=_value_span(metadata.yaml.entry(path)))


def _misspelt_keys(metadata: Metadata, breach: Breach) -> dict[str, str]:
    """Each unknown key that is close to one of the schema's unused keys."""
    known = resolved(breach.schema, metadata.schema).get("properties", {})
    if breach.keyword in _MISSING:
        known = known | rules_at(metadata.schema, breach.path).get("properties", {})
    unused = [key for key in known if key not in breach.value]
    renamed = metadata.settings.get("renamed-keys", {})
    guesses = ((key, renamed.get(key) or nearest(key, unused, cutoff=0.75)) for key in breach.value if key not in known)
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
