"""What a file of target data must hold, put as a round, so that the rules on model output can judge it too."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from hublint.base.dates import ISO_PATTERN, Order
from hublint.base.derived import derived
from hublint.hub.hub import Hub
from hublint.hub.model import LOCATION, MISSING_ONLY, SAMPLE, Conventions, Domain, Output, Round, Target, Task
from hublint.hub.places import Places
from hublint.hub.target_data import AS_OF, FORMATS, VALUE_COLUMNS, Kind
from hublint.table.table import VALUE, ColumnType

OUTPUT_TYPE, OUTPUT_ID = "output_type", "output_type_id"
DISTRIBUTIONS = ("cdf", "pmf")
"""The output types whose rows have an id in oracle output."""
_ANY_STORAGE = ("text", "integer", "double", "date", "timestamp", "boolean", "null", "other", "categorical")


class Columns(NamedTuple):
    """A dataset's columns, other than that of its numbers."""

    names: tuple[str, ...]
    identity: tuple[str, ...]
    """Those in which no two rows may agree."""
    dates: tuple[str, ...]
    """Those that hold the date of an observation."""
    own: tuple[tuple[str, ColumnType | None], ...] = ()
    """A time series' own columns, each with its type if it is declared."""


class Tasks(NamedTuple):
    """The model tasks of all a hub's rounds."""

    tasks: list[Task]
    types: Mapping[str, ColumnType]
    ids: list[str]
    round_ids: set[str | None]
    """The task ids that hold rounds."""

    @property
    def targets(self) -> list[Target]:
        return list(dict.fromkeys(target for task in self.tasks for target in task.targets))

    @property
    def target_columns(self) -> list[str]:
        return list(dict.fromkeys(column for target in self.targets for column in target.columns))


@dataclass(eq=False, kw_only=True)
class TargetForm(Round):
    kind: Kind
    layout: Columns
    hubs: Tasks

    @cached_property
    def columns(self) -> list[str]:
        return [*self.layout.names, self.value_column]

    @cached_property
    def key_columns(self) -> list[str]:
        return [name for name in self.task_columns if name in self.layout.identity]


@derived
def tasks_of(hub: Hub) -> Tasks:
    hub.require_rounds()
    one_of_each = {builder: round_id for round_id, builder in hub.config.rounds.items()}
    rounds = [form for round_id in one_of_each.values() for form in hub.forms(round_id)]
    ids = list(dict.fromkeys(column for round in rounds for column in round.task_columns))
    tasks = [task for round in rounds for task in round.tasks]
    return Tasks(tasks, rounds[-1].types, ids, {round.column for round in rounds})


@derived
def target_form(hub: Hub, kind: Kind, columns: Columns, date_order: Order | None) -> TargetForm:
    hubs, value = tasks_of(hub), VALUE_COLUMNS[kind]
    types = {name: hubs.types.get(name, "text") for name in columns.names} | {value: hubs.types[VALUE]}
    types |= {name: own for name, own in columns.own if own}
    types |= {name: "date" for name in (*columns.dates, AS_OF) if name in types}
    ids = [name for name in columns.names if name in hubs.ids or types[name] == "date"]

    def domain(task: Task, name: str) -> Domain:
        if name not in hubs.ids:
            return Domain(optional=[None], pattern=ISO_PATTERN)
        if kind == "time-series" and name in columns.dates:  # History from before the first round is ordinary.
            return Domain(optional=[None] * (None in task.domain(name)), pattern=ISO_PATTERN)
        return task.domain(name)

    distinct: dict[object, Task] = {}
    for task in hubs.tasks:
        own = Task({name: domain(task, name) for name in ids}, _outputs(task, columns), task.targets)
        domains = (*own.ids.values(), *(output.ids for output in own.outputs.values()))
        distinct.setdefault((*own.outputs, *(tuple(one.listed) for one in domains)), own)
    untyped = {name: _ANY_STORAGE for name, own in columns.own if not own}
    form = TargetForm(
        kind,
        list(distinct.values()),
        types,
        FORMATS,
        type_column=OUTPUT_TYPE if OUTPUT_TYPE in columns.names else None,
        value_column=value,
        conventions=Conventions(accepted_types=untyped, date_order=date_order),
        kind=kind,
        layout=columns,
        hubs=hubs,
    )
    form.places = Places(hub.files, hub.locations_file, form.domain(LOCATION).listed)
    return form


def _outputs(task: Task, columns: Columns) -> dict[str, Output]:
    """A round with no column of output types takes every row for a sample, and here that has no id."""
    if OUTPUT_TYPE not in columns.names:
        return {SAMPLE: Output(MISSING_ONLY)}
    return {
        name: Output(Domain(required=output.ids.listed) if name in DISTRIBUTIONS else MISSING_ONLY)
        for name, output in task.outputs.items()
    }
