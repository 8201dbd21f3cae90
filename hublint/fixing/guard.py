"""The check that every edit must pass. It compares the old file with the new, and knows no rule.

An edit may do one of three things: drop columns, change the number of rows, or change names and cells.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

import numpy as np

from hublint.base.dates import iso_date, possible_dates
from hublint.base.numbers import parse_number
from hublint.base.phrases import quote
from hublint.fixing.plain import PlainColumn, PlainTable, plain_table, plain_text
from hublint.table.arrays import Key, Mask, count, first_with_same_keys, group_by, mask_of, positions
from hublint.table.column import Cell, Column
from hublint.table.table import fold_name

_MISSING_WORDS = ("", "na", "nan", "nat", "none", "null", "nacharacter")
_BOOLEANS = ({"true", "yes", "y", "on"}, {"false", "no", "n", "off"})


class Harm(Exception):
    """What an edit would do to the file, in words that follow "it would"."""


class HubFacts(NamedTuple):
    """All that the guard is told of the hub."""

    needed: Collection[str]
    """The columns that a file must have."""
    ids: Collection[str]
    """The columns that say which forecast a row is. Any other column may hold the forecast's numbers."""
    location_named: Callable[[str], str | None] = lambda _: None


class Declared(NamedTuple):
    """What an unsafe fix says that it changes. A safe fix declares nothing."""

    cells: Mapping[int, Mask] = {}
    renamed: Collection[int] = ()
    dropped: Collection[int] = ()
    lines: Collection[int] = ()
    """Lines that are no rows: a title above the header, or a line of metadata."""
    adds_rows: bool = False


def guard_table(before: bytes, after: bytes, hub: HubFacts, declared: Declared) -> None:
    """Raise `Harm` unless the new table says all that the old one does, but for what is declared."""
    if _have_same_text(before, after):
        return
    old, new = plain_table(before), plain_table(after)
    _check_title(old, new, declared)
    if old.length != new.length:
        _check_rows(old, new, hub, declared)
    elif len(old.columns) != len(new.columns):
        _check_dropped_columns(old, new, hub, declared)
    else:
        _check_cells(old, new, hub, declared)


def guard_metadata(before: bytes, after: bytes, declared: Declared) -> None:
    """Raise `Harm` unless the new YAML has the same structure and the same words."""
    import yaml

    if _have_same_text(before, after):
        return
    old, new = (list(yaml.parse(plain_text(content) or b"", yaml.BaseLoader)) for content in (before, after))
    if list(map(type, old)) != list(map(type, new)):
        raise Harm("change the structure of the metadata")
    for was, now in zip(old, new, strict=True):
        is_declared = was.start_mark is not None and was.start_mark.line in declared.lines
        if isinstance(was, yaml.ScalarEvent) and isinstance(now, yaml.ScalarEvent) and not is_declared:
            is_same_boolean = any({was.value.lower(), now.value.lower()} <= words for words in _BOOLEANS)
            if not (is_same_boolean or _have_same_letters(was.value, now.value)):
                raise Harm(f"change {quote(was.value)} to {quote(now.value)}")


def _have_same_text(before: bytes, after: bytes) -> bool:
    text = plain_text(before)
    return text is not None and text == plain_text(after)


def _check_title(old: PlainTable, new: PlainTable, declared: Declared) -> None:
    for number, line in enumerate(old.title):
        if line not in new.title and fold_name(line) not in ("", "sep"):
            cells = [cell.strip(' "') for cell in line.split(old.separator) if cell.strip(' "')]
            is_row = 2 * len(cells) > len(old.columns) and any(parse_number(cell) is not None for cell in cells)
            if is_row or number not in declared.lines:
                raise Harm(f"delete line {number + 1}")


def _check_rows(old: PlainTable, new: PlainTable, hub: HubFacts, declared: Declared) -> None:
    width = len(new.columns)
    if [c.name for c in old.columns[:width]] != [c.name for c in new.columns] or any(
        column.cells.used() != [None] for column in old.columns[width:]
    ):
        raise Harm("change both rows and columns")
    keys = [_key(pair, hub) for pair in zip(old.columns, new.columns, strict=False)]
    rows = group_by(keys, old.length + new.length)
    were, are = (count(Key(part, rows.size)) for part in (rows.of[: old.length], rows.of[old.length :]))
    if (are > were).any() and not declared.adds_rows:
        raise Harm("add or change a row")
    lost = rows.first[(were > 0) & (are == 0)]
    for column in old.columns:
        # Only rows with nothing in them, or with the header in them, may go without leaving their like behind.
        if any(fold_name(cell or "") not in ("", fold_name(column.name)) for cell in column.take(lost).cells.used()):
            raise Harm("delete a row that no other row repeats")


