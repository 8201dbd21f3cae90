"""A small language for the shape of a JSON document, in each version of its format, and where a document breaks it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal, NamedTuple

from hublint.readers.json_file import Node

Version = tuple[int, ...]
Kind = Literal["text", "integer", "number", "boolean", "null", "list", "object"]
Problem = Literal["kind", "choice", "range", "length", "form", "count", "repeat", "absent", "unknown"]


class Versions(NamedTuple):
    """From one version up to, but not including, another."""

    first: Version = ()
    end: Version = (9999,)

    def has(self, version: Version) -> bool:
        return self.first <= version < self.end


ALWAYS, NEVER = Versions(), Versions(end=())


class Form(NamedTuple):
    """What a text must look like."""

    name: str
    holds: Callable[[str], object]
    examples: Callable[[], Sequence[str]] = tuple
    """Among which to look for the one that was meant."""


class Shape(NamedTuple):
    kinds: tuple[Kind, ...] = ()
    """Any value will do if there are none."""
    choices: tuple[Any, ...] = ()
    least: float | None = None
    most: float | None = None
    """These two bound a number, the length of a text, or the size of a list or an object."""
    form: Form | None = None
    each: Shape | None = None
    """Of a list's items, or of an object's values under keys that are not in `keys`."""
    distinct: bool = False
    keys: tuple[Key, ...] = ()
    open: Versions = ALWAYS
    """When an object may have other keys."""
    options: Callable[[], Sequence[Shape]] | None = None
    """In place of the above: shapes of which the value must have one. Lazy, so that a shape can hold itself."""


class Key(NamedTuple):
    name: str
    shape: Shape
    versions: Versions = ALWAYS
    needed: bool = False
    needed_if: tuple[str, Any] | None = None
    """It is needed where another key has this value, or is left out."""
    hint: str = ""
    """What to do in a version that does not have it."""


class Breach(NamedTuple):
    node: Node
    """For an absent key, the object that lacks it."""
    problem: Problem
    shape: Shape
    """For an unknown key, that of the object that has it."""
    key: Key | None = None


def need(name: str, shape: Shape, versions: Versions = ALWAYS, hint: str = "") -> Key:
    return Key(name, shape, versions, True, None, hint)


def may(
    name: str, shape: Shape, versions: Versions = ALWAYS, needed_if: tuple[str, Any] | None = None, hint: str = ""
) -> Key:
    return Key(name, shape, versions, False, needed_if, hint)


def since(*version: int) -> Versions:
    return Versions(first=version)


def before(*version: int) -> Versions:
    return Versions(end=version)


def record(*keys: Key, open: Versions = NEVER, others: Shape | None = None) -> Shape:
    return Shape(("object",), keys=keys, open=ALWAYS if others else open, each=others)


def list_of(each: Shape) -> Shape:
    return Shape(("list",), each=each)


def set_of(each: Shape) -> Shape:
    return Shape(("list",), each=each, distinct=True)


def or_null(shape: Shape) -> Shape:
    return shape._replace(kinds=(*shape.kinds, "null"))


def one_of(*choices: Any) -> Shape:
    return Shape(choices=choices)


def either(*shapes: Shape) -> Shape:
    return Shape(options=lambda: shapes)


def text_like(form: Form) -> Shape:
    return Shape(("text",), form=form)


ANYTHING, OBJECT, NULL = Shape(), Shape(("object",)), Shape(("null",))
TEXT, INTEGER, NUMBER, BOOLEAN = Shape(("text",)), Shape(("integer",)), Shape(("number",)), Shape(("boolean",))
_KINDS: dict[type, Kind] = {str: "text", bool: "boolean", type(None): "null", list: "list", dict: "object"}


def kind_of(value: Any) -> Kind:
    """To JavaScript, which the hubverse's validator runs on, 1.0 is an integer."""
    return _KINDS.get(type(value)) or ("integer" if value % 1 == 0 else "number")


def has_kind(value: Any, shape: Shape) -> bool:
    kind = kind_of(value)
    return not shape.kinds or kind in shape.kinds or (kind == "integer" and "number" in shape.kinds)


def breaches_of(node: Node, shape: Shape, version: Version) -> Iterator[Breach]:
    """Of a value of the wrong kind, nothing more is said."""
    value = node.value
    if shape.options:
        yield from _nearest(node, shape, shape.options(), version)
    elif not has_kind(value, shape):
        yield Breach(node, "kind", shape)
    elif shape.choices and _identity(value) not in map(_identity, shape.choices):
        yield Breach(node, "choice", shape)
    elif isinstance(value, str) and shape.form and not shape.form.holds(value):
        yield Breach(node, "form", shape)
    elif problem := _out_of_bounds(value, shape):
        yield Breach(node, problem, shape)
    elif isinstance(value, list):
        yield from _in_list(node, shape, version)
    elif isinstance(value, dict):
        yield from _in_object(node, shape, version)


def _nearest(node: Node, whole: Shape, options: Sequence[Shape], version: Version) -> list[Breach]:
    """The breaches of the option that the value comes closest to."""
    found = [list(breaches_of(node, option, version)) for option in options if has_kind(node.value, option)]
    return min(found, key=len, default=[Breach(node, "kind", whole)])


def _out_of_bounds(value: Any, shape: Shape) -> Problem | None:
    if value is None or (shape.least is None and shape.most is None):
        return None
    size = len(value) if isinstance(value, (str, list, dict)) else value
    if (shape.least is None or size >= shape.least) and (shape.most is None or size <= shape.most):
        return None
    return "length" if isinstance(value, str) else "count" if isinstance(value, (list, dict)) else "range"


def _in_list(node: Node, shape: Shape, version: Version) -> Iterator[Breach]:
    seen = set()
    for item in node.items():
        if shape.each:
            yield from breaches_of(item, shape.each, version)
        if shape.distinct:
            if (identity := _identity(item.value)) in seen:
                yield Breach(item, "repeat", shape)
            seen.add(identity)


def _in_object(node: Node, shape: Shape, version: Version) -> Iterator[Breach]:
    keys = [key for key in shape.keys if key.versions.has(version)]
    lacking = {key.name for key in keys if key.needed and not node.has(key.name)}
    for key in keys:
        if node.has(key.name):
            yield from breaches_of(node.get(key.name), key.shape, version)
        elif key.needed or (key.needed_if and key.needed_if[0] not in lacking and not _differs(node, *key.needed_if)):
            yield Breach(node, "absent", key.shape, key)
    names = {key.name for key in keys}
    for member in (member for member in node.members() if member.name not in names):
        if not shape.open.has(version):
            yield Breach(member, "unknown", shape, next((key for key in shape.keys if key.name == member.name), None))
        elif shape.each:
            yield from breaches_of(member, shape.each, version)


def _differs(node: Node, key: str, value: Any) -> bool:
    return node.has(key) and _identity(node.value[key]) != _identity(value)


def _identity(value: Any) -> object:
    """Equal for equal JSON values. To Python alone, true is 1."""
    if isinstance(value, dict):
        return frozenset((key, _identity(item)) for key, item in value.items())
    return tuple(map(_identity, value)) if isinstance(value, list) else (isinstance(value, bool), value)
