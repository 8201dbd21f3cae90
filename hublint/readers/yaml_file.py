"""YAML as the hubs' R parser reads it, with the position of every key and value."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

import yaml

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.readers.places import KeyPath, LineIndex
from hublint.readers.unreadable import Unreadable, over_limit
from hublint.readers.yaml_faults import explain_fault

# YAML 1.1 as R's yaml package has it: y and n are booleans, while dates and 1e3 stay text.
_TRUE = {"y", "Y", "yes", "Yes", "YES", "true", "True", "TRUE", "on", "On", "ON"}
_FALSE = {"n", "N", "no", "No", "NO", "false", "False", "FALSE", "off", "Off", "OFF"}
_NULL = {"", "~", "null", "Null", "NULL"}
_INTEGER = r"[-+]?(?:0|[1-9][0-9]{0,30})"
_OTHER_INTEGER = r"[-+]?0(?:[0-7]{1,30}|x[0-9a-fA-F]{1,30})"
_FLOAT = r"[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+)(?:[eE][-+][0-9]+)?"


class Expression(str):
    """R code tagged `!expr`."""


class Entry(NamedTuple):
    key: Span | None
    value: Span
    bare: str | None
    """The text of an unquoted scalar."""


class YamlFile:
    def __init__(self, data: bytes) -> None:
        if len(data) > limits.YAML_BYTES:
            raise over_limit(f"more than {limits.YAML_BYTES // limits.MIB} MiB of YAML")
        self.entries: dict[KeyPath, Entry] = {}
        self.repeated_keys: list[tuple[str, Span, Span]] = []
        """Each with its place and the place of the first."""
        self._text = data.decode()
        self._nodes = 0
        self._lines = LineIndex(self._text)
        root = self._compose()
        self.value: Any = None if root is None else self._build(root, (), None)

    def _compose(self) -> yaml.Node | None:
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        try:
            # libyaml composes by recursion in C, so the depth is measured before it can overflow the stack.
            depth = 0
            for event in yaml.parse(self._text, loader):
                depth += isinstance(event, yaml.CollectionStartEvent)
                depth -= isinstance(event, yaml.CollectionEndEvent)
                if depth > limits.NESTING:
                    raise over_limit(f"YAML nested more than {limits.NESTING} deep")
            root: yaml.Node | None = next(yaml.compose_all(self._text, loader), None)
        except yaml.YAMLError as error:
            message, help, index = explain_fault(error, self._text)
            raise Unreadable(message, help, self._lines.span(index, index + 1), rule="metadata-syntax") from None
        return root

    def _build(self, node: yaml.Node, path: KeyPath, key: Span | None) -> Any:
        self._nodes += 1
        if self._nodes > limits.YAML_NODES or len(path) > limits.NESTING:
            raise over_limit(f"aliases or lists that expand to more than {limits.YAML_NODES:,} values")
        bare = node.value if isinstance(node, yaml.ScalarNode) and not node.style else None
        self.entries[path] = Entry(key, self._node_span(node), bare)
        if isinstance(node, yaml.SequenceNode):
            return [self._build(item, (*path, number), None) for number, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._build_mapping(node, path)
        if node.tag == "!expr":
            return Expression(node.value)
        tagged = self._text.startswith("!!str", node.start_mark.index)
        return node.value if bare is None or tagged else _resolve(bare)

    def _build_mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            name = key_node.value if isinstance(key_node, yaml.ScalarNode) else "?"
            span = self._node_span(key_node)
            if name in mapping:
                self.repeated_keys.append((name, span, self.entries[(*path, name)].key or span))
            elif name == "<<" and isinstance(value_node, yaml.MappingNode):
                merged |= self._build(value_node, (*path, name), span)
            else:
                mapping[name] = self._build(value_node, (*path, name), span)
        return merged | mapping

    def entry(self, path: KeyPath) -> Entry:
        """Where a value is written, or else the nearest thing that holds it."""
        while path not in self.entries:
            path = path[:-1]
        return self.entries[path]

    def _node_span(self, node: yaml.Node) -> Span:
        start, end = node.start_mark.index, node.end_mark.index
        return self._lines.span(start, start + len(self._text[start:end].rstrip()))


def _resolve(text: str) -> Any:
    if text in _NULL:
        return None
    if text in _TRUE or text in _FALSE:
        return text in _TRUE
    if text[0] not in "+-.0123456789":
        return text
    if re.fullmatch(_INTEGER, text):
        return int(text)
    if re.fullmatch(_OTHER_INTEGER, text):
        return int(text, 16 if "x" in text else 8)
    return float(text) if re.fullmatch(_FLOAT, text) else text
