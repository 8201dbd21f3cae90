"""The columns that a round does not have: whether they say anything, and whether the rows need them."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from hublint.subjects.header.names import Header
from hublint.table.arrays import first_with_same_keys, repeats
from hublint.table.column import Column
from hublint.table.table import Flaw, Table

_INDEX_NAME = r"__index_level_\d+__|unnamed: ?\d+|"
_AMBIGUOUS_NAME = r"index|level_0|x|\.\.\.1|v1|row\.?names"
"""R and pandas give these names to row numbers, but also to any other column that has none."""


class ExtraColumns(NamedTuple):
    """Positions in the file."""

    blank: list[int]
    row_labels: list[int]
    other: list[int]


def sort_extra_columns(table: Table, header: Header) -> ExtraColumns:
    extra = ExtraColumns([], [], [])
    for position in header.extra:
        name = table.names[position].strip().lower()
        if not (table.storage or name or any(str(cell).strip() for cell in _sound(table, position).used())):
            extra.blank.append(position)
        elif _is_index(table, position, name, others_are_missing=bool(header.missing)):
            extra.row_labels.append(position)
        else:
            extra.other.append(position)
    return extra


def holds_whole_numbers(table: Table, position: int) -> bool:
    if table.storage:
        return table.storage[position].type == "integer"
    return all(str(cell).isdecimal() and str(cell).isascii() for cell in _sound(table, position).used())


def is_needed_to_tell_rows_apart(table: Table, header: Header, positions: list[int], are_labels: bool) -> bool:
    """Whether rows would share all their ids without some columns. Row labels may go from rows of the same value."""
    rows = slice(None) if table.flaws is None else np.flatnonzero(table.flaws == Flaw.NONE)
    table = table.take(rows)
    ids = [column.key for position in header.positions.values() if (column := table.columns[position])]
    originals = first_with_same_keys(ids, len(table))
    if originals is None:
        return False
    differs = np.zeros(len(table), bool)
    for column in (table.columns[position] for position in positions):
        differs |= column.codes != column.codes[originals] if column else repeats(originals)
    return bool((differs & (table.values != table.values[originals]) if are_labels else differs).any())


def _is_index(table: Table, position: int, name: str, others_are_missing: bool) -> bool:
    if re.fullmatch(_INDEX_NAME, name) and not others_are_missing:
        return True
    return bool(re.fullmatch(f"{_INDEX_NAME}|{_AMBIGUOUS_NAME}", name)) and _counts_rows(table, position)


def _counts_rows(table: Table, position: int) -> bool:
    """Whether a column numbers the rows, which may since have been filtered, sorted or joined."""
    if not holds_whole_numbers(table, position):
        return False
    if table.columns[position] is None:
        return True
    column = _sound(table, position).compacted()
    numbers = np.array([float(cell or "nan") for cell in column.spellings])[column.codes]
    is_shuffled = len(column.spellings) == len(numbers) and numbers.max(initial=0) <= len(numbers)
    return bool(is_shuffled or 2 * np.count_nonzero(np.diff(numbers) == 1) >= len(numbers) - 1)


def _sound(table: Table, position: int) -> Column:
    column = table.columns[position] or Column.constant("?", len(table))
    return column if table.flaws is None else column.take(np.flatnonzero(table.flaws == Flaw.NONE))
