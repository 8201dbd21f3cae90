"""A table's id columns, row by row: how each cell is spelled, and what it means."""

from __future__ import annotations

from typing import NamedTuple

from hublint.base.derived import lazy
from hublint.hub.model import SAMPLE, Round
from hublint.subjects.header.names import Header
from hublint.subjects.spelling.lexicon import IdRole, lexicon_of
from hublint.subjects.spelling.vocabulary import Cause, Reading
from hublint.table.arrays import Codes, group_by
from hublint.table.column import Cell, Column
from hublint.table.table import Table


class OutputIds(NamedTuple):
    """The distinct pairs of output type and id, such as quantile 0.5. An id means nothing without its type."""

    of: Codes
    """The pair of each row."""
    types: list[Cell]
    spellings: list[Cell]
    readings: list[Reading]
    roles: list[IdRole]


class Ids:
    def __init__(self, round: Round, header: Header, table: Table) -> None:
        self.round, self.header, self._table = round, header, table
        self.lexicon = lexicon_of(round, table.storage is not None)
        self.type_column = round.type_name
        vocabularies = self.lexicon.columns | {self.type_column: self.lexicon.types}
        self.readings = {
            name: [Reading(None, False, tasks=(True,) * len(round.tasks))]
            if name in header.missing
            else list(map(vocabulary.read, self.written(name).spellings))
            for name, vocabulary in vocabularies.items()
        }
        """For each task id and the output type, the reading of each spelling."""
        self.output_ids = self._read_output_ids()
        self.columns = [name for name in (*self.readings, round.id_column) if name in header.positions]
        """The task ids, the output type and its id, as far as the file has them."""

    def written(self, name: str) -> Column:
        """A column as it is spelled. All its cells are missing if the file lacks it."""
        if name == self.type_column and self.round.type_column is None:
            return Column.constant(SAMPLE, len(self._table))
        position = self.header.positions.get(name)
        return (None if position is None else self._table.columns[position]) or Column.constant(None, len(self._table))

    def read(self, name: str) -> tuple[Column, list[Reading]]:
        """One of `columns` as it is spelled, with the reading of each of its spellings."""
        if name == self.round.id_column:
            return Column(self.output_ids.spellings, self.output_ids.of), self.output_ids.readings
        return self.written(name), self.readings[name]

    def meant(self, name: str) -> Column:
        """One of `columns` as it should be spelled. Its spellings may repeat."""
        column, readings = self.read(name)
        return Column([reading.meaning for reading in readings], column.codes)

    @lazy
    def causes(self) -> dict[str, set[Cause | None]]:
        """The sorts of misspelling in each of `columns`."""
        return {name: {reading.cause for reading in self.read(name)[1]} for name in self.columns}

    @lazy
    def sample_names(self) -> list[Column]:
        """The meanings of the columns that together name a sample, in a round that has such columns."""
        read = self.lexicon.sample_names.read
        columns = map(self.written, self.round.sample_columns)
        return [column.respelled([read(spelling).meaning for spelling in column.spellings]) for column in columns]

    def _read_output_ids(self) -> OutputIds:
        types, ids = self.meant(self.type_column), self.written(self.round.id_column)
        pairs = group_by([types.key, ids.key], len(self._table))
        pair_types, spellings = (column.take(pairs.first).cells() for column in (types, ids))
        read = list(map(self.lexicon.read_id, pair_types, spellings))
        return OutputIds(pairs.of, pair_types, spellings, [reading for reading, _ in read], [role for _, role in read])
