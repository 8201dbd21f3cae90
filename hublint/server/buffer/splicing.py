"""Replacing rows of a table again and again, at a cost that does not grow with its number of spellings."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hublint.table.arrays import code_type
from hublint.table.column import Cell, Column
from hublint.table.table import CsvTable


class Splicer:
    """Each splice makes a new table and leaves the old one as it was, for whoever is still reading it."""

    def __init__(self) -> None:
        self._numberings: dict[int | None, dict[Cell, int]] = {}
        """For each column by its position, and for the values that are no numbers."""

    def splice(self, table: CsvTable, begin: int, end: int, new: CsvTable, growth: int) -> CsvTable:
        """`table` must be what the last splice gave. The rows after the new ones move down by `growth` lines."""
        lines = table.lines
        if growth:
            lines = lines.copy()
            lines[end:] += growth
        spliced = replace(table, columns=[], values=_spliced(table.values, begin, end, new.values))
        spliced.lines = _spliced(lines, begin, end, new.lines)
        if table.flaws is not None or new.flaws is not None:
            old_flaws, flaws = (np.zeros(len(t), np.uint8) if t.flaws is None else t.flaws for t in (table, new))
            spliced.flaws = _spliced(old_flaws, begin, end, flaws)
        if table.value_texts or new.value_texts:
            old_texts, texts = (t.value_texts or Column.constant(None, len(t)) for t in (table, new))
            spliced.value_texts = self._splice(None, old_texts, begin, end, texts)
        for position, (old, fresh) in enumerate(zip(table.columns, new.columns, strict=True)):
            spliced.columns.append(self._splice(position, old, begin, end, fresh) if old and fresh else None)
        return spliced

    def _splice(self, position: int | None, old: Column, begin: int, end: int, new: Column) -> Column:
        if position not in self._numberings:
            self._numberings[position] = {spelling: code for code, spelling in enumerate(old.spellings)}
        numbering = self._numberings[position]
        added = [spelling for spelling in new.spellings if spelling not in numbering]
        codes = [numbering.setdefault(spelling, len(numbering)) for spelling in new.spellings]
        dtype = code_type(len(numbering))
        spellings = old.spellings + added if added else old.spellings
        old_codes = old.codes.astype(dtype, copy=False)
        return Column(spellings, _spliced(old_codes, begin, end, np.array(codes, dtype)[new.codes]))


def _spliced(old: NDArray[Any], begin: int, end: int, new: NDArray[Any]) -> NDArray[Any]:
    """A keystroke changes one cell, so most arrays need no copy."""
    if np.array_equal(old[begin:end], new, equal_nan=new.dtype.kind == "f"):
        return old
    return np.concatenate((old[:begin], new, old[end:]))
