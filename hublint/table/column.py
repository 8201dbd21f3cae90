"""A column as its few distinct spellings and a small code for each row."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from hublint.table.arrays import Codes, Key, Mask, code_type, count, spread

Cell = str | None
MISSING = (None, "", "NA")
"""What a hub reads as a missing cell."""


class Column(NamedTuple):
    spellings: list[Cell]
    codes: Codes

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> Column:
        numbering: dict[Cell, int] = {}
        codes = [numbering.setdefault(cell, len(numbering)) for cell in cells]
        return cls(list(numbering), np.array(codes, code_type(len(numbering))))

    @classmethod
    def constant(cls, cell: Cell, length: int) -> Column:
        return cls([cell], np.zeros(length, np.uint8))

    @classmethod
    def concat(cls, parts: Sequence[Column]) -> Column:
        numbering: dict[Cell, int] = {}
        renumbered = [[numbering.setdefault(s, len(numbering)) for s in part.spellings] for part in parts]
        dtype = code_type(len(numbering))
        codes = [
            part.codes.astype(dtype, copy=False)
            if new == list(range(len(new)))
            else spread(np.array(new, dtype), part.codes)
            for part, new in zip(parts, renumbered, strict=True)
        ]
        return cls(list(numbering), np.concatenate(codes))

    @property
    def key(self) -> Key:
        return Key(self.codes, len(self.spellings))

    def at(self, row: int) -> Cell:
        cell: Cell = self.spellings[self.codes[row]]
        return cell

    def cells(self) -> list[Cell]:
        return [self.spellings[code] for code in self.codes.tolist()]

    def take(self, rows: Codes | slice) -> Column:
        return Column(self.spellings, self.codes[rows])

    def where(self, test: Callable[[Cell], object]) -> Mask:
        """The rows whose spelling passes `test`, which is called once for each spelling."""
        return self.having([bool(test(spelling)) for spelling in self.spellings])

    def having(self, flags: Sequence[bool]) -> Mask:
        """The rows whose spelling is flagged."""
        if not any(flags):
            return np.zeros(len(self.codes), bool)
        return spread(np.array(flags, bool), self.codes)

    def respelled(self, spellings: Sequence[Cell]) -> Column:
        """The same rows with each spelling replaced. Spellings that become equal are merged."""
        if len(set(spellings)) == len(spellings):
            return Column(list(spellings), self.codes)
        merged = Column.of(spellings)
        return Column(merged.spellings, spread(merged.codes, self.codes))

    def used(self) -> list[Cell]:
        """The spellings that some row has, in the order of their codes."""
        return [self.spellings[code] for code in np.flatnonzero(count(self.key)).tolist()]

    def compacted(self) -> Column:
        """Without the spellings that no row has."""
        if len(self.codes) < len(self.spellings):
            used, codes = np.unique(self.codes, return_inverse=True)
            return Column([self.spellings[code] for code in used.tolist()], codes.astype(code_type(len(used))))
        is_used = count(self.key) > 0
        if is_used.all():
            return self
        spellings = list(compress(self.spellings, is_used.tolist()))
        return Column(spellings, spread((np.cumsum(is_used) - 1).astype(code_type(len(spellings))), self.codes))
