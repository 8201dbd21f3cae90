"""A round's vocabularies, kept between files so that a whole hub judges each spelling once."""

from __future__ import annotations

from typing import NamedTuple

from hublint.base.dates import ISO_PATTERN
from hublint.base.derived import derived
from hublint.hub.model import LOCATION, SAMPLE, Domain, Output, Round
from hublint.subjects.spelling.vocabulary import Reading, Vocabulary
from hublint.table.column import Cell

WHOLE_NUMBERS = Domain(pattern=r"-?(?:0|[1-9][0-9]*)")
_NUMBERS = Domain(pattern=r"-?[0-9]+(?:\.[0-9]+)?")
_ANY_TEXT = Domain(pattern=r"(?s:.+)")


class IdRole(NamedTuple):
    """How the tasks treat an output id. All the levels that a hub requires have one role, as do all sample ids."""

    known: bool
    guessed: bool
    tasks: tuple[bool, ...]
    required: tuple[bool, ...]
    """For each task, whether it requires these ids."""
    optional_id: Cell = None


class Lexicon:
    def __init__(self, round: Round, typed: bool) -> None:
        self.round = round
        self._typed = typed
        self.columns = {column: self._vocabulary(self._domains(column), column) for column in round.task_columns}
        self.types = self._vocabulary([Domain(optional=task.outputs) for task in round.tasks])
        self.ids = {
            name: self._vocabulary([self._id_domain(task.outputs.get(name)) for task in round.tasks])
            for name in round.output_types
        }
        self.sample_names = self._vocabulary([WHOLE_NUMBERS])
        self._read_ids: dict[tuple[Cell, Cell], tuple[Reading, IdRole]] = {}
        self._not_ids = {None, "", *round.conventions.missing}
        is_free = SAMPLE in self.ids and self.ids[SAMPLE].domain.pattern == _ANY_TEXT.pattern
        self._any_sample = self._read_id(SAMPLE, "1")[1] if is_free and not self.ids[SAMPLE].words else None

    def read_id(self, output_type: Cell, spelling: Cell) -> tuple[Reading, IdRole]:
        """An id means nothing without its type: 0.50 is a misspelt level, but a fair name for a sample."""
        # Sample ids come by the hundred thousand, and most hubs take any text for one.
        if output_type == SAMPLE and self._any_sample and spelling not in self._not_ids:
            return Reading(spelling, True), self._any_sample
        if (output_type, spelling) not in self._read_ids:
            if len(self._read_ids) > 100_000:
                self._read_ids.clear()
            self._read_ids[output_type, spelling] = self._read_id(output_type, spelling)
        return self._read_ids[output_type, spelling]

    @derived
    def listed(self, column: str) -> set[Cell]:
        """The spellings that an id column may have, for whichever output type."""
        is_output_id = column == self.round.id_column
        vocabularies = self.ids.values() if is_output_id else [self.columns.get(column, self.types)]
        return {spelling for vocabulary in vocabularies for spelling in vocabulary.listed_spellings()}

    def _read_id(self, output_type: Cell, spelling: Cell) -> tuple[Reading, IdRole]:
        tasks = self.round.tasks
        everywhere, nowhere = (True,) * len(tasks), (False,) * len(tasks)
        vocabulary = self.ids.get(output_type or "")
        if vocabulary is None or (output_type == SAMPLE and self.round.sample_columns):
            return Reading(spelling, True), IdRole(True, False, everywhere, nowhere)
        reading = vocabulary.read(spelling)
        required = tuple(reading.meaning in domain.required for domain in vocabulary.domains)
        optional = any(reading.meaning in d.listed and reading.meaning not in d.required for d in vocabulary.domains)
        role = IdRole(reading.known, reading.guessed, reading.tasks, required, reading.meaning if optional else None)
        return reading, role

    def _domains(self, column: str) -> list[Domain]:
        round = self.round
        if column == round.column:
            return [Domain(optional=[round.id], pattern=ISO_PATTERN if round.date else None)] * len(round.tasks)
        if column in round.derived:
            return [round.domain(column)] * len(round.tasks)
        return [task.domain(column) for task in round.tasks]

    def _id_domain(self, output: Output | None) -> Domain:
        if output is None or output.samples is None:
            return output.ids if output else Domain()
        column_type = self.round.types.get(self.round.id_column)
        if column_type == "integer" or (output.samples.integer_ids and self.round.conventions.paired_samples):
            return WHOLE_NUMBERS
        return _NUMBERS if column_type == "double" else _ANY_TEXT

    def _vocabulary(self, domains: list[Domain], column: str = "") -> Vocabulary:
        places = self.round.places if column == LOCATION else None
        return Vocabulary(domains, self.round.conventions, self._typed, places)


@derived
def lexicon_of(round: Round, typed: bool) -> Lexicon:
    return Lexicon(round, typed)
