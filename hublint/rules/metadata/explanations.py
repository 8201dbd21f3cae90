"""What is said of each way to depart from a schema, and what to write instead."""

from __future__ import annotations

import re
from collections.abc import Callable

from hublint.base.phrases import did_you_mean, listing, nearest, plural, quote, shorten
from hublint.hub.reading import as_list
from hublint.hub.schemas import Schema, alternatives, description_of, resolved, rules_at, written
from hublint.readers.places import KeyPath
from hublint.rules.metadata.demands import BOUNDS, FORMATS, SIZES, circumstances, shown, type_names, wanted
from hublint.rules.registry import Message
from hublint.subjects.ajv.breaches import Breach
from hublint.subjects.ajv.patterns import is_pattern, matches

_PLAIN_PATTERNS = {
    r"^\S+$": ("has spaces", "the hub asks for a name without them"),
    "@": ("has no email address", "add one for at least one person"),
}


def explain(breach: Breach, root: Schema) -> Message:
    message = _EXPLANATIONS.get(breach.keyword, _misfit)(breach, root)
    if breach.condition and (facts := circumstances(breach.condition.schema, root)):
        case = f"{'when' if breach.condition.holds else 'unless'} {listing(facts.values())}"
        return message._replace(text=f"{message.text} (a rule that holds {case})")
    return message


