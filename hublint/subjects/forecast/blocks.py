"""Rows gathered into blocks, so that most rules never touch a row."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from hublint.base.derived import lazy
from hublint.hub.model import SAMPLE
from hublint.subjects.forecast.ids import Ids
from hublint.subjects.spelling.lexicon import IdRole
from hublint.table.arrays import Codes, Floats, Key, Mask, code_type, fold, group_by, mask_of, spread
from hublint.table.table import Flaw


class Blocks:
    """A block is the rows that spell every task id and the output type alike, and whose ids have the same role.

    Each array here has one entry for each block, unless it says otherwise.
    """

    def __init__(self, ids: Ids, flaws: Codes | None, values: Floats) -> None:
        self._values = values
        numbering: dict[IdRole, int] = {}
        numbers = [numbering.setdefault(role, len(numbering)) for role in ids.output_ids.roles]
        roles = Key(spread(np.array(numbers, code_type(len(numbering))), ids.output_ids.of), len(numbering))
        columns = {name: ids.written(name) for name in ids.readings}
        keys = [
            *(column.key for column in columns.values()),
            roles,
            *([] if flaws is None else [Key(flaws, len(Flaw))]),
        ]
        grouping = group_by(keys, len(values))
        self.of, self.first, self.size, self.key = grouping.of, grouping.first, grouping.size, grouping.key
        """The block of each row; the first row of each block; how many blocks there are; and `of` as a key."""
        self.written = {name: column.take(self.first) for name, column in columns.items()}
        """The task ids and the output type, as they are spelled."""
        self.cells = {
            name: column.respelled([reading.meaning for reading in ids.readings[name]])
            for name, column in self.written.items()
        }
        """The same, as they are meant. That is how linting goes on as if a misspelling were fixed."""
        self.roles, self.role = list(numbering), roles.codes[self.first]
        """The distinct roles of the output ids, and which of them each block has."""
        self.flaw = np.zeros(self.size, np.uint8) if flaws is None else flaws[self.first]
        self.is_sample = self.cells[ids.type_column].where(lambda name: name == SAMPLE)

    def at(self, row: int) -> int:
        return int(self.of[row])

    def rows(self, blocks: Mask) -> Mask:
        """From a flag for each block to a flag for each row."""
        return spread(blocks, self.of)

    def keys(self, names: Iterable[str]) -> list[Key]:
        """For grouping blocks by the meaning of some columns."""
        return [self.cells[name].key for name in names]

    def first_rows(self, key: Key, blocks: Mask) -> Mask:
        """The first row among `blocks` for each value of `key`: one place to stand for many rows."""
        length = len(self.of)
        first = np.full(key.size, length, np.int64)
        np.minimum.at(first, key.codes[blocks], self.first[blocks])
        return mask_of(first[first < length], length)

    @lazy
    def lowest(self) -> Floats:
        """The lowest value, or NaN if there is none."""
        return fold(np.fmin, self.key, self._values, np.nan)

    @lazy
    def highest(self) -> Floats:
        return fold(np.fmax, self.key, self._values, np.nan)
