"""A table read against its round: what the rules on rows, groups and tables examine.

Rows are gathered at two levels, so that most rules never touch a row:

- A *block* is the rows that spell every task id and the output type alike, and whose ids are of one kind.
- A *group* is one predicted distribution: the blocks that mean the same key columns and output type.

Every cell stands for its meaning here. That is how linting goes on as if a misspelling were fixed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from hublint.base.phrases import plain, quote
from hublint.hub.model import HORIZON, LOCATION, SAMPLE, TARGET, Check, Output, Selection, matches
from hublint.subjects.forecast.relations import derive, sources
from hublint.subjects.spelling.lexicon import IdKind, lexicon_of
from hublint.subjects.spelling.vocabulary import Cause, Reading
from hublint.subjects.submission import Submission
from hublint.table import arrays
from hublint.table.arrays import Codes, Floats, Groups, Key, Mask, group_by, spread
from hublint.table.column import Cell, Column
from hublint.table.table import VALUE, Flaw, Table

Result = TypeVar("Result")


class Forecast:
    def __init__(self, submission: Submission, table: Table) -> None:
        self.submission = submission
        self.table = table
        self._analyses: dict[object, Any] = {}
        self.round = round = submission.round
        self.header = submission.header
        self.lexicon = lexicon_of(round, typed=table.storage is not None)
        self.type_column = round.type_column or "output_type"
        self.flawed: Mask | None = None if table.flaws is None else table.flaws != Flaw.NONE
        self.values = table.values if self.flawed is None else np.where(self.flawed, np.nan, table.values)

        raw = {column: self.raw(column) for column in round.task_columns}
        raw[self.type_column] = self.raw(round.type_column) if round.type_column else self._all(SAMPLE)
        vocabularies = self.lexicon.columns | {self.type_column: self.lexicon.types}
        self.readings = {name: [vocabularies[name].read(s) for s in raw[name].spellings] for name in raw}
        """For each task id and the output type, the reading of each spelling."""
        for name in self.header.missing:
            if name in raw:
                self.readings[name] = [Reading(None, False, tasks=(True,) * len(round.tasks))]

        kinds, kind_of_row = self._read_ids(raw[self.type_column])
        keys = [*(column.key for column in raw.values()), Key(kind_of_row, len(kinds))]
        if table.flaws is not None:
            keys.append(Key(table.flaws, len(Flaw)))
        self.blocks = group_by(keys, len(table))
        self.spelled = {name: column.take(self.blocks.first) for name, column in raw.items()}
        """Each block's cells as written."""
        self.cells = {
            name: column.respelled([reading.meaning for reading in self.readings[name]])
            for name, column in self.spelled.items()
        }
        """Each block's cells as meant."""
        self.kinds = kinds
        self.kind = kind_of_row[self.blocks.first]
        self._place_blocks()
        self._set_aside_foreign_rows()

    def __len__(self) -> int:
        return len(self.table)

    def once(self, analyse: Callable[[Forecast], Result]) -> Result:
        """The result of an analysis that several rules share."""
        if analyse not in self._analyses:
            self._analyses[analyse] = analyse(self)
        result: Result = self._analyses[analyse]
        return result

    def raw(self, name: str) -> Column:
        position = self.header.positions.get(name)
        return (None if position is None else self.table.columns[position]) or self._all(None)

    def _all(self, cell: Cell) -> Column:
        return Column.constant(cell, len(self.table))

    def _read_ids(self, types: Column) -> tuple[list[IdKind], Codes]:
        """Read each distinct pair of output type and id, which is called a slot."""
        ids = self.raw(self.round.id_column)
        self.slots = group_by([types.key, ids.key], len(self.table))
        meanings = [reading.meaning for reading in self.readings[self.type_column]]
        self.slot_types = [meanings[code] for code in types.codes[self.slots.first].tolist()]
        self.slot_spellings = [ids.spellings[code] for code in ids.codes[self.slots.first].tolist()]
        read = list(map(self.lexicon.read_id, self.slot_types, self.slot_spellings))
        self.slot_readings = [reading for reading, _ in read]
        numbering: dict[IdKind, int] = {}
        kind_of_slot = [numbering.setdefault(kind, len(numbering)) for _, kind in read]
        return list(numbering), spread(np.array(kind_of_slot, arrays.code_type(len(numbering))), self.slots.of)

    def _place_blocks(self) -> None:
        round, count = self.round, len(self.round.tasks)
        self.admits = _matrix([kind.tasks for kind in self.kinds], count)[self.kind]
        """Blocks by tasks: whether the task takes the block's known cells."""
        self.unknown = {round.id_column: ~np.array([kind.known for kind in self.kinds], bool)[self.kind]}
        self.guessed = np.array([kind.guessed for kind in self.kinds], bool)[self.kind]
        guessed = {round.id_column: self.guessed.copy()}
        for name, column in self.spelled.items():
            readings = self.readings[name]
            self.admits &= _matrix([reading.tasks for reading in readings], count)[column.codes]
            self.unknown[name] = column.having([not reading.known for reading in readings])
            guessed[name] = column.having([reading.guessed for reading in readings])
            self.guessed |= guessed[name]
        if self.guessed.any():
            self._withdraw_useless_guesses(guessed)
        self.off_round = np.zeros(self.blocks.size, bool)
        if round.column and round.column not in self.header.missing:
            self.off_round = self.cells[round.column].where(lambda cell: cell != round.id)
        self.filler = np.zeros(self.blocks.size, bool)
        if self.table.flaws is not None:
            self.filler = self.table.flaws[self.blocks.first] >= Flaw.EMPTY
        self.is_sample = self.cells[self.type_column].where(lambda name: name == SAMPLE)
        if round.id_column in self.header.missing:
            self.unknown[round.id_column][:] = True
        if any(column not in self.header.positions for column in round.sample_columns):
            self.unknown[round.id_column] |= self.is_sample
        self.placed: Mask = self.admits.any(axis=1) & ~self.filler
        """The blocks that belong to a task. Rules on values and groups look at no others."""
        for name in (*round.key_columns, self.type_column, round.id_column):
            self.placed &= ~self.unknown[name]
        self.task: Codes = self.admits.argmax(axis=1) if count else np.zeros(0, np.intp)

    def _withdraw_useless_guesses(self, guessed: dict[str, Mask]) -> None:
        """An id is no slip for another if its row would be invalid as that other."""
        useless = self.guessed & ~self.admits.any(axis=1)
        self.guessed &= ~useless
        self.admits[useless] = True
        for name, blocks in guessed.items():
            self.unknown[name] |= blocks & useless

    def _set_aside_foreign_rows(self) -> None:
        """A line of totals or units is wrong in nearly every cell, and for one reason."""
        self.foreign = np.zeros(self.blocks.size, bool)
        if self.placed.all():
            return
        present = [name for name in self.spelled if name in self.header.positions]
        faults = np.sum([self.unknown[name] for name in present], axis=0)
        self.foreign = (faults >= 3) & (2 * faults > len(present)) & self.unknown[self.type_column]
        if self.flawed is not None:
            self.foreign &= ~self.flawed[self.blocks.first]
        if self.foreign.any():
            self.flawed = self.rows(self.foreign) if self.flawed is None else self.flawed | self.rows(self.foreign)

    # Rows and blocks

    def rows(self, blocks: Mask) -> Mask:
        return spread(blocks, self.blocks.of)

    def block_at(self, row: int) -> int:
        return int(self.blocks.of[row])

    def cell(self, name: str, row: int) -> Cell:
        """What a row means in a task id, the output type or its id."""
        if name == self.round.id_column:
            reading: Reading = self.slot_readings[self.slots.of[row]]
            return reading.meaning
        return self.cells[name].at(self.block_at(row))

    @cached_property
    def id_columns(self) -> list[str]:
        """The task ids, the output type and its id, as far as the file has them."""
        return [name for name in (*self.spelled, self.round.id_column) if name in self.header.positions]

    def read_column(self, name: str) -> tuple[Column, list[Reading]]:
        """One of `id_columns` row by row, with the reading of each of its spellings."""
        if name == self.round.id_column:
            return Column(self.slot_spellings, self.slots.of), self.slot_readings
        return self.raw(name), self.readings[name]

    @cached_property
    def causes(self) -> dict[str, set[Cause | None]]:
        """The kinds of misspelling in each of `id_columns`."""
        return {name: {reading.cause for reading in self.read_column(name)[1]} for name in self.id_columns}

    def meanings(self, name: str) -> Column:
        """One of `id_columns` row by row, as it should be written. Its spellings may repeat."""
        column, readings = self.read_column(name)
        return Column([reading.meaning for reading in readings], column.codes)

    def selected(self, check: Check) -> Mask:
        """The placed blocks to which a check applies."""
        chosen = self.matching(check.where) if check.where else True
        return self.placed & chosen & ~self.matching(check.unless)

    def matching(self, selections: Iterable[Selection]) -> Mask:
        found = np.zeros(self.blocks.size, bool)
        for selection in selections:
            if all(name in self.cells for name in selection):
                found |= np.logical_and.reduce(
                    [
                        self.cells[name].having([matches(cell, values) for cell in self.cells[name].spellings])
                        for name, values in selection.items()
                    ]
                )
        return found

    def keys(self, names: Iterable[str]) -> list[Key]:
        return [self.cells[name].key for name in names]

    @cached_property
    def outputs(self) -> list[tuple[str, Output, Mask]]:
        """Each output type of each task that has rows, with its blocks. A block goes to its first task."""
        types = self.cells[self.type_column]
        pairs = np.where(self.placed, self.task * len(types.spellings) + types.codes, -1)
        found = []
        for pair in np.flatnonzero(np.bincount(pairs + 1)[1:]).tolist():
            task, code = divmod(pair, len(types.spellings))
            name = str(types.spellings[code])
            found.append((name, self.round.tasks[task].outputs[name], pairs == pair))
        return found

    def of_type(self, *names: str) -> Mask:
        return self.placed & self.cells[self.type_column].where(lambda name: name in names)

    @cached_property
    def lowest(self) -> Floats:
        """Each block's lowest value, or NaN if it has none."""
        return arrays.fold(np.fmin, self.blocks.key, self.values, np.nan)

    @cached_property
    def highest(self) -> Floats:
        return arrays.fold(np.fmax, self.blocks.key, self.values, np.nan)

    @cached_property
    def expectations(self) -> list[tuple[Check, Column]]:
        """Each relation, with what it demands of its column in each block; None where it demands nothing."""
        return [(check, self._expected(check)) for check in self.round.relations if check.column in self.cells]

    def _expected(self, check: Check) -> Column:
        names = sources(check, self.round)
        cases = group_by(self.keys(names), self.blocks.size)
        doubtful = np.logical_or.reduce([self.unknown[n] for n in names] or [np.zeros(self.blocks.size, bool)])
        wanted = [
            None if doubtful[block] else derive(check, self.round, {n: self.cells[n].at(block) for n in names})
            for block in cases.first.tolist()
        ]
        return Column(wanted, cases.of)

    # Groups

    @cached_property
    def groups(self) -> Groups:
        """The group of each block."""
        round = self.round
        keys = self.keys((*round.key_columns, self.type_column))
        for check, expected in self.expectations:
            # Where a relation is silent, as on rows with no horizon, its column tells rows apart after all.
            if check.column not in (*round.key_columns, *round.derived):
                silent = expected.where(lambda cell: cell is None)
                column = self.cells[check.column]
                keys.append(Key(np.where(silent, column.codes, np.int32(-1)) + 1, len(column.spellings) + 1))
        return group_by(keys, self.blocks.size)

    @cached_property
    def row_groups(self) -> Key:
        return Key(spread(self.groups.of, self.blocks.of), self.groups.size)

    def groups_with(self, blocks: Mask) -> Mask:
        return arrays.mask_of(self.groups.of[blocks], self.groups.size)

    @cached_property
    def members(self) -> Key:
        """What tells the rows of a group apart: the id, or the columns that name a sample."""
        ids = self.meanings(self.round.id_column)
        ids = ids.respelled(ids.spellings)
        if not (self.round.sample_columns and self.is_sample.any()):
            return ids.key
        runs = group_by([run.key for run in self.runs], len(self))
        if self.is_sample.all():
            return runs.key
        codes = ids.codes.astype(arrays.code_type(max(runs.size, len(ids.spellings))))
        np.copyto(codes, runs.of, where=self.rows(self.is_sample), casting="unsafe")
        return Key(codes, max(runs.size, len(ids.spellings)))

    @cached_property
    def runs(self) -> list[Column]:
        """The meanings of the columns that name a sample."""
        columns = map(self.raw, self.round.sample_columns)
        return [c.respelled([self.lexicon.runs.read(spelling).meaning for spelling in c.spellings]) for c in columns]

    @cached_property
    def twins(self) -> Codes | None:
        """For each row, the first row with its group and id. None if no row repeats another."""
        return arrays.first_with_same_keys([self.row_groups, self.members], len(self))

    @cached_property
    def firsts(self) -> Mask | None:
        """The rows that repeat no earlier one, or None if that is all of them."""
        return None if self.twins is None else ~arrays.repeats(self.twins)

    def told_apart_by_spelling(self, name: str) -> Mask:
        """The rows with a spelling that alone tells some row from one of another value. It may mean something else."""
        if self.twins is None:
            return np.zeros(len(self), bool)
        column, twins = self.raw(name), self.twins
        respelled = arrays.mask_of(twins[column.codes != column.codes[twins]], len(self))
        disputed = respelled & arrays.mask_of(twins[self.values != self.values[twins]], len(self))
        return column.having((arrays.count(column.key, disputed[twins]) > 0).tolist())

    def distinct_rows(self, blocks: Mask) -> Mask:
        """The rows of some blocks, less the repeats, which are reported once and then left alone."""
        return self.rows(blocks) if self.firsts is None else self.rows(blocks) & self.firsts

    @cached_property
    def block_sizes(self) -> NDArray[np.int64]:
        """The number of distinct rows in each block."""
        return arrays.count(self.blocks.key, self.firsts)

    def group_sizes(self, blocks: Mask) -> NDArray[np.int64]:
        sizes = np.bincount(self.groups.of, self.block_sizes * blocks, self.groups.size)
        return sizes.astype(np.int64)

    def first_rows(self, key: Key, blocks: Mask) -> Mask:
        """The first row among `blocks` for each value of `key`: one place to stand for many rows."""
        first = np.full(key.size, len(self), np.int64)
        np.minimum.at(first, key.codes[blocks], self.blocks.first[blocks])
        return arrays.mask_of(first[first < len(self)], len(self))

    # Words

    @property
    def has_values(self) -> bool:
        return VALUE in self.header.positions

    def describe(self, row: int, without: Sequence[str] = ()) -> str:
        """A row's group in words: `location 56, horizon 1, target "wk inc hosp"`."""
        rank = {LOCATION: 0, HORIZON: 1, TARGET: 3}
        names = sorted(self.round.key_columns, key=lambda name: rank.get(name, 2))
        words = [
            name_cell(name, cell)
            for name in names
            if name not in without and (cell := self.cell(name, row)) is not None
        ]
        return ", ".join(words) or "this round"


def name_cell(name: str, cell: Cell) -> str:
    return f"{name} {quote(cell) if cell and ' ' in cell else plain(cell)}"


def _matrix(rows: Sequence[tuple[bool, ...]], width: int) -> Mask:
    return np.frombuffer(b"".join(map(bytes, rows)), bool).reshape(len(rows), width)
