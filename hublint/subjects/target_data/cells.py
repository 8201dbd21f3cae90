"""A cell of text as the hub reads it, which is by its column's type."""

from __future__ import annotations

import re

from hublint.base.dates import iso_date
from hublint.base.numbers import parse_number, spell_number
from hublint.table.column import MISSING, Cell
from hublint.table.table import ColumnType

_BOOLEANS = dict.fromkeys(("T", "true", "TRUE"), "true") | dict.fromkeys(("F", "false", "FALSE"), "false")


def fits(cell: Cell, type: ColumnType) -> bool:
    return cell in MISSING or (parse_number(str(cell)) if type == "double" else _read(str(cell), type)) is not None


def as_typed(cell: Cell, type: ColumnType) -> Cell:
    """Its one spelling once it is read: 5.0 is 5 in a column of doubles. A cell that does not fit stays as it is."""
    return None if cell in MISSING else _read(str(cell), type) or cell


def _read(text: str, type: ColumnType) -> str | None:
    bare = text.strip(" \t")
    if type == "integer":
        return str(int(bare)) if re.fullmatch(r"-?[0-9]{1,18}", bare) and abs(int(bare)) < 2**31 else None
    if type == "double":
        return None if (number := parse_number(bare)) is None else spell_number(number)
    if type == "date":
        return bare if iso_date(bare) else None
    return _BOOLEANS.get(text) if type == "boolean" else text