def name_of(path: KeyPath) -> str:
    """`model_contributors[2].email`, counting items from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path)
    return shorten("".join(parts).lstrip(".")) or "the file"


def way_out(path: KeyPath, root: Schema) -> str:
    """The offer to do without a value, unless the hub requires it."""
    if not path or path[-1] in as_list(rules_at(root, path[:-1]).get("required")):
        return ""
    return f", or delete the {'item' if isinstance(path[-1], int) else 'key'}"


def _subject(breach: Breach) -> str:
    name = name_of(breach.path)
    return name if breach.value is None or isinstance(breach.value, (dict, list)) else f"{name} {shown(breach.value)}"


def _about(rules: Schema, longest: int = 160) -> str:
    return shorten(description_of(rules), longest)


def _missing(breach: Breach, root: Schema) -> Message:
    keys = breach.keys
    subject = f"the key {keys[0]} is" if len(keys) == 1 else f"the keys {listing(keys, most=12)} are"
    where = f" from {name_of(breach.path)}" if breach.path else ""
    if breach.keyword == "dependencies":
        given = (
            k for k, needs in breach.demand.items() if k in breach.value and any(n in keys for n in as_list(needs))
        )
        where += f", and must come with {listing(given)}"
    entries = []
    for key in keys:
        own = resolved(breach.schema, root).get("properties", {}).get(key)
        rules = rules_at(root, (*breach.path, key)) | resolved(own, root)
        about = _about(rules, 160 if len(keys) == 1 else 60)
        entries.append(f"{key}: {wanted(rules, root)}" + (f" ({about})" if about else ""))
    return Message(f"{subject} missing{where}", "add " + "; ".join(entries))


def _unknown(breach: Breach, root: Schema) -> Message:
    keys = listing(map(quote, breach.keys))
    return Message(f"the hub has no metadata key {keys}", f"delete {keys}")


def _key_name(breach: Breach, root: Schema) -> Message:
    help = f"rename it to {wanted(breach.demand, root)}, or delete it"
    return Message(f"the hub takes no key named {shown(breach.value)}", help)


def _type(breach: Breach, root: Schema) -> Message:
    value, kinds = breach.value, type_names(breach.demand)
    rules = rules_at(root, breach.path) | resolved(breach.schema, root)
    fault, help = f"is {shown(value)}", f"write {wanted(rules, root)}"
    if value is None or value == {}:
        help = f"fill it in with {wanted(rules, root)}{way_out(breach.path, root)}"
        if "null" in as_list(breach.demand):
            help += "; the hub's validator takes no empty value, though the schema does"
    elif isinstance(value, list):
        fault = "is a list"
    elif "array" in as_list(breach.demand):
        help = f'start each item on its own line with "- ", to make {wanted(rules, root)}'
    if value and isinstance(value, dict):
        fault, help = 'holds "key: value" entries', f'{help}; text with ": " in it needs quotes'
    return Message(f"{name_of(breach.path)} {fault}, but must be {kinds}", help)


def _choice(breach: Breach, root: Schema) -> Message:
    values = breach.demand if breach.keyword == "enum" else [breach.demand]
    help = f"use {listing(map(shown, values), 'or', most=12)}"
    texts = [value for value in values if isinstance(value, str)]
    if len(values) > 1 and nearest(written(breach.value), texts):
        help = did_you_mean(written(breach.value), texts)
    return Message(f"{_subject(breach)} is not one that the hub lists", help)


def _format(breach: Breach, root: Schema) -> Message:
    form = FORMATS[breach.demand]
    return Message(f"{_subject(breach)} is not {form.name}", form.help or f"write it like {form.example}")


def _pattern(breach: Breach, root: Schema) -> Message:
    if breach.demand in _PLAIN_PATTERNS:
        fault, help = _PLAIN_PATTERNS[breach.demand]
        return Message(f"{_subject(breach)} {fault}", help)
    help = f"it must match the pattern {shorten(breach.demand, 200)}"
    allowed = re.fullmatch(r"\^(\[[^\]]+\]|\\w)[+*]\$", breach.demand)
    if allowed and is_pattern(allowed[1]):
        odd = [c for c in dict.fromkeys(breach.value) if not matches(allowed[1], c)]
        help = f"remove {listing(map(quote, odd))}: only {allowed[1]} are allowed" if odd else help
    elif name_of(breach.path).endswith("orcid"):
        help = "write the bare id, such as 0000-0002-1825-0097, without https://orcid.org/"
    elif about := _about(breach.schema):
        help = f"{about}; {help}"
    return Message(f"{_subject(breach)} is not of the form that the hub wants", help)


def _bound(breach: Breach, root: Schema) -> Message:
    # In draft 4, a flag beside the bound makes it exclusive.
    flag = f"exclusive{breach.keyword.capitalize()}"
    words = BOUNDS[flag if breach.schema.get(flag) is True else breach.keyword]
    message = f"{name_of(breach.path)} is {shown(breach.value)}, but must be {words} {breach.demand}"
    return Message(message, f"write a number that is {words} {breach.demand}")


def _size(breach: Breach, root: Schema) -> Message:
    name, size, unit = name_of(breach.path), len(breach.value), SIZES[breach.keyword][1]
    has = f"{name} has {plural(size, unit)}"
    if size < breach.demand:
        return Message(f"{has}, and the least is {breach.demand}", f"add {plural(breach.demand - size, unit)}")
    more = (
        "; the full account goes in methods_long"
        if name == "methods" and "methods_long" in root.get("properties", ())
        else ""
    )
    return Message(f"{has}, and the most is {breach.demand}", f"cut {plural(size - breach.demand, unit)}{more}")


def _surplus_items(breach: Breach, root: Schema) -> Message:
    rules = resolved(breach.schema, root)
    places = rules.get("prefixItems", rules.get("items")) or []
    if breach.demand is not False or not isinstance(places, list):
        return _misfit(breach, root)
    return _size(breach._replace(keyword="maxItems", demand=len(places)), root)


def _repeated_item(breach: Breach, root: Schema) -> Message:
    repeated = next((item for n, item in enumerate(breach.value) if item in breach.value[:n]), None)
    return Message(f"{name_of(breach.path)} has {shown(repeated)} more than once", "keep one of them")


def _contents(breach: Breach, root: Schema) -> Message:
    item = wanted(breach.schema.get("contains"), root)
    if breach.keyword == "maxContains":
        fault, help = "too many", f"keep at most {plural(breach.demand, 'item')} of this kind: {item}"
    else:
        fault, help = (
            "too few",
            f"give it at least {plural(breach.schema.get('minContains', 1), 'item')} of this kind: {item}",
        )
    return Message(f"{name_of(breach.path)} has {fault} items of a kind that the hub counts", help)


def _forbidden(breach: Breach, root: Schema) -> Message:
    rules, about = resolved(breach.demand, root), _about(breach.schema)
    if breach.severity == "warning":
        return Message(f"{_subject(breach)} is discouraged", about or "choose another value")
    name = name_of(breach.path)
    if not rules:
        facts = circumstances(breach.condition.schema, root) if breach.condition else {}
        if facts and isinstance(breach.value, dict) and not facts.keys().isdisjoint(breach.value):
            return Message(f"the hub does not take {name} as it is", f"change or delete {listing(facts, 'or')}")
        return Message(f"the hub does not take {name} here", "delete it")
    for option in (rules, *alternatives(rules, root)) if isinstance(breach.value, dict) else ():
        facts = circumstances(option, root)
        if not facts or any(key not in breach.value for key in as_list(option.get("required"))):
            continue
        names = [name_of((*breach.path, key)) for key in facts]
        if "properties" in option:
            return Message(
                f"the hub does not take {name} when {listing(facts.values())}",
                f"change or delete {listing(names, 'or')}",
            )
        together = " together" * (len(names) > 1)
        return Message(f"the hub does not take {listing(names)}{together}", f"delete {listing(names, 'or')}")
    return Message(f"the hub rules out {_subject(breach)}", f"write something other than {wanted(rules, root)}")


def _no_alternative(breach: Breach, root: Schema) -> Message:
    def remedy(fault: Breach) -> str:
        place = "" if fault.path == breach.path else f"for {name_of(fault.path)}, "
        return place + (
            f"write {wanted(fault.schema, root)}"
            if fault.keyword in ("enum", "const", "type")
            else explain(fault, root).help
        )

    remedies = dict.fromkeys(", and ".join(map(remedy, option)) for option in breach.options)
    return Message(
        f"{_subject(breach)} has none of the forms that the hub takes", "; or ".join(remedies) or "delete it"
    )


def _several_alternatives(breach: Breach, root: Schema) -> Message:
    options = alternatives(breach.schema, root)
    help = f"make it just one of these: {'; '.join(wanted(option, root) for option in options)}"
    if isinstance(breach.value, dict):
        needs = [as_list(option.get("required")) for option in options]
        met = [keys for keys in needs if all(key in breach.value for key in keys)]
        if len(met) > 1 and all(met):
            help = f"keep only one of these: {'; '.join(map(listing, met))}"
    return Message(f"{_subject(breach)} has several of the forms that the hub takes, and may have only one", help)


def _misfit(breach: Breach, root: Schema) -> Message:
    return Message(f"{_subject(breach)} does not fit the hub's schema", f"write {wanted(breach.schema, root)}")


_EXPLANATIONS: dict[str, Callable[[Breach, Schema], Message]] = {
    **dict.fromkeys(("required", "dependencies"), _missing),
    **dict.fromkeys(("enum", "const"), _choice),
    **dict.fromkeys(BOUNDS, _bound),
    **dict.fromkeys(SIZES, _size),
    **dict.fromkeys(("items", "additionalItems", "unevaluatedItems"), _surplus_items),
    **dict.fromkeys(("contains", "minContains", "maxContains"), _contents),
    "additionalProperties": _unknown,
    "propertyNames": _key_name,
    "type": _type,
    "format": _format,
    "pattern": _pattern,
    "uniqueItems": _repeated_item,
    "not": _forbidden,
    "anyOf": _no_alternative,
    "oneOf": _several_alternatives,
}
