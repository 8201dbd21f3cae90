"""Which of a round's tasks, output types and ids a template covers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hublint.base.errors import HublintError
from hublint.base.phrases import did_you_mean, listing, quote
from hublint.hub.hub import Hub
from hublint.hub.model import LOCATION, TARGET, Round, Task, step_base
from hublint.hub.profiles.profile import spell
from hublint.table.column import Cell

_PREFERRED = ("quantile", "pmf", "cdf", "mean", "median", "point", "sample")


class Choice(NamedTuple):
    ids: Mapping[str, tuple[str, ...]]
    output_types: tuple[str, ...]

    @classmethod
    def of(
        cls,
        targets: Sequence[str],
        locations: Sequence[str],
        output_types: Sequence[str],
        ids: Mapping[str, Sequence[object]],
    ) -> Choice:
        given = {TARGET: targets, LOCATION: locations, **ids}
        return cls({name: _spelled(values) for name, values in given.items() if values}, _spelled(output_types))

    def picks(self, column: str, cell: Cell) -> bool:
        """A target such as "3 wk ahead inc hosp" is also chosen by "inc hosp"."""
        return cell in self.ids[column] or step_base(cell) in self.ids[column]

    def values(self, round: Round, task: Task, column: str) -> list[Cell]:
        """The chosen values and those that the hub requires; without a choice, the required ones or else all."""
        domain = task.domain(column)
        if column not in self.ids or domain.is_missing_only:
            return list(domain.required or domain.listed)
        chosen = [cell for cell in domain.listed if self.picks(column, cell)]
        chosen += [cell for cell in self.ids[column] if cell in domain and cell not in domain.listed]
        may_leave_out = round.conventions.partial_submissions and column in (TARGET, LOCATION)
        return list(dict.fromkeys([*chosen, *(() if may_leave_out or not chosen else domain.required)]))


def choose_form(hub: Hub, round_id: str, choice: Choice) -> Round:
    forms = hub.known_forms(round_id)
    form = next((form for form in forms if set(choice.output_types) <= set(form.output_types)), forms[0])
    for name in choice.output_types:
        if name not in form.output_types:
            raise HublintError(f"the round has no output type {quote(name)}", did_you_mean(name, form.output_types))
    for column, values in choice.ids.items():
        if column not in (*form.task_columns, form.id_column):
            raise HublintError(f"the round has no column {quote(column)}", did_you_mean(column, form.task_columns))
        domain = form.domain(column)
        words = [str(step_base(cell)) for cell in domain.listed if cell]
        for value in values:
            if column != form.id_column and value not in domain and value not in words:
                raise HublintError(f"the round has no {column} {quote(value)}", did_you_mean(value, words))
    return form


def choose_outputs(round: Round, choice: Choice) -> list[tuple[Task, str]]:
    """What was asked for, or else what the hub asks for; and whatever the hub would reject the file without."""
    possible = [
        (task, name)
        for task in round.tasks
        for name in sorted(task.outputs, key=lambda name: (*_PREFERRED, name).index(name))
        if name in (choice.output_types or task.outputs)
        and all(choice.values(round, task, column) for column in choice.ids if column in task.ids)
    ]
    if not possible:
        asked = [*(quote(value) for values in choice.ids.values() for value in values), *choice.output_types]
        raise HublintError(f"no task of the round has {listing(asked)} together", "`hublint show` lists the tasks")
    if choice.output_types:
        chosen = possible
    elif TARGET in choice.ids:
        chosen = []
        for target in map(step_base, choice.ids[TARGET]):
            pairs = [(task, name) for task, name in possible if target in map(step_base, task.domain(TARGET).listed)]
            chosen += _asked_for(round, pairs) or pairs[:1]
    else:
        preferred = {id(task): (task, name) for task, name in reversed(possible)}
        chosen = _asked_for(round, possible) or list(reversed(preferred.values()))
    is_lenient = round.conventions.partial_submissions
    if not (is_lenient and round.separate_types):
        chosen += [(task, name) for task, _ in chosen for name, output in task.outputs.items() if output.required]
    if not is_lenient:
        present: set[Cell] = {name for _, name in chosen}
        chosen += [(task, name) for task in round.tasks for name in task.outputs if round.owes(task, name, present)]
    return list({(id(task), name): (task, name) for task, name in chosen}.values())


def _asked_for(round: Round, pairs: list[tuple[Task, str]]) -> list[tuple[Task, str]]:
    required = [(task, name) for task, name in pairs if task.outputs[name].required]
    if not round.conventions.partial_submissions:
        return required
    # These hubs mark every output type as required, and mean it only of the targets that they require.
    return [(task, name) for task, name in required if task.domain(TARGET).required] or required


def _spelled(values: Sequence[object]) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(map(spell, values))
