"""Where the cells of a CSV record are. pyarrow reads the cells; this finds them again, to point and to edit.

The grammar is pyarrow's, which is also what the hubverse validator uses: a quote counts only at the start
of a cell, a doubled quote stands for one, and text after the closing quote belongs to the cell.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.readers.text import line_text

_QUOTED = r'"[^"]*(?:""[^"]*)*"(?!")'


class Record(NamedTuple):
    line: int
    height: int
    """How many lines it takes: more than one if a quoted cell holds a line break."""
    cells: list[str]
    """As written, quotes included."""
    open_quote: int | None = None
    """The position of a cell whose quote is never closed."""

    def span(self, position: int | None) -> Span:
        """Where a cell is, or the whole record if there is no such cell."""
        if position is None or position >= len(self.cells):
            return Span(self.line, 0, *self._after(" ".join(self.cells)))
        if self.height == 1:
            start = sum(map(len, self.cells[:position])) + position
            return Span(self.line, start, self.line, start + len(self.cells[position]))
        before = "".join(cell + " " for cell in self.cells[:position])
        return Span(*self._after(before), *self._after(before + self.cells[position]))

    def position_at(self, line: int, character: int) -> int:
        """The cell under a cursor."""
        ends = (self.span(position)[2:] for position in range(len(self.cells)))
        return next((i for i, end in enumerate(ends) if (line, character) <= end), len(self.cells) - 1)

    def _after(self, text: str) -> tuple[int, int]:
        pieces = re.split(r"\r\n|\r|\n", text)
        return self.line + len(pieces) - 1, len(pieces[-1])


def split_cells(text: str, separator: str) -> tuple[list[str], int | None]:
    """The cells as written, and the position of the first whose quote is not closed."""
    if '"' not in text:
        return text.split(separator), None
    cells: list[str] = []
    open_quote = None
    start = 0
    while start <= len(text):
        scanned = start
        if text.startswith('"', start):
            if quoted := _quoted().match(text, start):
                scanned = quoted.end()
            elif open_quote is None:
                open_quote = len(cells)
        end = text.find(separator, scanned)
        end = len(text) if end < 0 else end
        cells.append(text[start:end])
        start = end + 1
    return cells, open_quote


def read_record(lines: Sequence[bytes], line: int, separator: str, width: int) -> Record:
    """The record that starts on `line`.

    A quote reaches into the next lines only if that soon gives a row of the right width. So a stray quote
    spoils one row and not the rest of the file, and an edit can only change the records near it.
    """
    cells, open_quote = split_cells(line_text(lines[line]), separator)
    if open_quote is not None:
        for stop in range(line + 2, min(line + limits.QUOTED_LINES, len(lines)) + 1):
            if b'"' not in lines[stop - 1]:
                continue
            joined, still_open = split_cells(line_text(b"".join(lines[line:stop])), separator)
            if still_open is None:
                # Two broken rows can pair their quotes; the cell then swallows a row's worth of separators.
                if len(joined) == width and joined[open_quote].count(separator) < width - 1:
                    return Record(line, stop - line, joined)
                break
    return Record(line, 1, cells, open_quote)


def unquote(cell: str) -> str:
    if not cell.startswith('"'):
        return cell
    quoted = _quoted().match(cell)
    if not quoted:
        return cell[1:]
    return cell[1 : quoted.end() - 1].replace('""', '"') + cell[quoted.end() :]


def write_cell(text: str, separator: str = ",", quoted: bool = False) -> str:
    if quoted or any(special in text for special in (separator, '"', "\n", "\r")):
        return '"' + text.replace('"', '""') + '"'
    return text


@cache
def regular_line(separator: str, width: int) -> re.Pattern[bytes]:
    """Matches a line that is one whole record of `width` cells."""
    mark = re.escape(separator)
    cell = rf'(?:{_QUOTED}|(?!"))[^{mark}]*'
    return re.compile(rf"(?![\r\n]){cell}(?:{mark}{cell}){{{width - 1}}}".encode())


@cache
def _quoted() -> re.Pattern[str]:
    return re.compile(_QUOTED)
