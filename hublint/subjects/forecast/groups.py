"""Blocks gathered into groups, each of which is one predicted distribution."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from hublint.base.derived import lazy
from hublint.subjects.forecast.blocks import Blocks
from hublint.subjects.forecast.fit import Fit
from hublint.subjects.forecast.ids import Ids
from hublint.table.arrays import (
    Codes,
    Floats,
    Key,
    Mask,
    code_type,
    count,
    first_with_same_keys,
    group_by,
    mask_of,
    repeats,
    spread,
)
from hublint.table.column import Column


class Groups:
    """A group is the blocks that mean the same output type and key columns, such as target, location and horizon."""

    def __init__(self, ids: Ids, blocks: Blocks, fit: Fit) -> None:
        self._ids, self._blocks = ids, blocks
        round = ids.round
        keys = blocks.keys((*round.key_columns, ids.type_column))
        for check, expected in fit.expectations:
            # Where a relation is silent, as on rows with no horizon, its column tells rows apart after all.
            if check.column not in (*round.key_columns, *round.derived):
                silent = expected.where(lambda cell: cell is None)
                column = blocks.cells[check.column]
                keys.append(Key(np.where(silent, column.codes, np.int32(-1)) + 1, len(column.spellings) + 1))
        grouping = group_by(keys, blocks.size)
        self.of, self.first, self.size, self.key = grouping.of, grouping.first, grouping.size, grouping.key
        """The group of each block; the first block of each group; how many groups there are; and `of` as a key."""

    @lazy
    def of_rows(self) -> Key:
        """The group of each row."""
        is_same = np.array_equal(self.of, np.arange(len(self.of)))
        return Key(self._blocks.of if is_same else spread(self.of, self._blocks.of), self.size)

    def having(self, blocks: Mask) -> Mask:
        """For each group, whether any of `blocks` is in it."""
        return mask_of(self.of[blocks], self.size)

    @lazy
    def members(self) -> Key:
        """For each row, what tells it from the others of its group: its id, or the columns that name a sample."""
        round, is_sample = self._ids.round, self._blocks.is_sample
        ids = self._ids.meant(round.id_column)
        ids = ids.respelled(ids.spellings)
        if not (round.sample_columns and is_sample.any()):
            return ids.key
        samples = group_by([column.key for column in self._ids.sample_names], len(ids.codes))
        if is_sample.all():
            return samples.key
        size = max(samples.size, len(ids.spellings))
        codes = ids.codes.astype(code_type(size))
        np.copyto(codes, samples.of, where=self._blocks.rows(is_sample), casting="unsafe")
        return Key(codes, size)

    @lazy
    def originals(self) -> Codes | None:
        """For each row, the first row with its group and id. None if no row repeats another."""
        return first_with_same_keys([self.of_rows, self.members], len(self._blocks.of))

    def distinct_rows(self, blocks: Mask) -> Mask:
        """The rows of some blocks, less the repeats, which are reported once and then left alone."""
        rows = self._blocks.rows(blocks)
        return rows if self._is_original is None else rows & self._is_original

    @lazy
    def block_sizes(self) -> NDArray[np.int64]:
        """The number of distinct rows in each block."""
        return count(self._blocks.key, self._is_original)

    def sizes(self, blocks: Mask) -> NDArray[np.int64]:
        """The number of distinct rows that each group has among `blocks`."""
        return np.bincount(self.of, self.block_sizes * blocks, self.size).astype(np.int64)

    def told_apart_by(self, column: Column, values: Floats) -> Mask:
        """The rows with a spelling that alone tells some row from one of another value. It may mean something else."""
        originals, length = self.originals, len(values)
        if originals is None:
            return np.zeros(length, bool)
        respelled = mask_of(originals[column.codes != column.codes[originals]], length)
        disputed = respelled & mask_of(originals[values != values[originals]], length)
        return column.having((count(column.key, disputed[originals]) > 0).tolist())

    @lazy
    def _is_original(self) -> Mask | None:
        return None if self.originals is None else ~repeats(self.originals)