def _check_dropped_columns(old: PlainTable, new: PlainTable, hub: HubFacts, declared: Declared) -> None:
    kept, dropped = list(new.columns), {}
    for position, column in enumerate(old.columns):
        if kept and position not in declared.dropped and _are_equal(column, kept[0], hub):
            del kept[0]
        else:
            dropped[position] = column
    if kept:
        raise Harm(f"add or change the column {quote(kept[0].name)}")
    if missing := [name for name in hub.needed if name not in (column.name for column in new.columns)]:
        raise Harm(f"drop a column while {missing[0]} is missing")
    for position, column in dropped.items():
        is_blank = not column.name and not any(fold_name(cell or "") for cell in column.cells.used())
        is_row_numbers = column.name not in (*hub.needed, *hub.ids) and (column.numbers % 1 == 0).all()
        if not (position in declared.dropped or is_blank or is_row_numbers):
            raise Harm(f"drop the column {quote(column.name)}")
    lost_keys = [_key([column], hub) for column in dropped.values()]
    _check_rows_stay_apart(lost_keys, new, hub, allow_repeats=not declared.dropped)


def _check_cells(old: PlainTable, new: PlainTable, hub: HubFacts, declared: Declared) -> None:
    lost_keys = []
    for position, (was, now) in enumerate(zip(old.columns, new.columns, strict=True)):
        if position not in declared.renamed and fold_name(was.name) != fold_name(now.name):
            raise Harm(f"rename the column {quote(was.name)}")
        if was.array.equals(now.array):
            continue
        rows = positions((was.numbers != now.numbers) & ~declared.cells.get(position, np.False_))
        pairs = was.take(rows).cells, now.take(rows).cells
        for row in group_by([cells.key for cells in pairs], len(rows)).first.tolist():
            before, after = (cells.at(row) for cells in pairs)
            if before != after and not (was.name in hub.ids and _is_respelling(before, after, hub)):
                raise Harm(f"change {quote(before)} to {quote(after)} in the column {quote(was.name)}")
        if was.name in hub.ids:
            lost_keys.append(was.cells.key)
    _check_rows_stay_apart(lost_keys, new, hub, allow_repeats=True)


def _check_rows_stay_apart(lost_keys: list[Key], new: PlainTable, hub: HubFacts, allow_repeats: bool) -> None:
    """Rows that `lost_keys` told apart may come to share their ids only if they hold the same numbers."""
    ids = [column.cells.key for column in new.columns if column.name in hub.ids]
    originals = first_with_same_keys(ids, new.length) if lost_keys else None
    if originals is None:
        return

    def groups_that_differ(keys: list[Key]) -> Mask:
        differs = np.logical_or.reduce(
            [np.zeros(new.length, bool), *(key.codes != key.codes[originals] for key in keys)]
        )
        return mask_of(originals[differs], new.length)

    merged = groups_that_differ(lost_keys)
    if allow_repeats and merged.any():
        merged &= groups_that_differ([_key([column], hub) for column in new.columns if column.name not in hub.ids])
    if merged.any():
        raise Harm("leave different rows with the same ids")


def _key(parts: Collection[PlainColumn], hub: HubFacts) -> Key:
    """Codes for the cells of some parts of a column, end to end. Ids count by spelling, and numbers by value."""
    if any(part.name in hub.ids for part in parts):
        return Column.concat([part.cells for part in parts]).key
    numbers = np.concatenate([part.numbers for part in parts])
    distinct, codes = np.unique(numbers, return_inverse=True)
    texts = Column.concat([part.take(positions(np.isnan(part.numbers))).cells for part in parts])
    codes[np.isnan(numbers)] = len(distinct) + texts.codes.astype(codes.dtype)
    return Key(codes, len(distinct) + len(texts.spellings))


def _are_equal(one: PlainColumn, other: PlainColumn, hub: HubFacts) -> bool:
    if one.name != other.name:
        return False
    if one.array.equals(other.array):
        return True
    first, second = np.split(_key([one, other], hub).codes, 2)
    return bool(np.array_equal(first, second))


def _is_respelling(before: Cell, after: Cell, hub: HubFacts) -> bool:
    """Whether two ids are plainly the same: by their letters, as numbers, as dates, or as places."""
    text = re.sub(r"^[\s\u200b\ufeff]+|[\s\u200b\ufeff]+$", "", before or "")
    if after is None:
        return fold_name(text) in _MISSING_WORDS
    if iso_date(after[:10]):
        return text == after or not set(possible_dates(text).values()).isdisjoint(possible_dates(after).values())
    numbers = parse_number(text.replace("\u2212", "-").replace(",", ".")), parse_number(after)
    if numbers[0] is not None and numbers[1] is not None:
        return math.isclose(numbers[0], numbers[1], rel_tol=1e-6)
    return _have_same_letters(text, after) or hub.location_named(text) == after


def _have_same_letters(one: str, other: str) -> bool:
    return fold_name(one) == fold_name(other) and parse_number(one) == parse_number(other)
