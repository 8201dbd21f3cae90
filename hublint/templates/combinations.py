"""The combinations of task ids in a template, and why some that the config lists are not among them."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import NamedTuple

from hublint.hub.hub import Hub
from hublint.hub.model import HORIZON, Check, Round, Task
from hublint.subjects.forecast.relations import derive, selects, sources
from hublint.table.column import Cell
from hublint.templates.choice import Choice
from hublint.templates.end_dates import end_column, inferred_relations

Cells = dict[str, Cell]


class Part(NamedTuple):
    """The rows of one task and output type."""

    task: Task
    output_type: str
    values: dict[str, list[Cell]]
    """A column that follows from the others has only None."""
    ids: list[Cell]


class Obstacle(NamedTuple):
    """Why a combination is left out."""

    columns: tuple[str, ...]
    """Those whose cells bring it about."""
    reason: str
    unlisted: Cell = None


class Combinations:
    def __init__(self, hub: Hub, round: Round, choice: Choice) -> None:
        self._hub, self._round, self._choice = hub, round, choice
        end = end_column(round)
        # Dates that the user gives outweigh a guess, but not what the hub states.
        self._guessed = None if end in choice.ids else end
        self.left_out: list[tuple[Obstacle, Part, Cells]] = []

    def follows(self, task: Task, column: str) -> bool:
        """Whether a column is worked out from the others, and not multiplied with them."""
        is_guessed = column == self._guessed and not task.domain(HORIZON).is_missing_only
        return is_guessed or any(check.column == column for check in self._round.relations)

    def of(self, part: Part) -> Iterator[Cells]:
        # In the order of the checks, since one column may follow from another that does.
        ordered = dict.fromkeys((*(check.column for check in self._round.relations), *part.values))
        following = [column for column in ordered if column in part.values and self.follows(part.task, column)]
        for combination in product(*part.values.values()):
            settled = [dict(zip(part.values, combination, strict=True))]
            for column in following:
                settled = [one | {column: cell} for one in settled for cell in self._settle(part.task, column, one)]
            for cells in settled:
                if obstacle := self._obstacle(part, following, cells):
                    self.left_out.append((obstacle, part, cells))
                else:
                    yield cells

    @cached_property
    def _inferred(self) -> list[Check]:
        """Only on demand, since it reads other submissions."""
        return inferred_relations(self._hub, self._round)

    def _settle(self, task: Task, column: str, cells: Cells) -> list[Cell]:
        """What the hub states; or else a guess; or else, where nothing settles the column, each of its values."""
        if task.domain(column).is_missing_only:
            return [None]
        cell = self._derive(self._round.relations, column, cells)
        if cell is None and column == self._guessed and cells[HORIZON] is not None:
            return [self._derive(self._inferred, column, cells)]
        if cell is None:
            is_optional = None in task.domain(column) and column not in self._choice.ids
            return [None] if is_optional else self._choice.values(self._round, task, column) or [None]
        return [cell] if column not in self._choice.ids or self._choice.picks(column, cell) else []

    def _derive(self, checks: list[Check], column: str, cells: Cells) -> Cell:
        return next(filter(None, (derive(c, self._round, cells) for c in checks if c.column == column)), None)

    def _obstacle(self, part: Part, following: list[str], cells: Cells) -> Obstacle | None:
        round = self._round
        for column in following:
            if cells[column] not in part.task.domain(column):
                return Obstacle(self._causes(column), f"the hub lists no {column} to match", cells[column])
        typed = cells | {round.type_name: part.output_type}
        for check in round.checks_of("discouraged-row"):
            if check.severity != "note" and selects(check, typed):
                named = tuple(dict.fromkeys(name for one in check.where for name in one if name in cells))
                return Obstacle(named, check.reason or "the hub does not want these rows")
        for check in round.checks_of("past-date"):
            if (day := cells[check.column]) and day <= round.id:
                named = self._causes(check.column) if check.column in following else (check.column,)
                return Obstacle(named, f"the hub wants only a {check.column} after the round's date")
        return None

    def _causes(self, column: str) -> tuple[str, ...]:
        stated = (check._replace(where=(), unless=()) for check in self._round.relations if check.column == column)
        names = [name for check in stated for name in sources(check, self._round)]
        return tuple(dict.fromkeys(names)) or ((HORIZON,) if column == self._guessed else ())
