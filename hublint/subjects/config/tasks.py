"""The parts of `tasks.json`, each in its place."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from hublint.readers.json_file import Node


class Values(NamedTuple):
    """What a model task lists for a task id, or for an output type's ids."""

    node: Node

    @property
    def values(self) -> list[Node]:
        return [*self.node.get("required").items(), *self.node.get("optional").items()]


class ModelTask(NamedTuple):
    node: Node

    @property
    def ids(self) -> dict[str, Values]:
        return {member.name: Values(member) for member in self.node.get("task_ids").members()}

    def values_of(self, task_id: str) -> Values:
        return Values(self.node.get("task_ids", task_id))

    @property
    def outputs(self) -> list[Node]:
        return self.node.get("output_type").members()

    @property
    def output_ids(self) -> dict[str, Values]:
        """Of the output types that have levels or categories."""
        outputs = (output for output in self.outputs if output.name in ("quantile", "cdf", "pmf"))
        return {output.name: Values(output.get("output_type_id")) for output in outputs}

    @property
    def target_keys(self) -> list[Node]:
        """Those of each of its targets."""
        return [target.get("target_keys") for target in self.node.get("target_metadata").items()]


class RoundEntry:
    """An item of `rounds`, which may stand for many rounds."""

    def __init__(self, node: Node) -> None:
        self.node = node
        self.tasks = list(map(ModelTask, node.get("model_tasks").items()))
        self.task_ids = task_ids_of(self.tasks)
        self.column = node.get("round_id").text if node.get("round_id_from_variable").value else None
        """The task id whose values are the rounds, if one is."""

    @cached_property
    def round_ids(self) -> dict[str, Node]:
        """Each at its first place."""
        if self.column is None:
            return {self.node.get("round_id").text: self.node.get("round_id")}
        found: dict[str, Node] = {}
        for value in (value for use in self.task_ids.get(self.column, ()) for value in use.values):
            found.setdefault(value.text, value)
        return found


def task_ids_of(tasks: Iterable[ModelTask]) -> dict[str, list[Values]]:
    """Each task id, with its values in each model task that has it."""
    found: dict[str, list[Values]] = {}
    for name, values in (pair for task in tasks for pair in task.ids.items()):
        found.setdefault(name, []).append(values)
    return found
