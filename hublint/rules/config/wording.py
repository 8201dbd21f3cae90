"""Putting a config's departures from its format into words."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from hublint.base.dates import possible_dates
from hublint.base.numbers import parse_number
from hublint.base.phrases import amount, listing, nearest, plural, quote, shorten
from hublint.hub.layout import METADATA_SCHEMA, TARGET_DATA
from hublint.readers.json_file import Node
from hublint.rules.config.faults import Fault
from hublint.rules.registry import Finding, Message
from hublint.subjects.config.file import Config
from hublint.subjects.config.hubverse_format import RETIRED_VERSIONS, TARGET_DATA_VERSIONS, VERSIONS
from hublint.subjects.config.shapes import Breach, Key, Kind, Shape, Version, breaches_of
from hublint.subjects.config.versions import addresses_of, name_of

_KINDS: dict[Kind, str] = {
    "text": "text",
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "null": "null",
    "list": "a list",
    "object": "an object",
}
_VAGUE_KEYS = ("required", "optional", "value", "type", "minimum", "maximum", "name", "host", "output_type_id")
_ITEMS = {"rounds": "the round", "model_tasks": "the model task", "target_metadata": "the target"}
_TYPE_NAMES = (
    ("string", "character", "text", "str"),
    ("number", "double", "float", "numeric"),
    ("boolean", "logical", "bool"),
    ("integer", "int"),
    ("array", "list"),
    ("object", "dict"),
)


def on_version(config: Config) -> Iterator[Finding]:
    if config.name == METADATA_SCHEMA or not isinstance(config.root.value, dict):
        return
    node, stated, hubs = config.root.get("schema_version"), config.stated_version, config.hubs_version
    span, latest = config.span(node), name_of(VERSIONS[-1])
    is_real = stated and (stated in (*VERSIONS, *RETIRED_VERSIONS) or stated > VERSIONS[-1])
    is_too_early = config.name == TARGET_DATA and not TARGET_DATA_VERSIONS.has(hubs or VERSIONS[-1])
    help = f'write "{addresses_of(hubs or config.version, config.name)[0]}"'
    if not config.root.has("schema_version"):
        yield Finding(Message('the config lacks "schema_version"', help), span=span)
    elif stated and not is_real:
        yield Finding(Message(f"the hubverse has no version {name_of(stated)}", help), span=span)
    elif hubs and is_too_early:
        text = f"{TARGET_DATA} came with {name_of(TARGET_DATA_VERSIONS.first)}, and this config is {name_of(hubs)}"
        yield Finding(Message(text, f"move every file of the config to {latest}, or delete this one"), span=span)
    elif stated and hubs and stated != hubs:
        others = [name for name, other in config.beside.items() if other.stated_version == hubs]
        text = f"this file is {name_of(stated)}, but {listing(others)} {'are' if others[1:] else 'is'} {name_of(hubs)}"
        yield Finding(Message(text, f"all files must have one version: change the others, or {help}"), span=span)
    elif not stated or node.value not in addresses_of(stated, config.name):
        yield Finding(Message(f"schema_version is not the address of the schema for {config.name}", help), span=span)
    elif not config.has_known_format:
        is_newer = stated > VERSIONS[-1]
        text = f"{name_of(stated)} is {'newer' if is_newer else 'older'} than hublint knows, so the format is unchecked"
        help = "update hublint, or check the file with hubAdmin" if is_newer else f"move the config to {latest}"
        yield Finding(Message(text, help), span=span, severity="warning")


def on_breaches(config: Config) -> Iterator[Fault]:
    meant = {breach.node.path: _meant_key(breach, config) for breach in config.breaches if breach.problem == "unknown"}
    misspelt = {(*path[:-1], name) for path, name in meant.items()}
    for breach in config.breaches:
        node, key = breach.node, breach.key
        if breach.problem == "unknown":
            yield Fault(node, *_unknown_key(breach, meant[node.path], config.version), at_key=True)
        elif breach.problem == "absent" and key:
            if (*node.path, key.name) not in misspelt:
                yield Fault(node, *_absent_key(node, key, config.version))
        else:
            # The items of lists that are wrong in one way have one cause, in whichever round or model task.
            cause = (breach.problem, _name(node), type(node.value)) if _is_item(node) else None
            yield Fault(node, *_wrong_value(breach, config.version), cause=cause)


def _meant_key(breach: Breach, config: Config) -> str | None:
    holder = config.root
    for step in breach.node.path[:-1]:
        holder = Node(holder.value[step])
    free = [key.name for key in breach.shape.keys if key.versions.has(config.version) and not holder.has(key.name)]
    return None if breach.key else nearest(breach.node.name, free, cutoff=0.75)


def _unknown_key(breach: Breach, meant: str | None, version: Version) -> tuple[str, str]:
    name, key = quote(breach.node.name), breach.key
    if key and version < key.versions.first:
        text = f"{name} came with {name_of(key.versions.first)}, and this file is {name_of(version)}"
        return text, "delete it, or move the config to that version"
    if key:
        return f"{name} is not allowed here from {name_of(key.versions.end)} on", key.hint or "delete it"
    known = [key.name for key in breach.shape.keys if key.versions.has(version)]
    if meant:
        help = f"did you mean {quote(meant)}?"
    elif "additional_metadata" in known:
        help = 'delete it, or move it into "additional_metadata": {...}, the place for a hub\'s own keys'
    else:
        help = f"delete it; the keys here are {listing(dict.fromkeys(known), most=12)}"
    return f"{_name(Node(None, breach.node.path[:-1]))} may not have the key {name}", help


def _absent_key(holder: Node, key: Key, version: Version) -> tuple[str, str]:
    text = f"{_name(holder)} lacks {quote(key.name)}"
    if key.needed_if:
        text += f", which it needs {'where' if holder.has(key.needed_if[0]) else 'unless'} {key.needed_if[0]} is "
        text += _written(key.needed_if[1]) if holder.has(key.needed_if[0]) else "set otherwise"
    return text, f"add {quote(key.name)}: {_expected(key.shape, version)}"


def _wrong_value(breach: Breach, version: Version) -> tuple[str, str]:
    node, shape, name = breach.node, breach.shape, _name(breach.node, as_holder=False)
    found = f"{name} {'has' if _is_item(node) else 'is'} {_written(node.value)}"
    if breach.problem == "repeat":
        return f"{found} twice", "delete the repeat"
    if breach.problem == "length":
        return f"{name} has {len(node.value)} characters", f"shorten it to {shape.most} at most"
    if breach.problem == "count":
        found = f"{name} has {plural(len(node.value), 'key' if isinstance(node.value, dict) else 'item')}"
        or_null = ", or write null" * ("null" in shape.kinds)
        return found, f"give it {'exactly' if shape.most else 'at least'} {shape.least}{or_null}"
    meant = next((guess for guess in _guesses(node.value, shape) if _fits(guess, shape, version)), None)
    expected = _expected(shape, version)
    text = f"{found}, which is not {expected.partition(' with ')[0] if breach.problem == 'kind' else 'allowed'}"
    return text, f"write {expected}" if meant is None else f"write {_written(meant, 200)}"


def _guesses(value: Any, shape: Shape) -> Iterator[Any]:
    """What may have been meant."""
    if isinstance(value, str):
        yield from _guesses_at_text(value, shape)
    elif isinstance(value, list):
        yield from value if len(value) == 1 else ()
    elif isinstance(value, (int, float)):
        if shape.most == 1 and 1 < value < 100:
            yield round(value / 100, 12)
        yield json.dumps(value)
    if value is not None:
        yield [value]


def _guesses_at_text(text: str, shape: Shape) -> Iterator[Any]:
    if (number := parse_number(text)) is not None:
        yield int(number) if number.is_integer() else number
    if text.lower() in ("true", "false"):
        yield text.lower() == "true"
    if len(days := set(possible_dates(text).values())) == 1:
        yield str(*days)
    words = shape.form.examples() if shape.form else [word for word in shape.choices if isinstance(word, str)]
    yield from (word for word in words if word.endswith("/" + text.replace(" ", "_")))
    for synonyms in (names for names in _TYPE_NAMES if text.lower() in names):
        yield from synonyms
    yield from filter(None, [nearest(text, words, cutoff=0.75)])


def _fits(value: Any, shape: Shape, version: Version) -> bool:
    return next(breaches_of(Node(value), shape, version), None) is None


def _expected(shape: Shape, version: Version) -> str:
    if shape.options:
        return ", or ".join(dict.fromkeys(_expected(option, version) for option in shape.options()))
    if shape.choices:
        return listing(map(_written, shape.choices), "or", most=9)
    if shape.form:
        return shape.form.name
    words = listing((_KINDS[kind] for kind in shape.kinds), "or") or "a value"
    if needed := [quote(key.name) for key in shape.keys if key.needed and key.versions.has(version)]:
        return f"{words} with {listing(needed, most=9)}"
    if shape.least is not None and {"integer", "number"} & set(shape.kinds):
        least = amount(shape.least)
        return f"{words} from {least} to {shape.most}" if shape.most else f"{words} of at least {least}"
    return words


def _is_item(node: Node) -> bool:
    return bool(node.path) and isinstance(node.path[-1], int)


def _name(node: Node, as_holder: bool = True) -> str:
    """Its key, with as many of the keys above as it takes to mean something."""
    if as_holder and _is_item(node) and node.name in _ITEMS:
        return _ITEMS[node.name]
    keys = [step for step in node.path if isinstance(step, str)]
    first = next((number for number in reversed(range(len(keys))) if keys[number] not in _VAGUE_KEYS), 0)
    return shorten(".".join(keys[first:])) if keys else "the config"


def _written(value: Any, longest: int = 60) -> str:
    return shorten(json.dumps(value, ensure_ascii=False), longest)
