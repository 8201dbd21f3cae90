"""A round of a hub, whichever config or profile it came from. Rules see nothing else of a hub's config."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Literal, NamedTuple

from hublint.base.dates import Order, iso_date
from hublint.base.diagnostics import Severity
from hublint.hub.places import Places
from hublint.table.column import Cell
from hublint.table.table import VALUE, ColumnType

TARGET = "target"
LOCATION = "location"
HORIZON = "horizon"
END_DATE = "target_end_date"
SAMPLE = "sample"
ANY_DATE = "2000-01-01"
"""No hub lists it, so it stands for whatever date."""

Selection = Mapping[str, tuple[str, ...]]
"""Rows that have, in every named column, one of the listed values. A value may hold `*`."""


class Domain:
    """The values that a column may hold, spelled as in a CSV file. None is the missing value."""

    def __init__(
        self, required: Iterable[Cell] = (), optional: Iterable[Cell] = (), pattern: str | None = None
    ) -> None:
        self.required = tuple(dict.fromkeys(required))
        self.listed = dict.fromkeys((*self.required, *optional))
        self.pattern = pattern

    def __contains__(self, cell: Cell) -> bool:
        if cell in self.listed:
            return True
        return bool(cell is not None and self.pattern and re.fullmatch(self.pattern, cell))

    @property
    def is_missing_only(self) -> bool:
        """Whether the missing value is all that it lists, as for a column that a task does not use."""
        return list(self.listed) == [None]

    @property
    def takes_any_date(self) -> bool:
        return ANY_DATE in self

    @classmethod
    def union(cls, domains: Iterable[Domain]) -> Domain:
        domains = list(domains)
        patterns = dict.fromkeys(domain.pattern for domain in domains if domain.pattern)
        return cls((), (cell for domain in domains for cell in domain.listed), "|".join(patterns) or None)


MISSING_ONLY = Domain(optional=[None])


class Samples(NamedTuple):
    """What a task asks of samples whose ids are free."""

    fewest: int | None = None
    most: int | None = None
    compound: tuple[str, ...] | None = None
    """The columns that may be constant within one sample; it must span the others. None allows all."""
    integer_ids: bool = False
    longest_id: int | None = None
    highest_id: int | None = None


class Output(NamedTuple):
    ids: Domain
    required: bool = False
    whole: bool = False
    minimum: float | None = None
    maximum: float | None = None
    samples: Samples | None = None


class Target(NamedTuple):
    name: str
    description: str = ""
    units: str = ""
    step_days: int | None = None
    """The length of one horizon, for a step-ahead target."""
    id: str = ""
    """What the hub's metadata calls it, which need not be its name in a file."""
    columns: tuple[str, ...] = ()
    """The task ids that name it."""
    is_series: bool = False
    """Whether it is a number that can be observed step by step."""


class Task(NamedTuple):
    ids: Mapping[str, Domain]
    outputs: Mapping[str, Output]
    targets: tuple[Target, ...] = ()

    def domain(self, column: str) -> Domain:
        return self.ids.get(column, MISSING_ONLY)


class Check(NamedTuple):
    """The parameters with which a hub or profile switches on a general rule. docs/profiles.md has each."""

    rule: str
    where: tuple[Selection, ...] = ()
    """Any of these; all rows if there are none."""
    unless: tuple[Selection, ...] = ()
    severity: Severity | None = None
    reason: str = ""
    column: str = ""
    columns: tuple[str, ...] = ()
    by: str = ""
    minimum: float | None = None
    maximum: float | None = None
    share: float = 1.0
    tolerance: float = 0.0
    start: str = ""
    horizon: str = ""
    days: int = 7
    offset: int = 0
    weekday: str = ""
    pairs: Mapping[str, str] = {}
    values: Selection = {}
    designated_only: bool = False
    populations: Mapping[str, float] | None = None
    """A table of the check's own, in which the hub's validator must find every location."""


class Conventions(NamedTuple):
    """Where a hub's validator is looser or stricter than the hubverse's, which the defaults describe."""

    numbers: Literal["exact", "equal", "close"] = "exact"
    missing: tuple[str, ...] = ("", "NA")
    unpadded_dates: tuple[str, ...] = ()
    retraction: str | None = None
    order_tolerance: float = 0.0
    accepted_types: Mapping[str, tuple[str, ...]] = {}
    tolerated_types: Mapping[str, tuple[str, ...]] = {}
    partial_submissions: bool = False
    paired_samples: bool = False
    sample_columns: tuple[str, ...] = ()
    check_window: bool = True
    date_order: Order | None = None
    """How to read a date such as 1/3/2026, where the rest of its file shows that."""


class Window(NamedTuple):
    first: date
    last: date
    counted_from: tuple[str, date] | None = None
    """Where that is not the round's own: a date column, and the date that is assumed until a file shows its own."""

    def from_day(self, day: date | None) -> Window:
        shift = day - self.counted_from[1] if day and self.counted_from else timedelta()
        return Window(self.first + shift, self.last + shift)


