"""An open document's lines, and positions in them as the client counts.

pygls's own documents rebuild the whole text on each edit, and split lines at more characters than editors do.
"""

from __future__ import annotations

import itertools
from typing import NamedTuple

from lsprotocol import types

from hublint.base.diagnostics import Span
from hublint.readers.text import line_text

_BOM = b"\xef\xbb\xbf"
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
_revisions = itertools.count()


class Splice(NamedTuple):
    """`added` lines took the place of `removed` lines."""

    first: int
    removed: int
    added: int

    @classmethod
    def between(cls, old: list[bytes], new: list[bytes]) -> Splice:
        """All that lies between the lines that two texts start with and end with alike."""
        shortest = min(len(old), len(new))
        head = next((n for n in range(shortest) if old[n] != new[n]), shortest)
        tail = next((n for n in range(shortest - head) if old[-1 - n] != new[-1 - n]), shortest - head)
        return cls(head, len(old) - head - tail, len(new) - head - tail)

    def then(self, later: Splice) -> Splice:
        """One splice that covers this and a later one."""
        first = min(self.first, later.first)
        reach = max(self.first + self.added, later.first + later.removed)
        return Splice(first, reach - first - self.added + self.removed, reach - first - later.removed + later.added)


class Lines:
    def __init__(self, text: str, encoding: str) -> None:
        self.lines = split_lines(_utf8(text))
        """In UTF-8, with their ends. The last has none, and may be empty."""
        self._codec, self._unit = _CODECS[encoding]
        self.revision = next(_revisions)
        """Unlike a client's version, it never comes back, even if the file is closed and opened again."""

    def apply(self, where: types.Range | None, text: str) -> Splice:
        self.revision = next(_revisions)
        if where is None:
            return self._replace_all(split_lines(_utf8(text)))
        (first, start), (last, end) = sorted(map(self._locate, (where.start, where.end)))
        data = self.lines[first].decode()[:start].encode() + _utf8(text) + self.lines[last].decode()[end:].encode()
        if first and self.lines[first - 1].endswith(b"\r") and data.startswith(b"\n"):
            first -= 1
            data = self.lines[first] + data
        new = split_lines(data) if last == len(self.lines) - 1 else data.splitlines(keepends=True)
        self.lines[first : last + 1] = new
        return Splice(first, last + 1 - first, len(new))

    def text(self, line: int) -> str:
        return line_text(self.lines[line]) if line < len(self.lines) else ""

    def has_lone_return(self) -> bool:
        """Editors disagree on whether a carriage return alone ends a line, and so on the lines' numbers."""
        return any(line[-1:] == b"\r" for line in self.lines)

    def cursor(self, position: types.Position) -> tuple[int, int]:
        """A client's position as a line and character of hublint's, which do not count a byte-order mark."""
        line, character = self._locate(position)
        return line, max(character - self._mark(line), 0)

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.line, span.start), self.position(span.end_line, span.end))

    def position(self, line: int, character: int) -> types.Position:
        if line >= len(self.lines):
            return self.position(len(self.lines) - 1, len(self.lines[-1]))
        before = self.text(line)[: character + self._mark(line)]
        return types.Position(line, len(before) if before.isascii() else len(before.encode(self._codec)) // self._unit)

    def _mark(self, line: int) -> int:
        return int(line == 0 and self.lines[0].startswith(_BOM))

    def _locate(self, position: types.Position) -> tuple[int, int]:
        if position.line >= len(self.lines):
            return len(self.lines) - 1, len(self.lines[-1].decode())
        units = self.text(position.line).encode(self._codec)[: position.character * self._unit]
        return position.line, len(units.decode(self._codec, "ignore"))

    def _replace_all(self, new: list[bytes]) -> Splice:
        """Some clients send the whole text each time. What changed is found here, to keep linting local."""
        splice = Splice.between(self.lines, new)
        self.lines[:] = new
        return splice


def split_lines(data: bytes) -> list[bytes]:
    lines = data.splitlines(keepends=True)
    return [*lines, b""] if data[-1:] in (b"", b"\n", b"\r") else lines


def _utf8(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:  # Half of a surrogate pair. Its replacement has the same length.
        return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace").encode()
