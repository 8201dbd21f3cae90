"""How a forecast's blocks fit the round's tasks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from hublint.base.derived import lazy
from hublint.hub.model import Check, Output, Selection, matches
from hublint.subjects.forecast.blocks import Blocks
from hublint.subjects.forecast.ids import Ids
from hublint.subjects.forecast.relations import derive, sources
from hublint.table.arrays import Codes, Mask, group_by
from hublint.table.column import Column
from hublint.table.table import Flaw


class Fit:
    """Each array here has one entry for each block."""

    def __init__(self, ids: Ids, blocks: Blocks) -> None:
        self._ids, self._blocks = ids, blocks
        round, missing = ids.round, ids.header.missing
        self.tasks = _matrix([role.tasks for role in blocks.roles], len(round.tasks))[blocks.role]
        """Blocks by tasks: whether the task takes those of the block's ids that are known."""
        self.unknown = {round.id_column: ~np.array([role.known for role in blocks.roles], bool)[blocks.role]}
        """For each id column, whether the round has no such id."""
        guessed = {round.id_column: np.array([role.guessed for role in blocks.roles], bool)[blocks.role]}
        for name, column in blocks.written.items():
            readings = ids.readings[name]
            self.tasks &= _matrix([reading.tasks for reading in readings], len(round.tasks))[column.codes]
            self.unknown[name] = column.having([not reading.known for reading in readings])
            guessed[name] = column.having([reading.guessed for reading in readings])
        self.guessed: Mask = np.logical_or.reduce(list(guessed.values()))
        """Whether some id is taken for a slip of the keys."""
        if self.guessed.any():
            self._withdraw_useless_guesses(guessed)
        if round.id_column in missing:
            self.unknown[round.id_column][:] = True
        if any(column not in ids.header.positions for column in round.sample_columns):
            self.unknown[round.id_column] |= blocks.is_sample

        self.other_round = np.zeros(blocks.size, bool)
        if round.column and round.column not in missing:
            self.other_round = blocks.cells[round.column].where(lambda cell: cell != round.id)
        self.empty_or_header: Mask = blocks.flaw >= Flaw.EMPTY
        self.valid: Mask = self.tasks.any(axis=1) & ~self.empty_or_header
        """Whether the ids belong to a task. Rules on values and groups look at no other blocks."""
        for name in (*round.key_columns, ids.type_column, round.id_column):
            self.valid &= ~self.unknown[name]
        self.invalid: Mask = ~self.valid & ~self.empty_or_header
        self.mostly_unknown = self._find_mostly_unknown()
        """As in a line of totals or units, which is wrong in nearly every cell for one reason."""
        self.first_task: Codes = self.tasks.argmax(axis=1) if round.tasks else np.zeros(0, np.intp)

    def of_type(self, *output_types: str) -> Mask:
        """The valid blocks of some output types."""
        return self.valid & self._blocks.cells[self._ids.type_column].where(lambda name: name in output_types)

    def selected(self, check: Check) -> Mask:
        """The valid blocks to which a check applies."""
        chosen = self._matching(check.where) if check.where else True
        return self.valid & chosen & ~self._matching(check.unless)

    @lazy
    def outputs(self) -> list[tuple[str, Output, Mask]]:
        """Each output type of each task that has rows, with its blocks. A block goes to its first task."""
        types = self._blocks.cells[self._ids.type_column]
        pairs = np.where(self.valid, self.first_task * len(types.spellings) + types.codes, -1)
        found = []
        for pair in np.flatnonzero(np.bincount(pairs + 1)[1:]).tolist():
            task, code = divmod(pair, len(types.spellings))
            name = str(types.spellings[code])
            found.append((name, self._ids.round.tasks[task].outputs[name], pairs == pair))
        return found

    @lazy
    def expectations(self) -> list[tuple[Check, Column]]:
        """Each check by which a column follows from others, with what it demands there; None where it is silent."""
        relations = self._ids.round.relations
        return [(check, self._expected(check)) for check in relations if check.column in self._blocks.cells]

    def _withdraw_useless_guesses(self, guessed: dict[str, Mask]) -> None:
        """An id is no slip for another if no task would take its row as that other."""
        useless = self.guessed & ~self.tasks.any(axis=1)
        self.guessed &= ~useless
        self.tasks[useless] = True
        for name, blocks in guessed.items():
            self.unknown[name] |= blocks & useless

    def _find_mostly_unknown(self) -> Mask:
        if self.valid.all():
            return ~self.valid
        present = [name for name in self._blocks.written if name in self._ids.header.positions]
        faults = np.sum([self.unknown[name] for name in present], axis=0)
        found: Mask = (faults >= 3) & (2 * faults > len(present)) & self.unknown[self._ids.type_column]
        found &= self._blocks.flaw == Flaw.NONE
        return found

    def _matching(self, selections: Iterable[Selection]) -> Mask:
        cells, found = self._blocks.cells, np.zeros(self._blocks.size, bool)
        for selection in selections:
            if all(name in cells for name in selection):
                found |= np.logical_and.reduce(
                    [
                        cells[name].having([matches(cell, values) for cell in cells[name].spellings])
                        for name, values in selection.items()
                    ]
                )
        return found

    def _expected(self, check: Check) -> Column:
        round, blocks = self._ids.round, self._blocks
        names = sources(check, round)
        cases = group_by(blocks.keys(names), blocks.size)
        doubtful = np.logical_or.reduce([self.unknown[name] for name in names] or [np.zeros(blocks.size, bool)])
        wanted = [
            None if doubtful[block] else derive(check, round, {name: blocks.cells[name].at(block) for name in names})
            for block in cases.first.tolist()
        ]
        return Column(wanted, cases.of)


def _matrix(rows: Sequence[tuple[bool, ...]], width: int) -> Mask:
    return np.frombuffer(b"".join(map(bytes, rows)), bool).reshape(len(rows), width)
