"""Changes that a rule can propose. They speak of rows and columns; `hublint.fixing` turns them into bytes."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from hublint.base.diagnostics import Span
from hublint.table.arrays import Floats, Mask, mask_of
from hublint.table.column import Cell, Column
from hublint.table.table import ColumnType


class SetCells(NamedTuple):
    position: int
    rows: Mask
    cells: Column
    """Aligned with the whole table; only `rows` are read from it."""


class SetValues(NamedTuple):
    rows: Mask
    values: Callable[[], Floats]
    """Aligned with the whole table, and worked out only if the fix is applied."""
    row_by_row: bool = True
    """False if the new values make sense only together, as when they are sorted."""


class DropRows(NamedTuple):
    rows: Mask


class InsertRows(NamedTuple):
    """Rows for someone to fill in, so only an editor offers this."""

    rows: Mask
    near: Callable[[int], list[tuple[int, bool, dict[int, Cell]]]]
    """From a flagged row to the new rows: a row to copy, whether to put the copy after it, and its new cells."""


class DropColumns(NamedTuple):
    positions: list[int]


class RenameColumns(NamedTuple):
    names: dict[int, str]


class Retype(NamedTuple):
    position: int
    type: ColumnType
    cells: Column | None
    """None for the value column."""


class ReplaceText(NamedTuple):
    span: Span
    text: str


class UseUtf8:
    """Save the same characters as UTF-8."""


class UseCommas:
    """Separate cells with bare commas, and write decimals with a point."""


Edit = (
    SetCells
    | SetValues
    | DropRows
    | InsertRows
    | DropColumns
    | RenameColumns
    | Retype
    | ReplaceText
    | UseUtf8
    | UseCommas
)


class Fix(NamedTuple):
    title: str
    edit: Edit
    safe: bool = True
    """A safe fix changes spelling, not meaning."""

    def at_row(self, row: int) -> Fix | None:
        """This fix for one row alone, if it is one that goes row by row and takes in that row."""
        if not isinstance(self.edit, (SetCells, SetValues, DropRows, InsertRows)) or not self.edit.rows[row]:
            return None
        return self._replace(edit=self.edit._replace(rows=mask_of([row], len(self.edit.rows))))
