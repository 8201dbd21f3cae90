"""The pmf and cdf rows of oracle output, unit by unit."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hublint.hub.target_form import DISTRIBUTIONS
from hublint.subjects.forecast.forecast import Forecast
from hublint.subjects.forecast.gaps import cells_of, excused
from hublint.table.arrays import Floats, Mask, count, fold, mask_of
from hublint.table.column import Cell


class Distributions:
    """A unit with a fault of one kind is left out of the next, so that each has one finding. Masks are of rows."""

    def __init__(self, rows: Forecast) -> None:
        self._rows = rows
        self._groups = rows.groups.of_rows
        self._ids = rows.ids.meant(rows.round.id_column)
        self._valid = rows.groups.distinct_rows(rows.fit.of_type(*DISTRIBUTIONS))
        if rows.misshapen is not None:
            self._valid &= ~rows.misshapen

    @cached_property
    def incomplete(self) -> Mask:
        """The first row of each unit that lacks an id, unless a row that has its own finding may be that one."""
        rows, lacking = self._rows, self._is_lacking
        groups = np.flatnonzero(lacking)
        if len(groups):
            lacking = mask_of(groups[~excused(rows, cells_of(rows, rows.groups.first[groups]))], len(lacking))
        return self._first_rows(lacking)

    def absent_ids(self, row: int) -> list[Cell]:
        group = self._groups.codes[row]
        present = self._ids.take(np.flatnonzero(self._valid & (self._groups.codes == group))).used()
        absent = ([id for id in ids if id not in present] for _, ids, groups in self._id_lists if groups[group])
        return min(absent, key=len)

    @cached_property
    def not_binary(self) -> Mask:
        values, texts = self._rows.values, self._rows.table.value_texts
        found: Mask = self._valid & (values != 0) & (values != 1)
        return found & texts.where(lambda text: text is None) if texts else found

    @cached_property
    def wrong_sums(self) -> Mask:
        pmf = self._rows.groups.having(self._rows.fit.of_type("pmf"))
        return self._first_rows(pmf & self._is_sound & (self._sums != 1))

    def sum_at(self, row: int) -> float:
        return float(self._sums[self._groups.codes[row]])

    @cached_property
    def falls(self) -> Mask:
        found, groups, values = np.zeros(len(self._valid), bool), self._groups.codes, self._rows.values
        for ids, takes in ((ids, takes) for name, ids, takes in self._id_lists if name == "cdf"):
            rank = {id: number for number, id in enumerate(ids)}
            ranks = np.array([rank.get(id, -1) for id in self._ids.spellings])[self._ids.codes]
            rows = np.flatnonzero(self._valid & (takes & self._is_sound)[groups] & (ranks >= 0))
            rows = rows[np.lexsort((ranks[rows], groups[rows]))]
            found[rows[1:]] |= (groups[rows[1:]] == groups[rows[:-1]]) & (values[rows[1:]] < values[rows[:-1]])
        return found

    @cached_property
    def _id_lists(self) -> list[tuple[str, tuple[Cell, ...], Mask]]:
        """Each distinct list of ids, with its output type and the groups that a task with that list takes."""
        lists: dict[tuple[str, tuple[Cell, ...]], Mask] = {}
        for name, ids, blocks in self._blocks_by_task():
            lists[name, ids] = lists.get((name, ids), np.False_) | self._rows.groups.having(blocks)
        return [(name, ids, groups) for (name, ids), groups in lists.items()]

    def _blocks_by_task(self) -> Iterator[tuple[str, tuple[Cell, ...], Mask]]:
        fit = self._rows.fit
        for name in DISTRIBUTIONS:
            blocks = fit.of_type(name)
            for number, task in enumerate(self._rows.round.tasks if blocks.any() else ()):
                if name in task.outputs:
                    yield name, tuple(task.outputs[name].ids.listed), blocks & fit.tasks[:, number]

    @cached_property
    def _is_lacking(self) -> Mask:
        """For each group, whether it has the whole list of none of its tasks."""
        is_whole = np.zeros(self._groups.size, bool)
        for _, ids, groups in self._id_lists:
            listed = self._ids.where(set(ids).__contains__)
            is_whole |= groups & (count(self._groups, self._valid & listed) == len(ids))
        lacking: Mask = (count(self._groups, self._valid) > 0) & ~is_whole
        return lacking

    @cached_property
    def _is_sound(self) -> Mask:
        values = self._rows.values
        sound: Mask = ~self._is_lacking & (count(self._groups, self._valid & (values != 0) & (values != 1)) == 0)
        return sound

    @cached_property
    def _sums(self) -> Floats:
        return fold(np.add, self._groups, np.where(self._valid, self._rows.values, 0), 0)

    def _first_rows(self, groups: Mask) -> Mask:
        rows = np.flatnonzero(self._valid & groups[self._groups.codes])
        return mask_of(rows[np.unique(self._groups.codes[rows], return_index=True)[1]], len(self._valid))