@dataclass(eq=False)
class Round:
    """One form that a round's files can take. Most rounds have just one."""

    id: str
    tasks: list[Task]
    types: dict[str, ColumnType]
    formats: tuple[str, ...]
    column: str | None = None
    """The task id that holds the round's id, if one does."""
    type_column: str | None = "output_type"
    """None if every row is a sample."""
    id_column: str = "output_type_id"
    value_column: str = VALUE
    sample_columns: tuple[str, ...] = ()
    """Columns that together name a sample, in place of the id column."""
    suffix: str = ""
    """What a file of this form has after the model in its name, such as `-sample`."""
    derived: tuple[str, ...] = ()
    """Task ids that follow from the others, and need only hold a value that some task lists."""
    derived_in_key: bool = True
    """Whether two rows that differ only in a derived task id count as different."""
    separate_types: bool = True
    """From hubverse v4, rows of one output type never call for rows of another."""
    window: Window | None = None
    checks: list[Check] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    """The hub's own R checks, which hublint cannot run."""
    conventions: Conventions = field(default_factory=Conventions)
    severities: Mapping[str, Severity] = field(default_factory=dict)
    profile: str = ""
    places: Places = field(default_factory=Places)

    @cached_property
    def task_columns(self) -> list[str]:
        return list(dict.fromkeys(column for task in self.tasks for column in task.ids))

    @cached_property
    def columns(self) -> list[str]:
        output = [self.type_column] if self.type_column else []
        return [*self.task_columns, *output, self.id_column, *self.sample_columns, self.value_column]

    @cached_property
    def relations(self) -> list[Check]:
        """The checks by which one column follows from others."""
        return [check for check in self.checks if check.rule in ("end-date", "paired-value")]

    @cached_property
    def key_columns(self) -> list[str]:
        """The task ids that tell one forecast from another: not the round, nor what follows from the rest."""
        enforced = [c.column for c in self.relations if not (c.where or c.unless or c.severity == "warning")]
        return [c for c in self.task_columns if c not in (self.column, *self.derived, *enforced)]

    @property
    def type_name(self) -> str:
        """What the output type goes by, even where files hold only samples and have no column for it."""
        return self.type_column or "output_type"

    @property
    def date_columns(self) -> list[str]:
        """The task ids that hold a date, other than the round's own."""
        return [c for c in self.task_columns if self.types.get(c) == "date" and c != self.column]

    @property
    def timeless_columns(self) -> list[str]:
        """The key columns that name a series, such as target and location, and not a time in it."""
        return [c for c in self.key_columns if c != HORIZON and self.types.get(c) != "date"]

    @property
    def written_types(self) -> dict[str, ColumnType]:
        """`types`, and those of the columns that name a sample."""
        return self.types | dict.fromkeys(self.sample_columns, "integer")

    @cached_property
    def output_types(self) -> list[str]:
        return list(dict.fromkeys(name for task in self.tasks for name in task.outputs))

    @cached_property
    def has_free_samples(self) -> bool:
        """Whether teams choose their own sample ids. Up to hubverse v2, the config listed them."""
        return any(task.outputs[SAMPLE].samples for task in self.tasks if SAMPLE in task.outputs)

    @property
    def reads_integers(self) -> bool:
        """Whether the validator parses a CSV file's values as integers, and fails on any other spelling."""
        return self.types.get(self.value_column) == "integer" and self.conventions.numbers == "exact"

    @property
    def date(self) -> date | None:
        return iso_date(self.id)

    def domain(self, column: str) -> Domain:
        return Domain.union(task.domain(column) for task in self.tasks)

    def id_domain(self, output_type: str) -> Domain:
        return Domain.union(task.outputs[output_type].ids for task in self.tasks if output_type in task.outputs)

    def target(self, name: Cell) -> Target | None:
        return next((target for task in self.tasks for target in task.targets if target.name == name), None)

    def owes(self, task: Task, output_type: str, present: Collection[Cell]) -> bool:
        """Whether a file with these output types must have a task's rows, even if no other row calls for them.

        That is so if the task requires something of every column.
        """
        domains = [task.domain(column) for column in self.key_columns]
        if not all(domain.required or domain.is_missing_only for domain in domains):
            return False
        if not self.separate_types:
            return task.outputs[output_type].required
        outputs = (other.outputs.get(output_type) for other in self.tasks)
        return output_type in present or any(output.required for output in outputs if output)

    def checks_of(self, rule: str) -> list[Check]:
        return [check for check in self.checks if check.rule == rule]


def matches(cell: Cell, patterns: Iterable[str]) -> bool:
    text = "NA" if cell is None else cell
    return any(text == pattern or ("*" in pattern and fnmatchcase(text, pattern)) for pattern in patterns)


def step_base(target: Cell) -> Cell:
    """A target without its "3 wk ahead"."""
    return step[2] if (step := step_of(target)) else target


def step_of(target: Cell) -> tuple[int, str, str] | None:
    """The parts of a target that carries its horizon, such as "3 wk ahead inc hosp"."""
    found = re.fullmatch(r"(-?[0-9]{1,4}) (wk|day) ahead (.+)", target or "")
    return (int(found[1]), found[2], found[3]) if found else None
