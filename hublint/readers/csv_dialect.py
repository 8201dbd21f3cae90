"""Finding a CSV file's header and the way its cells are separated."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from hublint.base import limits
from hublint.base.diagnostics import Span
from hublint.base.numbers import parse_number, parse_value
from hublint.readers.csv_cells import split_cells, unquote
from hublint.readers.text import line_text
from hublint.readers.unreadable import Unreadable, empty_file, over_limit
from hublint.table.table import VALUE, fold_name

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "pipes"}
GROUPED_BY_POINTS = r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+"
_HEADER_WORDS = {"value", "location", "target", "outputtype", "observation", "oraclevalue"}
_DECIMAL_COMMA = r"[+-]?[0-9]+,[0-9]+(?:[eE][+-]?[0-9]+)?"


class Dialect(NamedTuple):
    header_line: int
    names: list[str]
    separator: str = ","
    padded: bool = False
    """A space follows each separator."""
    decimal_comma: bool = False
    keeps_value_spellings: bool = False
    """For a hub that reads the values as integers, where 10.0 is not 10."""
    value_name: str = VALUE

    @property
    def standard(self) -> bool:
        return self.separator == "," and not self.padded

    def meaning(self, text: str) -> str:
        """A cell's text without the habits of this dialect."""
        if self.padded:
            text = unquote(text.strip(" ")) if text.startswith(" ") else text.rstrip(" ")
        if self.decimal_comma and re.fullmatch(_DECIMAL_COMMA, text):
            return text.replace(",", ".")
        return text

    def holds_a_row(self, line: str) -> bool:
        """Whether a line fills most of the columns and has a number, as a title or a line of units does not."""
        cells = [self.meaning(unquote(cell)) for cell in split_cells(line, self.separator)[0] if cell.strip(' "')]
        return 2 * len(cells) > len(self.names) and any(parse_number(cell) is not None for cell in cells)

    def number(self, text: str) -> float | None:
        """Among decimal commas, 1.234 may be a thousand times what it seems, so it counts as no number."""
        return None if self.decimal_comma and "." in text else parse_value(self.meaning(text))


def find_dialect(lines: Sequence[bytes], data: bytes) -> Dialect:
    """Judge by a file's first lines, and for its decimal mark by all of its `data`."""
    filled = [number for number, line in enumerate(lines) if line.strip()]
    if not filled:
        raise empty_file()
    candidates = (_read_header(lines, number) for number in filled[:20])
    dialect = next((found for found in candidates if _is_header(found.names)), None)
    dialect = dialect or _read_header(lines, filled[0])
    if len(dialect.names) == 1 and dialect.names[0].count(",") > 2:
        raise Unreadable(
            "each line is wrapped in quotes, so the file has a single column",
            "a spreadsheet does this to a CSV file that it opened as one column: write the file again",
            Span(dialect.header_line, 0, dialect.header_line, 1),
        )
    if len(dialect.names) > 2 and all(name.startswith(" ") for name in dialect.names[1:]):
        dialect = dialect._replace(padded=True)
        dialect = dialect._replace(names=[dialect.meaning(name) for name in dialect.names])
    if dialect.separator != ",":
        dialect = dialect._replace(decimal_comma=_has_decimal_commas(data, dialect.separator))
    return dialect


def _read_header(lines: Sequence[bytes], number: int) -> Dialect:
    if len(lines[number]) > limits.LINE_BYTES:
        raise line_too_long()
    text = line_text(lines[number])
    separator = max(SEPARATORS, key=text.count)
    cells, open_quote = split_cells(text, separator)
    if len(cells) > limits.COLUMNS:
        raise over_limit(f"more than {limits.COLUMNS} columns")
    names = [unquote(cell) for cell in cells]
    if open_quote is not None:
        names[open_quote] = cells[open_quote]
    return Dialect(number, names, separator)


def line_too_long() -> Unreadable:
    return over_limit(f"a line of more than {limits.LINE_BYTES // limits.MIB} MiB")


def _is_header(names: Sequence[str]) -> bool:
    return len(names) > 2 and any(fold_name(name) in _HEADER_WORDS for name in names)


def _has_decimal_commas(data: bytes, separator: str) -> bool:
    """`1,234` may have a thousands separator, so only a cell such as `0,025` or `12,5` settles it."""
    edge = f'[{re.escape(separator)}\\r\\n" ]'
    thousands = rf"[+-]?[1-9][0-9]{{0,2}},[0-9]{{3}}(?:{edge}|$)"
    return b"," in data and bool(re.search(rf"{edge}(?!{thousands}){_DECIMAL_COMMA}(?:{edge}|$)".encode(), data))
