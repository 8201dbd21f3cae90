"""The edits of one pass, sorted by what they act on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from hublint.table.arrays import Floats, Mask
from hublint.table.edits import DropColumns, DropRows, Edit, RenameColumns, SetCells, SetValues
from hublint.table.table import Flaw, Table

Kind = TypeVar("Kind")


class Plan:
    def __init__(self, edits: Iterable[Edit], table: Table | None = None) -> None:
        self._edits = list(edits)
        self.names = {i: name for edit in self.of(RenameColumns) for i, name in edit.names.items()}
        self.dropped_columns = {i for edit in self.of(DropColumns) for i in edit.positions}
        length = len(table) if table is not None else 0
        self.dropped_rows: Mask = np.zeros(length, bool)
        for drop in self.of(DropRows):
            self.dropped_rows |= drop.rows
        self.sound: Mask = np.ones(length, bool) if table is None or table.flaws is None else table.flaws == Flaw.NONE
        """In any other row, a position may not hold the column that the header says, so none is edited."""
        self.cells = [edit._replace(rows=edit.rows & self.sound) for edit in self.of(SetCells)]
        self.values: Floats = table.values if table is not None else np.empty(0)
        self.revalued: Mask = np.zeros(length, bool)
        for edit in self.of(SetValues):
            new = edit.values() + 0.0  # Adding zero turns -0.0 into 0.0.
            changed = edit.rows & self.sound & (new != self.values) & np.isfinite(new)
            self.values = np.where(changed, new, self.values)
            self.revalued |= changed

    def of(self, kind: type[Kind]) -> list[Kind]:
        return [edit for edit in self._edits if isinstance(edit, kind)]
