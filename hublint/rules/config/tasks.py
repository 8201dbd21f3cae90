"""Parts of a config that each have their format, but do not agree with one another."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from hublint.base.dates import iso_date
from hublint.base.phrases import did_you_mean, listing, quote
from hublint.hub.layout import TARGET_DATA, TASKS
from hublint.readers.json_file import Node
from hublint.rules.config.faults import Fault, gathered
from hublint.rules.registry import Scope, rule
from hublint.subjects.config.file import Config
from hublint.subjects.config.hubverse_format import FIXED_ROUND_ID_VERSIONS, ROUND_ID
from hublint.subjects.config.tasks import ModelTask, RoundEntry, Values

_OUTPUT_COLUMNS = ("model_id", "output_type", "output_type_id", "value")
_TARGET_COLUMNS = ("as_of", "output_type", "output_type_id", "observation", "oracle_value")


@rule(Scope.CONFIG)
@gathered
def config_unknown_task_id(config: Config) -> Iterator[Fault]:
    """A key that must name a task id names none.

    These are `round_id`, `relative_to`, `derived_task_ids`, `compound_taskid_set`, `target_keys` and `observable_unit`.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"round_id": "reference_date"', '"round_id": "origin_date"'))
    ```
    """
    for entry in config.entries:
        named = [entry.node.get("round_id")] if entry.column else []
        named += [entry.node.get("submissions_due", "relative_to"), *entry.node.get("derived_task_ids").items()]
        yield from _unknown(named, entry.task_ids, "this round")
    for task in config.model_tasks:
        compound = task.node.get("output_type", "sample", "output_type_id_params", "compound_taskid_set")
        yield from _unknown(compound.items(), task.ids, "this model task")
        for key in (key for keys in task.target_keys for key in keys.members() if key.name not in task.ids):
            text = f"target_keys names {quote(key.name)}, which is no task id of this model task"
            yield Fault(key, text, did_you_mean(key.name, list(task.ids)), at_key=True)
    if (task_ids := config.hubs_task_ids) is not None:
        yield from _unknown(config.part(TASKS).get("derived_task_ids").items(), task_ids, "the hub")
        data = config.part(TARGET_DATA)
        holders = (data, data.get("time-series"), data.get("oracle-output"))
        units = (name for holder in holders for name in holder.get("observable_unit").items())
        yield from _unknown((name for name in units if name.value != data.get("date_col").value), task_ids, "the hub")


@rule(Scope.CONFIG)
@gathered
def config_task_id(config: Config) -> Iterator[Fault]:
    """A task id has no values anywhere, or has values that do not suit its use.

    A derived task id may have no required values, and the `date_col` of target data must hold dates.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace("[0, 1, 2]", "null"))
    ```
    """
    for entry in config.entries:
        yield from _required_though_derived(entry.node.get("derived_task_ids"), entry.task_ids)
    task_ids = config.hubs_task_ids or {}
    yield from _required_though_derived(config.part(TASKS).get("derived_task_ids"), task_ids)
    for name, uses in task_ids.items():
        values = [value.value for use in uses for value in use.values if value.value is not None]
        if config.name == TASKS and not any(use.values for use in uses):
            text = f"the task id {quote(name)} has no values in any model task"
            yield from (Fault(use.node, text, "list its values, or delete it everywhere") for use in uses)
        date_column = config.part(TARGET_DATA).get("date_col")
        if date_column.value == name and (others := [value for value in values if not iso_date(str(value))]):
            text = f"date_col is the task id {quote(name)}, whose values, such as {quote(str(others[0]))}, are no dates"
            yield Fault(date_column, text, "name the column with the date of each observation")


@rule(Scope.CONFIG)
@gathered
def config_reserved_name(config: Config) -> Iterator[Fault]:
    """A task id, or a time series' own column, has a name that another column has.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"horizon"', '"value"'))
    ```
    """
    for name, use in (pair for task in config.model_tasks for pair in task.ids.items()):
        if name in _OUTPUT_COLUMNS:
            help = f"rename it: {listing(_OUTPUT_COLUMNS)} are columns of all model output"
            yield Fault(use.node, f"a task id may not be called {quote(name)}", help, at_key=True)
    data = config.part(TARGET_DATA)
    taken = (*_TARGET_COLUMNS, *(config.hubs_task_ids or ()), data.get("date_col").value)
    for column in data.get("time-series", "non_task_id_schema").members():
        if column.name in taken:
            help = "delete it here: list only columns that are no task id, date_col, as_of or observation"
            yield Fault(column, f"non_task_id_schema may not list the column {quote(column.name)}", help, at_key=True)


@rule(Scope.CONFIG)
@gathered
def config_repeated_value(config: Config) -> Iterator[Fault]:
    """A value is both required and optional, or a round's id is that of an earlier round.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('null, "optional": ["US"', '["US"], "optional": ["US"'))
    ```
    """
    for task in config.model_tasks:
        for name, ids in (*task.ids.items(), *task.output_ids.items()):
            seen = set()
            for value in ids.values:
                if value.text in seen:
                    help = 'list each value once, under "required" or under "optional"'
                    yield Fault(value, f"{name} lists {quote(value.text)} twice", help, cause=name)
                seen.add(value.text)
    earlier: set[str] = set()
    for entry in config.entries:
        for text, node in entry.round_ids.items():
            if text in earlier:
                help = "a submission must belong to one round: keep this id in one item of rounds"
                yield Fault(
                    node, f"the round {quote(text)} is in an earlier item of rounds too", help, cause=entry.node.path
                )
        earlier.update(entry.round_ids)


@rule(Scope.CONFIG)
@gathered
def config_round_id(config: Config) -> Iterator[Fault]:
    """A round's id cannot stand in a file's name, or the model tasks of a round list different rounds.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"2025-11-15", ', "", 1))
    ```
    """
    for entry in config.entries:
        if entry.column or FIXED_ROUND_ID_VERSIONS.has(config.version):
            for text, node in entry.round_ids.items():
                if not ROUND_ID.holds(text):
                    yield Fault(node, f"{quote(text)} cannot be a round's id", f"write {ROUND_ID.name}", cause="form")
        if entry.column in entry.task_ids:
            yield from _rounds_that_differ(entry, str(entry.column))


@rule(Scope.CONFIG)
@gathered
def config_targets(config: Config) -> Iterator[Fault]:
    """A model task's `target_metadata` and its task ids do not describe the same targets.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('["wk inc flu hosp"]', '["wk inc flu hosp", "wk inc flu death"]'))
    ```
    """
    for task in config.model_tasks:
        names = [[key.name for key in keys.members()] for keys in task.target_keys]
        odd = [keys for keys, own in zip(task.target_keys, names, strict=True) if own != names[0]]
        first = listing(map(quote, names[0])) if names and names[0] else "null"
        for keys in odd:
            yield Fault(keys, "the targets of a model task have different target_keys", f"use the first's: {first}")
        for name in names[0] if names and not odd else ():
            yield from _targets_that_differ(task, name) if name in task.ids else ()


@rule(Scope.CONFIG)
@gathered
def config_range(config: Config) -> Iterator[Fault]:
    """A window ends before it starts, or a minimum is above its maximum. No submission could pass.

    ```python
    tasks = hub / "hub-config/tasks.json"
    tasks.write_text(tasks.read_text().replace('"end": -3', '"end": -8'))
    ```
    """
    ranges = [(entry.node.get("submissions_due"), "start", "end") for entry in config.entries]
    for output in (output for task in config.model_tasks for output in task.outputs):
        ranges.append((output.get("value"), "minimum", "maximum"))
        ranges.append((output.get("output_type_id_params"), "min_samples_per_task", "max_samples_per_task"))
    for holder, low_key, high_key in ranges:
        low, high = holder.get(low_key).value, holder.get(high_key).value
        kinds = {type(low), type(high)}
        if (kinds <= {int, float} or kinds == {str}) and low > high:
            text = f"in {holder.name}, {low_key} ({low}) is past {high_key} ({high})"
            yield Fault(holder.get(high_key), text, "swap the two, or correct one")


def _unknown(names: Iterable[Node], task_ids: Collection[str], owner: str) -> Iterator[Fault]:
    for node in names:
        if isinstance(node.value, str) and node.value not in task_ids:
            text = f"{node.name} names {quote(node.value)}, which is no task id of {owner}"
            yield Fault(node, text, did_you_mean(node.value, list(task_ids)))


def _required_though_derived(derived: Node, task_ids: dict[str, list[Values]]) -> Iterator[Fault]:
    for name in derived.items():
        if any(use.node.get("required").value for use in task_ids.get(name.text, ())):
            text = f"the derived task id {quote(name.text)} has required values"
            yield Fault(name, text, 'list them under "optional" in every model task: they follow from the other ids')


def _rounds_that_differ(entry: RoundEntry, column: str) -> Iterator[Fault]:
    first, *others = (task.values_of(column) for task in entry.tasks)
    for other in (other for other in others if str(other.node.value) != str(first.node.value)):
        ours, theirs = ({value.text for value in ids.values} for ids in (other, first))
        if lacking := sorted(theirs - ours):
            how = f"it lacks {listing(lacking, most=4)}"
        elif more := sorted(ours - theirs):
            how = f"it alone has {listing(more, most=4)}"
        else:
            how = "the order differs, or what is required"
        text = f"{column} is not as in the round's first model task: {how}"
        yield Fault(other.node, text, f"{column} holds the rounds, so write it alike in every model task")


def _targets_that_differ(task: ModelTask, name: str) -> Iterator[Fault]:
    listed = {value.text: value for value in task.ids[name].values}
    # Before v4, a key's value is often a list of one.
    keys = [
        (key.items() * (len(key.items()) == 1) or [key])[0] for key in (keys.get(name) for keys in task.target_keys)
    ]
    undescribed = [text for text in listed if text not in {key.text for key in keys}]
    unlisted = [key for key in keys if key.text not in listed]
    for key in unlisted:
        help = did_you_mean(key.text, undescribed) if undescribed else f"add it to {name}, or delete this target"
        yield Fault(key, f"target_keys has {quote(key.text)}, which the task id {name} does not list", help)
    if len(undescribed) > len(unlisted):  # Else they are the same targets, misspelt on one side.
        for text in undescribed:
            help = f'add one with "target_keys": {{{quote(name)}: {quote(text)}}}, or delete the value'
            yield Fault(listed[text], f"{name} {quote(text)} has no item in target_metadata", help)
