"""Replacing rows of a table again and again, at a cost that does not grow with its number of spellings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from hublint.table.arrays import code_type
from hublint.table.column import Cell, Column
from hublint.table.table import CsvTable, concat


class Splicer:
    """Each splice makes a new table and leaves the old one as it was, for whoever is still reading it."""

    def __init__(self) -> None:
        self._numberings: dict[int, dict[Cell, int]] = {}

    def splice(self, table: CsvTable, begin: int, end: int, new: CsvTable, growth: int) -> CsvTable:
        """`table` must be what the last splice gave. The rows after the new ones move down by `growth` lines."""
        head, tail = table.take(slice(begin)), table.take(slice(end, None))
        tail.lines = tail.lines + growth
        spliced = concat([replace(part, columns=[]) for part in (head, new, tail)])
        for position, (old, fresh) in enumerate(zip(table.columns, new.columns, strict=True)):
            spliced.columns.append(self._splice(position, old, begin, end, fresh) if old and fresh else None)
        return spliced

    def _splice(self, position: int, old: Column, begin: int, end: int, new: Column) -> Column:
        if position not in self._numberings:
            self._numberings[position] = {spelling: code for code, spelling in enumerate(old.spellings)}
        numbering = self._numberings[position]
        added = [spelling for spelling in new.spellings if spelling not in numbering]
        codes = [numbering.setdefault(spelling, len(numbering)) for spelling in new.spellings]
        dtype = code_type(len(numbering))
        parts = (old.codes[:begin], np.array(codes, dtype)[new.codes], old.codes[end:])
        spellings = old.spellings + added if added else old.spellings
        return Column(spellings, np.concatenate(parts, dtype=dtype, casting="unsafe"))
