"""How a new config takes less in a round than the old one did."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from hublint.hub.model import TARGET, Domain, Output, Round, Task
from hublint.table.column import Cell


class Narrowing(NamedTuple):
    how: Literal["round", "window", "dropped", "required", "type", "values", "samples", "check", "folder"]
    key: str
    """The config's name for what it is about: a task id, an output type, or a key such as `file_format`."""
    values: tuple[Cell, ...] = ()


def narrowings(old: Round, new: Round | None) -> list[Narrowing]:
    """Every way in which a file that was valid may now be invalid. Whether any file is, only linting it shows."""
    if new is None:
        return [Narrowing("round", "rounds")]
    found = [
        *_lost("file_format", old.formats, new.formats),
        *_lost("task_ids", old.task_columns, new.task_columns),
        *_gained("task_ids", old.task_columns, new.task_columns),
        *(Narrowing("type", name, (new.types[name],)) for name in _retyped(old, new)),
        *(
            Narrowing("check", check.rule)
            for check in new.checks
            if check not in old.checks and check.severity != "warning"
        ),
    ]
    columns = [name for name in old.task_columns if name in new.task_columns and name != old.column]
    heirs = [_heirs(task, new.tasks, columns) for task in old.tasks]
    for task, own in zip(old.tasks, heirs, strict=True):
        found += _in_task(task, own, columns)
    for task in (task for task in new.tasks if not any(task is heir for own in heirs for heir in own)):
        owed = [name for name in task.outputs if new.owes(task, name, ())]
        found += [Narrowing("required", TARGET, task.domain(TARGET).required or tuple(owed))] * bool(owed)
    return list(dict.fromkeys(found))


def _retyped(old: Round, new: Round) -> list[str]:
    return [name for name in old.columns if name in new.columns and old.types.get(name) != new.types.get(name)]


def _heirs(task: Task, tasks: list[Task], columns: list[str]) -> list[Task]:
    """The new tasks that take some of an old task's rows; or, if none does, those of its targets."""

    def sharing(names: list[str], among: list[Task]) -> list[Task]:
        return [new for new in among if all(task.domain(n).listed.keys() & new.domain(n).listed for n in names)]

    of_target = sharing([TARGET], tasks)
    return sharing(columns, [new for new in of_target if new.outputs.keys() & task.outputs]) or of_target


def _in_task(old: Task, heirs: list[Task], columns: list[str]) -> Iterator[Narrowing]:
    if not heirs:
        yield Narrowing("dropped", TARGET, tuple(old.domain(TARGET).listed))
        return
    for name in columns:
        yield from _in_domain(name, old.domain(name), [task.domain(name) for task in heirs])
    yield from _lost("output_type", old.outputs, (name for task in heirs for name in task.outputs))
    was, now = (
        [name for task in tasks for name in task.outputs if task.outputs[name].required] for tasks in ([old], heirs)
    )
    yield from _gained("output_type", was, now)
    for name, output in old.outputs.items():
        if outputs := [task.outputs[name] for task in heirs if name in task.outputs]:
            yield from _in_domain(name, output.ids, [new.ids for new in outputs])
            yield from [Narrowing("values", name)] * all(_takes_fewer_values(output, new) for new in outputs)
            yield from [Narrowing("samples", name)] * all(_takes_other_samples(output, new) for new in outputs)


def _in_domain(name: str, old: Domain, new: list[Domain]) -> Iterator[Narrowing]:
    yield from _lost(name, old.listed, (cell for domain in new for cell in domain.listed))
    yield from _gained(name, old.required, (cell for cell in new[0].required if all(cell in d.required for d in new)))


def _takes_fewer_values(old: Output, new: Output) -> bool:
    return (
        (new.whole and not old.whole) or _is_raised(old.minimum, new.minimum) or _is_lowered(old.maximum, new.maximum)
    )


def _takes_other_samples(old: Output, new: Output) -> bool:
    was, now = old.samples, new.samples
    if was is None or now is None:
        return was != now
    is_other = (was.compound, was.integer_ids) != (now.compound, now.integer_ids)
    return is_other or _is_raised(was.fewest, now.fewest) or _is_lowered(was.most, now.most)


def _is_raised(was: float | None, now: float | None) -> bool:
    return now is not None and (was is None or now > was)


def _is_lowered(was: float | None, now: float | None) -> bool:
    return now is not None and (was is None or now < was)


def _lost(key: str, old: Iterable[Cell], new: Iterable[Cell]) -> list[Narrowing]:
    values = _less(old, new)
    return [Narrowing("dropped", key, values)] if values else []


def _gained(key: str, old: Iterable[Cell], new: Iterable[Cell]) -> list[Narrowing]:
    values = _less(new, old)
    return [Narrowing("required", key, values)] if values else []


def _less(these: Iterable[Cell], those: Iterable[Cell]) -> tuple[Cell, ...]:
    known = set(those)
    return tuple(cell for cell in dict.fromkeys(these) if cell not in known)
