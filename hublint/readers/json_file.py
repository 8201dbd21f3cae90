"""Reading JSON with the place of every key and value. Places are worked out only when they are asked for."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.base.numbers import spell_number
from hublint.base.phrases import quote
from hublint.readers.places import KeyPath, LineIndex
from hublint.readers.unreadable import Unreadable

_TEXT = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
_COMMENT = rf"{_TEXT}|(//[^\r\n]*|/\*(?s:.*?)(?:\*/|\Z))"
_LAST_COMMA = rf"{_TEXT}|(,)(?=\s*[\]}}])"
_BETWEEN = re.compile(r"[ \t\r\n,:]*")
_WORDS = {"true": "true", "false": "false"} | dict.fromkeys(("null", "none", "na", "nan"), "null")
_SKIP = json.JSONDecoder().raw_decode


class Node(NamedTuple):
    """A value in its place. Asking for what is not there gives nothing, so a wrong shape raises no error."""

    value: Any
    path: KeyPath = ()

    @property
    def name(self) -> str:
        """The key that it is under, or that its list is under."""
        return next((step for step in reversed(self.path) if isinstance(step, str)), "")

    @property
    def text(self) -> str:
        """R compares the values of a list as text, so 1, 1.0 and "1" are one value."""
        return spell_number(self.value) if isinstance(self.value, float) else str(self.value)

    def get(self, *keys: str) -> Node:
        value = self.value
        for key in keys:
            value = value.get(key) if isinstance(value, dict) else None
        return Node(value, (*self.path, *keys))

    def has(self, key: str) -> bool:
        return isinstance(self.value, dict) and key in self.value

    def members(self) -> list[Node]:
        return [self.get(key) for key in self.value] if isinstance(self.value, dict) else []

    def items(self) -> list[Node]:
        values = self.value if isinstance(self.value, list) else ()
        return [Node(value, (*self.path, number)) for number, value in enumerate(values)]

    def walk(self) -> Iterator[Node]:
        """Itself, and every object and list below it."""
        yield self
        steps = self.value.items() if isinstance(self.value, dict) else enumerate(self.value)
        for step, value in steps:
            if isinstance(value, (dict, list)):
                yield from Node(value, (*self.path, step)).walk()


class _Child(NamedTuple):
    step: str | int
    key: tuple[int, int] | None
    value: tuple[int, int]


class JsonFile:
    """Comments and commas that end a list are noted and then read past, so that one run shows everything."""

    def __init__(self, data: bytes) -> None:
        self._text = data.decode()
        self._children: dict[int, list[_Child]] = {}
        self._repeated: dict[int, tuple[object, list[str]]] = {}
        self.comments: list[Span] = []
        self.last_commas: list[Span] = []
        try:
            self.root = self._parse()
        except Unreadable:
            self.comments, self.last_commas = self._blank(_COMMENT), self._blank(_LAST_COMMA)
            self.root = self._parse()

    def span(self, path: KeyPath, of_key: bool = False) -> Span:
        """Where a value is, or else the nearest thing that would hold it. An object or a list goes by its key."""
        child = self._find(path)
        start, end = child.value
        if child.key and (of_key or self._text[start] in "[{"):
            return self._lines.span(*child.key)
        return self._lines.span(start, start + 1 if self._text[start] in "[{" else end)

    def repeated_keys(self) -> Iterator[tuple[str, Span, Span]]:
        """Each key that an object has again, with that place and its first. The last of them is the one read."""
        for node in self.root.walk() if self._repeated else ():
            for key in self._repeated.get(id(node.value), (None, ()))[1]:
                children = self._children_at(self._find(node.path).value[0])
                first, *others = (self._lines.span(*child.key) for child in children if child.key and child.step == key)
                yield from ((key, span, first) for span in others)

    def _parse(self) -> Node:
        try:
            root = Node(json.loads(self._text, object_pairs_hook=self._object, parse_constant=self._refuse_constant))
            if isinstance(root.value, (dict, list)) and any(len(node.path) > limits.NESTING for node in root.walk()):
                raise RecursionError
        except json.JSONDecodeError as error:
            raise self._explain(error) from None
        except RecursionError:
            message = f"the file is nested more than {limits.NESTING} levels deep, which is past hublint's limit"
            raise Unreadable(message, "check that this is the file you meant", Span(0, 0, 0, 1)) from None
        except ValueError:
            raise Unreadable("a number has thousands of digits", "shorten it", Span(0, 0, 0, 1)) from None
        return root

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            times = Counter(key for key, _ in pairs)
            # The object is kept, so that its id stays its own.
            self._repeated[id(made)] = made, [key for key in made if times[key] > 1]
        return made

    def _refuse_constant(self, word: str) -> None:
        found = next(match for match in re.finditer(f"{_TEXT}|({word})", self._text) if match[1])
        help = "write a number, or leave the key out where there is no bound"
        raise Unreadable(f"JSON has no number {word}", help, self._lines.span(*found.span()))

    def _blank(self, pattern: str) -> list[Span]:
        """Put spaces in place of the pattern's group, so that everything else stays where it is."""
        spans = [self._lines.span(*match.span()) for match in re.finditer(pattern, self._text) if match[1]]
        self._text = re.sub(pattern, lambda m: re.sub(r"[^\r\n]", " ", m[1]) if m[1] else m[0], self._text)
        return spans

    def _explain(self, error: json.JSONDecodeError) -> Unreadable:
        text, at = self._text, error.pos
        before, word = text[:at].rstrip(), re.match(r"[\w.+-]+|.?", text[at : at + 200], re.DOTALL)
        found = word[0] if word else ""
        if not text.strip():
            message, help, at = "the file is empty", "write the config in it, starting with {", 0
        elif error.msg.startswith(("Unterminated", "Invalid control")):
            message, help = "a text is not closed on its line", r'end it with "; write a line break as \n, a tab as \t'
        elif error.msg.startswith("Invalid \\"):
            message, help = "this backslash starts no escape that JSON has", "write a backslash twice: \\\\"
        elif not found:
            message, help, at = "the file ends too soon", "add the } or ] that is missing", len(before) - 1
        elif error.msg.startswith("Extra data"):
            message, help = "there is more after the end of the config", "look above for a } or ] too many"
        elif found in "'\u2018\u2019\u201c\u201d":
            message, help = f"{found} is not a quote in JSON", 'write plain double quotes: "'
        elif "':'" in error.msg:
            message, help = "a key has no colon after it", 'write "key": value'
        elif "','" in error.msg and found in "]}":
            message, help = f"this {found} closes the wrong thing", "look above for a bracket too many or too few"
        elif "','" in error.msg and found.isdigit() and text[at - 1] == "0":
            message, help, at = "a number starts with a zero", 'a code is text: write it in quotes, as "01"', at - 1
        elif "','" in error.msg and found[0] in ".-" and text[at - 1].isdigit():
            message, help = "this is not a number", "write a date or other text in quotes, and a number as 0.5"
        elif "','" in error.msg and found != ":":
            message, help, at = "a comma is missing after this", "put a comma between items", len(before) - 1
        elif found.lower() in _WORDS:
            message, help = f"JSON has no word {found}", f"write {_WORDS[found.lower()]}"
        elif re.fullmatch(r"[.+][0-9.]+", found):
            message, help = f"JSON has no number {found}", "start it with a digit, as 0.5"
        elif found[0].isalnum():
            message, help = f"{found[:60]} is not in quotes", f"write {quote(found)}"
        else:
            message, help = f"{quote(found)} is out of place", "delete it, or add the key, value or bracket before it"
        return Unreadable(message, help, self._lines.span(at, at + (len(found) if at == error.pos else 1)))

    def _find(self, path: KeyPath) -> _Child:
        start = len(self._text) - len(self._text.lstrip())
        found = _Child("", None, (start, start + 1))
        for step in path:
            children = self._children_at(found.value[0])
            if isinstance(step, int):
                child = children[step] if step < len(children) else None
            else:
                child = next((child for child in reversed(children) if child.step == step), None)
            if child is None:
                break
            found = child
        return found

    def _children_at(self, start: int) -> list[_Child]:
        text = self._text
        if start not in self._children:
            children: list[_Child] = []
            at = self._next(start + 1)
            while text[start] in "[{" and text[at] not in "]}":
                step, key = len(children), None
                if text[start] == "{":
                    step, end = _SKIP(text, at)
                    key, at = (at, end), self._next(end)
                end = _SKIP(text, at)[1]
                children.append(_Child(step, key, (at, end)))
                at = self._next(end)
            self._children[start] = children
        return self._children[start]

    def _next(self, at: int) -> int:
        gap = _BETWEEN.match(self._text, at)
        return gap.end() if gap else at

    @cached_property
    def _lines(self) -> LineIndex:
        return LineIndex(self._text)
