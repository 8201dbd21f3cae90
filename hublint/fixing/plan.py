"""The edits of one step, sorted by what they act on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from hublint.fixing.guard import Declared
from hublint.table.arrays import Floats, Mask
from hublint.table.edits import (
    DropColumns,
    DropRows,
    Edit,
    Fix,
    InsertRows,
    RenameColumns,
    ReplaceText,
    SetCells,
    SetValues,
)
from hublint.table.table import Flaw, Table

SomeEdit = TypeVar("SomeEdit")


class Plan:
    def __init__(self, fixes: Iterable[Fix], table: Table | None = None) -> None:
        fixes = list(fixes)
        self._edits = [fix.edit for fix in fixes]
        unsafe = [fix.edit for fix in fixes if not fix.safe]
        self.declared = _declare(unsafe[0], table) if unsafe else Declared()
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

    def of(self, kind: type[SomeEdit]) -> list[SomeEdit]:
        return [edit for edit in self._edits if isinstance(edit, kind)]


def _declare(edit: Edit, table: Table | None) -> Declared:
    if isinstance(edit, SetCells):
        return Declared(cells={edit.position: edit.rows})
    if isinstance(edit, SetValues) and table is not None and (position := table.value_position) is not None:
        return Declared(cells={position: edit.rows})
    if isinstance(edit, RenameColumns):
        return Declared(renamed=edit.names)
    if isinstance(edit, DropColumns):
        return Declared(dropped=edit.positions)
    if isinstance(edit, ReplaceText):
        return Declared(lines=range(edit.span.line, edit.span.end_line + 1))
    return Declared(adds_rows=isinstance(edit, InsertRows))
