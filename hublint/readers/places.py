"""Places in a JSON or YAML document: by its keys, and by its lines."""

from __future__ import annotations

import re
from bisect import bisect_right

from hublint.base.diagnostics import Span

KeyPath = tuple[str | int, ...]


class LineIndex:
    """Lines end where an editor ends them. YAML's own count also breaks at U+0085 and U+2028."""

    def __init__(self, text: str) -> None:
        self._length = len(text)
        self._starts = [0, *(end.end() for end in re.finditer(r"\r\n?|\n", text))]

    def span(self, start: int, end: int) -> Span:
        """Between two offsets. It ends on the line of its last character."""
        start, end = min(start, self._length), min(end, self._length)
        first, last = (bisect_right(self._starts, at) - 1 for at in (start, max(end - 1, start)))
        return Span(first, start - self._starts[first], last, end - self._starts[last])
